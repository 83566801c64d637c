"""The whole compiler: lowering, the passes of each -O level, and the back end."""

from collections.abc import Callable
from typing import NamedTuple

from pdsc.backends.generate import TooManyCells, generate_code
from pdsc.frontend import tree
from pdsc.frontend.collector import collector_paused
from pdsc.ir.model import Module
from pdsc.ir.verify import InvalidIR, verify
from pdsc.lowering.marks import Marks
from pdsc.lowering.program import lower
from pdsc.lowering.survey import Survey
from pdsc.passes.base_cases import base_cases
from pdsc.passes.bounds_checks import bounds_checks
from pdsc.passes.budget import allow_growth
from pdsc.passes.comparisons import comparisons
from pdsc.passes.constants import constants
from pdsc.passes.dead_arguments import dead_arguments
from pdsc.passes.dead_fills import dead_fills
from pdsc.passes.differences import differences
from pdsc.passes.divisions import divisions
from pdsc.passes.hoist import hoist
from pdsc.passes.induction import induction
from pdsc.passes.inline import inline
from pdsc.passes.into_ssa import into_ssa
from pdsc.passes.keep_elements import keep_elements
from pdsc.passes.manager import Pass, PassRunner
from pdsc.passes.offsets import offsets
from pdsc.passes.products import products
from pdsc.passes.promote_globals import promote_globals
from pdsc.passes.ranges import ranges
from pdsc.passes.reassociate import reassociate
from pdsc.passes.schedule import schedule
from pdsc.passes.simplify import simplify
from pdsc.passes.sink import sink
from pdsc.passes.split_joins import split_joins
from pdsc.passes.tail_calls import tail_calls
from pdsc.passes.thread_jumps import thread_jumps
from pdsc.passes.unroll_counted import unroll_counted
from pdsc.passes.unroll_recursion import unroll_recursion
from pdsc.passes.unroll_rotating import unroll_rotating
from pdsc.passes.version_loops import version_loops
from pdsc.targets import TARGETS, Target
from scmvm.program import Program
from scmvm.rings import Ring, ring_named

# Until `allow_growth`, a pass does only what adds no code. The manager tidies in between.
_CALLS = [promote_globals, constants, dead_arguments]
_START = [into_ssa, *[tail_calls, inline] * 2, *_CALLS]  # twice, for those that call each other
_GROW = [bounds_checks, allow_growth, inline, *(each.after(inline) for each in _CALLS)]
_SHAPE = [base_cases, unroll_recursion, keep_elements, hoist]
_VALUES = [thread_jumps, bounds_checks, ranges, divisions, reassociate]
_ARRAYS = [dead_fills, version_loops]
_LOOPS = [hoist, products, *map(induction, (2, 1, 0)), reassociate, hoist, comparisons]
_UNROLL = [split_joins, unroll_counted, reassociate, hoist.after(reassociate)]
_FINISH = [differences, sink, offsets]
_ROTATE = [unroll_rotating, simplify]

LEVELS: dict[int, list[Pass]] = {
    0: [],
    1: [*_START, *_VALUES, *_LOOPS, *_FINISH],
    2: [*_START, *_GROW, *_SHAPE, *_VALUES, *_ARRAYS, *_LOOPS, *_UNROLL, *_FINISH, *_ROTATE],
}


class Options(NamedTuple):
    target: str = "auto"
    opt: int = 2
    checked: bool = True
    ring: str | Ring = "Z"
    verify: bool = False  # check the IR after each pass, and the cell allocation
    without: tuple[str, ...] = ()  # the names of passes to leave out
    marks: Marks | None = None


# Told each pass's name, the module after it (None in the back end), and its number of changes.
Observer = Callable[[str, Module | None, int], None]


def fitting_targets(program: tree.Module) -> list[str]:
    survey = Survey(program)
    return [name for name, target in TARGETS.items() if not survey.misfits(target)]


def default_target(program: tree.Module) -> str:
    return _choose_target(Survey(program), "auto").name


def _choose_target(survey: Survey, name: str) -> Target:
    if name == "auto":
        name = "scmpds" if survey.misfits(TARGETS["scm"]) else "scm"
    if name not in TARGETS:
        raise ValueError(f"unknown target {name!r}; use auto, {', '.join(TARGETS)}")
    survey.require_fit(TARGETS[name])
    return TARGETS[name]


def optimise(
    program: tree.Module, options: Options, observe: Observer | None = None, fixed_cells: int = 0
) -> Module:
    if options.opt not in LEVELS:
        raise ValueError(f"unknown optimisation level {options.opt!r}; use 0, 1 or 2")
    survey = Survey(program)
    target = _choose_target(survey, options.target)
    # Addresses of arrays are folded into the code, so fixed cells get their room in advance.
    static_start = (max(fixed_cells, 40 + survey.size // 3) // 100 + 1) * 100
    module = lower(survey, target, options.checked, static_start, options.marks)

    def finished(name: str, changes: int) -> None:
        if options.verify and changes:
            try:
                verify(module)
            except InvalidIR as fault:
                raise InvalidIR(f"after {name}: {fault}") from None
        if observe:
            observe(name, module, changes)

    finished("lower", 1)
    runner = PassRunner(module)
    for step in schedule(LEVELS[options.opt], target.laws):
        if step.name not in options.without:
            finished(step.name, runner.run(step))
    return module


def generate(module: Module, options: Options, observe: Observer | None = None) -> Program:
    def report(name: str, changes: int) -> None:
        if observe:
            observe(name, None, changes)

    program = generate_code(module, options.opt, options.verify, report)
    if module.target.name != "scm-ring":
        return program
    ring = options.ring
    return program._replace(ring=ring_named(ring) if isinstance(ring, str) else ring)


@collector_paused()
def compile_tree(
    program: tree.Module,
    options: Options,
    observe: Observer | None = None,
    show: Callable[[Module], object] | None = None,
) -> Program:
    """`show` sees the finished IR before the back end consumes it; its last call is what counts."""
    fixed_cells = 0
    while True:
        module = optimise(program, options, observe, fixed_cells)
        if show:
            show(module)
        try:
            return generate(module, options, observe)
        except TooManyCells as shortage:
            fixed_cells = 2 * shortage.needed
