"""The cases of a `diff` as a table for people, and as JSON."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

from pdsc.difftest.compare import AGREES, MISMATCH, UNDECIDED, Verdict
from pdsc.difftest.endings import ending_of_result, json_arguments
from pdsc.difftest.sweep import Case
from scmvm.rings import Ring

OUTCOME_WIDTH = 60
_END_WIDTH = 12  # what a shortened text keeps of its end
HEADINGS = ("code", "edition", "engine", "memory")


def aligned(rows: Sequence[Sequence[str]], numeric: Sequence[int]) -> Iterator[str]:
    """`numeric` lists the columns to align on the right."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        cells = (
            cell.rjust(width) if place in numeric else cell.ljust(width)
            for place, (cell, width) in enumerate(zip(row, widths, strict=True))
        )
        yield "  ".join(cells).rstrip()


def shortened(text: str, width: int = OUTCOME_WIDTH) -> str:
    if len(text) <= width:
        return text
    end = "..." + text[-_END_WIDTH:]
    return text[: width - len(end)] + end


def _axes(verdict: Verdict, code_name: str | None) -> tuple[str, ...]:
    setting = verdict.setting
    return code_name or str(verdict.build), setting.edition or "-", setting.engine, setting.memory


def table_of_one(case: Case, ring: Ring | None, code_name: str | None) -> Iterator[str]:
    expected = shortened(ending_of_result(case.result).describe(ring))
    rows: list[Sequence[str]] = [
        (*HEADINGS, "steps", "verdict", "outcome"),
        ("interpreter", "-", "-", "-", "-", "-", expected),
    ]
    for verdict in case.verdicts:
        steps = "-" if verdict.steps is None else str(verdict.steps)
        outcome = shortened(verdict.actual.describe(ring)) if verdict.actual else "not run"
        rows.append((*_axes(verdict, code_name), steps, verdict.word, outcome))
    return aligned(rows, numeric=(4,))


def table_of_many(cases: Sequence[Case], code_name: str | None) -> Iterator[str]:
    """A row for each build and setting, with its total steps and the number of each verdict."""
    totals: dict[tuple[str, ...], Counter[str]] = defaultdict(Counter)
    for case in cases:
        for verdict in case.verdicts:
            total = totals[_axes(verdict, code_name)]
            total[verdict.word] += 1
            total["steps"] += verdict.steps or 0
    columns = ("steps", AGREES, UNDECIDED, MISMATCH)
    rows = [(*axes, *(str(total[each]) for each in columns)) for axes, total in totals.items()]
    return aligned([(*HEADINGS, *columns), *rows], numeric=(4, 5, 6, 7))


def case_as_json(case: Case, ring: Ring | None, code_name: str | None) -> dict[str, Any]:
    return {
        "args": json_arguments(ring, case.args),
        "verdict": case.word,
        "interpreter": ending_of_result(case.result).as_json(ring),
        "runs": [verdict_as_json(each, ring, code_name) for each in case.verdicts],
    }


def verdict_as_json(verdict: Verdict, ring: Ring | None, code_name: str | None) -> dict[str, Any]:
    setting = verdict.setting
    return {
        **({"object": code_name} if code_name else verdict.build._asdict()),
        "edition": setting.edition,
        "engine": setting.engine,
        "memory": setting.memory,
        "verdict": verdict.word,
        "steps": verdict.steps,
        "outcome": verdict.actual.as_json(ring) if verdict.actual else None,
        "problem": verdict.explanation or None,
    }
