"""A mismatch as it is reported: the program, what went wrong, and the stage at fault."""

import shlex
from typing import NamedTuple

from pdsc.difftest.blame import blame
from pdsc.difftest.compare import Comparison, Verdict
from pdsc.difftest.endings import format_argument
from pdsc.difftest.shrink import Shrinker


class Finding(NamedTuple):
    source: str
    problem: list[str]  # lines that say what went wrong
    culprit: str = ""  # empty until it is known
    # What follows `pdsc diff FILE` to see it again; None if only its seed shows it.
    arguments: list[str] | None = None

    def command(self, path: str) -> str | None:
        if self.arguments is None:
            return None
        return shlex.join(["pdsc", "diff", path, *self.arguments])


def as_found(comparison: Comparison, verdict: Verdict) -> Finding:
    ring = comparison.ring
    problem = [verdict.explanation, f"compiled for {verdict.build}"]
    if verdict.fault != "crash":
        problem[1] += f", run on the {verdict.setting}"
    if verdict.actual:
        problem.append(f"interpreter: {verdict.expected.describe(ring, verdict.actual)}")
        problem.append(f"compiled:    {verdict.actual.describe(ring, verdict.expected)}")
    arguments = [format_argument(ring, value) for value in verdict.args]
    source = "\n".join(comparison.module.source_lines)
    if ring:
        arguments = ["--ring", ring.name, *arguments]
    return Finding(source, problem, arguments=arguments)


def investigate(comparison: Comparison, verdict: Verdict) -> Finding:
    """Shrink the failure, and name the stage at fault."""
    shrinker = Shrinker(comparison, verdict)
    shrinker.shrink()
    finding = as_found(shrinker.comparison, shrinker.verdict)
    return finding._replace(culprit=blame(shrinker.comparison, shrinker.verdict))
