"""The debugger's pictures of a state: frames, source lines and machine code."""

from collections import deque
from collections.abc import Iterator
from itertools import islice

from scmvm.debuginfo import Variable
from scmvm.inspect.debugger.values import CommandError, Location, OptimisedAway, Values
from scmvm.inspect.frames import Activation, activations
from scmvm.inspect.programmap import START_UP
from scmvm.inspect.timeline import Timeline
from scmvm.machines.scmpds import SCMPDS
from scmvm.numerals import abbreviate_integer
from scmvm.objectfile.operands import CELL_NAMES
from scmvm.text import shortened

_INNERMOST_SHOWN, _OUTERMOST_SHOWN = 16, 4
_WIDEST_ARGUMENT = 40
_ELEMENTS_IN_ARGUMENT = 8


class Views:
    def __init__(self, run: Timeline, values: Values) -> None:
        self._run, self._values, self._program = run, values, run.program

    def stack(self) -> Iterator[Activation]:
        """Innermost first. The start-up code counts only while it runs."""
        for index, where in enumerate(activations(self._run.frame, self._run.state.ic)):
            if not index or self._program.owner(where.position) != START_UP:
                yield where

    def backtrace(self, most: int | None) -> Iterator[str]:
        frames = enumerate(self.stack())
        shown = list(islice(frames, most or _INNERMOST_SHOWN))
        rest = deque(frames, maxlen=_OUTERMOST_SHOWN)
        total = rest[-1][0] + 1 if rest else len(shown)
        outermost = [] if most else list(rest)
        hidden = total - len(shown) - len(outermost)
        yield from (self.numbered_frame(*each) for each in shown)
        if hidden:
            yield f"... {hidden:,} more ..."
        yield from (self.numbered_frame(*each) for each in outermost)

    def numbered_frame(self, number: int, where: Activation) -> str:
        return f"#{number:<2} {self.frame(where)}"

    def frame(self, where: Activation) -> str:
        program = self._program
        frame, position = where
        name, line = program.author(position), program.line(position)
        if program.compiled and line:
            call = name if name == START_UP else f"{name}({self._arguments(where)})"
            owner = program.owner(position)
            inlined = "" if owner == name else f", inlined into {owner}"
            return f"{call} at {program.source_name}:{line}{inlined}"
        base = "" if frame.base is None else f", frame at dl.{abbreviate_integer(abs(frame.base))}"
        return f"{name} at position {abbreviate_integer(position)}{base}"

    def assignment(self, variable: Variable, where: Activation, brief: bool = False) -> str:
        try:
            place = self._values.place_of(variable, where)
        except OptimisedAway:
            return f"{variable.name} = <optimised away>"
        if brief:
            text = shortened(self._values.show(place, _ELEMENTS_IN_ARGUMENT), _WIDEST_ARGUMENT)
        else:
            text = self._values.show(place)
        return f"{variable.name} = {text}"

    def place(self, position: int) -> Iterator[str]:
        """The source line at a position, or where there is none the instruction."""
        line = self._program.line(position)
        if self._program.compiled and line:
            return self.source(range(line, line + 1), position)
        return self.code(range(position, position + 1), position)

    def source(self, lines: range, position: int) -> Iterator[str]:
        program = self._program
        if lines.start > len(program.source_lines):
            raise CommandError(f"{program.source_name} has only {len(program.source_lines)} lines")
        for line in range(lines.start, min(lines.stop, len(program.source_lines) + 1)):
            yield _row(line == program.line(position), f"{line:>4}", program.source_lines[line - 1])

    def code(self, positions: range, current: int) -> Iterator[str]:
        listing, labels = self._program.listing, self._program.program.labels
        for position in range(positions.start, min(positions.stop, len(listing))):
            if len(positions) > 1:
                yield from (f"{name}:" for name in labels if labels[name] == position)
            yield _row(position == current, f"{'*' + str(position):>4}", listing[position])

    def registers(self) -> Iterator[str]:
        state = self._run.state
        yield f"steps = {state.steps}"
        yield f"IC = {abbreviate_integer(state.ic)}"
        if self._program.program.machine == SCMPDS:
            yield from (
                f"{name} = {self._values.show(Location(n))}" for name, n in CELL_NAMES.items()
            )

    def _arguments(self, where: Activation) -> str:
        entry = self._program.entries.get(self._program.author(where.position), -1)
        variables = self._values.in_scope(where.position)
        parameters = (v for v in variables if v.start <= entry and v.place is not None)
        return ", ".join(self.assignment(variable, where, brief=True) for variable in parameters)


def _row(is_current: bool, number: str, text: str) -> str:
    return f"{'=>' if is_current else '  '}{number}  {text}".rstrip()
