"""What each pass earns: the steps at -O2 without it, over the steps with it.

`python -m benchmarks.earnings` rewrites the table in steps.md.
"""

from collections.abc import Iterator
from pathlib import Path
from statistics import geometric_mean

import scmvm
from benchmarks.measuring import EXAMPLES, HERE, Record, cases_in
from benchmarks.report import table, with_tables
from benchmarks.steps import COLLECTIONS, LIBRARY_JOBS, TABLES
from pdsc.frontend import analyse, tree
from pdsc.passes.schedule import schedule
from pdsc.pipeline import LEVELS, Options, compile_tree
from pdsc.targets import Law

FOLDERS = {EXAMPLES: "cases.json", LIBRARY_JOBS: "cases.json", **COLLECTIONS}
SPELLINGS = HERE.parent / "tests" / "passes" / "spellings"
_INDISPENSABLE = ("ssa", "simplify", "allow growth")


def _programs() -> Iterator[tuple[Path, Record]]:
    """Each with its last input."""
    cases = {
        folder / case["program"]: case
        for folder, inputs in FOLDERS.items()
        for case in cases_in(folder, inputs)
    }
    yield from cases.items()
    for path in sorted(SPELLINGS.glob("*.pds")):
        yield path, cases[LIBRARY_JOBS / f"{path.name.split('.')[0]}.pds"]


def _measured(source: tree.Module, case: Record, *without: str) -> tuple[int, set[str]]:
    """The steps, and the passes that changed anything."""
    changing = set()

    def observe(name: str, module: object, changes: int) -> None:
        if changes:
            changing.add(name)

    program = compile_tree(source, Options(case.get("target", "auto"), without=without), observe)
    return max(scmvm.run(program, case["args"], engine="reference").steps, 1), changing


def earnings_table() -> str:
    names = dict.fromkeys(step.name for step in schedule(LEVELS[2], Law.INTEGERS))
    ratios: dict[str, dict[str, float]] = {name: {} for name in names if name not in _INDISPENSABLE}
    for path, case in _programs():
        source = analyse(path.read_text("utf-8"))
        usual, changing = _measured(source, case)
        for name, column in ratios.items():
            steps = _measured(source, case, name)[0] if name in changing else usual
            column[path.stem] = steps / usual
    rows = []
    for name, column in sorted(ratios.items(), key=lambda row: -geometric_mean(row[1].values())):
        most = max(column, key=column.__getitem__)
        figures = geometric_mean(column.values()), min(column.values()), column[most]
        rows.append([name, most, *(f"{figure:.3f}" for figure in figures)])
    return table(["Pass", "Earns most on", "Mean", "Least", "Most"], rows, figures_from=2)


if __name__ == "__main__":
    page = with_tables(TABLES.read_text("utf-8"), {"earnings": earnings_table()})
    TABLES.write_text(page, "utf-8")
