"""A cursor over an object file. Spaces and comments may stand between any two tokens."""

import re
from typing import Any, Protocol

from scmvm.text import plain_minus, quote

# Any character beyond ASCII counts as a letter, so that every source name is also a label.
NAME_START = r"[^\x00-@\[-^`{-\x7f]"
NAME = NAME_START + r"[^\x00-\-/:-@\[-^`{-\x7f]*"

PROGRAM_NAME = rf"{NAME}(?:-\w+)*"  # as the library's Fib-macro
_BLANK = re.compile(r"[ \t\n]*(?:::.*[ \t\n]*)*")


class Mistake(Exception):
    """What is wrong at an offset. Of two readings that fail, the one that reached further wins."""

    def __init__(self, offset: int, message: str, reach: int | None = None) -> None:
        self.offset = offset
        self.message = message
        self.reach = offset if reach is None else reach


class FinalMistake(Exception):
    """A mistake in a definition. No other reading of the place that uses it can do better."""

    def __init__(self, mistake: Mistake) -> None:
        self.mistake = mistake


class Names(Protocol):
    """What `.let` has named."""

    def __contains__(self, name: str, /) -> bool: ...

    def meaning(self, name: str, offset: int) -> tuple[str, Any] | None:
        """Its kind ("number", "cell" or "program") and its value. The offset is that of a use."""


class Scanner:
    """`at` is the start of the next token, and `last` the end of the one before it."""

    def __init__(self, text: str) -> None:
        self.names: Names | None = None
        self.verbatim = text
        self.text = plain_minus(text)
        self.end = len(text)
        self.at = self.last = 0
        self.move_to(0)

    def move_to(self, offset: int) -> None:
        blank = _BLANK.match(self.text, offset, self.end)
        self.last = offset
        self.at = blank.end() if blank else offset

    def confine(self, end: int) -> None:
        """Look no further than this offset: a directive stops at the end of its line."""
        self.end = end
        self.move_to(self.last)

    def line_end(self, offset: int) -> int:
        found = self.text.find("\n", offset)
        return len(self.text) if found < 0 else found

    def at_end(self) -> bool:
        return self.at >= self.end

    def on_new_line(self) -> bool:
        return self.last == 0 or self.text.find("\n", self.last, self.at) >= 0

    def sees(self, literal: str | tuple[str, ...]) -> bool:
        return self.text.startswith(literal, self.at, self.end)

    def take(self, literal: str) -> bool:
        found = self.text.startswith(literal, self.at, self.end)
        if found:
            self.move_to(self.at + len(literal))
        return found

    def peek(self, pattern: str) -> re.Match[str] | None:
        # Patterns are compiled on first use: most files need few of them.
        return re.compile(pattern).match(self.text, self.at, self.end)

    def match(self, pattern: str) -> re.Match[str] | None:
        found = self.peek(pattern)
        if found:
            self.move_to(found.end())
        return found

    def sees_named(self, kind: str) -> bool:
        return self._named(kind) is not None

    def take_named(self, kind: str) -> Any:
        """The value of the next name if `.let` has made it one of this kind, else None."""
        named = self._named(kind)
        if named is None:
            return None
        end, value = named
        self.move_to(end)
        return value

    def _named(self, kind: str) -> tuple[int, Any] | None:
        """Where the next name ends, and its value, if it is of this kind."""
        if self.names is None:
            return None
        found = self.peek(PROGRAM_NAME if kind == "program" else NAME)
        if found is None:
            return None
        match self.names.meaning(found[0], self.at):
            case (own_kind, value) if own_kind == kind:
                return found.end(), value
        return None

    def expect(self, literal: str) -> None:
        if not self.take(literal):
            raise self.expected(f"'{literal}'")

    def expected(self, what: str, advice: str = "") -> Mistake:
        if self.at_end() or self.on_new_line():
            return Mistake(self.last, f"expected {what} before the end of the line", self.at)
        return Mistake(self.at, f"expected {what}, found {quote(self.word())}{advice}")

    def word(self) -> str:
        """The next token, roughly, for a message."""
        found = self.peek(rf"{NAME}|[0-9]+|[:=<>]+|.")
        return found[0] if found else ""
