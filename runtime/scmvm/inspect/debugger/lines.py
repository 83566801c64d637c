"""Where source lines begin in a run.

Each test looks only at the present state and the step before it, so a run stops at the same
places in both directions.
"""

from collections.abc import Callable

from scmvm.inspect.programmap import START_UP
from scmvm.inspect.timeline import Timeline
from scmvm.machines.model import Cells, Value
from scmvm.state import stepper

Goal = Callable[[Timeline], bool]


def always(_: Timeline) -> bool:
    return True


def never(_: Timeline) -> bool:
    return False


def at_step_boundary(run: Timeline) -> bool:
    """Where `step` and `back` stop: at each line's start, and on coming back from a call."""
    if not run.program.compiled:
        return True
    return starts_line(run) or (has_returned(run) and in_source(run))


def next_line(origin: Timeline) -> Goal:
    """Where `next` stops, from the present state: the same, but never within a call."""
    depth = origin.frame.depth
    if not origin.program.compiled:
        return next_instruction(origin)
    if origin.program.owner(origin.state.ic) == START_UP:
        return at_step_boundary

    def is_reached(run: Timeline) -> bool:
        if run.frame.depth == depth:
            return starts_line(run)
        return run.frame.depth < depth and in_source(run)

    return is_reached


def out_of_call(depth: int) -> Goal:
    """Where `finish` stops."""
    return lambda run: run.frame.depth < depth and in_source(run)


def next_instruction(origin: Timeline) -> Goal:
    depth = origin.frame.depth
    return lambda run: run.frame.depth <= depth


def in_source(run: Timeline) -> bool:
    """False in the code that the compiler adds around main."""
    return not run.program.compiled or run.program.line(run.state.ic) != 0


def has_returned(run: Timeline) -> bool:
    last = run.last()
    return last is not None and run.frame.depth < last.frame.depth


def starts_line(run: Timeline) -> bool:
    program, ic, last = run.program, run.state.ic, run.last()
    line = program.line(ic)
    if ic in program.counted_loops.heads:
        return last is None or last.position < ic or _goes_round(run, last.position)
    if ic in program.counted_loops.lead_ins:
        return False
    if not line:
        return False
    if last is None or run.frame.depth > last.frame.depth:
        return True
    if last.frame.call and run.frame.depth < last.frame.depth:
        return line != program.line(last.frame.call.position)
    if line != program.line(last.position):
        return True
    # A loop that is written on one line starts that line again on each round.
    return ic <= last.position and all(program.line(n) == line for n in range(ic, last.position))


def _goes_round(run: Timeline, loop_end: int) -> bool:
    """Whether the test at a `for` loop's head will pass. It is tried on the side."""
    program, ic = run.program.program, run.state.ic
    cells, step = _Sketch(run.state.cells), stepper(program)
    while run.program.target(ic) is None:
        ic = step(program.code[ic], ic, cells)
    while ic <= loop_end and run.program.target(ic) is not None:
        following = step(program.code[ic], ic, cells)
        if following <= ic:
            break
        ic = following
    return ic <= loop_end


class _Sketch(dict[int, Value]):
    """Reads through to the cells, and keeps what is written to itself."""

    def __init__(self, cells: Cells) -> None:
        self.cells = cells

    def __missing__(self, cell: int) -> Value:
        return self.cells[cell]


def enters(run: Timeline, name: str) -> bool:
    """Whether the run has just come into the procedure, or into an inlined copy of it."""
    program, ic, last = run.program, run.state.ic, run.last()
    if ic == program.entries.get(name):
        if last is None or run.frame.depth > last.frame.depth:
            return True
        return program.owner(last.position) != name
    if program.author(ic) != name or program.owner(ic) == name or has_returned(run):
        return False
    return last is None or program.author(last.position) != name
