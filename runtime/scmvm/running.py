"""Runs a program to its end on one of the engines."""

from collections.abc import Callable, Iterable, Mapping
from typing import Protocol, TypeVar

from scmvm.arguments import array_extents, check_arguments, check_count, check_list
from scmvm.errors import ArgumentError
from scmvm.limits import DEFAULT_MAX_MEMORY, SMALL, SPARSE_CELL_BYTES
from scmvm.machines.model import Value
from scmvm.machines.scmpds import EDITIONS
from scmvm.memory import Memory, Storage
from scmvm.native_start import HOT_STEPS, native_available, native_obstacle, steps_until_hot
from scmvm.outcome import Outcome
from scmvm.printing import Output, Printer
from scmvm.program import Program
from scmvm.reference import ReferenceEngine
from scmvm.state import (
    RunState,
    State,
    empty_memory,
    first_state_in,
    holds_integers,
    outcome_of,
    ring_of,
    status_at,
)

ENGINES = ("auto", "reference", "native")
# The native engine, translating code as soon as it has run: with LLVM's cheapest settings, and
# with those that hot code gets.
TESTING_ENGINES = ("translated", "optimised")

# With so many cells set, a run on the reference engine is asked whether it is running away.
_SUSPECT_CELLS = 250_000
_LEEWAY = 4  # a factor, on the cells that it has set and on its pace

Progress = Callable[[int], object]
_Cells = TypeVar("_Cells", bound=Storage)


class Engine(Protocol):
    @property
    def name(self) -> str: ...

    @property
    def state(self) -> RunState[Storage]: ...

    def advance(self, most_steps: int) -> None: ...

    def counts(self) -> list[int]: ...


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
    progress: Progress | None = None,
    output: Output | None = None,
    counts: list[int] | None = None,
    trace: Output | None = None,
) -> Outcome:
    """Runs the program from position `start`, or raises ArgumentError.

    `cells` gives cells their first values, and `show` lists cells to report. With a `fill` seed,
    unset cells hold junk. `progress` is called with the steps so far, many times a second.
    `output` is given each printed line as it comes, in place of the outcome's `printed`.
    A list given as `counts` is filled with the steps made at each position. `trace` is
    given a line for each step, which only the reference engine can do.
    """
    program = _in_edition(program, edition)
    engine = _usable_engine(program, engine)
    last_step = SMALL if max_steps is None else check_count(max_steps, "the step limit")
    show = [check_count(cell, "a shown cell's number") for cell in check_list(show, "show")]
    args = check_arguments(program, ring_of(program), args)
    memory = empty_memory(program, fill, max_memory)
    memory.accelerated = True
    printer = Printer(program, memory.limit, output)
    driver = _Driver(program, printer, progress)

    def first_state(storage: _Cells) -> RunState[_Cells]:
        return first_state_in(storage, program, args, cells, start)

    def go_native(state_in: Callable[[Storage], RunState[Storage]]) -> Engine:
        return _native_engine(program, engine, memory, counts is not None, state_in)

    runners: list[Engine] = []  # the last one ends the run
    if trace:
        from scmvm.inspect.traced import TracingEngine

        runners.append(TracingEngine(program, first_state(memory), trace))
    elif _starts_native(program, engine, args):
        runners.append(go_native(first_state))
    else:
        state = first_state(memory)
        reference = ReferenceEngine(program, state)
        runners.append(reference)
        if engine == "reference":
            is_large = not driver.finish(reference, last_step, most_cells=_SUSPECT_CELLS)
            if is_large and _runs_away(program, state, last_step, progress):
                memory.full = True
        else:
            hot_step = min(last_step, steps_until_hot(len(program.code)))
            is_unfinished = driver.finish(reference, hot_step).endswith("-limit")
            if is_unfinished and state.steps < last_step and native_available():
                runners.append(go_native(state.moved_to))

    last = runners[-1]
    status = driver.finish(last, last_step)
    if counts is not None:
        counts[:] = map(sum, zip(*(each.counts() for each in runners), strict=True))
    return outcome_of(program, last.state, show, status, last.name, printer.lines)


def _starts_native(program: Program, engine: str, args: list[Value]) -> bool:
    """Long arrays make a run hot from its start."""
    if engine != "auto":
        return engine != "reference"
    elements = sum(length for _, length in array_extents(program, args).values())
    return elements > HOT_STEPS and native_available()


def _runs_away(program: Program, state: State, last_step: int, progress: Progress | None) -> bool:
    """Whether the run is bound to set more cells than the reference engine may hold.

    Getting there takes that engine a minute, so the native one looks ahead, on a copy.
    """
    memory = state.cells
    most_cells = memory.limit // SPARSE_CELL_BYTES
    if program.prints or most_cells < _LEEWAY * len(memory):
        return False
    if not (holds_integers(program) and native_available()):
        return False

    def show_waiting(_: int) -> None:
        if progress:
            progress(state.steps)

    copy = Memory(None, memory.fill, memory.limit)
    copy.restore(memory.snapshot())
    scout = _native_engine(program, "native", copy, counting=False, state_in=state.moved_to)
    driver = _Driver(program, Printer(program, 0), show_waiting)
    # At its pace so far, the run fills the memory well before this step.
    horizon = min(last_step, _LEEWAY * state.steps * most_cells // len(memory))
    pause, status = state.steps, "step-limit"
    while status == "step-limit" and pause < horizon:
        pause = min(2 * pause, horizon)
        status = driver.finish(scout, pause)
        if len(scout.state.cells) > most_cells:
            return True
    return False


def _in_edition(program: Program, edition: str | None) -> Program:
    if edition is None:
        return program
    if str(edition) not in EDITIONS:
        raise ArgumentError(f"unknown edition {edition!r}; choose from {', '.join(EDITIONS)}")
    return program._replace(edition=str(edition))


def _usable_engine(program: Program, engine: str) -> str:
    if engine not in ENGINES + TESTING_ENGINES:
        raise ArgumentError(f"unknown engine {engine!r}; choose from {', '.join(ENGINES)}")
    if not holds_integers(program):
        return "reference"
    if engine not in ("auto", "reference") and not native_available():
        raise ArgumentError(
            f"the native engine {native_obstacle()}; use the engine auto or reference instead"
        )
    return engine


def _native_engine(
    program: Program,
    engine: str,
    memory: Memory,
    counting: bool,
    state_in: Callable[[Storage], RunState[Storage]],
) -> Engine:
    from scmvm.native.engine import NativeEngine
    from scmvm.native.packed import PackedMemory
    from scmvm.native.tiering import Policy

    packed = PackedMemory(memory)
    policy = Policy(
        eager=engine in TESTING_ENGINES, optimise=engine != "translated", counting=counting
    )
    return NativeEngine(program, state_in(packed).moved_to(packed), policy)


class _Driver:
    """Keeps an engine going, and between its stretches prints and minds the limits."""

    def __init__(self, program: Program, printer: Printer, progress: Progress | None) -> None:
        self._program = program
        self._printer = printer
        self._progress = progress

    def finish(self, engine: Engine, last_step: int, most_cells: int | None = None) -> str:
        """Gives the status at the program's end or at a limit; past `most_cells`, nothing."""
        state, printer = engine.state, self._printer
        try:
            while not state.cells.over_limit(printer.size):
                printer.visit(state)
                if printer.full:
                    break
                status = status_at(self._program, state.ic)
                if status or state.steps >= last_step:
                    return status or "step-limit"
                if most_cells and len(state.cells) > most_cells:
                    return ""
                engine.advance(last_step - state.steps)
                if self._progress:
                    self._progress(state.steps)
        except MemoryError:  # the system has less to give than the limit allows
            pass
        return "memory-limit"
