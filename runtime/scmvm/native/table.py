"""The program as the interpreter reads it, with the profile that it writes: a Row a position."""

from array import array
from collections.abc import Sequence

from scmvm.limits import SMALL
from scmvm.native.layout import Row, address_of
from scmvm.native.microcode import NO_BASE, Micro, Op, Operand
from scmvm.native.words import UNSET, word_for

LOWEST = (Row.X_LOWEST, Row.Y_LOWEST)  # by the operand's index

_WIDTH = len(Row)
_BLANKS = {Row.X_LOWEST: SMALL, Row.Y_LOWEST: SMALL, Row.DIVISOR: UNSET, Row.DROP: UNSET}
_BLANK_PROFILE = [_BLANKS.get(field, 0) for field in Row if field > Row.TARGET]
_NO_OPERANDS = (Operand(NO_BASE, 0),) * 2


class Table:
    def __init__(self, code: Sequence[Micro]) -> None:
        self.code = code
        self._rows = array("q")
        # The cell of each constant that does not fit a word.
        self.constant_cells: dict[int, int] = {}
        for micro in code:
            self._append(micro)
        self._append(Micro(Op.STOP))  # stands for every position outside
        self.address = address_of(self._rows)

    def _append(self, micro: Micro) -> None:
        x, y, *_ = micro.operands + _NO_OPERANDS
        n = micro.n
        if micro.op in (Op.PUT, Op.INC):
            n = word_for(micro.n)
            if n & 1:
                next_cell = -1 - len(self.constant_cells)
                y = Operand(NO_BASE, self.constant_cells.setdefault(micro.n, next_cell))
        self._rows.extend((micro.op, *x, *y, n, micro.target, *_BLANK_PROFILE))

    def __getitem__(self, key: tuple[int, Row]) -> int:
        position, column = key
        return self._rows[position * _WIDTH + column]

    def __setitem__(self, key: tuple[int, Row], value: int) -> None:
        position, column = key
        self._rows[position * _WIDTH + column] = value

    def only_word(self, position: int, column: Row) -> int | None:
        """The word in a column that notes one, if it has always been the same."""
        word = self[position, column]
        return None if word & 1 else word

    def column(self, column: Row) -> list[int]:
        return self._rows[column:-_WIDTH:_WIDTH].tolist()
