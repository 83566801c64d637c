"""Errors in what a user gives. Most point into a file: source, object and array files alike."""

from collections.abc import Iterable
from typing import NamedTuple

from scmvm.text import printable

_SHOWN_WIDTH = 120
_BOLD, _GREEN, _PLAIN = "\x1b[1m", "\x1b[1;32m", "\x1b[0m"
_SEVERITY_COLOURS = {"error": "\x1b[1;31m", "warning": "\x1b[1;35m"}


class Diagnostic(NamedTuple):
    """Lines and columns count characters from 1. Line 0 means the file as a whole."""

    file: str
    line: int
    column: int
    message: str
    source_line: str
    severity: str = "error"

    def render(self, colour: bool = False) -> str:
        """`FILE:LINE:COLUMN: error: MESSAGE`, then the line and a caret under the column."""
        place = f"{self.file}:{self.line}:{self.column}" if self.line else self.file
        head = headline(place, self.severity, self.message, colour)
        if not self.line:
            return head
        shown, indent = _excerpt(self.source_line, self.column)
        caret = f"{_GREEN}^{_PLAIN}" if colour else "^"
        return f"{head}\n{shown}\n{indent}{caret}"

    def __str__(self) -> str:
        return self.render()


class FileError(Exception):
    """A file cannot be used. `diagnostics` says where and why."""

    def __init__(self, diagnostics: Iterable[Diagnostic]) -> None:
        self.diagnostics = tuple(diagnostics)
        super().__init__(self.diagnostics)

    def render(self, colour: bool = False) -> str:
        return "\n".join(diagnostic.render(colour) for diagnostic in self.diagnostics)

    def __str__(self) -> str:
        return self.render()


class LoadError(FileError):
    """An object file is wrong."""


class ArgumentError(ValueError):
    """The arguments or options of a run are wrong."""


def diagnostic_at(file: str, text: str, offset: int, message: str) -> Diagnostic:
    """An error at an offset into the file's text."""
    start = text.rfind("\n", 0, offset) + 1
    end = text.find("\n", offset)
    line = text[start:] if end < 0 else text[start:end]
    return Diagnostic(file, text.count("\n", 0, start) + 1, offset - start + 1, message, line)


def headline(place: str, severity: str, message: str, colour: bool = False) -> str:
    place = printable(place)
    message = "\n".join(printable(line) for line in message.split("\n"))
    if not colour:
        return f"{place}: {severity}: {message}"
    tint = _SEVERITY_COLOURS.get(severity, _BOLD)
    return f"{_BOLD}{place}:{_PLAIN} {tint}{severity}:{_PLAIN} {message}"


def closest(word: str, candidates: Iterable[str]) -> str | None:
    """The candidate that the word is most likely a misspelling of."""
    from difflib import get_close_matches

    if len(word) > 100:
        return None
    by_folded = {name.casefold(): name for name in sorted(candidates) if name != word}
    folded = word.casefold()
    if folded in by_folded:
        return by_folded[folded]
    matches = get_close_matches(folded, by_folded, n=1, cutoff=0.6)
    return by_folded[matches[0]] if matches else None


def did_you_mean(word: str, candidates: Iterable[str]) -> str:
    """The end of a message, "; did you mean 'x'?", or nothing when no candidate is close."""
    match = closest(word, candidates)
    return f"; did you mean '{match}'?" if match else ""


def _excerpt(line: str, column: int) -> tuple[str, str]:
    """The part of the line around the column, and blanks as wide as what precedes the column."""
    index = min(max(column - 1, 0), len(line))
    start = max(0, index - _SHOWN_WIDTH // 2) if len(line) > _SHOWN_WIDTH else 0
    end = start + _SHOWN_WIDTH
    before = ("..." if start else "") + printable(line[start:index])
    after = printable(line[index:end]) + ("..." if end < len(line) else "")
    return before + after, "".join(map(_blank_as_wide_as, before))


def _blank_as_wide_as(character: str) -> str:
    from unicodedata import category, east_asian_width

    if character == "\t":
        return "\t"
    if category(character) in ("Mn", "Me"):
        return ""
    return "  " if east_asian_width(character) in "WF" else " "
