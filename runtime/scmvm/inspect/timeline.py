"""A run that can go backwards, to any depth, in bounded memory.

Recent steps are undone from a log. When the log runs out, the run is replayed from the latest
snapshot before it. Snapshots are thinned out as the run grows.
"""

from collections import deque
from collections.abc import Container
from sys import getsizeof
from typing import NamedTuple

from scmvm.inspect.frames import Frame, frame_after, frame_changers
from scmvm.inspect.programmap import ProgramMap
from scmvm.inspect.recorder import Recorder, Write
from scmvm.limits import SPARSE_CELL_BYTES
from scmvm.machines.model import Value
from scmvm.state import State, status_at, stepper

LOG_BYTES = 48 << 20
SNAPSHOT_BYTES = 256 << 20
FIRST_SNAPSHOT_GAP = 20_000
_MOST_SNAPSHOTS = 256
_STEP_BYTES = 300
_STEPS_IN_A_HURRY = 4096


class PastStep(NamedTuple):
    position: int
    frame: Frame  # before the step
    writes: list[Write] | None  # None if it was made in a hurry
    size: int


class _Snapshot(NamedTuple):
    steps: int
    ic: int
    frame: Frame
    cells: dict[int, Value]
    size: int


class Timeline:
    def __init__(self, program: ProgramMap, state: State, max_steps: int | None = None) -> None:
        self.program = program
        self.state = state
        self.frame = Frame()
        self._max_steps = max_steps
        self._recorder = Recorder(program.program)
        self._step = stepper(program.program)
        self._runnable = program.runnable()
        self._frame_changers = frame_changers(program)
        self._log: deque[PastStep] = deque()
        self._log_bytes = 0
        self._gap = FIRST_SNAPSHOT_GAP
        self._snapshots = [self._snapshot()]

    def status(self) -> str | None:
        """How the run has ended, or None while it can go on."""
        if self.state.cells.over_limit():
            return "memory-limit"
        at_limit = "step-limit" if self.state.steps == self._max_steps else None
        return status_at(self.program.program, self.state.ic) or at_limit

    def last(self) -> PastStep | None:
        """The step that led to the present state."""
        if not self._log and self.state.steps:
            self._replay_to(self.state.steps)
        return self._log[-1] if self._log else None

    def last_writes(self) -> list[Write]:
        if self._log and self._log[-1].writes is None:
            self._log.clear()
        last = self.last()
        return last.writes if last and last.writes else []

    def hurry(self, stops: Container[int]) -> None:
        """Makes some steps without logging them, and no more once IC is among `stops`."""
        state, cells, fetch, step = self.state, self.state.cells, self._runnable.get, self._step
        growth = 2 * _STEPS_IN_A_HURRY * SPARSE_CELL_BYTES
        if self._size() + growth > cells.limit // 2:
            self.forward()  # near the memory limit, each step must be checked
            return
        until = state.steps + _STEPS_IN_A_HURRY
        until = until if self._max_steps is None else min(until, self._max_steps)
        position, before = state.ic, self.frame
        while state.steps < until and not cells.full and (instruction := fetch(state.ic)):
            position, before = state.ic, self.frame
            state.ic = step(instruction, position, cells)
            state.steps += 1
            if position in self._frame_changers:
                self.frame = frame_after(self.program, before, position, state)
            if state.ic in stops:
                break
        self._log, self._log_bytes = deque([PastStep(position, before, None, 0)]), 0
        self._snapshot_if_due()

    def forward(self) -> None:
        state = self.state
        step = self._recorder.step(state)
        writes, size = step.changes(), _STEP_BYTES
        for write in writes:
            size += getsizeof(write.new)
        self._log.append(PastStep(step.position, self.frame, writes, size))
        self.frame = frame_after(self.program, self.frame, step.position, state)
        self._log_bytes += size
        while self._log_bytes > LOG_BYTES and len(self._log) > 1:
            self._log_bytes -= self._log.popleft().size
        self._snapshot_if_due()

    def back(self) -> None:
        """Undoes one step, if there is one."""
        state = self.state
        if not state.steps:
            return
        writes, past = self.last_writes(), self._log.pop()
        self._log_bytes -= past.size
        for cell, old, _ in writes:
            if old is None:
                del state.cells[cell]
            else:
                state.cells[cell] = old
        state.cells.full = False
        state.ic, self.frame = past.position, past.frame
        state.steps -= 1

    def restart(self) -> None:
        self._restore(self._snapshots[0])

    def _replay_to(self, steps: int) -> None:
        self._restore(next(each for each in reversed(self._snapshots) if each.steps < steps))
        while self.state.steps < steps:
            self.forward()

    def _restore(self, snapshot: _Snapshot) -> None:
        state = self.state
        for cell in list(state.cells):
            del state.cells[cell]
        state.cells.full = False
        for cell, value in snapshot.cells.items():
            state.cells[cell] = value
        state.steps, state.ic, self.frame = snapshot.steps, snapshot.ic, snapshot.frame
        self._log.clear()
        self._log_bytes = 0

    def _snapshot(self) -> _Snapshot:
        state = self.state
        return _Snapshot(state.steps, state.ic, self.frame, dict(state.cells), self._size())

    def _size(self) -> int:
        return len(self.state.cells) * SPARSE_CELL_BYTES + self.state.cells.digits

    def _snapshot_if_due(self) -> None:
        snapshots = self._snapshots
        if self.state.steps < snapshots[-1].steps + self._gap:
            return
        snapshots.append(self._snapshot())
        size = sum(snapshot.size for snapshot in snapshots)
        if len(snapshots) > _MOST_SNAPSHOTS or size > SNAPSHOT_BYTES:
            del snapshots[1::2]
            self._gap *= 2
