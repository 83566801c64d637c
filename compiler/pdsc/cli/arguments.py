"""A run's arguments, as they are written on the command line."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from pdsc.cli.exits import UsageError
from pdsc.cli.files import STANDARD_STREAM, display_name, read_text
from scmvm.errors import FileError
from scmvm.machines.model import Value
from scmvm.numerals import parse_integer
from scmvm.program import Program
from scmvm.rings import Ring, RingError, to_element
from scmvm.text import counted, normalise, plain_minus, quote

_SHOWN_PARAMETERS = 12


class Parameter(NamedTuple):
    name: str
    is_array: bool

    def __str__(self) -> str:
        return f"{self.name}[]" if self.is_array else self.name


def program_arguments(words: Sequence[str], program: Program) -> list[Value]:
    parameters = [Parameter(name, length is not None) for name, _, length in program.inputs]
    return parse_arguments(words, parameters, program.ring)


def parse_arguments(
    words: Sequence[str], parameters: Sequence[Parameter], ring: Ring | None = None
) -> list[Value]:
    """A value or a list for each of main's parameters; else UsageError, or FileError for @FILE."""
    words = _rejoined(words)
    shown = [*map(str, parameters[:_SHOWN_PARAMETERS])]
    if len(shown) < len(parameters):
        shown.append("...")
    signature = f"main({', '.join(shown)})"
    if len(words) != len(parameters):
        raise UsageError(_wrong_count(words, parameters, signature))
    values: list[Value] = []
    for word, (name, is_array) in zip(words, parameters, strict=True):
        what = f"argument {name} of {signature}"
        values.append(_parse_array(word, what) if is_array else parse_value(word, ring, what))
    return values


def parse_value(word: str, ring: Ring | None, what: str) -> Value:
    """An integer, or an element of the ring. `what` begins the message if it is neither."""
    text = plain_minus(normalise(word)).strip()
    try:
        return parse_integer(text) if ring is None else to_element(ring, text)
    except RingError as error:
        raise UsageError(f"{what}: {error}") from None
    except ValueError:
        raise UsageError(
            f"{what}: expected a whole number, not {quote(word)}{_advice(text)}"
        ) from None


def _advice(text: str) -> str:
    if text.startswith(("[", "@")):
        return ", which is an array"
    if re.fullmatch(r"[-+]?[0-9]{1,3}([, ][0-9]{3})+", text):
        return "; group digits with _, as in 1_000"
    if text.startswith("-") and text[1:2].isalpha():
        return ", which is not an option either"
    return ""


def _parse_array(word: str, what: str) -> list[int]:
    from pdsc.cli.array_files import parse_array

    if word.startswith("@") or word == STANDARD_STREAM:
        path = word.removeprefix("@")
        if not path:
            raise UsageError(f"{what}: a file's name must follow the @, as in @numbers.txt")
        return parse_array(read_text(path), display_name(path))
    text = normalise(word).strip()
    if not text.startswith("["):
        raise UsageError(f"{what}: expected an array such as [3,1,2] or @FILE, not {quote(word)}")
    try:
        return parse_array(text, what)
    except FileError as error:
        raise UsageError(f"{what}: in {quote(word)}, {error.diagnostics[0].message}") from None


def _rejoined(words: Sequence[str]) -> list[str]:
    """The shell splits an unquoted [3, 1, 2] into three words."""
    groups: list[list[str]] = []
    depth = 0
    for word in words:
        if depth <= 0:
            groups.append([])
            depth = 0
        groups[-1].append(word)
        if groups[-1][0].startswith("["):
            depth += word.count("[") - word.count("]")
    return [" ".join(group) for group in groups]


def _wrong_count(words: Sequence[str], parameters: Sequence[Parameter], signature: str) -> str:
    wanted = counted(len(parameters), "argument") if parameters else "no arguments"
    given = {0: "none was", 1: "1 was"}.get(len(words), f"{len(words)} were")
    message = f"{signature} takes {wanted}, but {given} given"
    if stray := next((word for word in words if re.fullmatch("-[A-Za-z]+", word)), None):
        return f"{message}; {quote(stray)} is not an option"
    if any(parameter.is_array for parameter in parameters):
        return f"{message}; write an array as [3,1,2] or @FILE"
    return message
