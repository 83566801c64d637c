"""SCM and SCM(R): constants wait in `.data`, and a procedure returns by testing a return number.

The number is kept as binary digits, one to a cell. Telling 0 from 1 is the only test that needs,
so it works in every ring, and a return takes as many steps as the number has digits.
"""

from collections import Counter
from functools import cached_property

from pdsc.backends.code import Datum, Enter, Goto, Halt, Label, Line, Location, Operate, Piece, Test
from pdsc.backends.emit import Emitter
from pdsc.backends.frames import Plan
from pdsc.ir.instructions import Call
from pdsc.targets.signs import ZERO
from scmvm.machines import scm, scm_ring
from scmvm.machines.model import HALT, Value
from scmvm.machines.model import Instruction as MachineInstruction

_OPERATIONS = {"mov": scm.MOV, "add": scm.ADD, "sub": scm.SUB, "mul": scm.MUL, "div": scm.DIV}


class ScmEmitter(Emitter):
    @cached_property
    def _resumes(self) -> dict[str, list[Piece]]:
        """For each procedure, where its calls carry on, by return number."""
        counts = Counter(call.callee for plan in self.plans.values() for call in plan.calls)
        return {
            name: [Piece("resume", is_entered_from_afar=True) for _ in range(counts[name])]
            for name in self.plans
        }

    @cached_property
    def _returns(self) -> dict[str, Piece]:
        return {name: Piece("return") for name in self.plans}

    @cached_property
    def _calls_made(self) -> Counter[str]:
        return Counter()

    def _digits(self, plan: Plan) -> list[Location]:
        largest = max(len(self._resumes[plan.procedure.name]) - 1, 0)
        return [self.cells.digit(plan.level, place) for place in range(largest.bit_length())]

    def link_cells(self, plan: Plan) -> tuple[int, ...]:
        return tuple(digit.offset for digit in self._digits(plan))

    def call(self, call: Call, callee: Plan) -> None:
        name = callee.procedure.name
        number = self._calls_made[name]
        self._calls_made[name] += 1
        self.move_all(self.fixed_arguments(call, callee))
        for place, digit in enumerate(self._digits(callee)):
            self.move(digit, number >> place & 1)
        resume = self._resumes[name][number]
        self.add(Enter(self.source, self.entries[name], name, resume=resume, number=number))
        self.add(Label(self.source, resume))

    def leave(self) -> None:
        self.add(Goto(self.source, self._returns[self.plan.procedure.name], self.piece.frequency))

    def epilogue(self) -> list[Line]:
        name = self.plan.procedure.name
        if not self._resumes[name]:
            return []
        label = Label(self.source, self._returns[name])
        return [label, *self._dispatch(self._resumes[name], self._digits(self.plan))]

    def _dispatch(self, resumes: list[Piece], digits: list[Location]) -> list[Line]:
        if len(resumes) == 1:
            return [Goto(self.source, resumes[0])]
        even, odd = resumes[::2], resumes[1::2]
        if_zero = even[0] if len(even) == 1 else Piece("return")
        lines: list[Line] = [Test(self.source, if_zero, digits[0], ZERO, 0.5)]
        lines += self._dispatch(odd, digits[1:])
        if len(even) > 1:
            lines += [Label(self.source, if_zero), *self._dispatch(even, digits[1:])]
        return lines

    def data(self) -> dict[int, Value]:
        return {cell: number for number, cell in self.cells.constants.items()}

    def _cell(self, datum: Datum) -> int:
        return (datum if isinstance(datum, Location) else self.cells.constant(datum)).offset

    def encode(self, line: Line, here: int, there: int) -> list[MachineInstruction]:
        match line:
            case Operate(op="add", cell=cell, operand=int(number)) if number < 0:
                return [scm.SUB(cell.offset, self._cell(-number))]
            case Operate():
                return [_OPERATIONS[line.op](line.cell.offset, self._cell(line.operand))]
            case Test():
                return [(scm.JEQ if line.signs == ZERO else scm.JGT)(line.cell.offset, there)]
            case Halt():
                return [HALT()]
        return [scm.GO(there)]


class RingEmitter(ScmEmitter):
    def encode(self, line: Line, here: int, there: int) -> list[MachineInstruction]:
        if isinstance(line, Operate) and line.op == "mov" and isinstance(line.operand, int):
            return [scm_ring.SET(line.cell.offset, line.operand)]
        return super().encode(line, here, there)
