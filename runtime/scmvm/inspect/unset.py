"""Finds where a run relies on a cell that nothing has set. In Mizar such a cell is arbitrary."""

from collections.abc import Iterable
from typing import NamedTuple

from scmvm.machines.model import Value
from scmvm.memory import Memory
from scmvm.numerals import abbreviate_integer
from scmvm.program import Program
from scmvm.state import RunState, State, first_state, status_at, stepper

_STEPS_BETWEEN_CHECKS = 256  # of the memory's size


class UnsetRead(NamedTuple):
    cell: int
    step: int  # counted from 1; for a result, the steps of the whole run
    position: int | None  # None when the cell is read as a result

    def __str__(self) -> str:
        cell = f"dl.{abbreviate_integer(self.cell)}"
        if self.position is None:
            return f"the result cell {cell} is still unset when the run halts at step {self.step}"
        return f"step {self.step} (position {self.position}) reads {cell}, which nothing has set"


class WatchedMemory(Memory):
    """Remembers the first unset cell that is read. Reading any other costs nothing more."""

    __slots__ = ("unset",)
    unset: int | None

    def __missing__(self, cell: int) -> Value:
        if self.unset is None:
            self.unset = cell
        return self.blank(cell)


def watched(state: State) -> RunState[WatchedMemory]:
    cells = WatchedMemory(state.cells.ring, None, state.cells.limit)
    cells.unset = None
    cells.restore(state.cells.snapshot())
    return state.moved_to(cells)


def first_unset_read(program: Program, args: Iterable[Value], max_steps: int) -> UnsetRead | None:
    state = watched(first_state(program, args))
    cells, step, code = state.cells, stepper(program), program.code
    cells.accelerated = True
    running = {position for position in range(len(code)) if not status_at(program, position)}
    while (position := state.ic) in running:
        if state.steps == max_steps or cells.full:
            return None
        if state.steps % _STEPS_BETWEEN_CHECKS == 0 and cells.over_limit():
            return None
        state.ic = int(step(code[position], position, cells))
        state.steps += 1
        if cells.unset is not None:
            return UnsetRead(cells.unset, state.steps, position)
    return unset_result(program, state)


def unset_result(program: Program, state: State) -> UnsetRead | None:
    if status_at(program, state.ic) == "ok":
        for cell in program.outputs:
            if cell not in state.cells:
                return UnsetRead(cell, state.steps, None)
    return None
