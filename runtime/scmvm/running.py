"""Runs a program to its end on one of the engines."""

from collections.abc import Callable, Iterable, Mapping
from functools import cache
from importlib import import_module
from typing import Protocol

from scmvm.arguments import ArgumentError, check_arguments, check_count, check_list
from scmvm.limits import DEFAULT_MAX_MEMORY, SMALL
from scmvm.machines.model import Value
from scmvm.machines.scmpds import EDITIONS
from scmvm.memory import Memory, Storage
from scmvm.outcome import Outcome
from scmvm.printing import Output, Printer
from scmvm.program import Program
from scmvm.reference import ReferenceEngine
from scmvm.state import (
    RunState,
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

# The reference engine makes this many steps in about half the time that LLVM takes to load.
_HOT_STEPS = 40_000
# And this many while one instruction is prepared for the native engine.
_STEPS_PER_INSTRUCTION = 11

Progress = Callable[[int], object]


class Engine(Protocol):
    @property
    def name(self) -> str: ...

    @property
    def state(self) -> RunState[Storage]: ...

    def advance(self, most_steps: int) -> None: ...

    def over_limit(self, other_bytes: int) -> bool: ...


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
) -> Outcome:
    """Runs the program from position `start`, or raises ArgumentError.

    `cells` gives cells their first values, and `show` lists cells to report. With a `fill` seed,
    unset cells hold junk. `progress` is called with the steps so far, many times a second.
    `output` is given each printed line as it comes, in place of the outcome's `printed`.
    """
    program = _in_edition(program, edition)
    engine = _usable_engine(program, engine)
    last_step = SMALL if max_steps is None else check_count(max_steps, "the step limit")
    show = [check_count(cell, "a shown cell's number") for cell in check_list(show, "show")]
    args = check_arguments(program, ring_of(program), args)
    memory = empty_memory(program, fill, max_memory)
    memory.accelerated = True
    printer = Printer(program, memory.limit, output)

    def state_in(storage: Storage) -> RunState[Storage]:
        return first_state_in(storage, program, args, cells, start)

    elements = sum(len(arg) for arg in args if isinstance(arg, list))
    if engine == "auto" and elements > _HOT_STEPS and native_available():
        engine = "native"
    runner: Engine
    if engine in ("auto", "reference"):
        runner = ReferenceEngine(program, first_state_in(memory, program, args, cells, start))
        hot_step = _HOT_STEPS + _STEPS_PER_INSTRUCTION * len(program.code)
        pause = min(last_step, hot_step) if engine == "auto" else last_step
        status = _finish(program, runner, pause, progress, printer)
        held_back = status == "memory-limit" or (status == "step-limit" and pause < last_step)
        if engine == "auto" and held_back:
            if native_available():
                runner = _native_engine(program, engine, memory, runner.state.moved_to)
            status = _finish(program, runner, last_step, progress, printer)
    else:
        runner = _native_engine(program, engine, memory, state_in)
        status = _finish(program, runner, last_step, progress, printer)
    return outcome_of(program, runner.state, show, status, runner.name, printer.lines)


def native_available() -> bool:
    return not native_obstacle()


@cache
def native_obstacle() -> str:
    """What the native engine needs and lacks here, as the end of a sentence; or nothing."""
    try:
        try:
            import_module("llvmlite.binding")
        except ModuleNotFoundError:
            return "needs llvmlite, which is not installed (pip install llvmlite)"
        from scmvm.native.interpreter import interpreter

        interpreter()
    except (ImportError, OSError, RuntimeError) as error:
        if isinstance(error, PermissionError) or "executable memory" in str(error):
            return "needs executable memory, which this system denies"
        return f"needs llvmlite, which fails to load here ({' '.join(str(error).split())[:200]})"
    return ""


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
    state_in: Callable[[Storage], RunState[Storage]],
) -> Engine:
    from scmvm.native.engine import NativeEngine
    from scmvm.native.packed import PackedMemory
    from scmvm.native.tiering import Policy

    packed = PackedMemory(memory)
    policy = Policy(eager=engine in TESTING_ENGINES, optimise=engine != "translated")
    return NativeEngine(program, state_in(packed).moved_to(packed), policy)


def _finish(
    program: Program, engine: Engine, last_step: int, progress: Progress | None, printer: Printer
) -> str:
    """Runs until the program ends or meets a limit, and gives the status."""
    state = engine.state
    try:
        while not engine.over_limit(printer.size):
            printer.visit(state)
            if printer.full:
                break
            status = status_at(program, state.ic)
            if status or state.steps >= last_step:
                return status or "step-limit"
            engine.advance(last_step - state.steps)
            if progress:
                progress(state.steps)
    except MemoryError:  # the system has less to give than the limit allows
        pass
    return "memory-limit"
