"""One path through machine code on unknown inputs."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from copy import copy
from typing import NamedTuple

from pdsc.difftest.solving.memory import Memory, folded
from pdsc.difftest.solving.source import ANY_INDEX, Printed, after_printing
from pdsc.symbolic import terms
from pdsc.symbolic.expressions import Array
from pdsc.symbolic.terms import ZERO, Term, arithmetic, compare, number
from scmvm import Program
from scmvm import contents as probes
from scmvm.machines import effects, scmpds
from scmvm.machines.effects import Cell, Constant

_FIRST_ARRAY = 100  # where compiled SCMPDS code has its first


class Lost(Exception):
    """The path depends on an address or a position that cannot be pinned down."""


class Test(NamedTuple):
    condition: Term  # on which it jumps
    target: int


def _first_high_cell(program: Program) -> int:
    """Any that is not past the array arguments is right. A good one keeps the formulas small."""
    if program.machine == scmpds.SCMPDS:
        boundary = _FIRST_ARRAY
    else:
        named = (effects.named_cells(each.effect_at(0)) for each in program.code)
        boundary = 1 + max((cell.offset for cells in named for cell in cells), default=0)
    return min(boundary, program.heap.start) if program.heap else boundary


class Path:
    def __init__(
        self,
        program: Program,
        inputs: Sequence[Term | Array],
        is_zeroed: bool,
        is_possible: Callable[[Term], bool],
    ) -> None:
        self.program = program
        self.is_possible = is_possible
        self.position = 0
        self.steps = 0
        self.condition = terms.TRUE
        self.lines = ZERO  # stands for all that was printed
        self.strays = terms.FALSE  # when a computed address is that of a low cell
        self.array_bases: list[Term] = []
        self.memory = Memory(_first_high_cell(program), is_zeroed)
        self._set_first_values(inputs)

    def _set_first_values(self, inputs: Sequence[Term | Array]) -> None:
        """In the emulator's order, since the later wins."""
        program, memory = self.program, self.memory
        for cell, value in program.data.items():
            memory.write(number(cell), number(value))
        free = number(program.heap.start if program.heap else 0)
        for slot, given in zip(program.inputs, inputs, strict=True):
            if isinstance(given, Term):
                memory.write(number(slot.cell), given)
            elif slot.length_cell is not None:
                memory.lay_array(free, given)
                memory.write(number(slot.cell), free)
                memory.write(number(slot.length_cell), given.length)
                self.array_bases.append(free)
                free = arithmetic("+", free, given.length)
        if program.heap and program.heap.end_cell is not None:
            memory.write(number(program.heap.end_cell), free)

    def where(self, condition: Term, position: int) -> Path:
        other = copy(self)
        other.memory = self.memory.copy()
        other.position = position
        other.condition = terms.every(self.condition, condition)
        return other

    def read(self, address: Term) -> Term:
        def is_possible_here(formula: Term) -> bool:
            return self.is_possible(terms.every(self.condition, formula))

        return self.memory.read(address, is_possible_here)

    def any_element(self, base: Term) -> Term:
        return self.memory.read(arithmetic("+", base, ANY_INDEX))

    def _address(self, cell: Cell) -> Term:
        if cell.base is None:
            return number(cell.offset)
        address = folded(terms.plus(self.read(number(cell.base)), cell.offset))
        if address.op == "number":
            return number(abs(address.data))
        self.strays = terms.some(self.strays, self._is_low(address))
        return address

    def _is_low(self, address: Term) -> Term:
        return compare("<", address, number(self.memory.boundary))

    def _value(self, source: Cell | Constant | int) -> Term:
        if isinstance(source, Cell):
            return self.read(self._address(source))
        return number(source.value if isinstance(source, Constant) else source)

    def print_lines(self) -> None:
        for line in self.program.prints.get(self.position, ()):
            self.lines = after_printing(self.lines, [self._printed(item) for item in line])

    def _printed(self, item: probes.Item) -> Printed:
        if isinstance(item, str):
            return item
        if not isinstance(item, probes.Array):
            return self._value(item)
        base, length = self._value(item.first_cell), self._value(item.length)
        shows_low_cells = terms.every(self._is_low(base), compare("<", ZERO, length))
        self.strays = terms.some(self.strays, shows_low_cells)
        return length, self.any_element(base)

    def step(self) -> Test | None:
        """It leaves a jump to the caller, with the position just past it."""
        here, memory, edition = self.position, self.memory, self.program.edition
        self.position += 1
        self.steps += 1
        match effect := self.program.code[here].effect_at(here):
            case effects.Jump(target):
                return Test(terms.TRUE, target)
            case effects.Branch(cell, relation, target):
                return Test(compare(relation, self._value(cell), ZERO), target)
            case effects.Assign(cell, source):
                memory.write(self._address(cell), self._value(source))
            case effects.Update(cell, operator, source):
                address, operand = self._address(cell), self._value(source)
                memory.write(address, folded(arithmetic(operator, self.read(address), operand)))
            case effects.Divide(dividend, divisor):
                first, second = self._address(dividend), self._address(divisor)
                x, y = self.read(first), self.read(second)
                memory.write(first, arithmetic("/", x, y))
                memory.write(second, arithmetic("%", x, y))
            case effects.SaveIC(cell):
                memory.write(self._address(cell), number(scmpds.saved_form(here, edition)))
            case effects.Return(base):
                link, saved = self._value(effect.link), self._value(effect.saved)
                if saved.op != "number":
                    raise Lost
                memory.write(number(base), link)
                self.position = scmpds.return_position(saved.data, edition)
        return None
