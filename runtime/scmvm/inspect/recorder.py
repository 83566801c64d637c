"""Makes steps on the reference emulator and tells which cells each one read and wrote."""

from typing import NamedTuple

from scmvm.machines.model import Instruction, Value
from scmvm.memory import Storage
from scmvm.program import Program
from scmvm.state import RunState, stepper


class Write(NamedTuple):
    cell: int
    old: Value | None  # None if the cell was unset
    new: Value


class RecordedStep(NamedTuple):
    position: int
    instruction: Instruction
    reads: dict[int, Value]
    writes: list[Write]  # in order; `Divide` may write one cell twice
    next_position: int

    def changes(self) -> list[Write]:
        """The writes, one for each cell."""
        if len(self.writes) == 2 and self.writes[0].cell == self.writes[1].cell:
            return [self.writes[0]._replace(new=self.writes[1].new)]
        return self.writes


class _RecordingCells:
    __slots__ = ("memory", "reads", "writes")

    def __init__(self, memory: Storage) -> None:
        self.memory = memory
        self.reads: dict[int, Value] = {}
        self.writes: list[Write] = []

    def __getitem__(self, cell: int) -> Value:
        value = self.reads[cell] = self.memory[cell]
        return value

    def __setitem__(self, cell: int, value: Value) -> None:
        self.writes.append(Write(cell, self.memory.get(cell), value))
        self.memory[cell] = value


class Recorder:
    def __init__(self, program: Program) -> None:
        self._code = program.code
        self._step = stepper(program)

    def step(self, state: RunState[Storage]) -> RecordedStep:
        """Advances a state whose run has not ended."""
        position, cells = state.ic, _RecordingCells(state.cells)
        instruction = self._code[position]
        state.ic = int(self._step(instruction, position, cells))
        state.steps += 1
        return RecordedStep(position, instruction, cells.reads, cells.writes, state.ic)
