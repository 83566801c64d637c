"""What is common to source and object files. Lines and columns count characters from 1."""

import re
from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Hashable, Iterator
from typing import NamedTuple

from scmvm.errors import Diagnostic
from scmvm.text import normalise

KINDS = (
    "keyword",
    "comment",
    "string",
    "number",
    "operator",
    "function",
    "parameter",
    "variable",
    "constant",
    "label",
    "macro",
)
# The ways in which messages give advice: what to write, and what it replaces if they say.
_ADVICE = (
    r"write '(?P<new>[^']+)' instead of '(?P<old>[^']+)'",
    r"with '(?P<new>[^']+)', not '(?P<old>[^']+)'",
    r"did you mean '(?P<new>[^']+)'",
    r"no '(?P<old>[^']+)'; write '\w+(?P<new> [^']+);'",
    r"write '(?P<new>[^']+)'",
    r"write (?P<new>\d+)$",
    r"'(?P<old>[^']+)'; remove it(?P<new>)",
    r"remove (?:this )?'(?P<old>[^']+)'(?P<new>)",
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
        self.name = name
        self.text = normalise(text)
        self.lines = self.text.split("\n")
        self.diagnostics: list[Diagnostic] = []
        self.words: list[Word] = []  # in order
        self._read()

    @abstractmethod
    def _read(self) -> None: ...

    @abstractmethod
    def hover(self, line: int) -> list[str]: ...

    def explain(self, line: int, column: int) -> list[str]:
        """What the word at this place means, if there is something to say."""
        return []

    @abstractmethod
    def completions(self, line: int, column: int) -> dict[str, str]:
        """The kind of each word that may stand here."""

    def span_of(self, diagnostic: Diagnostic) -> Span:
        line, column = max(diagnostic.line, 1), max(diagnostic.column, 1)
        for word in self.words:
            if (word.span.line, word.span.column) == (line, column):
                return word.span
        is_past_the_end = column > len(diagnostic.source_line)
        return Span(line, column, 0 if is_past_the_end else 1)

    def uses(self, line: int, column: int) -> list[Word]:
        """Of the name at this place, with its declaration."""
        here = [word for word in self.words if word.meaning and word.span.holds(line, column)]
        if not here:
            return []
        return [word for word in self.words if word.meaning == here[-1].meaning]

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

    def renamable(self, line: int, column: int) -> Span:
        uses = self.uses(line, column)
        if not any(word.is_declaration for word in uses):
            raise Refusal("there is no declared name here")
        return next(word.span for word in uses if word.span.holds(line, column))

    def rename(self, line: int, column: int, new: str) -> list[Edit]:
        self.renamable(line, column)  # which refuses what is no declared name
        edits = [Edit(word.span, new) for word in self.uses(line, column)]
        after = self.edited(edits)
        if len(after._errors()) > len(self._errors()):
            raise Refusal(f"with that name: {after._errors()[0].message}")
        if after._shape() != self._shape():
            raise Refusal(f"'{new}' would then be taken for another name")
        return edits

    def fixes(self, diagnostic: Diagnostic) -> Iterator[tuple[str, Edit]]:
        """The message's own advice, with a title, if following it does mend that place."""
        span = self.span_of(diagnostic)
        for pattern in _ADVICE:
            found = re.search(pattern, diagnostic.message)
            if not found:
                continue
            new, old = found["new"], found.groupdict().get("old")
            replaced = span if old is None else span._replace(length=len(old))
            edit = self._spaced(replaced, new)
            if self._mends(edit, diagnostic):
                title = f"Write '{new.strip()}'" if new else f"Remove '{old}'"
                yield title, edit
                return

    def _spaced(self, span: Span, text: str) -> Edit:
        """`not` for the `!` of `!x` must not run into the name."""
        line, start = self.lines[span.line - 1], span.column - 1
        if _run_together(line[:start], text):
            text = " " + text
        if _run_together(text, line[start + span.length :]):
            text += " "
        return Edit(span, text)

    def _mends(self, edit: Edit, diagnostic: Diagnostic) -> bool:
        """Errors further off may only have been hidden by this one."""
        edited = self.edited([edit])
        before = Counter(each.message for each in self.diagnostics)
        after = Counter(each.message for each in edited.diagnostics)
        written = edit.span._replace(length=len(edit.text))
        return after[diagnostic.message] < before[diagnostic.message] and not any(
            written.holds(each.line, each.column) and after[each.message] > before[each.message]
            for each in edited._errors()
        )


def _run_together(left: str, right: str) -> bool:
    return re.fullmatch(r"\w\w", left[-1:] + right[:1]) is not None
