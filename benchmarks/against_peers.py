"""The default engine beside CPython, PyPy, C, and a switch interpreter for the same code."""

import json
import shutil
import sys
from collections.abc import Iterator, Sequence
from pathlib import Path
from random import Random
from typing import Any, NamedTuple

import scmvm
from benchmarks.measuring import (
    EXAMPLES,
    HERE,
    Bench,
    Record,
    SelfTimed,
    best_in_turns,
    cases_in,
    engine_run,
    output_of,
    require_same,
)
from scmvm.state import first_state

PEERS = HERE / "peers"
WORKLOADS = HERE / "workloads"
_FOLDERS_OF_PROOFS = ("contracts", "library")  # their programs repeat some names
_SWITCH_CELLS = 1 << 27
_SWITCH_OPERANDS = 4
_FIRST_SCM_CODE = 20  # switch.c numbers SCM's operations after those of SCMPDS
# Left on, this vectoriser makes the swap in insertion sort several times slower.
_C_OPTIONS = ["-O2", "-fno-tree-slp-vectorize"]


def shuffled(length: int) -> list[int]:
    random = Random(length)
    return [random.randrange(10**9) for _ in range(length)]


class Suite(NamedTuple):
    folder: Path
    cases: dict[str, list[Any]]  # each program's arguments
    peers: Sequence[str] = ("CPython", "PyPy")

    def only(self, programs: Sequence[str], skipped_peers: Sequence[str]) -> "Suite":
        """With no programs named, all are kept."""
        cases = {name: self.cases[name] for name in programs or self.cases if name in self.cases}
        return Suite(self.folder, cases, [peer for peer in self.peers if peer not in skipped_peers])


def word_sized() -> Suite:
    """On these arguments CPython takes ten seconds or so."""
    cases: dict[str, list[Any]] = {
        "fib_recursive": [40],
        "ackermann": [3, 11],
        "queens": [12],
        "sieve": [50_000_000],
        "collatz": [3_000_000],
        "insertion_sort": [shuffled(30_000)],
        "merge_sort": [shuffled(2_000_000)],
    }
    return Suite(EXAMPLES, cases, ("CPython", "PyPy", "switch", "C"))


def workloads() -> Suite:
    cases = {Path(case["program"]).stem: case["args"] for case in cases_in(WORKLOADS)}
    return Suite(WORKLOADS, cases)


def large_numbers() -> Suite:
    cases = {
        "random_words": [6_000_000],
        "square_mod": [15_000_000],
        "harmonic": [30_000],
        "pi_digits": [6000],
        "pascal": [6000],
        "swap_large": [5000],
    }
    return Suite(EXAMPLES / "large_numbers", cases)


SUITES = {"peers": word_sized, "workloads": workloads, "large-numbers": large_numbers}


def measure(bench: Bench, suite: Suite) -> Iterator[Record]:
    """A row for each program. A peer that is not installed has no time in it."""
    pythons = {"CPython": sys.executable, "PyPy": shutil.which("pypy3")}
    in_c = _build(bench, "algorithms") if "C" in suite.peers else None
    switch = _build(bench, "switch") if "switch" in suite.peers else None
    for name, args in suite.cases.items():
        found = suite.folder.rglob(f"{name}.pds")
        (source,) = (path for path in found if path.parent.name not in _FOLDERS_OF_PROOFS)
        path = bench.object_file(name, source.read_text("utf-8"))
        contestants = {"pdsc": engine_run(path, args)}
        for peer, python in pythons.items():
            if python and peer in suite.peers:
                command = [python, PEERS / "algorithms.py", name]
                contestants[peer] = SelfTimed(command, json.dumps(args))
        if in_c:
            numbers = args[0] if isinstance(args[0], list) else args
            contestants["C"] = SelfTimed([in_c, name], _listed(numbers))
        if switch:
            contestants["switch"] = SelfTimed([switch], _switch_input(path, args))
        timings = best_in_turns(contestants, bench.repeats)
        steps, *answer = timings["pdsc"].answer
        for contestant, timing in timings.items():
            counts_steps = contestant in ("pdsc", "switch")
            require_same(name, timing.answer, [steps, *answer] if counts_steps else answer)
        yield {
            "program": name,
            "input": " ".join(map(_described, args)),
            "steps": int(steps),
            "seconds": {contestant: timing.seconds for contestant, timing in timings.items()},
        }


def _described(argument: int | list[int]) -> str:
    return f"[{len(argument):,} numbers]" if isinstance(argument, list) else str(argument)


def _build(bench: Bench, name: str) -> Path | None:
    compiler = shutil.which("gcc")
    if not compiler:
        return None
    output_of([compiler, *_C_OPTIONS, "-o", bench.scratch / name, PEERS / f"{name}.c"])
    return bench.scratch / name


def _listed(items: Sequence[object]) -> str:
    return "\n".join(map(str, [len(items), *items])) + "\n"


def _switch_input(path: Path, args: list[Any]) -> str:
    program = scmvm.load(path.read_text())
    state = first_state(program, args)
    first_code = _FIRST_SCM_CODE if program.machine.name == "SCM" else 0
    code = []
    for operation, operands in program.code:
        padding = [0] * (_SWITCH_OPERANDS - len(operands))
        code.append(" ".join(map(str, [first_code + operation.code, *operands, *padding])))
    elements = [cell for at, length in state.arrays.values() for cell in range(at, at + length)]
    return (
        f"{_SWITCH_CELLS}\n"
        + _listed(code)
        + _listed([f"{cell} {value}" for cell, value in state.cells.items()])
        + _listed([*program.outputs, *elements])
    )
