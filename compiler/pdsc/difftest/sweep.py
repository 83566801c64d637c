"""What `diff` does: every build in every setting, on given or chosen inputs."""

from collections.abc import Callable, Iterable, Iterator
from random import Random
from typing import NamedTuple

from pdsc.difftest.axes import all_settings, editions_of, translating_settings
from pdsc.difftest.compare import AGREES, MISMATCH, UNDECIDED, Arguments, Comparison, Input, Verdict
from pdsc.difftest.endings import BROKEN_CLAUSES, EXCLUDED, LIMITS
from pdsc.difftest.inputs import Chooser
from pdsc.interpreter import Result

# A chosen input is one of many, and often absurd, such as the factorial of 2^63.
STEPS_FOR_A_CHOSEN_INPUT = 20_000
INPUTS_WORTH_A_LONG_RUN = 3
DRAWS_FOR_AN_INPUT = 40  # when main's `requires` turns some away


class Case(NamedTuple):
    args: Arguments
    result: Result
    verdicts: list[Verdict]

    @property
    def breaks_a_clause(self) -> bool:
        return self.result.status in BROKEN_CLAUSES

    @property
    def word(self) -> str:
        """One run that ended well does not make up for another that was cut short."""
        words = {verdict.word for verdict in self.verdicts}
        if self.breaks_a_clause or MISMATCH in words:
            return MISMATCH
        return AGREES if words == {AGREES} else UNDECIDED


def overall(cases: Iterable[Case]) -> str:
    words = {case.word for case in cases}
    if MISMATCH in words:
        return MISMATCH
    return AGREES if AGREES in words else UNDECIDED


def chosen_inputs(
    comparison: Comparison, count: int, seed: int, solved: Callable[[], Iterable[Arguments]] = list
) -> list[Input]:
    """`solved` gives some that meet `requires`."""
    kinds = comparison.interpreter.kinds()
    chooser = Chooser(Random(seed), comparison.ring, "\n".join(comparison.module.source_lines))
    inputs: list[Input] = []
    tried: set[str] = set()

    def candidates() -> Iterator[Arguments]:
        first = chooser.survey(kinds, count)
        yield from first
        if len(inputs) < len(first):
            yield from chooser.survey(kinds, count * DRAWS_FOR_AN_INPUT)
            yield from solved()

    for args in candidates():
        if repr(args) not in tried:
            tried.add(repr(args))
            result = comparison.expect(args, STEPS_FOR_A_CHOSEN_INPUT)
            if result.status != EXCLUDED:
                inputs.append((args, result))
        if len(inputs) == count:
            break
    if all(result.status in LIMITS for _, result in inputs):
        for place, (args, result) in enumerate(inputs[:INPUTS_WORTH_A_LONG_RUN]):
            if result.is_endless:
                continue
            longer = comparison.expect(args)
            inputs[place] = args, longer
            if longer.status in LIMITS:
                break  # the others are no simpler, and would each take as long to say so
    return inputs


Judge = Callable[[Arguments, Result], list[Verdict]]


def sweep(inputs: list[Input], judge: Judge) -> Iterator[Case]:
    """It stops at the first mismatch: wrong code may take long to run, and one is enough."""
    for args, result in inputs:
        case = Case(args, result, judge(args, result))
        yield case
        if case.word == MISMATCH:
            return


def longest_first(inputs: Iterable[Input]) -> list[Input]:
    """Runs that did not end come last."""

    def rank(each: Input) -> tuple[bool, int]:
        _, result = each
        return result.status in LIMITS, -result.steps

    return sorted(inputs, key=rank)


def judge_of_every_build(comparison: Comparison, inputs: list[Input]) -> Judge:
    builds, has_integers = comparison.builds(), comparison.ring is None
    longest = None
    if inputs:
        longest, _ = longest_first(inputs)[0]

    def judge(args: Arguments, result: Result) -> list[Verdict]:
        verdicts = []
        for build in builds:
            editions = editions_of(build.target)
            settings = all_settings(editions, has_integers)
            if args is longest and build.opt == 2 and build.checked:
                settings += translating_settings(editions, has_integers)
            verdicts += comparison.judge(build, settings, args, result)
        return verdicts

    return judge
