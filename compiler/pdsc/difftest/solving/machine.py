"""One path through machine code on unknown inputs."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from copy import copy

from pdsc.difftest.solving.memory import Memory, folded
from pdsc.difftest.solving.source import ANY_INDEX, after_printing
from pdsc.symbolic import terms
from pdsc.symbolic.expressions import Array
from pdsc.symbolic.terms import ZERO, Term, arithmetic, compare, number
from scmvm import contents as probes
from scmvm.machines import scmpds
from scmvm.program import Program

_SIGNS = {"Add": "+", "Inc": "+", "Sub": "-", "Mul": "*"}
_TESTS = {"Jeq": "==", "Jne": "!=", "Jgt": ">", "Jle": "<=", "Jge": ">="}
_FIRST_ARRAY = 100


class Lost(Exception):
    """The path depends on an address or a position that cannot be pinned down."""


class Path:
    def __init__(self, program: Program, inputs: Iterable[Term | Array], is_zeroed: bool) -> None:
        self.program, self.is_indirect = program, program.machine == scmpds.SCMPDS
        self.position, self.steps, self.condition, self.lines = 0, 0, terms.TRUE, ZERO
        self.strays: Term = terms.FALSE  # when a computed address is that of a low cell
        start = program.heap.start if program.heap else _FIRST_ARRAY
        boundary = min(start, _FIRST_ARRAY) if self.is_indirect else 1 << 4096
        self.memory, free = Memory(boundary, [], is_zeroed), number(start)
        for cell, value in program.data.items():
            self.memory.write(number(cell), number(value))
        for slot, given in zip(program.inputs, inputs, strict=True):
            self.memory.write(number(slot.cell), free if isinstance(given, Array) else given)
            if isinstance(given, Array) and slot.length_cell is not None:
                self.memory.write(number(slot.length_cell), given.length)
                self.memory.arrays.append((free, given))
                free = arithmetic("+", free, given.length)
        if program.heap and program.heap.end_cell is not None:
            self.memory.write(number(program.heap.end_cell), free)
        self.is_possible: Callable[[Path, Term], bool] = lambda *_: True

    def where(self, condition: Term, position: int) -> Path:
        other = copy(self)
        other.memory, other.position = self.memory.copy(), position
        other.condition = terms.every(self.condition, condition)
        return other

    def read(self, address: Term) -> Term:
        return self.memory.read(address, lambda formula: self.is_possible(self, formula))

    def _address(self, base: int | None, offset: int) -> Term:
        if base is None:
            return number(offset)
        address = folded(terms.plus(self.read(number(base)), offset))
        if address.op == "number":
            return number(abs(address.data))
        self.strays = terms.some(self.strays, compare("<", address, number(self.memory.boundary)))
        return address

    def _shown(self, item: probes.Cell | int) -> Term:
        return number(item) if isinstance(item, int) else self.read(self._address(*item))

    def print_lines(self) -> None:
        for line in self.program.prints.get(self.position, ()):
            items: list[str | Term | tuple[Term, Term]] = []
            for item in line:
                if isinstance(item, probes.Array):
                    element = arithmetic("+", self._shown(item.first_cell), ANY_INDEX)
                    items.append((self._shown(item.length), self.memory.read(element)))
                else:
                    items.append(item if isinstance(item, str) else self._shown(item))
            self.lines = after_printing(self.lines, items)

    def step(self) -> tuple[Term, int] | None:
        """At a test, gives the condition on which it jumps, and where to."""
        operation, operands = self.program.code[self.position]
        name, here, last = operation.name, self.position, operands[-1]
        self.position, self.steps = here + 1, self.steps + 1

        def cell(index: int) -> Term:
            if self.is_indirect and name != "Set":
                return self._address(operands[2 * index], operands[2 * index + 1])
            return number(operands[index])

        if name == "Go" or name in _TESTS:
            target = scmpds.jump(here, last) if self.is_indirect else last
            tested = ZERO if name == "Go" else self.read(cell(0))
            return compare(_TESTS.get(name, "=="), tested, ZERO), target
        if name == "Ret":
            link, saved = (self.read(self._address(last, slot)) for slot in (0, 1))
            if saved.op != "number":
                raise Lost
            self.memory.write(number(last), link)
            self.position = scmpds.return_position(saved.data, self.program.edition)
        elif name in ("Set", "Put", "Save"):
            value = scmpds.saved_form(here, self.program.edition) if name == "Save" else last
            self.memory.write(cell(0), number(value))
        else:
            self._compute(name, cell(0), number(last) if name == "Inc" else cell(1))
        return None

    def _compute(self, name: str, first: Term, second: Term) -> None:
        right = second if name == "Inc" else self.read(second)
        left = right if name == "Mov" else self.read(first)
        if name == "Div":
            self.memory.write(first, arithmetic("/", left, right))
            self.memory.write(second, arithmetic("%", left, right))
        else:
            self.memory.write(
                first, left if name == "Mov" else folded(arithmetic(_SIGNS[name], left, right))
            )
