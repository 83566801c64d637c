"""A run on the reference emulator that reports each step: `run --trace`."""

from collections.abc import Callable, Iterable

from scmvm.inspect.programmap import ProgramMap
from scmvm.inspect.recorder import Recorder, Write
from scmvm.numerals import format_integer
from scmvm.program import Program
from scmvm.state import State
from scmvm.text import printable


class TracingEngine:
    name = "reference"

    def __init__(self, program: Program, state: State, write: Callable[[str], object]) -> None:
        self.state = state
        self._program, self._recorder, self._write = ProgramMap(program), Recorder(program), write
        self._counts = [0] * len(program.code)

    def advance(self, most_steps: int) -> None:
        step = self._recorder.step(self.state)
        self._counts[step.position] += 1
        self._write(format_step(self._program, self.state.steps, step.position, step.changes()))

    def counts(self) -> list[int]:
        return self._counts


def format_step(program: ProgramMap, step: int, position: int, writes: Iterable[Write]) -> str:
    """The step's number, the instruction with its position, and the cells that it wrote."""
    changes = ", ".join(
        f"dl.{format_integer(cell)} = {program.format(new)}" for cell, _, new in writes
    )
    return f"{step:>6} {position:>5}: {printable(program.listing[position]):<34} {changes}".rstrip()
