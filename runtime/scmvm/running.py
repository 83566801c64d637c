"""Runs a program to its end on one of the engines."""

from collections.abc import Callable, Iterable, Mapping

from scmvm.arguments import ArgumentError, check_count
from scmvm.limits import DEFAULT_MAX_MEMORY
from scmvm.machines.model import Value
from scmvm.machines.scmpds import EDITIONS
from scmvm.outcome import Outcome
from scmvm.program import Program
from scmvm.reference import ReferenceEngine
from scmvm.state import first_state, outcome_of, status_at

ENGINES = ("auto", "reference", "native")
TESTING_ENGINES = ("translated", "optimised")


def run(
    program: Program,
    args: Iterable[Value] = (),
    engine: str = "auto",
    max_steps: int | None = None,
    cells: Mapping[int, Value] | None = None,
    show: Iterable[int] = (),
    *,
    edition: str | None = None,
    start: int = 0,
    fill: int | None = None,
    max_memory: int = DEFAULT_MAX_MEMORY,
    progress: Callable[[int], object] | None = None,
) -> Outcome:
    if engine not in ENGINES + TESTING_ENGINES:
        raise ArgumentError(f"unknown engine {engine!r}; choose from {', '.join(ENGINES)}")
    if edition is not None:
        if str(edition) not in EDITIONS:
            raise ArgumentError(f"unknown edition {edition!r}; choose from {', '.join(EDITIONS)}")
        program = program._replace(edition=str(edition))
    last = 1 << 62 if max_steps is None else check_count(max_steps, "the step limit")
    show = [check_count(cell, "a shown cell's number") for cell in show]
    state = first_state(program, args, cells, start, fill, max_memory)
    state.cells.accelerated = True
    runner = ReferenceEngine(program, state)
    while not runner.over_limit():
        if state.steps == last or status_at(program, state.ic):
            return outcome_of(program, state, show)
        runner.advance(last - state.steps)
        if progress:
            progress(state.steps)
    return outcome_of(program, state, show, "memory-limit")
