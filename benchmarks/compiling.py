"""How long compiling takes: beside gcc, as programs grow, and from a cold start."""

import shutil
import sys
from collections.abc import Iterator

from benchmarks.large_programs import SHAPES, in_c, many_procedures, many_tables
from benchmarks.measuring import EXAMPLES, PDSC, PEAK_BYTES, Bench, Figure

# Imports and the first compile are left out, or they would hide how the rest grows.
COMPILE = f"""{PEAK_BYTES}
import sys, time, pdsc
text = sys.stdin.read()
pdsc.compile_source("proc main(n) {{ return n; }}")
before, start = peak_bytes(), time.perf_counter()
str(pdsc.compile_source(text))
print(time.perf_counter() - start, peak_bytes() - before)
"""


def measure(bench: Bench) -> Iterator[Figure]:
    yield from _beside_gcc(bench)
    for shape, (write, size) in SHAPES.items():
        small, large = (
            bench.self_timed([sys.executable, "-c", COMPILE], write(n)) for n in (size, 10 * size)
        )
        what = f"Ten times the program, {shape} ({size:,} to {10 * size:,})"
        yield Figure(f"{what}: time", large.seconds / small.seconds)
        yield Figure(f"{what}: memory", int(large.answer[0]) / int(small.answer[0]))
    start = bench.whole_process([PDSC, EXAMPLES / "fact.pds", "-o", bench.scratch / "f.scmpds"], 3)
    imports = bench.whole_process([sys.executable, "-c", "import networkx, ply.yacc"], 3)
    what = "Compiling `fact.pds`, over importing networkx and ply"
    yield Figure(what, start.seconds / imports.seconds)


def _beside_gcc(bench: Bench) -> Iterator[Figure]:
    if not shutil.which("gcc"):
        print("gcc is not installed, so compile time is not compared with it", file=sys.stderr)
        return
    source, c_source = bench.scratch / "large.pds", bench.scratch / "large.c"
    for kind, write in ("scalars", many_procedures), ("tables", many_tables):
        source.write_text(write(200))
        c_source.write_text(in_c(write(200)))
        ours = bench.whole_process([PDSC, "-O2", source, "-o", source.with_suffix(".scmpds")])
        theirs = bench.whole_process(["gcc", "-O2", "-S", c_source, "-o", source.with_suffix(".s")])
        what = f"2,000 lines on {kind} at `-O2` ({ours.seconds:.2f} s)"
        peer = f"`gcc -O2 -S` ({theirs.seconds:.2f} s)"
        yield Figure(f"{what}, over {peer}", ours.seconds / theirs.seconds)
