"""Lines and comments that the verifier can read."""

import re
import textwrap
from collections.abc import Iterable, Iterator

from pdsc.mizar.limits import LINE_LENGTH

# Where a line may break, best first. No symbol of the vocabularies spans one of these.
_AFTER_CONJUNCT = re.compile(r"(?<= &) ")
_AT_SPACE = re.compile(r" ")
_WITHIN_TERM = re.compile(r"(?<=,)|(?=\+)|(?<=\()(?=\()")


def wrap(text: str) -> str:
    return "\n".join(piece for line in text.split("\n") for piece in _wrap_line(line))


def comment(text: str) -> str:
    """The text as ASCII comment lines. It keeps no `$`, since `::$` starts a pragma."""
    plain = "".join(c if " " <= c <= "~" and c != "$" else _escaped(c) for c in text)
    return textwrap.fill(plain, LINE_LENGTH, initial_indent=":: ", subsequent_indent="::   ")


def conjunction(facts: Iterable[str]) -> str:
    return " & ".join(facts)


def by(*references: str) -> str:
    """The justification that cites each of these once; nothing if there are none."""
    return " by " + ",".join(dict.fromkeys(references)) if references else ""


def _escaped(character: str) -> str:
    return f"\\u{{{ord(character):x}}}"


def _wrap_line(line: str) -> Iterator[str]:
    margin, start = "", 0
    hanging = " " * (len(line) - len(line.lstrip()) + 4)
    while len(margin) + len(line) - start > LINE_LENGTH:
        last = start + LINE_LENGTH - len(margin)
        end, resume = _last_break(line, start + len(hanging) - len(margin), last)
        yield margin + line[start:end]
        margin, start = hanging, resume
    yield margin + line[start:]


def _last_break(line: str, first: int, last: int) -> tuple[int, int]:
    middle = (first + last) // 2
    for pattern, earliest in (_AFTER_CONJUNCT, middle), (_AT_SPACE, first), (_WITHIN_TERM, first):
        found = pattern.finditer(line, earliest + 1, last + 1)
        if breaks := [match.span() for match in found if match.start() <= last]:
            return breaks[-1]
    raise ValueError(f"no place to break the line at {line[first:last]!r}")
