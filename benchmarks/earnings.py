"""What each pass earns: the steps at -O2 without it, over the steps with it.

`python -m benchmarks.earnings` rewrites the table in the docs.
"""

from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from statistics import geometric_mean

import scmvm
from benchmarks.measuring import EXAMPLES, HERE, Record, cases_in
from benchmarks.report import table, with_tables
from benchmarks.steps import EVERYDAY, LIBRARY_JOBS, PAGE
from pdsc.frontend import analyse, tree
from pdsc.passes.schedule import schedule
from pdsc.pipeline import LEVELS, Options, compile_tree
from pdsc.targets import Law

FOLDERS = EXAMPLES, LIBRARY_JOBS, EVERYDAY, HERE / "programs"
SPELLINGS = HERE.parent / "tests" / "compiler" / "spellings"
_INDISPENSABLE = ("ssa", "simplify", "allow growth")


def _programs() -> Iterator[tuple[Path, Record]]:
    """Each with its last input."""
    cases = {folder / case["program"]: case for folder in FOLDERS for case in cases_in(folder)}
    yield from cases.items()
    for path in sorted(SPELLINGS.glob("*.pds")):
        yield path, cases[LIBRARY_JOBS / f"{path.name.split('.')[0]}.pds"]


def _steps(source: tree.Module, case: Record, *without: str) -> int:
    program = compile_tree(source, Options(case.get("target", "auto"), without=without))
    return max(scmvm.run(program, case["args"], engine="reference").steps, 1)


def _passes_that_change(source: tree.Module, case: Record) -> set[str]:
    changes = Counter[str]()
    options = Options(case.get("target", "auto"))
    compile_tree(source, options, lambda name, _, count: changes.update({name: count}))
    return set(+changes)


def earnings_table() -> str:
    names = dict.fromkeys(step.name for step in schedule(LEVELS[2], Law.INTEGERS))
    ratios: dict[str, dict[str, float]] = {name: {} for name in names if name not in _INDISPENSABLE}
    for path, case in _programs():
        source = analyse(path.read_text("utf-8"))
        usual, changed = _steps(source, case), _passes_that_change(source, case)
        for name, column in ratios.items():
            column[path.stem] = _steps(source, case, name) / usual if name in changed else 1.0
    rows = []
    for name, column in sorted(ratios.items(), key=lambda row: -geometric_mean(row[1].values())):
        most = max(column, key=column.__getitem__)
        figures = geometric_mean(column.values()), min(column.values()), column[most]
        rows.append([name, most, *(f"{figure:.3f}" for figure in figures)])
    return table(["Pass", "Earns most on", "Mean", "Least", "Most"], rows, figures_from=2)


if __name__ == "__main__":
    PAGE.write_text(with_tables(PAGE.read_text("utf-8"), {"earnings": earnings_table()}), "utf-8")
