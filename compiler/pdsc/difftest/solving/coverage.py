"""How much a `diff` has shown, and what no input reached."""

from collections.abc import Iterable, Sequence
from itertools import groupby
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

_STEPS_FOR_AN_INPUT, _MOST_RANGES = 20_000, 12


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
            "unreached_positions": self.unreached_positions,
            "unreached_lines": self.unreached_lines,
        }

    def lines(self) -> list[str]:
        shown, paths = self.shown, counted(self.shown.paths, "path")
        claim = f"equal on {paths}, but no bound was covered in full"
        if shown.is_everything:
            claim = f"equal on all inputs ({paths})"
        elif shown.depth is not None:
            rounds = counted(shown.depth, "round")
            claim = f"equal wherever no loop or recursion takes more than {rounds} ({paths})"
        places = (("line", self.unreached_lines), ("position", self.unreached_positions))
        missed = [f"{word}{'s' * (len(at) > 1)} {_ranges(at)}" for word, at in places if at]
        lines = [f"solver, on {self.code}: {claim}"]
        return lines + [f"no input reached {'; '.join(missed)}"] * bool(missed)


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


def _ranges(numbers: list[int]) -> str:
    runs = [[n for _, n in run] for _, run in groupby(enumerate(numbers), lambda x: x[1] - x[0])]
    words = [f"{run[0]}-{run[-1]}" if run[1:] else str(run[0]) for run in runs]
    return ", ".join(words[:_MOST_RANGES] + ["..."] * (len(words) > _MOST_RANGES))
