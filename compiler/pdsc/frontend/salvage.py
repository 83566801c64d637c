"""As much of a checked tree as can be had from a text with errors, for editors."""

from contextlib import suppress

from pdsc.frontend.checker import check
from pdsc.frontend.context_words import mark_context_words
from pdsc.frontend.diagnostics import CompileError, Report
from pdsc.frontend.lexer import MISSING_OPERATORS, RESPELLINGS, TOKEN_TYPES, Token, tokenize
from pdsc.frontend.parser import parse
from pdsc.frontend.tree import Module

_FOREIGN = sorted((*RESPELLINGS, *MISSING_OPERATORS), key=len, reverse=True)
_ATTEMPTS = 8


def salvage(lines: list[str]) -> tuple[list[Token], Module]:
    """The tokens as they were written, and a tree in which some names may have no symbol."""
    lines = lines[:]
    tokens = _readable_tokens(lines)
    mark_context_words(tokens)
    module = _mended_tree(tokens[:], lines) if tokens else Module([], [])
    with suppress(CompileError):
        check(module, Report("", lines))
    return [_as_written(token, lines) for token in tokens[:-1]], module


def _readable_tokens(lines: list[str]) -> list[Token]:
    """It cuts a line short where the lexer gives up, as at a string that is still being typed."""
    for _ in range(_ATTEMPTS):
        try:
            return tokenize("\n".join(lines), Report("", lines))
        except CompileError as error:
            last = error.diagnostics[-1]
            lines[last.line - 1] = lines[last.line - 1][: last.column - 1]
    return []


def _mended_tree(tokens: list[Token], lines: list[str]) -> Module:
    """The parser mends the tokens also when it then gives up, so each attempt gets further."""
    for _ in range(_ATTEMPTS):
        with suppress(CompileError):
            return parse(tokens, Report("", lines))
    return Module([], [])


def _as_written(token: Token, lines: list[str]) -> Token:
    """The lexer gives `and` for `&&`, which is shorter."""
    line, start = lines[token.at.line - 1], token.at.column - 1
    if token.text in TOKEN_TYPES:
        for sign in _FOREIGN:
            if line.startswith(sign, start):
                return Token(token.type, sign, token.at)
    return token
