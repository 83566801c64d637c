"""Records the run that a certificate proves, on the library's edition of the machine."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import scmvm
from pdsc.mizar.limits import MOST_STEPS, ExportError, too_many_labels
from pdsc.mizar.numerals import check_size
from scmvm.inspect.recorder import RecordedStep, Recorder
from scmvm.inspect.unset import UnsetRead, unset_result, watched
from scmvm.numerals import abbreviate_integer
from scmvm.program import Program
from scmvm.state import first_state, outcome_of, status_at

_MEMORY_FOR_COMPARISON = 64 << 20


class Run(NamedTuple):
    first: Mapping[int, int]  # the cells that the theorem assumes
    steps: Sequence[RecordedStep]
    last: Mapping[int, int]  # the cells that it concludes
    outcome: scmvm.Outcome
    arrays: Mapping[str, tuple[int, int]]  # each array argument's first cell and length


def own_outcome(program: Program, args: Sequence[object], most_steps: int) -> scmvm.Outcome:
    """The outcome on the edition that the program names."""
    return scmvm.run(program, args, "reference", most_steps, max_memory=_MEMORY_FOR_COMPARISON)


def record(program: Program, args: Sequence[object]) -> Run:
    state, recorder = watched(first_state(program, args)), Recorder(program)
    # Arguments come before constants, so that the theorem opens with what a reader looks for.
    order = [cell for cell in state.cells if cell not in program.data] + list(program.data)
    first = {cell: state.cells[cell] for cell in order}
    steps: list[RecordedStep] = []
    while not status_at(program, state.ic):
        if len(steps) == MOST_STEPS:
            raise too_many_labels(f"a run of more than {MOST_STEPS:,} steps")
        step = recorder.step(state)
        steps.append(step)
        if state.cells.unset is not None:
            raise _arbitrary(UnsetRead(state.cells.unset, len(steps), step.position))
        for write in step.writes:
            check_size(write.new)
    if unset := unset_result(program, state):
        raise _arbitrary(unset)
    outcome = outcome_of(program, state)
    if outcome.status == "outside":
        raise ExportError(
            f"the run leaves the program for position {abbreviate_integer(state.ic)} at step "
            f"{state.steps}, so it cannot be proved to halt"
        )
    results = list(program.outputs) if outcome.status == "ok" else []
    for name in outcome.arrays:
        start, length = state.arrays[name]
        results += range(start, start + length)
    return Run(first, steps, {cell: state.cells[cell] for cell in results}, outcome, state.arrays)


def _arbitrary(read: UnsetRead) -> ExportError:
    cell = f"dl.{abbreviate_integer(read.cell)}"
    return ExportError(
        f"{read}; in Mizar its value is arbitrary, so set it first, or add '.data {cell} 0'"
    )
