"""What `diff` does: every build in every setting, on given or chosen inputs."""

from collections.abc import Callable, Iterable, Iterator
from random import Random
from typing import NamedTuple

from pdsc.difftest.axes import all_settings, editions_of, translating_settings
from pdsc.difftest.compare import AGREES, MISMATCH, UNDECIDED, Arguments, Comparison, Verdict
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
    def word(self) -> str:
        """One run that ended well does not make up for another that was cut short."""
        if self.result.status in BROKEN_CLAUSES:
            return MISMATCH
        words = {verdict.word for verdict in self.verdicts}
        return MISMATCH if MISMATCH in words else AGREES if words == {AGREES} else UNDECIDED


def overall(cases: Iterable[Case]) -> str:
    words = {case.word for case in cases}
    return MISMATCH if MISMATCH in words else AGREES if AGREES in words else UNDECIDED


def chosen_inputs(
    comparison: Comparison, count: int, seed: int, solved: Callable[[], Iterable[Arguments]] = list
) -> list[tuple[Arguments, Result]]:
    """Each with what the interpreter makes of it. `solved` gives some that meet `requires`."""
    kinds = ["array" if each.is_array else "free" for each in comparison.parameters]
    chooser = Chooser(Random(seed), comparison.ring, "\n".join(comparison.module.source_lines))
    tried: set[str] = set()

    def candidates() -> Iterator[Arguments]:
        first = chooser.survey(kinds, count)
        yield from first
        if len(inputs) < len(first):
            yield from chooser.survey(kinds, count * DRAWS_FOR_AN_INPUT)
            yield from solved()

    inputs: list[tuple[Arguments, Result]] = []
    for args in candidates():
        if repr(args) not in tried:
            tried.add(repr(args))
            result = comparison.expect(args, STEPS_FOR_A_CHOSEN_INPUT)
            inputs += [(args, result)] * (result.status != EXCLUDED)
        if len(inputs) == count:
            break
    if all(result.status in LIMITS for _, result in inputs):
        for place, (args, result) in enumerate(inputs[:INPUTS_WORTH_A_LONG_RUN]):
            inputs[place] = args, result if result.is_endless else comparison.expect(args)
            if inputs[place][1].status in LIMITS and not result.is_endless:
                break  # the others are no simpler, and would each take as long to say so
    return list(inputs)


Judge = Callable[[Arguments, Result], list[Verdict]]


def sweep(inputs: list[tuple[Arguments, Result]], judge: Judge) -> Iterator[Case]:
    """It stops at the first mismatch: wrong code may take long to run, and one is enough."""
    for args, result in inputs:
        case = Case(args, result, judge(args, result))
        yield case
        if case.word == MISMATCH:
            return


def judge_of_every_build(comparison: Comparison, inputs: list[tuple[Arguments, Result]]) -> Judge:
    builds, has_integers = comparison.builds(), comparison.ring is None
    longest = inputs and max(inputs, key=lambda x: (x[1].status not in LIMITS, x[1].steps))[0]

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
