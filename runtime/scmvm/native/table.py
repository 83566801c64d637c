"""The program as the interpreter reads it, with the profile that it writes."""

from array import array
from collections.abc import Sequence

from scmvm.limits import SMALL
from scmvm.native.microcode import NO_BASE, Micro, Op, Operand

# A row's columns, in the order of %Row in interpreter.ll. The first seven hold the instruction.
ENTRY = 7  # the address of translated code that can start here, or 0
ENTERED = 8  # how often it did
COUNT = 9  # how often the interpreter came to this instruction
TAKEN = 10  # JUMP: how often it jumped. RET: bit p % 64 is set if it went to position p.
LOWEST = 11  # and 12: each operand's lowest base + offset
READ_UNSET = 13  # 1 if it read an unset cell
AWKWARD = 14  # grows when it reads a large value, and when Python has to do it
_WIDTH = 15

_BLANK_PROFILE = (0, 0, 0, 0, SMALL, SMALL, 0, 0)
_NO_OPERANDS = (Operand(NO_BASE, 0),) * 2


class Table:
    def __init__(self, code: Sequence[Micro]) -> None:
        self.code = code
        self._rows = array("q")
        for op, operands, n, target in code:
            x, y, *_ = operands + _NO_OPERANDS
            constant = 2 * n if op in (Op.PUT, Op.INC) else n
            self._rows.extend((op, *x, *y, constant, target, *_BLANK_PROFILE))
        self.address = self._rows.buffer_info()[0]

    def __getitem__(self, key: tuple[int, int]) -> int:
        position, column = key
        return self._rows[position * _WIDTH + column]

    def __setitem__(self, key: tuple[int, int], value: int) -> None:
        position, column = key
        self._rows[position * _WIDTH + column] = value

    def column(self, column: int) -> list[int]:
        return self._rows[column::_WIDTH].tolist()
