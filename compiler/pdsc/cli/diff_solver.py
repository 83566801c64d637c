"""The solver's part of `pdsc diff`. It is imported only when the inputs are not given."""

from argparse import Namespace
from collections.abc import Iterable
from typing import Any

from pdsc.difftest.against import Against
from pdsc.difftest.axes import Build
from pdsc.difftest.compare import MISMATCH, Comparison
from pdsc.difftest.endings import EXCLUDED
from pdsc.difftest.solving.coverage import coverage
from pdsc.difftest.solving.exploration import Exploration
from pdsc.difftest.sweep import STEPS_FOR_A_CHOSEN_INPUT, Case, Judge
from pdsc.frontend import tree
from pdsc.pipeline import default_target
from pdsc.prove.refutation import inputs_that_count
from pdsc.symbolic.solver import solver_obstacle
from scmvm.machines.model import Value

_MOST_SUSPECTS = 12


def solved_inputs(module: tree.Module) -> Iterable[list[Value]]:
    return () if solver_obstacle() else inputs_that_count(module)


def search(
    comparison: Comparison,
    against: Against | None,
    judge: Judge,
    cases: list[Case],
    options: Namespace,
) -> tuple[list[str], dict[str, Any]]:
    """Adds to the cases an input that really fails, or says how much was shown."""
    reason = solver_obstacle()
    if comparison.ring:
        reason = "it knows only integers"
    elif reason:
        reason = f"z3: {reason}"
    build = Build(default_target(comparison.module), 2)
    program = against.program if against else comparison.program(build)
    if reason or isinstance(program, Exception):
        return [f"solver: not used ({reason})"], {"used": False, "reason": reason}
    exploration = Exploration(comparison.module, program, options.zeroed, not options.skip_traps)
    for tried, args in enumerate(exploration.suspects(), 1):
        result = comparison.expect(args, 10 * STEPS_FOR_A_CHOSEN_INPUT)
        if result.status != EXCLUDED and (not against or against.takes(result)):
            case = Case(args, result, judge(args, result))
            if case.word == MISMATCH:
                cases.append(case)
                return [], {"used": True, "found": True}
        if tried == _MOST_SUSPECTS:
            break
    covered = coverage(comparison, options.against or str(build), program, exploration.shown, cases)
    return covered.lines(), covered.as_json()
