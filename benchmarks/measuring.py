"""Runs contestants in processes of their own, and keeps the best of several times."""

import json
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import pdsc

HERE = Path(__file__).parent
EXAMPLES = HERE.parent / "examples"
PDSC = Path(sys.executable).with_name("pdsc")
_ENOUGH_SECONDS = 4  # a contestant that has run for so long in all is not timed again

# For a child's script. getrusage would not do: its peak starts from that of the parent.
PEAK_BYTES = """
def peak_bytes():
    with open("/proc/self/status") as status:
        return next(1024 * int(line.split()[1]) for line in status if line.startswith("VmHWM"))
"""

Command = Sequence[object]
Record = dict[str, Any]  # as in JSON


class Timing(NamedTuple):
    seconds: float
    answer: list[str]


class Figure(NamedTuple):
    what: str
    value: float
    is_detail: bool = False  # it goes to results.md, and not into the manual


class Bench(NamedTuple):
    scratch: Path
    repeats: int

    def object_file(self, name: str, source: str) -> Path:
        program = pdsc.compile_source(source)
        path = self.scratch / (name + program.machine.extension)
        path.write_text(str(program))
        return path

    def self_timed(self, command: Command, text: str) -> Timing:
        """For a command that prints its own seconds, then its answer."""

        def once() -> Timing:
            seconds, *answer = output_of(command, text).split()
            return Timing(float(seconds), answer)

        return _best(once, self.repeats)

    def engine(self, path: Path, args: Sequence[object], engine: str = "auto") -> Timing:
        """The answer starts with the steps."""
        command = [sys.executable, HERE / "timed_run.py", path, engine]
        return self.self_timed(command, json.dumps(args))

    def whole_process(
        self, command: Command, times: int = 1, text: str = "", status: int = 0
    ) -> Timing:
        def once() -> Timing:
            start = time.perf_counter()
            output = output_of(command, text, status)
            return Timing(time.perf_counter() - start, output.split())

        return _best(once, self.repeats * times)


def _best(once: Callable[[], Timing], repeats: int) -> Timing:
    timings = [once()]
    while len(timings) < repeats and sum(each.seconds for each in timings) < _ENOUGH_SECONDS:
        timings.append(once())
    return min(timings)


def output_of(command: Command, text: str = "", status: int = 0) -> str:
    words = list(map(str, command))
    done = subprocess.run(words, input=text, capture_output=True, text=True)
    if done.returncode != status:
        raise SystemExit(f"{' '.join(words)[:200]}: status {done.returncode}\n{done.stderr}")
    return done.stdout


def require_same(what: str, *answers: object) -> None:
    if any(answer != answers[0] for answer in answers):
        raise SystemExit(f"{what}: the contestants' answers differ")


def cases_in(folder: Path, file: str = "cases.json") -> list[Record]:
    return list(json.loads((folder / file).read_text("utf-8")))
