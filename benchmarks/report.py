"""The tables of docs/performance.md, from the benchmark's results."""

import re
from collections.abc import Iterable, Iterator
from statistics import geometric_mean

from benchmarks.measuring import Figure, Record

PEERS = {"CPython": "CPython", "PyPy": "PyPy", "switch": "Switch interpreter", "C": "C"}
Targets = dict[str, tuple[float | None, float | None]]  # by peer: for the mean, and for the worst
_TARGETS: dict[str, Targets] = {
    "peers": {"CPython": (15, 3), "PyPy": (1, 1), "switch": (5, None), "C": (0.5, None)},
    "large-numbers": {"CPython": (3, 1), "PyPy": (1, None)},
}


def speed_ups(rows: list[Record], peer: str) -> list[float]:
    """How many times as fast pdsc is, on each workload that the peer ran."""
    return [row["seconds"][peer] / row["seconds"]["pdsc"] for row in rows if peer in row["seconds"]]


def tables(results: Record) -> dict[str, str]:
    """Markdown, by the name of the section."""
    sections = {"machine": results["machine"]}
    for name, targets in _TARGETS.items():
        if rows := results.get(name):
            figures = _figures_table(_peer_targets(rows, targets))
            sections[name] = _peers_table(rows, list(targets)) + "\n\n" + figures
    for name in ("hard-cases", "compiling"):
        if name in results:
            sections[name] = _figures_table(Figure(*row) for row in results[name])
    return sections


def with_tables(page: str, sections: dict[str, str]) -> str:
    """The page with each `<!-- NAME -->` … `<!-- end -->` stretch replaced."""

    def replacement(match: re.Match[str]) -> str:
        name = match[1]
        return f"<!-- {name} -->\n{sections[name]}\n<!-- end -->" if name in sections else match[0]

    return re.sub(r"<!-- ([\w-]+) -->\n.*?<!-- end -->", replacement, page, flags=re.DOTALL)


def _peers_table(rows: list[Record], peers: list[str]) -> str:
    header = [
        "Program",
        "Input",
        "Steps",
        "Steps a second",
        "pdsc",
        *(PEERS[peer] for peer in peers),
    ]
    body = [
        [
            row["program"],
            row["input"],
            f"{row['steps'] / 1e6:,.0f} M",
            f"{row['steps'] / row['seconds']['pdsc'] / 1e6:,.0f} M",
            f"{row['seconds']['pdsc']:.2f} s",
            *(_peer_cell(row, peer) for peer in peers),
        ]
        for row in rows
    ]
    return table(header, body)


def _peer_cell(row: Record, peer: str) -> str:
    if peer not in row["seconds"]:
        return "skipped"
    return f"{row['seconds'][peer]:.2f} s ({_number(*speed_ups([row], peer))}×)"


def _peer_targets(rows: list[Record], targets: Targets) -> Iterator[Figure]:
    for peer, (mean_target, worst_target) in targets.items():
        name = "the switch interpreter" if peer == "switch" else peer
        if ratios := speed_ups(rows, peer):
            yield Figure(f"Speed over {name}, geometric mean", geometric_mean(ratios), mean_target)
            yield Figure(f"Speed over {name}, worst program", min(ratios), worst_target)


def _figures_table(figures: Iterable[Figure]) -> str:
    body = [[figure.what, _number(figure.value), _verdict(figure)] for figure in figures]
    return table(["Measure", "Figure", "Target"], body)


def _verdict(figure: Figure) -> str:
    if figure.at_least is not None:
        target, met = f"at least {figure.at_least}", figure.value >= figure.at_least
    elif figure.at_most is not None:
        target, met = f"at most {figure.at_most}", figure.value <= figure.at_most
    else:
        return ""
    return target if met else f"{target}: **missed**"


def _number(value: float) -> str:
    return f"{value:.2f}" if value < 10 else f"{value:.0f}" if value >= 100 else f"{value:.1f}"


def table(header: list[str], body: list[list[str]], figures_from: int | None = None) -> str:
    rule = ["---"] * len(header[:figures_from])
    rule += ["--:"] * (len(header) - len(rule))
    return "\n".join(f"| {' | '.join(row)} |" for row in [header, rule, *body])
