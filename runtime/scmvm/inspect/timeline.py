"""A run that can go backwards, to any depth, in bounded memory.

Recent steps are undone from a log. When the log runs out, the run is replayed from the latest
snapshot before it. Snapshots are thinned out as the run grows. Long stretches are run in a hurry,
with no log, and once they are hot on the native engine.
"""

from collections import deque
from collections.abc import Set
from sys import getsizeof
from typing import TYPE_CHECKING, NamedTuple

from scmvm.inspect.frames import Frame, frame_after, frame_changers
from scmvm.inspect.programmap import ProgramMap
from scmvm.inspect.recorder import Recorder, Write
from scmvm.limits import SMALL, SPARSE_CELL_BYTES
from scmvm.memory import Memory, Snapshot, Storage
from scmvm.native_start import native_available, steps_until_hot
from scmvm.state import RunState, State, holds_integers, status_at, stepper

if TYPE_CHECKING:
    from scmvm.inspect.sprinter import Sprinter

LOG_BYTES = 48 << 20
SNAPSHOT_BYTES = 256 << 20
FIRST_SNAPSHOT_GAP = 20_000
_MOST_SNAPSHOTS = 256
_STEP_BYTES = 300
_FRAME_BYTES = 512  # so that calls alone, in native code, fill memory as soon as in Python
_STEPS_LOGGED_IN_A_REPLAY = 4096
_STEPS_A_SNAPSHOT_BYTE = 2  # in native code; taking snapshots then costs a small share of the time
_STEPS_IN_A_HURRY = 4096
_GROWTH_IN_A_HURRY = 2 * _STEPS_IN_A_HURRY * SPARSE_CELL_BYTES


class PastStep(NamedTuple):
    position: int
    frame: Frame  # before the step
    writes: list[Write] | None  # None if it was made in a hurry
    size: int


class _Snapshot(NamedTuple):
    steps: int
    ic: int
    frame: Frame
    cells: Snapshot


class Timeline:
    def __init__(self, program: ProgramMap, state: State, max_steps: int | None = None) -> None:
        self.program = program
        self.state: RunState[Storage] = state
        self.frame = Frame()
        self._max_steps = max_steps
        self._recorder = Recorder(program.program)
        self._step = stepper(program.program)
        self._runnable = program.runnable()
        self._frame_changers = frame_changers(program)
        self._log: deque[PastStep] = deque()
        self._log_bytes = 0
        self._sprinter: Sprinter | None = None
        self._steps_until_hot = steps_until_hot(len(program.listing))
        self._furthest = -1  # the memory limit has been checked up to this step
        self._is_full = False  # and was met there
        self._gap = FIRST_SNAPSHOT_GAP
        self._snapshots = [self._snapshot()]

    def status(self) -> str | None:
        """How the run has ended, or None while it can go on."""
        state = self.state
        if state.steps >= self._furthest:
            frames = _FRAME_BYTES * self.frame.depth if self._sprinter else 0
            if state.cells.over_limit(frames):
                self._is_full = True
            self._furthest = state.steps
            if self._is_full:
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

    def hurry(self, stops: Set[int], until: int = SMALL) -> None:
        """Makes some steps without logging them, and no more once IC is among `stops`."""
        state, cells, started = self.state, self.state.cells, self.state.steps
        if self._max_steps is not None:
            until = min(until, self._max_steps)
        if self._is_full:
            until = min(until, self._furthest)
        is_hot = self._steps_until_hot <= 0 and holds_integers(self.program.program)
        if is_hot and isinstance(cells, Memory) and native_available():
            from scmvm.inspect.sprinter import Sprinter

            self._sprinter = Sprinter(self.program, state, cells)
        last = None
        if self._sprinter:
            self.frame, last = self._sprinter.run(self.frame, stops, until - started)
        elif isinstance(cells, Memory) and cells.size() + _GROWTH_IN_A_HURRY <= cells.limit // 2:
            last = self._hurry_in_python(stops, min(until, started + _STEPS_IN_A_HURRY))
        if state.steps > started:
            self._steps_until_hot -= state.steps - started
            self._log.clear()
            self._log_bytes = 0
            if last:
                self._log.append(PastStep(*last, writes=None, size=0))
            self._snapshot_if_due()
        elif started < self._furthest or not state.cells.full:
            self.forward()  # near the memory limit, each step must be checked

    def _hurry_in_python(self, stops: Set[int], until: int) -> tuple[int, Frame]:
        """Gives the position and the frame of the last step."""
        state, cells = self.state, self.state.cells
        fetch, step = self._runnable.get, self._step
        position, before = state.ic, self.frame
        while state.steps < until and not cells.full and (instruction := fetch(state.ic)):
            position, before = state.ic, self.frame
            state.ic = step(instruction, position, cells)
            state.steps += 1
            if position in self._frame_changers:
                self.frame = frame_after(self.program, before, position, state)
            if state.ic in stops:
                break
        return position, before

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
        state.ic, self.frame = past.position, past.frame
        state.steps -= 1

    def restart(self) -> None:
        self._restore(self._snapshots[0])

    def _replay_to(self, steps: int) -> None:
        self._restore(next(each for each in reversed(self._snapshots) if each.steps < steps))
        while self.state.steps < steps - _STEPS_LOGGED_IN_A_REPLAY:
            self.hurry(frozenset(), steps - _STEPS_LOGGED_IN_A_REPLAY)
        while self.state.steps < steps:
            self.forward()

    def _restore(self, snapshot: _Snapshot) -> None:
        state = self.state
        state.cells.restore(snapshot.cells)
        state.steps, state.ic, self.frame = snapshot.steps, snapshot.ic, snapshot.frame
        self._log.clear()
        self._log_bytes = 0

    def _snapshot(self) -> _Snapshot:
        state = self.state
        return _Snapshot(state.steps, state.ic, self.frame, state.cells.snapshot())

    def _snapshot_if_due(self) -> None:
        snapshots = self._snapshots
        price = _STEPS_A_SNAPSHOT_BYTE * snapshots[-1].cells.size if self._sprinter else 0
        if self.state.steps < snapshots[-1].steps + max(self._gap, price):
            return
        snapshots.append(self._snapshot())
        size = sum(snapshot.cells.size for snapshot in snapshots)
        if len(snapshots) > _MOST_SNAPSHOTS or size > SNAPSHOT_BYTES:
            del snapshots[1::2]
            self._gap *= 2
