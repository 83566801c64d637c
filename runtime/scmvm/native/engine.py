"""Drives the interpreter, and makes in Python the steps that it cannot."""

from collections.abc import Set
from ctypes import c_int64

from scmvm.limits import SMALL
from scmvm.native.calls import CallStack
from scmvm.native.interpreter import interpreter
from scmvm.native.layout import Control, Row, Task, address_of, new_record
from scmvm.native.microcode import lower
from scmvm.native.packed import PackedMemory
from scmvm.native.table import Table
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
        cells = state.cells
        cells.large.set_constants(list(self._table.constant_cells))
        self._control = control = new_record(Control)
        control[Control.ROWS] = self._table.address
        control[Control.LENGTH] = len(program.code)
        control[Control.OPERATIONS] = address_of(cells.large.operations)
        control[Control.HEAP] = address_of(cells.large.heap)
        control[Control.FAR] = address_of(cells.far.record)
        if calls:
            control[Control.CALLS] = address_of(calls.fields)
        if cells.junk_key is not None:
            control[Control.HAS_JUNK] = 1
            control[Control.JUNK_KEY] = c_int64(cells.junk_key).value

    @property
    def previous(self) -> int | None:
        """The position of the last step that `advance` made, if that is known."""
        position = self._control[Control.PREVIOUS]
        return position if position >= 0 else None

    def stop_at(self, positions: Set[int]) -> None:
        """`advance` returns whenever IC arrives at one of these."""
        if positions != self._stops:
            for position in {*positions, *self._stops}:
                self._table[position, Row.STOPS] = position in positions
            self._stops = set(positions)
            self._tiering.drop(positions)

    def counts(self) -> list[int]:
        """The steps made at each position, if the policy is to count them."""
        return self._tiering.counts()

    def advance(self, most_steps: int) -> None:
        """Runs for a moment: at most this many steps, and not past an end or a stop."""
        control = self._control
        fuel = min(most_steps, _MOST_STEPS)
        patience = min(self._tiering.patience, fuel)  # in interpreted steps
        control[Control.FUEL] = fuel
        control[Control.PAUSE] = fuel - patience
        control[Control.PREVIOUS] = -1
        self.state.cells.prepare()
        try:
            for _ in range(_MOST_PYTHON_STEPS):
                if not self._run_to_python_step() or not self._step_in_python():
                    break
        finally:  # the system may refuse memory
            steps = fuel - control[Control.FUEL]
            self.state.steps += steps
        if control[Control.PAUSE] < fuel:  # else calls.ll has asked for the pause
            patience_left = control[Control.FUEL] - control[Control.PAUSE]
            self._tiering.note(patience - patience_left, steps)

    def _run_to_python_step(self) -> bool:
        """Runs native code, and tells whether it stopped at a step that Python is to make."""
        control, cells = self._control, self.state.cells
        control[Control.IC] = self.state.ic
        control[Control.WORDS] = cells.address
        control[Control.REACH] = cells.reach
        task = self._interpret(address_of(control))
        self.state.ic = control[Control.IC]
        if task == Task.REFUSED:
            return not cells.large.provide(cells.plain_bytes())
        # A crowded table is enlarged by the next `advance`, after a look at the memory limit.
        return task == Task.NEEDS_PYTHON and not cells.far.is_crowded

    def _step_in_python(self) -> bool:
        """Tells whether native code may go straight on."""
        state, cells, table = self.state, self.state.cells, self._table
        position, reach = state.ic, cells.reach
        state.ic = int(self._step(self._code[position], position, cells))
        self._control[Control.FUEL] -= 1
        self._control[Control.PREVIOUS] = position
        table[position, Row.COUNT] += 1
        table[position, Row.AWKWARD] += 1
        if self._calls and table[position, Row.FOLLOW]:
            base = self._calls.plan.base_cells.get(position)
            word = 0 if base is None else word_for(cells[base])
            interpreter().follow(address_of(self._control), position, min(state.ic, SMALL), word)
        if state.ic >= len(self._code) or state.ic in self._stops:
            return False
        return not (cells.full or cells.large.needs_sweep or cells.reach != reach)
