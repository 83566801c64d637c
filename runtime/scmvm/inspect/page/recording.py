"""Records a run in the form that assets/replay.js reads.

JavaScript's numbers are inexact past 2**53, so cells and values are text. Each is stored once,
and steps refer to them by index.
"""

from collections.abc import Iterator
from typing import Any

from scmvm.inspect.frames import Frame, frame_after
from scmvm.inspect.programmap import ProgramMap
from scmvm.inspect.recorder import RecordedStep, Recorder
from scmvm.machines.effects import named_cells
from scmvm.machines.model import Value
from scmvm.numerals import abbreviate_integer, format_integer
from scmvm.printing import Printer
from scmvm.program import Program
from scmvm.state import State, status_at
from scmvm.text import printable

DEFAULT_STEPS = 100_000
MOST_CHARACTERS = 20 << 20
NONE = -1
_MOST_OPERANDS = 2
_CHARACTERS_AROUND_A_LINE = 10


class Recording:
    """Runs the state on until the run ends, or the page would hold too much."""

    def __init__(self, program: Program, state: State, max_steps: int = DEFAULT_STEPS) -> None:
        self.program = ProgramMap(program)
        self.frames = {Frame(): 0}
        self._state = state
        self._named_cells = [
            named_cells(each.effect_at(position)) for position, each in enumerate(program.code)
        ]
        self._cells: dict[int, int] = {}
        self._values: dict[str, int] = {}
        self._characters = 0
        self._frame = next(iter(self.frames))
        self._first = [
            [self._cell(cell), self._value(value)] for cell, value in state.cells.items()
        ]
        self._positions: list[int] = []
        self._frame_at: list[int] = []
        self._operands: list[int] = []
        self._write_counts: list[int] = []
        self._writes: list[int] = []
        self._printer = Printer(program, min(state.cells.limit, 8 * MOST_CHARACTERS))
        self._printed: list[tuple[int, str]] = []  # each line with its step
        self._note_state()
        recorder = Recorder(program)
        while not (ended := status_at(program, state.ic)) and not self._excess(max_steps):
            self._note_step(recorder.step(state))
        self.cut_short = "" if ended else self._excess(max_steps)

    def data(self) -> dict[str, Any]:
        return {
            "cells": [format_integer(cell) for cell in self._cells],
            "values": list(self._values),
            "first": self._first,
            "positions": self._positions,
            "lastPosition": abbreviate_integer(self._state.ic),
            "operands": self._operands,
            "writeCounts": self._write_counts,
            "writes": self._writes,
            "printed": self._printed,
            "frameAt": self._frame_at,
            "frames": [self._describe(frame) for frame in self.frames],
        }

    def _excess(self, max_steps: int) -> str:
        """Why the page holds no more of the run, if it is full."""
        shown = f"The run is cut short: this page shows only its first {self._state.steps:,} steps"
        if self._state.steps >= max_steps:
            return f"{shown}; --max-steps sets that number."
        if self._characters > MOST_CHARACTERS or self._printer.full:
            return f"{shown}, as their numbers and lines already fill {MOST_CHARACTERS >> 20} MiB."
        return f"{shown}, which reach the memory limit." if self._state.cells.over_limit() else ""

    def _note_step(self, step: RecordedStep) -> None:
        operands = [self._cell(cell) for cell in self._operand_cells(step)]
        self._operands += operands + [NONE] * (_MOST_OPERANDS - len(operands))
        changes = step.changes()
        self._write_counts.append(len(changes))
        for cell, _, value in changes:
            self._writes += self._cell(cell), self._value(value)
        self._frame = frame_after(self.program, self._frame, step.position, self._state)
        self._note_state()

    def _note_state(self) -> None:
        ic = self._state.ic
        self._positions.append(ic if ic < len(self.program.listing) else NONE)
        self._frame_at.append(self.frames.setdefault(self._frame, len(self.frames)))
        for line in self._printer.lines_at(self._state):
            self._printed.append((self._state.steps, printable(line)))
            self._characters += len(line) + _CHARACTERS_AROUND_A_LINE

    def _operand_cells(self, step: RecordedStep) -> Iterator[int]:
        for base, offset in self._named_cells[step.position]:
            yield offset if base is None else abs(step.reads[base] + offset)

    def _describe(self, frame: Frame) -> list[int | str | None]:
        if frame.caller is None or frame.call is None:
            return [NONE, NONE, None]
        base = None if frame.base is None else format_integer(frame.base)
        return [self.frames[frame.caller], frame.call.position, base]

    def _cell(self, cell: int) -> int:
        if cell not in self._cells:
            self._cells[cell] = len(self._cells)
            self._characters += cell.bit_length() // 3  # about its digits
        return self._cells[cell]

    def _value(self, value: Value) -> int:
        text = self.program.format(value)
        if text not in self._values:
            self._values[text] = len(self._values)
            self._characters += len(text)
        return self._values[text]
