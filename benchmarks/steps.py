"""Steps and code size of every example. `python -m benchmarks.steps` rewrites them in the docs."""

import json
import math

import pdsc
import scmvm
from benchmarks.measuring import EXAMPLES, HERE
from benchmarks.report import with_tables
from scmvm.text import counted

PAGE = HERE.parent / "docs" / "optimiser.md"
LIBRARY_JOBS = EXAMPLES / "steps"


def cases_in(folder):
    return json.loads((folder / "cases.json").read_text("utf-8"))


def steps_and_size(source, case, opt=2, checked=True):
    program = pdsc.compile_source(
        source.read_text("utf-8"), case.get("target", "auto"), opt, checked
    )
    outcome = scmvm.run(program, case["args"], engine="reference")
    if any(getattr(outcome, field) != value for field, value in case["expect"].items()):
        raise ValueError(f"{source.name} gives the wrong outcome")
    return outcome.steps, len(program.code)


def over_library(source, case, checked):
    return steps_and_size(source, case, checked=checked)[0] / case["library_steps"]


def geometric_mean(ratios):
    return math.prod(ratios) ** (1 / len(ratios))


def _table(header, rows):
    rule = ["---"] * 3 + ["--:"] * (len(header) - 3)
    return "\n".join(f"| {' | '.join(row)} |" for row in (header, rule, *rows))


def _library_table():
    rows, ratios = [], {False: [], True: []}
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
    unchecked, checked = (f"**{geometric_mean(column):.2f}**" for column in ratios.values())
    rows.append(["Geometric mean", "", "", "", "", unchecked, "", checked])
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
    return _table(header, rows)


def _levels_table():
    rows = []
    for folder in EXAMPLES, LIBRARY_JOBS:
        by_program = {}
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
    return _table(["Program", "Machine", "Inputs", *levels], rows)


def current_page():
    tables = {"library": _library_table(), "levels": _levels_table()}
    return with_tables(PAGE.read_text("utf-8"), tables)


if __name__ == "__main__":
    PAGE.write_text(current_page(), "utf-8")
