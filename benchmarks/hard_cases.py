"""Runs that a translator could make slow: large numbers, large programs, depth, and start-up."""

import os
import sys
from collections.abc import Iterator
from random import Random
from unittest.mock import patch

import scmvm
from benchmarks.measuring import (
    EXAMPLES,
    HERE,
    PDSC,
    PEAK_BYTES,
    Bench,
    Figure,
    output_of,
    require_same,
)
from scmvm.contents import Input
from scmvm.machines import scmpds
from scmvm.machines.model import HALT

_LIMIT_STATUS = 4  # of a run that has met a limit

FACTORIAL_LOOP = """
import sys
sys.set_int_max_str_digits(0)
product = 1
for factor in range(2, 50001):
    product *= factor
print(product)
"""

ACCUMULATOR = """
proc main(total, n) {
  for i in 0..n { total += i; }
  return total;
}
"""

MODULAR = """
proc main(modulus, n) {
  var x = modulus / 3;
  for i in 0..n { x = x * x % modulus; }
  return x;
}
"""

# Every thousandth term is `scale` times larger.
SPIKES = """
proc main(scale, n) {
  var sum;
  for i in 0..n {
    var term = i;
    if i % 1000 == 0 { term *= scale; }
    sum = (sum + term) % 1000003;
  }
  return sum;
}
"""

# x is large at first if `x` is, and halves until it is small.
SHRINKING = """
proc main(x, n) {
  for i in 0..n { x = x / 2 + i; }
  return x;
}
"""

DEEP = """
proc depth(n) {
  if n == 0 { return 0; }
  return n - depth(n - 1);
}
proc main(n) { return depth(n); }
"""

PEAK_MEMORY = f"""{PEAK_BYTES}
import sys, scmvm
outcome = scmvm.run(scmvm.load(open(sys.argv[1]).read()), [int(sys.argv[2])])
print(outcome.status, outcome.cells_used, peak_bytes())
"""

LLVM_LOAD = """
import time, scmvm.running
start = time.perf_counter()
scmvm.running.native_available()
print(time.perf_counter() - start)
"""


LLVM_IMPORT = """
import time
start = time.perf_counter()
import llvmlite.binding
print(time.perf_counter() - start)
"""


def measure(bench: Bench) -> Iterator[Figure]:
    for case in (
        _short_run,
        _going_native,
        _tools,
        _runaway,
        _absurd_size,
        _factorial,
        _large_values,
        _large_program,
        _depth,
        _start_up,
    ):
        yield from case(bench)


def _short_run(bench: Bench) -> Iterator[Figure]:
    path = bench.object_file("fib", (EXAMPLES / "fib_recursive.pds").read_text())
    ours = bench.engine(path, [32])
    peer = bench.self_timed([sys.executable, HERE / "peers/algorithms.py", "fib_recursive"], "[32]")
    require_same("fib 32", ours.answer[1:], peer.answer)
    what = "fib_recursive 32, a run so short that loading LLVM is most of it: speed over CPython"
    yield Figure(what, peer.seconds / ours.seconds)


def _going_native(bench: Bench) -> Iterator[Figure]:
    path = bench.object_file("sum", ACCUMULATOR)
    llvm = bench.self_timed([sys.executable, "-c", LLVM_IMPORT], "").seconds
    what = "The shortest loop that is translated: time over importing llvmlite"
    for cache, how in (str(bench.scratch), ""), ("off", ", with no cache"):
        with patch.dict(os.environ, PDSC_CACHE=cache):
            ratio = bench.engine(path, [0, 10**6]).seconds / llvm
            yield Figure(what + how, ratio, is_detail=True)


def _tools(bench: Bench) -> Iterator[Figure]:
    for n in 27, 38:
        words = [EXAMPLES / "fib_recursive.pds", n, "-O0"]
        plain = bench.whole_process([PDSC, "run", *words]).seconds
        timings = {"`run --profile`": bench.whole_process([PDSC, "run", "--profile", *words])}
        for what, commands in ("", "c\n"), (" past a breakpoint", "break main\nc\nc\n"):
            timings[f"`continue`{what}"] = bench.whole_process(
                [PDSC, "debug", *words], text=commands
            )
        for what, timing in timings.items():
            ratio = timing.seconds / plain
            yield Figure(
                f"{what} on fib_recursive {n}: time over a plain run", ratio, is_detail=True
            )
    words, commands = [EXAMPLES / "fib_recursive.pds", 22, "-O0"], "break fib if n < 0\nc\n"
    ratio = bench.whole_process([PDSC, "debug", *words], text=commands).seconds
    ratio /= bench.whole_process([PDSC, "run", *words]).seconds
    what = "`continue` with a condition that each of 57,000 calls tests: time over a plain run"
    yield Figure(what, ratio)


def _runaway(bench: Bench) -> Iterator[Figure]:
    path = bench.scratch / "runaway.pds"
    path.write_text(DEEP)
    for words in ["run"], ["run", "--engine", "reference"], ["diff"]:
        seconds = bench.whole_process([PDSC, *words, path, -1], status=_LIMIT_STATUS).seconds
        yield Figure(f"Runaway recursion in `{' '.join(words)}`: seconds", seconds, is_detail=True)


def _absurd_size(bench: Bench) -> Iterator[Figure]:
    command = [PDSC, "run", HERE / "workloads/three_arrays.pds", 10**11]
    seconds = bench.whole_process(command, status=_LIMIT_STATUS).seconds
    yield Figure("Filling three arrays of 10¹¹ elements: seconds to the memory limit", seconds)


def _factorial(bench: Bench) -> Iterator[Figure]:
    ours = bench.whole_process([PDSC, "run", EXAMPLES / "fact.pds", 50000])
    loop = bench.whole_process([sys.executable, "-c", FACTORIAL_LOOP])
    require_same("50000!", ours.answer, loop.answer)
    what = "`pdsc run fact.pds 50000`: speed over CPython's loop, as whole processes"
    yield Figure(what, loop.seconds / ours.seconds, is_detail=True)


def _large_values(bench: Bench) -> Iterator[Figure]:
    spikes = bench.object_file("spikes", SPIKES)
    modular = bench.object_file("modular", MODULAR)
    for what, path, large in [
        ("A loop with a 1,000-digit accumulator", bench.object_file("sum", ACCUMULATOR), 10**999),
        ("A loop that multiplies and divides 40-digit numbers", modular, 10**40 - 17),
        ("A loop that overflows once in 1,000 rounds", spikes, 10**18),
    ]:
        ours, reference = (bench.engine(path, [large, 10**6], e) for e in ("auto", "reference"))
        require_same(what, ours.answer, reference.answer)
        ratio = reference.seconds / ours.seconds
        yield Figure(f"{what}: speed over the reference engine", ratio, is_detail=True)
    path = bench.object_file("shrinking", SHRINKING)
    once_large, small = (bench.engine(path, [x, 10**9]) for x in (10**4000, 1))
    what = "A loop whose values start at 4,000 digits and shrink: time over an all-small run"
    yield Figure(what, once_large.seconds / small.seconds, is_detail=True)


def _large_program(bench: Bench) -> Iterator[Figure]:
    path = bench.scratch / "large.scmpds"
    path.write_text(str(_long_loop(20_000)))
    load = bench.self_timed([sys.executable, "-c", LLVM_LOAD], "").seconds
    ratios = []
    for rounds in (1, 3, 10, 15, 100, 10_000):
        fixed = ["native", "reference"] if rounds <= 100 else ["native"]
        auto, *others = (bench.engine(path, [rounds], engine) for engine in ["auto", *fixed])
        require_same("the large program", auto.answer, *(other.answer for other in others))
        ratios.append(auto.seconds / (2 * min(others).seconds + load))
    what = (
        "`auto` on 20,000 instructions, run 1 to 10,000 times: worst time over "
        "(twice the better engine's + LLVM's load)"
    )
    yield Figure(what, max(ratios))


def _long_loop(length: int) -> scmvm.Program:
    random = Random(length)
    rounds, variables = 2, range(3, 40)
    code = [scmpds.SET(0, 0), *(scmpds.PUT(0, cell, cell) for cell in variables)]
    start = len(code)
    while len(code) < length:
        x, y, z = random.sample(variables, 3)
        code += [
            scmpds.MOV(0, x, 0, y),
            scmpds.INC(0, x, random.randint(1, 9)),
            scmpds.JLE(0, z, 2),
            scmpds.INC(0, x, -random.randint(1, 9)),
        ]
    code += [scmpds.INC(0, rounds, -1), scmpds.JNE(0, rounds, start - len(code) - 1), HALT()]
    inputs = (Input("rounds", rounds),)
    return scmvm.Program(scmpds.SCMPDS, tuple(code), inputs=inputs, outputs=tuple(variables))


def _depth(bench: Bench) -> Iterator[Figure]:
    path = bench.object_file("deep", DEEP)
    _, few, base = output_of([sys.executable, "-c", PEAK_MEMORY, path, 10**5]).split()
    status, many, peak = output_of([sys.executable, "-c", PEAK_MEMORY, path, 10**7]).split()
    require_same("deep recursion", status, "ok")
    per_cell = (int(peak) - int(base)) / (int(many) - int(few))
    yield Figure(
        "Recursion ten million deep: bytes of peak memory a cell", per_cell, is_detail=True
    )


def _start_up(bench: Bench) -> Iterator[Figure]:
    path = bench.object_file("fact", (EXAMPLES / "fact.pds").read_text())
    ours = bench.whole_process([PDSC, "run", path, 10], times=10)
    bare = bench.whole_process([sys.executable, "-c", "pass"], times=10)
    what = "`pdsc run fact.scmpds 10`: time over `python -c pass`"
    yield Figure(what, ours.seconds / bare.seconds)
