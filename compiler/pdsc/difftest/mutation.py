"""Small changes to a program that people wrote, which lead where the generator does not."""

import re
from collections.abc import Sequence
from random import Random

from pdsc.frontend import analyse, tree
from pdsc.frontend.diagnostics import CompileError
from pdsc.frontend.printer import format_module

_FAMILIES = (
    ("<", "<=", ">", ">=", "==", "!="),
    ("+", "-", "*", "/", "%"),
    ("+=", "-=", "*=", "="),
    ("and", "or", "==>"),
    ("..", "..="),
    ("forall", "exists"),
    ("break", "continue"),
    ("min", "max"),
    ("factorial", "fib", "fusc"),
    ("gcd", "power"),
    ("if", "while"),
)
_TOKEN = re.compile(r"==>|\.\.=?|[-+*/<>=!]=|\w+|[-+*/%<>]")
_SCALAR_NAME = re.compile(r"\b[a-z]\w*\b(?! ?[(\[])")
_MOST_DIGITS = 99
_ATTEMPTS = 200


def with_another_token(text: str, random: Random) -> str:
    token = random.choice(list(_TOKEN.finditer(text)))
    other = random.choice(_alternatives(token[0], text))
    return text[: token.start()] + other + text[token.end() :]


def _alternatives(word: str, text: str) -> Sequence[str]:
    for family in _FAMILIES:
        if word in family:
            return family
    if word.isascii() and word.isdigit() and len(word) <= _MOST_DIGITS:
        return [str(int(word) + 1), str(abs(int(word) - 1)), "0"]
    return [*_SCALAR_NAME.findall(text), f"({word} + 1)"]


def with_another_line(text: str, random: Random) -> str:
    """One statement is dropped, repeated or moved."""
    lines = text.split("\n")
    simple = [index for index, line in enumerate(lines) if line.endswith(";")] or [0]
    place = random.choice(simple)
    line = lines[place]
    if random.random() < 0.6:
        del lines[place]
    if random.random() < 0.7:
        lines.insert(random.choice(simple), line)
    return "\n".join(lines)


def mutant(module: tree.Module, random: Random, changes: int) -> str:
    """A valid program. It has fewer changes only if no more can be found."""
    text = format_module(module)
    for _ in range(_ATTEMPTS):
        change = with_another_token if random.random() < 0.7 else with_another_line
        try:
            changed = format_module(analyse(change(text, random)))
        except CompileError:
            continue
        if changed != text:
            text = changed
            changes -= 1
        if not changes:
            break
    return text
