"""Runs the benchmarks and prints their tables."""

import argparse
import compileall
import json
import os
import platform
import re
import shutil
import sys
from collections.abc import Iterable
from importlib import metadata
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TypeVar

import pdsc
import scmvm
from benchmarks import against_peers, chart, compiling, hard_cases, report
from benchmarks.measuring import HERE, Bench, Record, output_of

(PAGE,) = (HERE.parent / "docs").rglob("performance.md")
DETAILS = HERE / "results.md"
README = HERE.parent / "README.md"
README_ROWS = {
    "peers": "seven on numbers that fit a word",
    "workloads": "seven mixed workloads",
    "large-numbers": "six on large numbers",
}
FIGURE_PARTS = {"hard-cases": hard_cases.measure, "compiling": compiling.measure}
PARTS = (*against_peers.SUITES, *FIGURE_PARTS)

_Row = TypeVar("_Row")


def main() -> None:
    parser = _parser()
    options = parser.parse_args()
    if options.update_docs and options.program:
        parser.error("--update-docs needs all of a part's programs, so it takes no --program")
    machine = _describe_machine()
    print(machine)
    results: Record = {"machine": machine}
    for package in (pdsc, scmvm):  # as an install would, so that start-up does not include this
        compileall.compile_dir(package.__path__[0], quiet=1)
    for part in options.part or PARTS:
        with TemporaryDirectory() as scratch:
            bench = Bench(Path(scratch), options.repeats)
            if part in FIGURE_PARTS:
                results[part] = _collect(FIGURE_PARTS[part](bench))
            else:
                suite = against_peers.SUITES[part]().only(options.program, options.skip)
                results[part] = _collect(against_peers.measure(bench, suite))
        if results[part]:
            _report(part, results, options.update_docs)
        if options.json:
            options.json.write_text(json.dumps(results, indent=1) + "\n")


def _collect(rows: Iterable[_Row]) -> list[_Row]:
    """Shows each as it comes."""
    collected = []
    for row in rows:
        print(row, file=sys.stderr)
        collected.append(row)
    return collected


def _report(part: str, results: Record, update_docs: bool) -> None:
    rows = results[part]
    summary, details = (
        report.of_figures(rows) if part in FIGURE_PARTS else report.beside_peers(rows)
    )
    print("", details, summary, sep="\n\n", flush=True)
    if not update_docs:
        return
    for path, text in (PAGE, summary), (DETAILS, f"{results['machine']}\n\n{details}".strip()):
        path.write_text(report.with_tables(path.read_text("utf-8"), {part: text}), "utf-8")
    if part in README_ROWS and all(peer in rows[0]["seconds"] for peer in report.HEADLINE_PEERS):
        text = report.with_headline(README.read_text("utf-8"), README_ROWS[part], rows)
        README.write_text(text, "utf-8")
    if part == "peers" and "CPython" in rows[0]["seconds"]:
        PAGE.with_suffix(".svg").write_text(chart.draw(rows), "utf-8")


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser("python -m benchmarks", description="Measure pdsc's speed.")
    add = parser.add_argument
    add("--part", action="append", choices=PARTS, help="run only this part (repeatable)")
    add("--program", action="append", default=[], help="beside the peers, run only this program")
    add("--skip", action="append", default=[], choices=report.PEERS, help="leave out this peer")
    add("--repeats", type=int, default=3, help="keep the best of this many times (default 3)")
    add("--json", type=Path, help="also write the results to this file")
    add("--update-docs", action="store_true", help="rewrite each part's tables as it ends")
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
