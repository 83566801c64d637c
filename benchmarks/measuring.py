"""Runs contestants in processes of their own, and keeps the best of several times."""

import json
import subprocess
import sys
import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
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


@dataclass(frozen=True)
class SelfTimed:
    """A command that prints its own seconds, then its answer."""

    command: Command
    text: str  # its standard input

    def __call__(self) -> Timing:
        seconds, *answer = output_of(self.command, self.text).split()
        return Timing(float(seconds), answer)


def engine_run(path: Path, args: Sequence[object], engine: str = "auto") -> SelfTimed:
    """The answer starts with the steps."""
    return SelfTimed([sys.executable, HERE / "timed_run.py", path, engine], json.dumps(args))


class Bench(NamedTuple):
    scratch: Path
    repeats: int

    def object_file(self, name: str, source: str) -> Path:
        program = pdsc.compile_source(source)
        path = self.scratch / (name + program.machine.extension)
        path.write_text(str(program))
        return path

    def self_timed(self, command: Command, text: str) -> Timing:
        return _best(SelfTimed(command, text), self.repeats)

    def engine(self, path: Path, args: Sequence[object], engine: str = "auto") -> Timing:
        return _best(engine_run(path, args, engine), self.repeats)

    def whole_process(
        self, command: Command, times: int = 1, text: str = "", status: int = 0
    ) -> Timing:
        def once() -> Timing:
            start = time.perf_counter()
            output = output_of(command, text, status)
            return Timing(time.perf_counter() - start, output.split())

        return _best(once, self.repeats * times)


def _best(once: Callable[[], Timing], repeats: int) -> Timing:
    return best_in_turns({"alone": once}, repeats)["alone"]


def best_in_turns(
    contestants: Mapping[str, Callable[[], Timing]], repeats: int
) -> dict[str, Timing]:
    """They take turns, so that a slow spell of the machine does not spoil all the tries of one."""
    timings = {name: [once()] for name, once in contestants.items()}
    for _ in range(repeats - 1):
        for name, once in contestants.items():
            if sum(each.seconds for each in timings[name]) < _ENOUGH_SECONDS:
                timings[name].append(once())
    return {name: min(tries) for name, tries in timings.items()}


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
