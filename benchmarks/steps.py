"""Steps and code size of every example. `python -m benchmarks.steps` rewrites them in the docs."""

from pathlib import Path
from statistics import geometric_mean

import pdsc
import scmvm
from benchmarks.measuring import EXAMPLES, HERE, Record, cases_in
from benchmarks.report import table, with_tables
from scmvm.text import counted

PAGE = HERE.parent / "docs" / "optimiser.md"
LIBRARY_JOBS, EVERYDAY = EXAMPLES / "steps", EXAMPLES / "everyday"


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


def _library_table() -> str:
    rows = []
    ratios: dict[bool, list[float]] = {False: [], True: []}
    for case in cases_in(LIBRARY_JOBS):
        row = [
            case["program"],
            case["target"].upper(),
            case["article"],
            f"{case['library_steps']:,}",
        ]
        for checked, column in ratios.items():
            steps, _ = steps_and_size(LIBRARY_JOBS / case["program"], case, checked=checked)
            column.append(steps / case["library_steps"])
            row += [f"{steps:,}", f"{column[-1]:.2f}"]
        rows.append(row)
    first, second = (f"**{geometric_mean(column):.2f}**" for column in ratios.values())
    rows.append(["Geometric mean", "", "", "", "", first, "", second])
    header = [
        "Program",
        "Machine",
        "Article",
        "Library",
        "`--unchecked`",
        "Ratio",
        "Checked",
        "Ratio",
    ]
    return table(header, rows, figures_from=3)


def _everyday_table(folder: Path) -> str:
    rows, ratios = [], []
    for case in cases_in(folder):
        source, before = folder / case["program"], int(case["release_steps"])
        (steps, size), (plain, small) = (steps_and_size(source, case, opt) for opt in (2, 1))
        unchecked, _ = steps_and_size(source, case, checked=False)
        ratios.append((steps / before, steps / plain, steps / unchecked, size / small))
        rows.append([source.name, f"{before:,}", f"{steps:,}", *(f"{r:.2f}" for r in ratios[-1])])
    for name, summary in ("Geometric mean", geometric_mean), ("Worst", max):
        rows.append([name, "", "", *(f"**{summary(c):.2f}**" for c in zip(*ratios, strict=True))])
    header = ["Program", "Baseline", "Steps", "Over the baseline", "Over `-O1`"]
    return table([*header, "Over `--unchecked`", "Size over `-O1`"], rows, figures_from=1)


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


def current_page() -> str:
    tables = {
        "library": _library_table(),
        "everyday": _everyday_table(EVERYDAY),
        "further": _everyday_table(HERE / "programs"),
        "levels": _levels_table(),
    }
    return with_tables(PAGE.read_text("utf-8"), tables)


if __name__ == "__main__":
    PAGE.write_text(current_page(), "utf-8")
