"""Steps and code size of every example.

`python -m benchmarks.steps` rewrites the tables in steps.md, and their summary in the docs.
"""

from pathlib import Path
from statistics import geometric_mean
from typing import NamedTuple

import pdsc
import scmvm
from benchmarks.measuring import EXAMPLES, HERE, Record, cases_in
from benchmarks.report import table, with_tables
from scmvm.text import counted

TABLES = HERE / "steps.md"
SUMMARY = HERE.parent / "docs" / "contributing" / "optimiser.md"
LIBRARY_JOBS, EVERYDAY = EXAMPLES / "steps", EXAMPLES / "everyday"
WORKLOADS = HERE / "workloads"
# Each folder of programs, with the file of their inputs.
COLLECTIONS = {
    EVERYDAY: "cases.json",
    HERE / "programs": "cases.json",
    WORKLOADS: "small_cases.json",
}
_RATIOS = ["Steps over `-O1`", "Steps over `--unchecked`", "Size over `-O1`"]


class _Row(NamedTuple):
    program: str
    steps: int
    ratios: list[float]


def steps_and_size(
    source: Path, case: Record, opt: int = 2, checked: bool = True
) -> tuple[int, int]:
    program = pdsc.compile_source(
        source.read_text("utf-8"), case.get("target", "auto"), opt, checked
    )
    outcome = scmvm.run(program, case["args"], engine="reference")
    if any(getattr(outcome, field) != value for field, value in case["expect"].items()):
        raise ValueError(f"{source.name} gives the wrong outcome")
    return outcome.steps, len(program.code)


def over_library(source: Path, case: Record, checked: bool) -> float:
    return steps_and_size(source, case, checked=checked)[0] / int(case["library_steps"])


def _library_tables() -> dict[str, str]:
    rows = []
    ratios: dict[str, list[float]] = {"`--unchecked`": [], "Checked": []}
    for case in cases_in(LIBRARY_JOBS):
        library = case["library_steps"]
        row = [case["program"], case["target"].upper(), case["article"], f"{library:,}"]
        for name, column in ratios.items():
            source = LIBRARY_JOBS / case["program"]
            steps, _ = steps_and_size(source, case, checked=name == "Checked")
            column.append(steps / library)
            row += [f"{steps:,}", f"{column[-1]:.2f}"]
        rows.append(row)
    header = ["Program", "Machine", "Article", "Library"]
    summary = []
    for name, column in ratios.items():
        header += [name, "Ratio"]
        summary.append([name, f"{geometric_mean(column):.2f}", f"{max(column):.2f}"])
    return {
        "library": table(header, rows, figures_from=3),
        "library-summary": table(["Code", "Geometric mean", "Worst"], summary, figures_from=1),
    }


def _measured(source: Path, case: Record) -> _Row:
    steps, size = steps_and_size(source, case)
    plain_steps, plain_size = steps_and_size(source, case, opt=1)
    unchecked_steps, _ = steps_and_size(source, case, checked=False)
    return _Row(
        source.name, steps, [steps / plain_steps, steps / unchecked_steps, size / plain_size]
    )


def _collection_tables() -> dict[str, str]:
    tables, summary = {}, []
    for folder, inputs in COLLECTIONS.items():
        rows = [_measured(folder / case["program"], case) for case in cases_in(folder, inputs)]
        body = [[row.program, f"{row.steps:,}", *(f"{r:.2f}" for r in row.ratios)] for row in rows]
        tables[folder.name] = table(["Program", "Steps", *_RATIOS], body, figures_from=1)
        columns = zip(*(row.ratios for row in rows), strict=True)
        figures = [f"{geometric_mean(column):.2f} ({max(column):.2f})" for column in columns]
        summary.append([f"{len(rows)} in `{folder.name}`", *figures])
    tables["summary"] = table(["Programs", *_RATIOS], summary, figures_from=1)
    return tables


def _levels_table() -> str:
    rows = []
    for folder in EXAMPLES, LIBRARY_JOBS:
        by_program: dict[str, list[Record]] = {}
        for case in cases_in(folder):
            by_program.setdefault(case["program"], []).append(case)
        for name, cases in by_program.items():
            figures = [[steps_and_size(folder / name, c, opt) for c in cases] for opt in range(3)]
            machine = cases[0].get("machine") or cases[0]["target"].upper()
            row = [
                (folder / name).relative_to(EXAMPLES).as_posix(),
                machine,
                counted(len(cases), "run"),
            ]
            row += [f"{sum(steps for steps, _ in level):,}" for level in figures]
            rows.append(row + [str(level[0][1]) for level in figures])
    levels = [f"{what} `-O{opt}`" for what in ("Steps", "Size") for opt in range(3)]
    return table(["Program", "Machine", "Inputs", *levels], rows, figures_from=3)


def current_pages() -> dict[Path, str]:
    tables = {**_library_tables(), **_collection_tables(), "levels": _levels_table()}
    return {page: with_tables(page.read_text("utf-8"), tables) for page in (TABLES, SUMMARY)}


if __name__ == "__main__":
    for page, text in current_pages().items():
        page.write_text(text, "utf-8")
