"""Finds where a run relies on a cell that nothing has set. In Mizar such a cell is arbitrary."""

from collections.abc import Iterable
from typing import NamedTuple

from scmvm.inspect.recorder import Recorder
from scmvm.machines.model import Value
from scmvm.numerals import abbreviate_integer
from scmvm.program import Program
from scmvm.state import State, first_state, status_at


class UnsetRead(NamedTuple):
    cell: int
    step: int  # counted from 1; for a result, the steps of the whole run
    position: int | None  # None when the cell is read as a result

    def __str__(self) -> str:
        cell = f"dl.{abbreviate_integer(self.cell)}"
        if self.position is None:
            return f"the result cell {cell} is still unset when the run halts at step {self.step}"
        return f"step {self.step} (position {self.position}) reads {cell}, which nothing has set"


def first_unset_read(program: Program, args: Iterable[Value], max_steps: int) -> UnsetRead | None:
    state, recorder = first_state(program, args), Recorder(program)
    state.cells.accelerated = True
    while not status_at(program, state.ic):
        if state.steps == max_steps or state.cells.over_limit():
            return None
        step = recorder.step(state)
        if step.unset is not None:
            return UnsetRead(step.unset, state.steps, step.position)
    return unset_result(program, state)


def unset_result(program: Program, state: State) -> UnsetRead | None:
    outputs = program.outputs if status_at(program, state.ic) == "ok" else ()
    return next((UnsetRead(c, state.steps, None) for c in outputs if c not in state.cells), None)
