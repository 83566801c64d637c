"""How much a `diff` has shown, and what no input reached."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import scmvm
from pdsc.difftest.axes import Build
from pdsc.difftest.compare import Comparison
from pdsc.difftest.endings import LIMITS, NOT_COMPARED
from pdsc.difftest.solving.exploration import Shown
from pdsc.difftest.sweep import Case
from pdsc.frontend import tree
from pdsc.frontend.walking import walk
from pdsc.lowering.survey import Survey
from scmvm.program import Program
from scmvm.text import counted

_STEPS_FOR_AN_INPUT = 20_000
_MOST_RANGES = 12


class Coverage(NamedTuple):
    code: str
    shown: Shown
    unreached_positions: list[int]
    unreached_lines: list[int]

    def as_json(self) -> dict[str, Any]:
        return {
            "used": True,
            "code": self.code,
            "all_inputs": self.shown.is_everything,
            "bound": None if self.shown.is_everything else self.shown.depth,
            "paths": self.shown.paths,
            "out_of_time": bool(self.shown.stopped),
            "unreached_positions": self.unreached_positions,
            "unreached_lines": self.unreached_lines,
        }

    def lines(self) -> list[str]:
        lines = [f"solver, on {self.code}: {self._claim()}"]
        if self.shown.stopped:
            lines.append(f"{self.shown.stopped}, so the rest is unknown")
        missed = []
        if self.unreached_lines:
            missed.append(_listed("line", self.unreached_lines))
        if self.unreached_positions:
            missed.append(_listed("position", self.unreached_positions))
        if missed:
            lines.append(f"no input reached {'; '.join(missed)}")
        return lines

    def _claim(self) -> str:
        shown, paths = self.shown, counted(self.shown.paths, "path")
        if shown.is_everything:
            return f"equal on all inputs ({paths})"
        if shown.depth is None and not shown.paths:
            return "nothing is shown, as no bound was covered in full"
        if shown.depth is None:
            return f"equal on {paths}, but no bound was covered in full"
        bound = f"no loop or recursion takes more than {counted(shown.depth, 'round')}"
        if shown.limits_lengths:
            bound += f", and no local array of computed length is longer than {shown.depth}"
        return f"equal wherever {bound} ({paths})"


def coverage(
    comparison: Comparison, code: str, program: Program, shown: Shown, cases: Sequence[Case]
) -> Coverage:
    ended = [case for case in cases if case.result.status not in (*LIMITS, *NOT_COMPARED)]
    reached = shown.positions | _positions(program, ended)
    plain = comparison.program(Build(comparison.builds()[0].target, 0))
    lines = set(shown.lines)
    wanted: set[int] = set()
    if isinstance(plain, Program) and plain.debug:
        lines.update(plain.debug.origins[each].line for each in _positions(plain, ended))
        nodes = walk(list(Survey(comparison.module).procedures.values()))
        wanted = {each.at.line for each in nodes if isinstance(each, tree.Statement)}
        wanted &= {origin.line for origin in plain.debug.origins.values()}
    positions = [each for each in range(len(program.code)) if each not in reached]
    return Coverage(code, shown, positions, sorted(wanted - lines))


def _positions(program: Program, cases: Iterable[Case]) -> set[int]:
    reached = set()
    for case in cases:
        counts: list[int] = []
        outcome = scmvm.run(program, case.args, "reference", _STEPS_FOR_AN_INPUT, counts=counts)
        reached |= {position for position, count in enumerate(counts) if count} | {outcome.ic}
    return {each for each in reached if each < len(program.code)}


def _listed(noun: str, numbers: list[int]) -> str:
    """Such as "lines 3-5, 9"."""
    runs: list[list[int]] = []
    for number in numbers:
        if runs and runs[-1][-1] == number - 1:
            runs[-1].append(number)
        else:
            runs.append([number])
    words = [f"{run[0]}-{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs]
    if len(words) > _MOST_RANGES:
        words[_MOST_RANGES:] = ["..."]
    plural = "s" if len(numbers) > 1 else ""
    return f"{noun}{plural} {', '.join(words)}"
