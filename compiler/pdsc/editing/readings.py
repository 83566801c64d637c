"""What is common to source and object files. Lines and columns count characters from 1."""

import re
from abc import ABC, abstractmethod
from collections.abc import Hashable, Iterator
from typing import NamedTuple

from scmvm.errors import Diagnostic
from scmvm.text import normalise

KINDS = (
    *("keyword", "comment", "string", "number", "operator"),
    *("function", "parameter", "variable", "constant", "label", "macro"),
)
# The ways in which messages give advice: what to write, and what it replaces if they say.
_ADVICE = (
    r"write '(?P<new>[^']+)' instead of '(?P<old>[^']+)'",
    r"with '(?P<new>[^']+)', not '(?P<old>[^']+)'",
    r"did you mean '(?P<new>[^']+)'",
    r"write '(?P<new>[^']+)'",
    r"^missing '(?P<new>[^']+)'(?P<old>)",
    r"ends with no '(?P<old>[^']+)'(?P<new>)",
)


class Span(NamedTuple):
    line: int
    column: int
    length: int

    def holds(self, line: int, column: int) -> bool:
        """A cursor just past a word is still on it."""
        return line == self.line and self.column <= column <= self.column + self.length


class Word(NamedTuple):
    span: Span
    kind: str
    text: str
    meaning: Hashable = None  # the same for all the uses of one declaration
    is_declaration: bool = False
    owner: str = ""  # the procedure that it is in


class Edit(NamedTuple):
    span: Span
    text: str


class Refusal(Exception):
    """An edit that would change what the program means."""


class Reading(ABC):
    """It is as useful as it can be on a text that has errors."""

    def __init__(self, text: str, name: str) -> None:
        self.name, self.text = name, normalise(text)
        self.lines = self.text.split("\n")
        self.diagnostics: list[Diagnostic] = []
        self.words: list[Word] = []  # in order
        self._read()

    @abstractmethod
    def _read(self) -> None: ...

    @abstractmethod
    def hover(self, line: int) -> list[str]: ...

    @abstractmethod
    def completions(self, line: int, column: int) -> dict[str, str]:
        """The kind of each word that may stand here."""

    def span_of(self, diagnostic: Diagnostic) -> Span:
        line, column = max(diagnostic.line, 1), max(diagnostic.column, 1)
        starting = (word.span for word in self.words if word.span[:2] == (line, column))
        return next(starting, Span(line, column, int(column <= len(diagnostic.source_line))))

    def uses(self, line: int, column: int) -> list[Word]:
        """Of the name at this place, with its declaration."""
        here = [word for word in self.words if word.meaning and word.span.holds(line, column)]
        return [word for word in self.words if here and word.meaning == here[-1].meaning]

    def edited(self, edits: list[Edit]) -> "Reading":
        lines = self.lines[:]
        for (line, column, length), text in sorted(edits, reverse=True):
            old = lines[line - 1]
            lines[line - 1] = old[: column - 1] + text + old[column - 1 + length :]
        return type(self)("\n".join(lines), self.name)

    def _errors(self) -> list[Diagnostic]:
        return [each for each in self.diagnostics if each.severity == "error"]

    def _shape(self) -> list[int]:
        """Which names are the same."""
        numbers: dict[Hashable, int] = {}
        return [numbers.setdefault(word.meaning, len(numbers)) for word in self.words]

    def rename(self, line: int, column: int, new: str) -> list[Edit]:
        uses = self.uses(line, column)
        if not any(word.is_declaration for word in uses):
            raise Refusal("there is no declared name here")
        edits = [Edit(word.span, new) for word in uses]
        after = self.edited(edits)
        if len(after._errors()) > len(self._errors()):
            raise Refusal(f"with that name: {after._errors()[0].message}")
        if after._shape() != self._shape():
            raise Refusal(f"'{new}' would then be taken for another name")
        return edits

    def fixes(self, diagnostic: Diagnostic) -> Iterator[tuple[str, Edit]]:
        """The message's own advice, with a title, if following it does remove the message."""
        span = self.span_of(diagnostic)
        for pattern in _ADVICE:
            if found := re.search(pattern, diagnostic.message):
                new, old = found["new"], found.groupdict().get("old")
                edit = Edit(span if old is None else span._replace(length=len(old)), new)
                messages = (each.message for each in self.edited([edit]).diagnostics)
                own = [each.message for each in self.diagnostics].count(diagnostic.message)
                if sum(each == diagnostic.message for each in messages) < own:
                    yield f"Write '{new}'" if new else f"Remove '{old}'", edit
                    return
