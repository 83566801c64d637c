"""Names the stage that is at fault for a mismatch."""

import re
import traceback

from pdsc.difftest.compare import Comparison, Verdict
from pdsc.difftest.endings import LIMITS
from pdsc.difftest.ir_interpreter import run_ir
from pdsc.ir.model import Module
from pdsc.ir.verify import InvalidIR
from pdsc.passes.manager import Pass

FRONT_END, BACK_END = "the front end", "the back end"
LOWERING = "the checker or the lowering to IR"
_USUAL_VALUE_BYTES = 1 << 20
_LEAST_STEPS = 10_000
_STEPS_FOR_ONE_OF_THE_INTERPRETER = 20


class _Changed(Exception):
    """Its argument is the pass after which the IR no longer agrees with the interpreter."""


def blame(comparison: Comparison, verdict: Verdict) -> str:
    if verdict.fault == "engine":
        return f"the {'reference' if verdict.setting.engine == 'reference' else 'native'} engine"
    result = comparison.expect(verdict.args)
    is_undefined = result.status == "bounds" and not verdict.build.checked
    is_comparable = result.is_endless or not (result.status in LIMITS or is_undefined)
    # Generous limits, since a pass may make more steps, and larger values on the way.
    max_bytes = 4 * (comparison.budget.value_bytes or _USUAL_VALUE_BYTES) + 1000
    max_steps = _LEAST_STEPS
    if not result.is_endless:
        max_steps += _STEPS_FOR_ONE_OF_THE_INTERPRETER * result.steps

    def check(name: str, module: Module | None, changes: int) -> None:
        if module is None or not changes or not is_comparable:
            return
        ending = run_ir(module, verdict.args, comparison.ring, max_steps, max_bytes)
        runs_on = ending.status in LIMITS and ending.prints_alike(verdict.expected)
        if not (runs_on if result.is_endless else ending.matches(verdict.expected)):
            raise _Changed(name)

    try:
        comparison.compile(verdict.build, check)
    except _Changed as changed:
        return _stage(changed.args[0])
    except Exception as crash:  # only now, since a pass may crash on an earlier one's wrong IR
        return _blame_crash(crash)
    return BACK_END


def _stage(name: str) -> str:
    return LOWERING if name == "lower" else f"the pass '{name}'"


def _blame_crash(crash: Exception) -> str:
    if isinstance(crash, InvalidIR) and (after := re.match(r"after (.+?):", str(crash))):
        return _stage(after[1])
    frames = [frame for frame, _ in traceback.walk_tb(crash.__traceback__)]
    modules = [frame.f_globals.get("__name__", "") for frame in frames]
    if any(name.startswith("pdsc.backends") for name in modules):
        return BACK_END
    running = [each for frame in frames for each in frame.f_locals.values() if type(each) is Pass]
    return _stage(running[-1].name if running else "lower")
