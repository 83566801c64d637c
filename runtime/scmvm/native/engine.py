"""Drives the interpreter, and makes in Python the steps that it cannot."""

from array import array
from collections.abc import Set
from ctypes import c_int64

from scmvm.limits import SMALL
from scmvm.native import interpreter as field
from scmvm.native.calls import CallStack
from scmvm.native.interpreter import FUEL, IC, PAUSE, PREVIOUS, REACH, WORDS, interpreter
from scmvm.native.microcode import lower
from scmvm.native.packed import PackedMemory
from scmvm.native.table import AWKWARD, COUNT, FOLLOW, STOPS, Table
from scmvm.native.tiering import Policy, Tiering
from scmvm.native.words import word_for
from scmvm.program import Program
from scmvm.state import RunState, stepper

# Native code cannot be interrupted, so it comes back this often for Ctrl-C and the limits.
_MOST_STEPS = 1 << 24
_MOST_PYTHON_STEPS = 1024


class NativeEngine:
    name = "native"

    def __init__(
        self,
        program: Program,
        state: RunState[PackedMemory],
        policy: Policy,
        calls: CallStack | None = None,
    ) -> None:
        self.state = state
        self._code, self._calls = program.code, calls
        self._step = stepper(program)
        self._interpret = interpreter().interpret
        self._table = calls.marked_table(lower(program)) if calls else Table(lower(program))
        self._tiering = Tiering(self._table, state.cells, policy)
        self._stops: Set[int] = set()
        self.stop_at(program.prints.keys())
        large = state.cells.large
        large.set_constants(list(self._table.constant_cells))
        self._control = control = array("q", [0] * field.CONTROL_FIELDS)
        self._address = control.buffer_info()[0]
        control[field.ROWS], control[field.LENGTH] = self._table.address, len(program.code)
        control[field.OPERATIONS] = large.operations.buffer_info()[0]
        control[field.HEAP] = large.heap.buffer_info()[0]
        control[field.CALLS] = calls.fields.buffer_info()[0] if calls else 0
        if state.cells.junk_key is not None:
            control[field.FILLED], control[field.JUNK_KEY] = 1, c_int64(state.cells.junk_key).value

    @property
    def previous(self) -> int | None:
        """The position of the last step that `advance` made, if that is known."""
        return self._control[PREVIOUS] if self._control[PREVIOUS] >= 0 else None

    def stop_at(self, positions: Set[int]) -> None:
        """`advance` returns whenever IC arrives at one of these."""
        if positions != self._stops:
            for position in {*positions, *self._stops}:
                self._table[position, STOPS] = position in positions
            self._stops = set(positions)
            self._tiering.drop(positions)

    def counts(self) -> list[int]:
        """The steps made at each position, if the policy is to count them."""
        return self._tiering.counts()

    def advance(self, most_steps: int) -> None:
        """Runs for a moment: at most this many steps, and not past an end or a stop."""
        control, state, cells = self._control, self.state, self.state.cells
        fuel = min(most_steps, _MOST_STEPS)
        patience = min(self._tiering.patience, fuel)
        control[FUEL], control[PAUSE], control[PREVIOUS] = fuel, fuel - patience, -1
        for _ in range(_MOST_PYTHON_STEPS):
            control[IC], control[WORDS], control[REACH] = state.ic, cells.address, cells.reach
            task = self._interpret(self._address)
            state.ic = control[IC]
            if task == field.PAUSED or (
                task == field.REFUSED and cells.large.provide(cells.plain_bytes())
            ):
                break
            words = cells.words
            self._step_in_python()
            if state.ic >= len(self._code) or state.ic in self._stops:
                break
            if cells.full or cells.large.needs_sweep or cells.words is not words:
                break
        state.steps += fuel - control[FUEL]
        if control[PAUSE] < fuel:  # else calls.ll has asked for the pause
            self._tiering.note(patience - (control[FUEL] - control[PAUSE]), fuel - control[FUEL])

    def _step_in_python(self) -> None:
        state, table, position = self.state, self._table, self.state.ic
        state.ic = int(self._step(self._code[position], position, state.cells))
        self._control[FUEL] -= 1
        self._control[PREVIOUS] = position
        table[position, COUNT] += 1
        table[position, AWKWARD] += 1
        if self._calls and table[position, FOLLOW]:
            base = self._calls.plan.base_cells.get(position)
            word = 0 if base is None else word_for(state.cells[base])
            interpreter().follow(self._address, position, min(state.ic, SMALL), word)
