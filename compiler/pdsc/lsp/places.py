"""The compiler counts characters from 1. The protocol counts from 0, in the client's code units."""

from lsprotocol import types

from pdsc.editing.readings import Span

_CODECS = {"utf-8": ("utf-8", 1), "utf-16": ("utf-16-le", 2), "utf-32": ("utf-32-le", 4)}


class Places:
    def __init__(self, lines: list[str], encoding: str, has_byte_order_mark: bool) -> None:
        self.lines, (self._codec, self._unit) = lines, _CODECS[encoding]
        self._mark = "\ufeff" * has_byte_order_mark  # which the compiler drops

    def _line(self, number: int) -> tuple[str, str]:
        return self._mark * (number == 1), "".join(self.lines[number - 1 : number])

    def _width(self, text: str) -> int:
        return len(text.encode(self._codec, "surrogatepass")) // self._unit

    def position(self, line: int, column: int) -> types.Position:
        mark, text = self._line(line)
        return types.Position(line - 1, self._width(mark + text[: column - 1]))

    def range(self, span: Span) -> types.Range:
        line, column, length = span
        return types.Range(self.position(line, column), self.position(line, column + length))

    def place(self, position: types.Position) -> tuple[int, int]:
        mark, text = self._line(position.line + 1)
        left, column = position.character - self._width(mark), 1
        for character in text:
            if (left := left - self._width(character)) < 0:
                break
            column += 1
        return position.line + 1, column
