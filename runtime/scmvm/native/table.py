"""The program as the interpreter reads it, with the profile that it writes."""

from array import array
from collections.abc import Sequence

from scmvm.limits import SMALL
from scmvm.native.microcode import NO_BASE, Micro, Op, Operand
from scmvm.native.words import word_for

# A row's columns, in the order of %Row in interpreter.ll. The first seven hold the instruction.
ENTRY = 7  # the address of translated code that can start here, or 0
ENTERED = 8  # how often it did
COUNT = 9  # how often it was interpreted
TAKEN = 10  # JUMP: how often it jumped. RET: bit p % 64 is set if it went to position p.
LOWEST = 11  # and 12: each operand's lowest base + offset
READ_UNSET = 13  # 1 if it read an unset cell
AWKWARD = 14  # how often Python had to do it
LARGE = 15  # grows when it reads or makes a large value
STOPS = 16  # 1 if the run pauses on arriving here
FOLLOW, OWNER, RESUME = 17, 18, 19  # for calls.py
_WIDTH = 20

_BLANK_PROFILE = (0, 0, 0, 0, SMALL, SMALL, 0, 0, 0, 0, 0, 0, 0)
_NO_OPERANDS = (Operand(NO_BASE, 0),) * 2


class Table:
    def __init__(self, code: Sequence[Micro]) -> None:
        self.code = code
        self._rows = array("q")
        # The cell of each constant that does not fit a word.
        self.constant_cells: dict[int, int] = {}
        for op, operands, n, target in (*code, Micro(Op.STOP)):  # the last stands for all outside
            x, y, *_ = operands + _NO_OPERANDS
            if op in (Op.PUT, Op.INC):
                value, n = n, word_for(n)
                if n & 1:
                    cells = self.constant_cells
                    y = Operand(NO_BASE, cells.setdefault(value, ~len(cells)))
            self._rows.extend((op, *x, *y, n, target, *_BLANK_PROFILE))
        self.address = self._rows.buffer_info()[0]

    def __getitem__(self, key: tuple[int, int]) -> int:
        position, column = key
        return self._rows[position * _WIDTH + column]

    def __setitem__(self, key: tuple[int, int], value: int) -> None:
        position, column = key
        self._rows[position * _WIDTH + column] = value

    def column(self, column: int) -> list[int]:
        return self._rows[column:-_WIDTH:_WIDTH].tolist()
