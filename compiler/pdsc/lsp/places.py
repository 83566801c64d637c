"""The compiler counts characters from 1. The protocol counts from 0, in the client's code units."""

from lsprotocol import types

from pdsc.editing.readings import Span

# For each encoding, Python's codec and the bytes in a code unit.
_CODECS = {"utf-8": ("utf-8", 1), "utf-16": ("utf-16-le", 2), "utf-32": ("utf-32-le", 4)}


class Places:
    def __init__(self, lines: list[str], encoding: str, has_byte_order_mark: bool) -> None:
        self._lines = lines
        self._codec, self._unit = _CODECS[encoding]
        self._has_byte_order_mark = has_byte_order_mark

    def _line(self, number: int) -> str:
        return self._lines[number - 1] if 1 <= number <= len(self._lines) else ""

    def _margin(self, line: int) -> int:
        """The compiler drops a byte order mark, but the client counts it."""
        return self._width("\ufeff") if line == 1 and self._has_byte_order_mark else 0

    def _width(self, text: str) -> int:
        return len(text.encode(self._codec, "surrogatepass")) // self._unit

    def position(self, line: int, column: int) -> types.Position:
        before = self._line(line)[: column - 1]
        return types.Position(line - 1, self._margin(line) + self._width(before))

    def range(self, span: Span) -> types.Range:
        line, column, length = span
        return types.Range(self.position(line, column), self.position(line, column + length))

    def place(self, position: types.Position) -> tuple[int, int]:
        line, column = position.line + 1, 1
        units = self._margin(line)
        for character in self._line(line):
            units += self._width(character)
            if units > position.character:
                break
            column += 1
        return line, column
