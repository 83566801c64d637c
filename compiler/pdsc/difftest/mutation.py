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
    ("if", "while"),
)
_TOKEN = re.compile(r"==>|\.\.=?|[-+*/<>=!]=|\w+|[-+*/%<>]")
_ATTEMPTS = 200


def with_another_token(text: str, random: Random) -> str:
    token = random.choice(list(_TOKEN.finditer(text)))
    word, names = token[0], re.findall(r"\b[a-z]\w*\b(?! ?[(\[])", text)
    others: Sequence[str] = [*names, f"({word} + 1)"]
    if word.isascii() and word.isdigit() and len(word) < 100:
        others = [str(int(word) + 1), str(abs(int(word) - 1)), "0"]
    others = next((each for each in _FAMILIES if word in each), others)
    return text[: token.start()] + random.choice(others) + text[token.end() :]


def with_another_line(text: str, random: Random) -> str:
    """One statement is dropped, repeated or moved."""
    lines = text.split("\n")
    simple = [index for index, line in enumerate(lines) if line.endswith(";")] or [0]
    line = lines[place := random.choice(simple)]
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
        changes, text = changes - (changed != text), changed
        if not changes:
            break
    return text
