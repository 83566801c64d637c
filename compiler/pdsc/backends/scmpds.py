"""SCMPDS: calls by saveIC, goto and return.

A procedure outside any cycle needs no stack. Its frame is two fixed cells, of which the first holds
its own number, so that `return` through that cell leaves it as it was.
"""

from collections.abc import Iterator
from functools import cached_property

import networkx as nx

from pdsc.backends.code import (
    Datum,
    Enter,
    Halt,
    Leave,
    Line,
    Location,
    Operate,
    Operator,
    Test,
    fixed,
    in_frame,
)
from pdsc.backends.emit import Emitter
from pdsc.backends.frames import FIRST_SLOT, Plan
from pdsc.backends.operands import Memory
from pdsc.ir.convention import top_argument
from pdsc.ir.instructions import Call, Instruction
from pdsc.ir.values import Operand, Source
from pdsc.targets.signs import COMPARISONS
from scmvm.machines import scmpds
from scmvm.machines.model import HALT
from scmvm.machines.model import Instruction as MachineInstruction
from scmvm.machines.scmpds import GBP, RET_IC, RET_SP, SBP

_OPERATIONS = {
    "mov": scmpds.MOV,
    "add": scmpds.ADD,
    "sub": scmpds.SUB,
    "mul": scmpds.MUL,
    "div": scmpds.DIV,
}
_TESTS = {
    COMPARISONS["!="]: scmpds.JNE,
    COMPARISONS["<="]: scmpds.JLE,
    COMPARISONS[">="]: scmpds.JGE,
}


def _after_adjacent(plan: Plan) -> Iterator[Instruction]:
    """Only calls write the slot after a frame, so it is enough that one always comes first."""
    if not plan.adjacent_calls:
        return
    first = None
    for block in plan.flow.dominator_order:
        for call in (each for each in block.code if each in plan.adjacent_calls):
            if first and plan.flow.dominates(first, block):
                yield call
            else:
                first = block


class ScmpdsEmitter(Emitter):
    @cached_property
    def _under_a_frame(self) -> set[str]:
        """The procedures that may run while SBP points at a frame."""
        return self.graph.reached_from(name for name, plan in self.plans.items() if plan.framed)

    @cached_property
    def _already_linked(self) -> set[Instruction]:
        """Calls that find RetSP as an earlier call left it."""
        linked: set[Instruction] = set()
        if self.module.is_ssa:
            for plan in self.plans.values():
                linked.update(_after_adjacent(plan), self._repeated(plan))
        return linked

    def _repeated(self, plan: Plan) -> Iterator[Instruction]:
        """A frame on top of arrays stays linked only while nothing else is written there."""
        if not plan.calls:
            return
        for block in plan.flow.order:
            top: Operand | None = None
            for instruction in block.code:
                if isinstance(instruction, Call):
                    on_top = self.plans[instruction.callee].framed
                    on_top = on_top and instruction not in plan.adjacent_calls
                    if on_top and top_argument(instruction) == top:
                        yield instruction
                    top = top_argument(instruction) if on_top else None
                elif any(isinstance(result, Memory) for result in instruction.results):
                    top = None

    def link_cells(self, plan: Plan) -> tuple[int, ...]:
        if plan.framed or plan.procedure is self.module.entry:
            return ()
        return (self.cells.link(plan.level) + RET_IC,)

    def prologue(self) -> list[Line]:
        start = self.module.entry.entry.code[0].source
        source = Source(0, start.procedure, start.scope)
        settings = {GBP: 0, **{cell: cell for cell in self.cells.links.values()}}
        if self._copies_first_sbp():
            settings[SBP] = 0
        settings.update((cell, number) for number, cell in self.cells.constants.items())
        return [Operate(source, "mov", fixed(cell), number) for cell, number in settings.items()]

    def _copies_first_sbp(self) -> bool:
        """Whether a procedure that saves SBP in a new frame can also run before the first."""
        frameless = self.graph.graph.subgraph(n for n, p in self.plans.items() if not p.framed)
        return any(
            self.plans[call.callee].framed
            for name in nx.descendants(frameless, self.module.entry.name) & self._under_a_frame
            for call in self.plans[name].calls
        )

    def call(self, call: Call, callee: Plan) -> None:
        if not callee.framed:
            self.move_all(self.fixed_arguments(call, callee))
            saved = fixed(self.cells.link(callee.level) + RET_IC)
        elif call in self.plan.adjacent_calls:
            self._push_adjacent_frame(call, callee)
            saved = in_frame(RET_IC)
        else:
            self._push_frame_at(self.datum(top_argument(call)), call, callee)
            saved = in_frame(RET_IC)
        self.add(Enter(self.source, self.entries[call.callee], call.callee, saved))

    def _slot_arguments(self, call: Call, callee: Plan) -> list[tuple[int, Datum]]:
        pairs = zip(callee.procedure.entry.params, call.args, strict=False)
        return [(callee.slots[p], self.datum(arg)) for p, arg in pairs if p in callee.slots]

    def _push_adjacent_frame(self, call: Call, callee: Plan) -> None:
        size = self.plan.frame_size
        moves = [(in_frame(size + slot), arg) for slot, arg in self._slot_arguments(call, callee)]
        self.move_all(moves + self.fixed_arguments(call, callee))
        if call not in self._already_linked:
            self.move(in_frame(size + RET_SP), fixed(SBP))
        self.line("add", fixed(SBP), size)

    def _push_frame_at(self, top: Datum, call: Call, callee: Plan) -> None:
        nested = self.plan.procedure.name in self._under_a_frame
        pointer = self.cells.scratch("frame") if nested else fixed(SBP)
        self.move(pointer, top)
        # The outermost frame has none before it, but `return` copies the slot all the same.
        if call not in self._already_linked:
            self.move(Location(pointer.offset, RET_SP), fixed(SBP) if nested else 0)
        for slot, arg in self._slot_arguments(call, callee):
            self.move(Location(pointer.offset, slot), arg)
        self.move_all(self.fixed_arguments(call, callee))
        self.move(fixed(SBP), pointer)

    def leave(self) -> None:
        self.add(Leave(self.source, SBP if self.plan.framed else self.cells.link(self.plan.level)))

    def stack_top(self, cell: Location) -> None:
        callees = [self.plans[call.callee] for call in self.plan.adjacent_calls]
        outgoing = max((FIRST_SLOT + len(callee.slots) for callee in callees), default=0)
        self.move(cell, fixed(SBP))
        self.line("add", cell, self.plan.frame_size + outgoing)

    def operate(self, op: Operator, cell: Location, operand: Datum) -> None:
        """Only adding takes a constant."""
        if isinstance(operand, Location) or op == "add":
            self.line(op, cell, operand)
        elif op == "sub":
            self.line("add", cell, -operand)
        elif self.piece.frequency > 1 or self.plan.procedure is not self.module.entry:
            self.line(op, cell, self.cells.constant(operand))
        else:
            self.move(self.cells.scratch("factor"), operand)
            self.line(op, cell, self.cells.scratch("factor"))

    def encode(self, line: Line, here: int, there: int) -> list[MachineInstruction]:
        match line:
            case Operate(cell=a, operand=Location() as b):
                return [_OPERATIONS[line.op](a.base, a.offset, b.base, b.offset)]
            case Operate(op="mov", cell=a, operand=n):
                return [scmpds.SET(a.offset, n) if a.is_fixed else scmpds.PUT(a.base, a.offset, n)]
            case Operate(cell=a, operand=n):
                return [scmpds.INC(a.base, a.offset, n)]
            case Test(cell=a):
                return [_TESTS[line.signs](a.base, a.offset, there - here)]
            case Enter(saved=Location() as a):
                return [scmpds.SAVE(a.base, a.offset), scmpds.GO(there - here - 1)]
            case Leave():
                return [scmpds.RET(line.base)]
            case Halt():
                return [HALT()]
        return [scmpds.GO(there - here)]
