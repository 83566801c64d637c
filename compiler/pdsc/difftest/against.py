"""Judges an object file, which a person may have written, against a source file."""

from pdsc.difftest.axes import Build, all_settings
from pdsc.difftest.compare import Arguments, Comparison, Runs, Verdict, plausible_steps
from pdsc.difftest.endings import LIMITS, NOT_COMPARED, TRAPS, ending_of_result
from pdsc.difftest.inputs import shrink_arguments
from pdsc.difftest.sweep import STEPS_FOR_A_CHOSEN_INPUT
from pdsc.interpreter import Result
from scmvm import Program

# The code may use a slower method than the source, such as multiplying by adding. So running on
# is a fault only on an input with no number larger than this, and only after this many steps.
MODEST_VALUE = 100
PATIENCE = 1_000_000
PATIENCE_WITH_LARGE_VALUES = 50_000


class Against:
    def __init__(
        self, comparison: Comparison, program: Program, with_junk: bool, with_traps: bool
    ) -> None:
        self.comparison = comparison
        # Its lines, if it has any, may be those of another source file.
        self.program = program._replace(debug=None)
        self.with_traps = with_traps
        edition = program.edition if program.machine.name == "SCMPDS" else None
        settings = all_settings((edition,), comparison.ring is None)
        self.settings = [each for each in settings if with_junk or each.fill is None]

    def takes(self, result: Result) -> bool:
        return self.with_traps or result.status not in TRAPS

    def judge(self, args: Arguments, result: Result) -> list[Verdict]:
        build, expected = Build(self.program.machine.name, 0), ending_of_result(result)
        blanks = [Verdict(build, setting, args, expected) for setting in self.settings]
        if result.status in NOT_COMPARED:
            return []
        if result.status in LIMITS and not result.is_endless:
            return blanks
        is_modest = self._is_modest(args) and not result.is_endless
        steps = PATIENCE if is_modest else PATIENCE_WITH_LARGE_VALUES
        if not result.is_endless:
            steps += plausible_steps(self.program, result.steps)
        runs = Runs(self.program, args, steps, self.comparison.budget.memory)
        runs.is_runaway_a_fault = is_modest
        runs.are_steps_fixed = False
        verdicts: list[Verdict] = []
        for blank in blanks:
            verdict = runs.judge(blank, result)
            is_cut_short = verdict.actual is not None and verdict.actual.status in LIMITS
            most_steps = PATIENCE_WITH_LARGE_VALUES if is_cut_short else steps
            if verdict.fault == "outcome" and (read := runs.unset_read(most_steps)):
                verdict = verdict._replace(explanation=f"{verdict.explanation}; {read}")
            verdicts.append(verdict)
            if is_cut_short:
                break  # the other settings would take as long to say the same
        return verdicts

    def _is_modest(self, args: Arguments) -> bool:
        values = (value for each in args for value in (each if type(each) is list else [each]))
        return self.comparison.ring is not None or all(abs(v) <= MODEST_VALUE for v in values)

    def smallest_failure(self, first: Verdict) -> Verdict:
        smallest = first
        most_steps = max(STEPS_FOR_A_CHOSEN_INPUT, 2 * self.comparison.expect(first.args).steps)

        def fails(args: Arguments) -> bool:
            nonlocal smallest
            result = self.comparison.expect(args, most_steps)
            verdicts = self.judge(args, result) if self.takes(result) else []
            failures = [each for each in verdicts if each.fault]
            if failures:
                smallest = failures[0]
            return bool(failures)

        shrink_arguments(first.args, self.comparison.ring, fails)
        return smallest
