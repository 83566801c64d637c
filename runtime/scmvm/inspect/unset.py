"""Finds where a run relies on a cell that nothing has set. In Mizar such a cell is arbitrary."""

from collections.abc import Iterable
from typing import NamedTuple

from scmvm.machines.model import Value
from scmvm.memory import Memory
from scmvm.numerals import abbreviate_integer
from scmvm.program import Program
from scmvm.state import State, first_state, status_at, stepper


class UnsetRead(NamedTuple):
    cell: int
    step: int  # counted from 1; for a result, the steps of the whole run
    position: int | None  # None when the cell is read as a result

    def __str__(self) -> str:
        cell = f"dl.{abbreviate_integer(self.cell)}"
        if self.position is None:
            return f"the result cell {cell} is still unset when the run halts at step {self.step}"
        return f"step {self.step} (position {self.position}) reads {cell}, which nothing has set"


class _Watched(Memory):
    __slots__ = ("unset",)
    unset: int | None

    def __missing__(self, cell: int) -> Value:
        if self.unset is None:
            self.unset = cell
        return self.blank(cell)


def first_unset_read(program: Program, args: Iterable[Value], max_steps: int) -> UnsetRead | None:
    first = first_state(program, args)
    cells = _Watched(first.cells.ring, None, first.cells.limit)
    cells.unset, cells.accelerated = None, True
    cells.restore(first.cells.snapshot())
    state, step, code = first.moved_to(cells), stepper(program), program.code
    running = {position for position in range(len(code)) if not status_at(program, position)}
    while (position := state.ic) in running:
        if state.steps == max_steps or cells.full or (not state.steps % 256 and cells.over_limit()):
            return None
        state.ic = int(step(code[position], position, cells))
        state.steps += 1
        if cells.unset is not None:
            return UnsetRead(cells.unset, state.steps, position)
    return unset_result(program, state)


def unset_result(program: Program, state: State) -> UnsetRead | None:
    outputs = program.outputs if status_at(program, state.ic) == "ok" else ()
    return next((UnsetRead(c, state.steps, None) for c in outputs if c not in state.cells), None)
