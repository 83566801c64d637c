"""The default engine beside CPython, PyPy, C, and a switch interpreter for the same code."""

import json
import shutil
import sys
from collections.abc import Iterator, Sequence
from pathlib import Path
from random import Random
from typing import Any

import scmvm
from benchmarks.measuring import EXAMPLES, HERE, Bench, Record, output_of, require_same
from scmvm.state import first_state

PEERS = HERE / "peers"
_SWITCH_CELLS = 1 << 27
# Left on, this vectoriser makes the swap in insertion sort several times slower.
_C_OPTIONS = ["-O2", "-fno-tree-slp-vectorize"]


def shuffled(length: int) -> list[int]:
    random = Random(length)
    return [random.randrange(10**9) for _ in range(length)]


def workloads() -> dict[str, list[Any]]:
    """Each example with its arguments, on which CPython takes ten seconds or more."""
    return {
        "fib_recursive": [40],
        "ackermann": [3, 11],
        "queens": [12],
        "sieve": [50_000_000],
        "collatz": [3_000_000],
        "insertion_sort": [shuffled(30_000)],
        "merge_sort": [shuffled(2_000_000)],
    }


def large_workloads() -> dict[str, list[Any]]:
    """Their values outgrow a word, so only the two Pythons can follow."""
    return {
        "random_words": [6_000_000],
        "square_mod": [15_000_000],
        "harmonic": [30_000],
        "pi_digits": [6000],
        "pascal": [6000],
        "swap_large": [5000],
    }


def measure(
    bench: Bench, cases: dict[str, list[Any]], names: Sequence[str], skip: Sequence[str]
) -> Iterator[Record]:
    """A row for each workload. A peer that is not installed has no time in it."""
    pythons = {"CPython": sys.executable, "PyPy": shutil.which("pypy3")}
    in_c, switch = _build(bench, "algorithms"), _build(bench, "switch")
    for name, args in cases.items():
        if names and name not in names:
            continue
        path = bench.object_file(name, next(EXAMPLES.rglob(f"{name}.pds")).read_text())
        ours = bench.engine(path, args)
        steps, *answer = ours.answer
        peers = {
            peer: bench.self_timed([python, PEERS / "algorithms.py", name], json.dumps(args))
            for peer, python in pythons.items()
            if python and peer not in skip
        }
        is_array = isinstance(args[0], list)
        if in_c and "C" not in skip:
            peers["C"] = bench.self_timed([in_c, name], _listed(args[0] if is_array else args))
        require_same(name, answer, *(timing.answer for timing in peers.values()))
        if switch and "switch" not in skip:
            peers["switch"] = bench.self_timed([switch], _switch_input(path, args))
            require_same(name, ours.answer, peers["switch"].answer)
        yield {
            "program": name,
            "input": f"{len(args[0]):,} numbers" if is_array else " ".join(map(str, args)),
            "steps": int(steps),
            "seconds": {"pdsc": ours.seconds} | {peer: t.seconds for peer, t in peers.items()},
        }


def _build(bench: Bench, name: str) -> Path | None:
    compiler = shutil.which("gcc")
    if compiler:
        output_of([compiler, *_C_OPTIONS, "-o", bench.scratch / name, PEERS / f"{name}.c"])
    return bench.scratch / name if compiler else None


def _listed(items: Sequence[object]) -> str:
    return "\n".join(map(str, [len(items), *items])) + "\n"


def _switch_input(path: Path, args: list[Any]) -> str:
    program = scmvm.load(path.read_text())
    state = first_state(program, args)
    first_code = 20 if program.machine.name == "SCM" else 0
    code = [
        " ".join(map(str, (first_code + operation.code, *operands, 0, 0, 0, 0)[:5]))
        for operation, operands in program.code
    ]
    elements = [cell for at, length in state.arrays.values() for cell in range(at, at + length)]
    return (
        f"{_SWITCH_CELLS}\n"
        + _listed(code)
        + _listed([f"{cell} {value}" for cell, value in state.cells.items()])
        + _listed([*program.outputs, *elements])
    )
