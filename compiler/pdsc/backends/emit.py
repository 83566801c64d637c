"""From allocated IR to pieces of two-address code. Each machine's file adds its calls."""

from abc import ABC, abstractmethod
from collections.abc import Iterable

from pdsc.backends.cells import Cells
from pdsc.backends.code import (
    Arm,
    Datum,
    Halt,
    Line,
    Location,
    Operate,
    Operator,
    Piece,
    Probe,
    Skip,
)
from pdsc.backends.frames import Plan, StackTop
from pdsc.backends.liveness import can_swap
from pdsc.backends.moves import in_sequence
from pdsc.backends.operands import Element, Global
from pdsc.graphs.calls import CallGraph
from pdsc.ir.branches import signs_of
from pdsc.ir.frequency import TRAP_CHANCE, chances
from pdsc.ir.instructions import (
    Add,
    Arithmetic,
    Call,
    Check,
    Copy,
    Divide,
    Instruction,
    Mul,
    Print,
    Sub,
)
from pdsc.ir.model import Block, Branch, Jump, Module, Return, Stop
from pdsc.ir.values import Operand, Source, Value
from pdsc.targets import Law
from pdsc.targets.signs import ANY_SIGN
from scmvm.machines.model import Instruction as MachineInstruction
from scmvm.machines.model import Value as CellValue
from scmvm.machines.scmpds import GBP

_OPERATORS: dict[type[Instruction], Operator] = {Add: "add", Sub: "sub", Mul: "mul"}


class Emitter(ABC):
    plan: Plan
    block: Block
    piece: Piece
    source: Source

    def __init__(
        self, module: Module, graph: CallGraph, plans: dict[str, Plan], cells: Cells
    ) -> None:
        self.module = module
        self.graph = graph
        self.plans = plans
        self.cells = cells
        self.multiplies_freely = Law.COMMUTATIVE in module.target.laws
        self.entries = {name: Piece("", is_entered_from_afar=True) for name in plans}
        self.pieces: list[Piece] = []
        self._piece_of: dict[Block, Piece] = {}

    @abstractmethod
    def call(self, call: Call, callee: Plan) -> None:
        """Pass the arguments, enter the callee, and be ready for its return."""

    @abstractmethod
    def leave(self) -> None:
        """Go back to the caller; the results are in place."""

    @abstractmethod
    def link_cells(self, plan: Plan) -> tuple[int, ...]:
        """Where a procedure without a frame keeps its caller."""

    @abstractmethod
    def encode(self, line: Line, here: int, there: int) -> list[MachineInstruction]:
        """The line at position `here`, whose target, if it has one, is at `there`."""

    def prologue(self) -> list[Line]:
        """What runs first. Asked for last, when all constants and links are known."""
        return []

    def epilogue(self) -> list[Line]:
        """What follows the code of the procedure just emitted."""
        return []

    def data(self) -> dict[int, CellValue]:
        return {}

    def stack_top(self, cell: Location) -> None:
        raise NotImplementedError("only a machine with a stack has frames")

    def procedure(self, plan: Plan) -> list[Piece]:
        """Its pieces in source order, the entry first."""
        self.plan, self.pieces = plan, []
        entry, *others = plan.flow.order
        if not self.module.is_ssa:
            others.sort(key=lambda block: block.serial)
        self._piece_of = {block: Piece(block.hint, plan.frequency[block]) for block in others}
        self._piece_of[entry] = self.entries[plan.procedure.name]
        for block in (entry, *others):
            self.block = block
            self.start(self._piece_of[block])
            for instruction in block.code:
                self.source = instruction.source
                self._instruction(instruction)
        return self.pieces

    def start(self, piece: Piece) -> None:
        self.piece = piece
        self.pieces.append(piece)

    def add(self, line: Line) -> None:
        self.piece.lines.append(line)

    def line(self, op: Operator, cell: Location, operand: Datum) -> None:
        self.add(Operate(self.source, op, cell, operand))

    def move(self, cell: Location, origin: Datum) -> None:
        if cell != origin:
            self.line("mov", cell, origin)

    def move_all(self, moves: Iterable[tuple[Location, Datum]]) -> None:
        for cell, origin in in_sequence(moves, lambda: self.cells.scratch("spare")):
            self.move(cell, origin)

    def datum(self, operand: Operand) -> Datum:
        return self.location(operand) if isinstance(operand, Value) else operand

    def location(self, value: Value) -> Location:
        if isinstance(value, Global):
            return self.cells.variable(value.name)
        if not isinstance(value, Element):
            return self.plan.locations[value]
        if value.base is None:
            return Location(GBP, value.offset, value.arrays)
        base = self.plan.locations[value.base]
        if not base.is_fixed:
            # Each slot has a cell of its own, so `drop_repeated_copies` can spare the next fetch.
            self.move(self.cells.scratch(base), base)
            base = self.cells.scratch(base)
        return Location(base.offset, value.offset, value.arrays)

    def fixed_arguments(self, call: Call, callee: Plan) -> list[tuple[Location, Datum]]:
        pairs = zip(callee.procedure.entry.params, call.args, strict=False)
        return [(callee.locations[p], self.datum(arg)) for p, arg in pairs if p not in callee.slots]

    def _instruction(self, instruction: Instruction) -> None:
        results = instruction.results
        if isinstance(instruction, (Arithmetic, Copy)):
            self._compute(instruction)
            return
        args = [self.datum(arg) for arg in instruction.args]
        match instruction:
            case Jump():
                target = instruction.target
                self.move_all(zip(map(self.location, target.params), args, strict=True))
                self._leave_by([Arm(ANY_SIGN, self._piece_of[target], 1.0)])
            case Branch():
                self._branch(instruction, args[0])
            case Check():
                self._check(instruction, args[0])
            case Divide():
                quotient, remainder = map(self.location, results)
                self.move_all(zip((quotient, remainder), args, strict=True))
                self.line("div", quotient, remainder)
            case Call():
                self.call(instruction, self.plans[instruction.callee])
                self.move_all(
                    (self.location(r), self.cells.result(i)) for i, r in enumerate(results)
                )
            case Return():
                self.move_all((self.cells.result(index), arg) for index, arg in enumerate(args))
                if self.plan.procedure is self.module.entry:
                    self.add(Halt(self.source))
                else:
                    self.leave()
            case Stop():
                self.add(Halt(self.source, instruction.trap))
            case Print():
                self._print(list(instruction.filled(args)))
            case StackTop():
                self.stack_top(self.location(results[0]))

    def _print(self, items: list[str | tuple[Datum, ...]]) -> None:
        if not self.module.is_ssa:  # an instruction of its own, for the debugger to stop at
            self.add(Skip(self.source))
        self.add(Probe(self.source, items))

    def _compute(self, instruction: Instruction) -> None:
        cell = self.location(instruction.results[0])
        args = [self.datum(arg) for arg in instruction.args]
        if isinstance(instruction, Copy):
            self.move(cell, args[0])
            return

        def spoils(datum: Datum) -> bool:
            return isinstance(datum, Location) and cell.may_change(datum)

        left, right = args
        if isinstance(instruction, Mul) and right == 2:
            self.move(cell, left)
            self.line("add", cell, cell)
            return
        if left != cell and can_swap(instruction, self.multiplies_freely):
            # A constant is best added last, and on SCMPDS, where no instruction multiplies by
            # one, put in the cell first.
            numeric = isinstance(right if isinstance(instruction, Mul) else left, int)
            if right == cell or spoils(right) or (numeric and not spoils(left)):
                left, right = right, left
        work = self.cells.scratch("spare") if left != cell and spoils(right) else cell
        self.move(work, left)
        self.operate(_OPERATORS[type(instruction)], work, right)
        self.move(cell, work)

    def operate(self, op: Operator, cell: Location, operand: Datum) -> None:
        self.line(op, cell, operand)

    def _testable(self, datum: Datum) -> Location:
        if isinstance(datum, Location):
            return datum
        self.move(self.cells.scratch("spare"), datum)
        return self.cells.scratch("spare")

    def _leave_by(self, arms: list[Arm], tested: Location | None = None) -> None:
        self.piece.arms = arms
        self.piece.tested = tested
        self.piece.source = self.source

    def _branch(self, branch: Branch, datum: Datum) -> None:
        arms = []
        for target, chance in chances(self.plan.flow, self.block).items():
            arms.append(Arm(signs_of(branch.targets, target), self._piece_of[target], chance))
        self._leave_by(arms, self._testable(datum))

    def _check(self, check: Check, datum: Datum) -> None:
        frequency, signs = self.piece.frequency, check.signs
        fails = Piece(check.trap.kind, frequency * TRAP_CHANCE)
        holds = Piece("ok", frequency)
        arms = [Arm(signs, holds, 1 - TRAP_CHANCE), Arm(ANY_SIGN ^ signs, fails, TRAP_CHANCE)]
        self._leave_by(arms, self._testable(datum))
        self.start(fails)
        shown = {} if self.module.is_ssa else check.shown
        self.add(Halt(self.source, check.trap, {name: self.datum(v) for name, v in shown.items()}))
        self.start(holds)
