"""A run on the reference emulator that reports on itself: `run --trace` and `run --profile`."""

import sys
from collections.abc import Callable, Iterable, Mapping

from scmvm.arguments import check_count
from scmvm.inspect.profile import format_profile
from scmvm.inspect.programmap import ProgramMap
from scmvm.inspect.recorder import Recorder, Write
from scmvm.limits import DEFAULT_MAX_MEMORY
from scmvm.machines.model import Value
from scmvm.numerals import format_integer
from scmvm.outcome import Outcome
from scmvm.printing import Output, Printer
from scmvm.program import Program
from scmvm.state import State, first_state, outcome_of, status_at, stepper
from scmvm.text import printable

_STEPS_BETWEEN_CHECKS = 2048


def run_watched(
    program: Program,
    args: Iterable[Value] = (),
    max_steps: int | None = None,
    cells: Mapping[int, Value] | None = None,
    show: Iterable[int] = (),
    *,
    start: int = 0,
    fill: int | None = None,
    max_memory: int = DEFAULT_MAX_MEMORY,
    progress: Callable[[int], object] | None = None,
    profile: bool = False,
    trace: bool = False,
    write: Callable[[str], object] | None = None,
    output: Output | None = None,
) -> Outcome:
    """Like `scmvm.run`. The trace and then the profile go to `write`, or to standard error."""
    write = write or sys.stderr.write
    last = sys.maxsize if max_steps is None else check_count(max_steps, "the step limit")
    state = first_state(program, args, cells, start, fill, max_memory)
    state.cells.accelerated = True
    program_map = ProgramMap(program)
    counter = _StepCounter(program_map, state, write if trace else None)
    printer = Printer(program, state.cells.limit, output)
    while not state.cells.over_limit(printer.size):
        printer.visit(state)
        if printer.full or state.steps == last or status_at(program, state.ic):
            break
        counter.advance(min(last, state.steps + _STEPS_BETWEEN_CHECKS))
        if progress and not trace:
            progress(state.steps)
    if profile:
        write(("\n" if trace else "") + format_profile(program_map, counter.counts, start))
    status = "memory-limit" if printer.full or state.cells.over_limit(printer.size) else None
    return outcome_of(program, state, show, status, printed=printer.lines)


def format_step(program: ProgramMap, step: int, position: int, writes: Iterable[Write]) -> str:
    """The step's number, the instruction with its position, and the cells that it wrote."""
    changes = ", ".join(
        f"dl.{format_integer(cell)} = {program.format(new)}" for cell, _, new in writes
    )
    return f"{step:>6} {position:>5}: {printable(program.listing[position]):<34} {changes}".rstrip()


class _StepCounter:
    def __init__(
        self, program: ProgramMap, state: State, trace: Callable[[str], object] | None
    ) -> None:
        self.counts = [0] * len(program.listing)
        self._program, self._state, self._trace = program, state, trace
        self._runnable = program.runnable()

    def advance(self, until: int) -> None:
        if self._trace:
            self._advance_tracing(until, self._trace)
            return
        state, counts, fetch = self._state, self.counts, self._runnable.get
        step, probes = stepper(self._program.program), self._program.program.prints
        ic, steps, cells = state.ic, state.steps, state.cells
        while steps < until and (instruction := fetch(ic)) and not cells.full:
            counts[ic] += 1
            ic = step(instruction, ic, cells)
            steps += 1
            if ic in probes:
                break
        state.ic, state.steps = ic, steps

    def _advance_tracing(self, until: int, write: Callable[[str], object]) -> None:
        state, recorder = self._state, Recorder(self._program.program)
        while state.steps < until and state.ic in self._runnable and not state.cells.full:
            step = recorder.step(state)
            self.counts[step.position] += 1
            write(format_step(self._program, state.steps, step.position, step.changes()) + "\n")
            if state.ic in self._program.program.prints:
                break
