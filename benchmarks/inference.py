"""What `pdsc prove` finds for programs that have no invariant and no measure.

`python -m benchmarks.inference` rewrites invariants/results.md, and its summary in the docs.
"""

import json
from pathlib import Path
from statistics import geometric_mean, mean
from tempfile import TemporaryDirectory
from typing import NamedTuple

from benchmarks.measuring import HERE, PDSC, Bench, output_of
from benchmarks.report import table, with_tables

PROGRAMS = HERE / "invariants"
TABLES = PROGRAMS / "results.md"
SUMMARY = HERE.parent / "docs" / "invariants.md"
KINDS = ("linear", "polynomial", "functions", "arrays", "procedures", "beyond")
_UNPROVED = 4


class Row(NamedTuple):
    kind: str
    program: str
    seconds: float
    clauses: int = 0
    over_checking: float | None = None  # the time over that of the annotated text, if proved


def measured(path: Path, bench: Bench) -> Row:
    kind = path.parent.name
    status = _UNPROVED if kind == "beyond" else 0
    search = bench.whole_process([PDSC, "prove", path, "--json"], status=status)
    if status == _UNPROVED:
        return Row(kind, path.stem, search.seconds)
    annotated = output_of([PDSC, "prove", path, "--annotate"])
    check = bench.whole_process([PDSC, "prove", "-", "--no-infer"], text=annotated)
    clauses = len(json.loads(" ".join(search.answer))["inferred"])
    return Row(kind, path.stem, search.seconds, clauses, search.seconds / check.seconds)


def _summary_row(kind: str, rows: list[Row]) -> list[str]:
    ratios = [row.over_checking for row in rows if row.over_checking]
    cells = [f"`{kind}`", f"{len(ratios)} of {len(rows)}"]
    if ratios:
        clauses = [row.clauses for row in rows]
        cells.append(f"{mean(clauses):.1f}, at most {max(clauses)}")
        cells.append(f"{geometric_mean(ratios):.1f}×, at worst {max(ratios):.0f}×")
    else:
        cells += ["", ""]
    seconds = [row.seconds for row in rows]
    return [*cells, f"{mean(seconds):.1f}, at worst {max(seconds):.0f}"]


def _program_row(row: Row) -> list[str]:
    cells = [f"{row.kind}/{row.program}"]
    if row.over_checking:
        cells += ["yes", str(row.clauses), f"{row.over_checking:.1f}×"]
    else:
        cells += ["no", "", ""]
    return [*cells, f"{row.seconds:.1f}"]


def tables(rows: list[Row]) -> dict[str, str]:
    header = ["Programs", "Proved", "Clauses found", "Time over checking them", "Seconds"]
    kinds = dict.fromkeys(row.kind for row in rows)
    summary = [_summary_row(kind, [row for row in rows if row.kind == kind]) for kind in kinds]
    return {
        "kinds": table(header, summary, figures_from=1),
        "programs": table(header, list(map(_program_row, rows)), figures_from=1),
    }


def main() -> None:
    paths = [path for kind in KINDS for path in sorted((PROGRAMS / kind).glob("*.pds"))]
    with TemporaryDirectory() as scratch:
        sections = tables([measured(path, Bench(Path(scratch), repeats=1)) for path in paths])
    for page in TABLES, SUMMARY:
        page.write_text(with_tables(page.read_text("utf-8"), sections), "utf-8")


if __name__ == "__main__":
    main()
