"""A run that can go backwards, to any depth, in bounded memory.

Recent steps are undone from a log. When the log runs out, the run is replayed from the latest
snapshot before it. Snapshots are thinned out as the run grows.
"""

from collections import deque
from sys import getsizeof
from typing import NamedTuple

from scmvm.inspect.frames import Frame, frame_after
from scmvm.inspect.programmap import ProgramMap
from scmvm.inspect.recorder import Recorder, Write
from scmvm.limits import SPARSE_CELL_BYTES
from scmvm.machines.model import Value
from scmvm.state import State, status_at

LOG_BYTES = 48 << 20
SNAPSHOT_BYTES = 256 << 20
FIRST_SNAPSHOT_GAP = 20_000
_MOST_SNAPSHOTS = 256
_STEP_BYTES = 300


class PastStep(NamedTuple):
    position: int
    frame: Frame  # before the step
    writes: list[Write]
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

    def forward(self) -> PastStep:
        state = self.state
        step = self._recorder.step(state)
        writes, size = step.changes(), _STEP_BYTES
        for write in writes:
            size += getsizeof(write.new)
        past = PastStep(step.position, self.frame, writes, size)
        self.frame = frame_after(self.program, self.frame, step.position, state)
        self._log.append(past)
        self._log_bytes += size
        while self._log_bytes > LOG_BYTES and len(self._log) > 1:
            self._log_bytes -= self._log.popleft().size
        if state.steps >= self._snapshots[-1].steps + self._gap:
            self._keep_snapshot()
        return past

    def back(self) -> None:
        """Undoes one step, if there is one."""
        past = self.last()
        if past is None:
            return
        self._log_bytes -= self._log.pop().size
        state = self.state
        for cell, old, _ in past.writes:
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
        size = len(state.cells) * SPARSE_CELL_BYTES + state.cells.digits
        return _Snapshot(state.steps, state.ic, self.frame, dict(state.cells), size)

    def _keep_snapshot(self) -> None:
        snapshots = self._snapshots
        snapshots.append(self._snapshot())
        size = sum(snapshot.size for snapshot in snapshots)
        if len(snapshots) > _MOST_SNAPSHOTS or size > SNAPSHOT_BYTES:
            del snapshots[1::2]
            self._gap *= 2
