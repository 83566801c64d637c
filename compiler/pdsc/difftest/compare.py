"""Runs compiled code and judges it against the interpreter."""

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import scmvm
from pdsc import pipeline
from pdsc.difftest.axes import Build, Setting, all_builds
from pdsc.difftest.endings import LIMITS, NOT_COMPARED, Ending, ending_of_outcome, ending_of_result
from pdsc.difftest.static import check_compiled, compilers_faults
from pdsc.difftest.watchdog import watchdog
from pdsc.frontend import tree
from pdsc.frontend.walking import walk
from pdsc.interpreter import Interpreter, Result
from scmvm import Outcome, Program
from scmvm.inspect.unset import first_unset_read
from scmvm.limits import DEFAULT_MAX_MEMORY
from scmvm.machines.model import Value
from scmvm.rings import Ring, ring_named

Arguments = Sequence[Value]
Input = tuple[Arguments, Result]  # with what the interpreter makes of it

AGREES, UNDECIDED, MISMATCH = "agrees", "undecided", "mismatch"
ENDLESS_STEPS = 5000  # how long code is watched when the interpreter has shown that it never ends
SHORT_RUN = 1000
LONG_RUN = 200_000
MEMORY_PER_STEP = 16_384  # far more than compiled code can need for a step of the interpreter
NOT_OPTIMISATIONS = ("lower", "ssa", "allow growth")


class Budget(NamedTuple):
    steps: int  # of the interpreter
    memory: int = DEFAULT_MAX_MEMORY
    value_bytes: int | None = None
    compile_seconds: float = 600


class Verdict(NamedTuple):
    """One run, judged."""

    build: Build
    setting: Setting
    args: Arguments
    expected: Ending
    actual: Ending | None = None  # None if the code did not run
    steps: int | None = None
    fault: str = ""  # a mismatch's kind: "outcome", "unset", "check", "steps", "engine" or "crash"
    explanation: str = ""

    @property
    def word(self) -> str:
        if self.fault:
            return MISMATCH
        return AGREES if self.actual and self.actual.status not in LIMITS else UNDECIDED


def plausible_steps(program: Program, interpreter_steps: int) -> int:
    """A call may cost steps for each variable it saves, so this grows with the program too."""
    return 10_000 + interpreter_steps * (30 + len(program.code) // 20)


class Comparison:
    """One source program, its builds as they are needed, and the judge of their runs."""

    def __init__(self, module: tree.Module, ring: Ring | None, budget: Budget) -> None:
        self.module = module
        self.ring = None if ring == ring_named("Z") else ring
        self.budget = budget
        self.interpreter = Interpreter(module, self.ring)
        self.parameters = self.interpreter.procedures["main"].parameters
        self.firings: Counter[str] = Counter()  # changes made by each optimisation
        self._programs: dict[Build, Program | Exception] = {}
        self._flaws: dict[Build, str] = {}

    def require_fit(self) -> None:
        """Over a ring, raise the compiler's errors for whatever has no meaning there."""
        if self.ring and not self.builds():
            pipeline.optimise(self.module, pipeline.Options("scm-ring", 0))

    def builds(self) -> list[Build]:
        targets = pipeline.fitting_targets(self.module)
        if self.ring:
            targets = [target for target in targets if target == "scm-ring"]
        nodes = walk([*self.module.globals, *self.module.procedures], with_clauses=True)
        has_checks = any(isinstance(node, tree.Index | tree.DeclareArray) for node in nodes)
        return all_builds(targets, has_checks)

    def expect(self, args: Arguments, most_steps: int | None = None) -> Result:
        steps, memory, value_bytes, _ = self.budget
        if most_steps is not None and most_steps < steps:  # a quick look, at short numbers only
            steps, memory = most_steps, min(memory, most_steps * MEMORY_PER_STEP // 8)
            value_bytes = value_bytes or most_steps
        return self.interpreter.run(args, steps, memory, value_bytes)

    def compile(self, build: Build, observe: pipeline.Observer) -> Program:
        options = pipeline.Options(*build, ring=self.ring or "Z", verify=True)
        with watchdog(self.budget.compile_seconds):
            return pipeline.compile_tree(self.module, options, observe)

    def program(self, build: Build) -> Program | Exception:
        """The compiled code, or what the compiler raised."""
        if build not in self._programs:
            try:
                self._programs[build] = self.compile(build, self._count)
            except Exception as crash:
                self._programs[build] = crash
        return self._programs[build]

    def _count(self, name: str, _module: object, changes: int) -> None:
        if name not in NOT_OPTIMISATIONS:
            self.firings[name] += changes

    def judge(
        self, build: Build, settings: Iterable[Setting], args: Arguments, result: Result
    ) -> list[Verdict]:
        """A verdict for each setting; none if a clause is false, or a bounds check is missed."""
        verdicts = self._run(build, settings, args, result)
        if verdicts and not any(each.fault for each in verdicts) and (why := self._flaw(build)):
            verdicts[0] = verdicts[0]._replace(fault="check", explanation=why)
        return verdicts

    def judge_unfinished(
        self, build: Build, setting: Setting, args: Arguments, result: Result
    ) -> list[Verdict]:
        """The source is over its budget. If the code stops soon, the source gets far longer."""
        program, expected = self.program(build), ending_of_result(result)
        if isinstance(program, Exception):
            return []
        outcome = Runs(program, args, SHORT_RUN, self.budget.memory).outcome(setting)
        actual = ending_of_outcome(outcome, program)
        blank = Verdict(build, setting, args, expected, actual, outcome.steps)
        if not actual.prints_alike(expected):
            return [blank._replace(fault="outcome", explanation="the printed lines differ")]
        if outcome.status in LIMITS:
            return []
        longer = self.interpreter.run(args, LONG_RUN, self.budget.memory, self.budget.value_bytes)
        return self._run(build, [setting], args, longer)

    def _flaw(self, build: Build) -> str:
        """The checker's first objection to the build, if it has one."""
        program = self.program(build)
        if isinstance(program, Exception) or not build.checked:  # a wrong index may name any cell
            return ""
        if build not in self._flaws:
            self._flaws[build] = _first_objection(program)
        return self._flaws[build]

    def _run(
        self, build: Build, settings: Iterable[Setting], args: Arguments, result: Result
    ) -> list[Verdict]:
        expected = ending_of_result(result)
        blanks = [Verdict(build, setting, args, expected) for setting in settings]
        program = self.program(build)
        if isinstance(program, Exception):
            why = f"the compiler crashed: {describe_crash(program)}"
            return [blank._replace(fault="crash", explanation=why) for blank in blanks]
        if result.status in NOT_COMPARED or (result.status == "bounds" and not build.checked):
            return []
        if result.status in LIMITS and not result.is_endless:
            return blanks
        steps = ENDLESS_STEPS if result.is_endless else plausible_steps(program, result.steps)
        runs = Runs(program, args, steps, self.budget.memory)
        verdicts = [runs.judge(blank, result) for blank in blanks]
        if not any(each.fault for each in verdicts) and (read := runs.unset_read(steps)):
            verdicts[0] = verdicts[0]._replace(fault="unset", explanation=read)
        return verdicts


class Runs:
    """The runs of one machine program on one input."""

    def __init__(self, program: Program, args: Arguments, max_steps: int, max_memory: int) -> None:
        self.program = program
        self.args = args
        self.max_steps = max_steps
        self.max_memory = max_memory
        self.is_runaway_a_fault = True
        self.are_steps_fixed = True  # the same in every setting
        self._outcomes: dict[Setting, Outcome] = {}

    def outcome(self, setting: Setting) -> Outcome:
        if setting not in self._outcomes:
            self._outcomes[setting] = scmvm.run(
                self.program,
                self.args,
                setting.engine,
                self.max_steps,
                edition=setting.edition,
                fill=setting.fill,
                max_memory=self.max_memory,
            )
        return self._outcomes[setting]

    def judge(self, blank: Verdict, result: Result) -> Verdict:
        try:
            reference = self.outcome(blank.setting.on_reference)
            outcome = self.outcome(blank.setting)
        except Exception as crash:
            why = f"the emulator crashed: {describe_crash(crash)}"
            return blank._replace(fault="engine", explanation=why)
        actual = ending_of_outcome(outcome, self.program)
        verdict = blank._replace(actual=actual, steps=outcome.steps)
        if why := _engine_difference(outcome, reference):
            return verdict._replace(fault="engine", explanation=why)
        if why := self._outcome_difference(actual, blank.expected, result):
            return verdict._replace(fault="outcome", explanation=why)
        first_setting, first = next(iter(self._outcomes.items()))
        has_ended = outcome.status not in LIMITS and first.status not in LIMITS
        if self.are_steps_fixed and has_ended and first.steps != outcome.steps:
            why = f"it takes {outcome.steps} steps, but {first.steps} on the {first_setting}"
            return verdict._replace(fault="steps", explanation=why)
        return verdict

    def _outcome_difference(self, actual: Ending, expected: Ending, result: Result) -> str:
        if not actual.prints_alike(expected):
            return "the printed lines differ"
        if result.is_endless:
            return "" if actual.status in LIMITS else "the code stops, but the source never does"
        if actual.status not in LIMITS:
            return "" if actual.matches(expected) else "the outcomes differ"
        if not self.is_runaway_a_fault:
            return ""
        if actual.status == "step-limit":
            return f"the source finishes, but the code still runs after {self.max_steps:,} steps"
        is_implausible = result.steps * MEMORY_PER_STEP < self.max_memory
        return "the source needs little memory, but the code runs out" if is_implausible else ""

    def unset_read(self, most_steps: int) -> str:
        steps = min([most_steps, *(outcome.steps for outcome in self._outcomes.values())])
        return str(first_unset_read(self.program, self.args, steps) or "")


def _first_objection(program: Program) -> str:
    problems = compilers_faults(check_compiled(program))
    if not problems:
        return ""
    return f"the checker objects to position {problems[0].position}: {problems[0].message}"


def _engine_difference(outcome: Outcome, reference: Outcome) -> str:
    # Each engine counts the memory that it really uses, so they may reach that limit apart.
    if outcome is reference or "memory-limit" in (outcome.status, reference.status):
        return ""
    for field in ("status", "steps", "ic", "printed"):
        if getattr(outcome, field) != getattr(reference, field):
            return f"its final {field} differs from that on the reference engine"
    if dict(outcome.memory) != dict(reference.memory):
        return "its final cells differ from those on the reference engine"
    return ""


def describe_crash(crash: BaseException) -> str:
    first_line = str(crash).partition("\n")[0]
    return f"{type(crash).__name__}: {first_line[:200]}"
