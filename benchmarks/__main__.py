"""Runs the benchmarks and prints their tables."""

import argparse
import compileall
import json
import os
import platform
import re
import shutil
import sys
from importlib import import_module, metadata
from pathlib import Path
from tempfile import TemporaryDirectory

import pdsc
import scmvm
from benchmarks import against_peers, chart, report
from benchmarks.measuring import HERE, Bench, Record, output_of

DOCS = HERE.parent / "docs"
# Each of these modules has `measure(bench)`, which yields Figures.
FIGURE_MODULES = {"hard-cases": "benchmarks.hard_cases", "compiling": "benchmarks.compiling"}
PARTS = ("peers", "large-numbers", *FIGURE_MODULES)


def main() -> None:
    options = _parser().parse_args()
    results: Record = {"machine": _describe_machine()}
    for package in (pdsc, scmvm):  # as an install would, so that start-up does not include this
        compileall.compile_dir(package.__path__[0], quiet=1)
    with TemporaryDirectory() as scratch:
        bench = Bench(Path(scratch), options.repeats)
        for part in options.part or PARTS:
            if part == "peers":
                rows = against_peers.measure(
                    bench, against_peers.workloads(), options.program, options.skip
                )
            elif part == "large-numbers":
                cases, skip = against_peers.large_workloads(), [*options.skip, "C", "switch"]
                rows = against_peers.measure(bench, cases, options.program, skip)
            else:
                rows = import_module(FIGURE_MODULES[part]).measure(bench)
            results[part] = []
            for row in rows:
                print(row, file=sys.stderr)
                results[part].append(row)
    sections = report.tables(results)
    print(*sections.values(), sep="\n\n")
    if options.json:
        options.json.write_text(json.dumps(results, indent=1) + "\n")
    if options.update_docs:
        page = DOCS / "performance.md"
        page.write_text(report.with_tables(page.read_text("utf-8"), sections), "utf-8")
        if "peers" in results and "CPython" not in options.skip:
            (DOCS / "performance.svg").write_text(chart.draw(results["peers"]), "utf-8")


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser("python -m benchmarks", description="Measure pdsc's speed.")
    add = parser.add_argument
    add("--part", action="append", choices=PARTS, help="run only this part (repeatable)")
    add("--program", action="append", default=[], help="of the peers, run only this example")
    add("--skip", action="append", default=[], choices=report.PEERS, help="leave out this peer")
    add("--repeats", type=int, default=3, help="keep the best of this many times (default 3)")
    add("--json", type=Path, help="also write the results to this file")
    add("--update-docs", action="store_true", help="rewrite the tables and the chart in docs/")
    return parser


def _describe_machine() -> str:
    processor = platform.processor() or platform.machine()
    cpuinfo = Path("/proc/cpuinfo")
    if cpuinfo.exists() and (model := re.search(r"model name\s*: (.*)", cpuinfo.read_text())):
        processor = model[1]
    tools = [f"CPython {platform.python_version()}"]
    tools += [f"{package} {metadata.version(package)}" for package in ("llvmlite", "gmpy2")]
    for command, pattern in (("pypy3", r"PyPy ([\d.]+)"), ("gcc", r"(\d+\.\d+\.\d+)")):
        if shutil.which(command):
            match = re.search(pattern, output_of([command, "--version"]))
            tools.append(f"{command} {match[1]}" if match else command)
        else:
            tools.append(f"{command} not installed, so skipped")
    system = f"{os.cpu_count()} cores, {platform.system()} {platform.machine()}"
    return f"Measured on {processor} ({system}), with {', '.join(tools)}."


if __name__ == "__main__":
    main()
