"""The program as the interpreter reads it, with the profile that it writes: a Row a position."""

from array import array
from collections.abc import Sequence

from scmvm.limits import SMALL
from scmvm.native.bounds import ANY_WORD, Bounds
from scmvm.native.layout import Row, address_of
from scmvm.native.microcode import NO_BASE, Micro, Op, Operand
from scmvm.native.words import word_for

LOWEST = (Row.X_LOWEST, Row.Y_LOWEST)  # by the operand's index
LEAST = (Row.X_LEAST, Row.Y_LEAST)

_WIDTH = len(Row)
_BLANKS = {
    **dict.fromkeys(LOWEST, SMALL),
    **dict.fromkeys((*LEAST, Row.DROP_LEAST), ANY_WORD.high),
    **dict.fromkeys((Row.X_GREATEST, Row.Y_GREATEST, Row.DROP_GREATEST), ANY_WORD.low),
}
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

    def seen(self, position: int, least: Row) -> Bounds:
        """The pair that starts at this column. It is empty until a word has been noted."""
        index = position * _WIDTH + least
        return Bounds(self._rows[index], self._rows[index + 1])

    def only_word(self, position: int, least: Row) -> int | None:
        """The word that such a pair has noted, if it was small and has always been the same."""
        low, high = self.seen(position, least)
        return low if low == high and low % 2 == 0 else None

    def column(self, column: Row) -> list[int]:
        return self._rows[column:-_WIDTH:_WIDTH].tolist()
