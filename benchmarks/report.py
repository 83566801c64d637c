"""The benchmarks' results as Markdown: a summary for the manual, and the details for results.md."""

import re
from collections.abc import Sequence
from statistics import geometric_mean
from typing import NamedTuple

from benchmarks.measuring import Figure, Record

PEERS = {"CPython": "CPython", "PyPy": "PyPy", "switch": "Switch interpreter", "C": "C"}
HEADLINE_PEERS = ("CPython", "PyPy")


class Report(NamedTuple):
    summary: str
    details: str


def beside_peers(rows: list[Record]) -> Report:
    """A peer that was left out, or is not installed, has no column."""
    peers = [peer for peer in PEERS if all(peer in row["seconds"] for row in rows)]
    summary = table(
        ["Speed over", "Geometric mean", "Worst", "Worst program"],
        [_summary_row(rows, peer) for peer in peers],
    )
    details = table(
        ["Program", "Input", "Steps", "Steps a second", "pdsc", *(PEERS[peer] for peer in peers)],
        [_program_row(row, peers) for row in rows],
    )
    return Report(summary, details)


def of_figures(figures: list[Figure]) -> Report:
    return Report(
        _figures_table([figure for figure in figures if not figure.is_detail]),
        _figures_table([figure for figure in figures if figure.is_detail]),
    )


def with_tables(page: str, sections: dict[str, str]) -> str:
    """The page with each `<!-- NAME -->` … `<!-- end -->` stretch replaced."""

    def replacement(match: re.Match[str]) -> str:
        name = match[1]
        return f"<!-- {name} -->\n{sections[name]}\n<!-- end -->" if name in sections else match[0]

    return re.sub(r"<!-- ([\w-]+) -->\n.*?<!-- end -->", replacement, page, flags=re.DOTALL)


def with_headline(readme: str, programs: str, rows: list[Record]) -> str:
    """The README with new figures in the row that names these programs."""
    cells = []
    for peer in HEADLINE_PEERS:
        _, mean, worst, _ = _summary_row(rows, peer)
        cells += [mean, worst]
    start = f"| {programs} |"
    return re.sub(re.escape(start) + ".*", f"{start} {' | '.join(cells)} |", readme)


def table(header: list[str], body: list[list[str]], figures_from: int | None = None) -> str:
    rule = ["---"] * len(header[:figures_from])
    rule += ["--:"] * (len(header) - len(rule))
    return "\n".join(f"| {' | '.join(row)} |" for row in [header, rule, *body])


def _speed_over(peer: str, row: Record) -> float:
    return float(row["seconds"][peer] / row["seconds"]["pdsc"])


def _summary_row(rows: list[Record], peer: str) -> list[str]:
    mean = geometric_mean(_speed_over(peer, row) for row in rows)
    worst, program = min((_speed_over(peer, row), row["program"]) for row in rows)
    return [PEERS[peer], f"{_number(mean)}×", f"{_number(worst)}×", program]


def _program_row(row: Record, peers: Sequence[str]) -> list[str]:
    seconds, millions = row["seconds"], row["steps"] / 1e6
    return [
        row["program"],
        row["input"],
        f"{millions:,.0f} M",
        f"{millions / seconds['pdsc']:,.0f} M",
        f"{seconds['pdsc']:.2f} s",
        *(f"{seconds[peer]:.2f} s ({_number(_speed_over(peer, row))}×)" for peer in peers),
    ]


def _figures_table(figures: list[Figure]) -> str:
    if not figures:
        return ""
    return table(["Measure", "Figure"], [[each.what, _number(each.value)] for each in figures])


def _number(value: float) -> str:
    if value < 10:
        return f"{value:.2f}"
    if value < 100:
        return f"{value:.1f}"
    return f"{value:.0f}"
