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
from pdsc.passes.manager import PassRunner
from pdsc.passes.schedule import schedule
from pdsc.pipeline.levels import LEVELS as LEVELS
from pdsc.targets import TARGETS, Target
from scmvm.program import Program
from scmvm.rings import Ring, ring_named

_CELLS_OF_ANY_PROGRAM = 40
_NODES_FOR_A_CELL = 3
ARRAY_ALIGNMENT = 100  # arrays and the stack start at a multiple of this, above all variables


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


def _room_for_fixed_cells(survey: Survey, needed: int) -> int:
    """Addresses of arrays are folded into the code, so fixed cells get their room in advance."""
    guess = _CELLS_OF_ANY_PROGRAM + survey.size // _NODES_FOR_A_CELL
    return (max(needed, guess) // ARRAY_ALIGNMENT + 1) * ARRAY_ALIGNMENT


def optimise(
    program: tree.Module, options: Options, observe: Observer | None = None, fixed_cells: int = 0
) -> Module:
    if options.opt not in LEVELS:
        raise ValueError(f"unknown optimisation level {options.opt!r}; use 0, 1 or 2")
    survey = Survey(program)
    target = _choose_target(survey, options.target)
    static_start = _room_for_fixed_cells(survey, fixed_cells)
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
