"""Where the parser got stuck, and the ways to mend the tokens so that it can go on."""

from collections.abc import Sequence
from typing import NamedTuple

from pdsc.frontend.lexer import END, Token, token_for
from pdsc.frontend.tree import Position

BOUNDARIES = (";", "{", "}")
LONGEST_NAME_SHOWN = 40
_DEEPEST_INDENT = 200


class Repair(NamedTuple):
    """An error, and new tokens for `tokens[start:stop]`."""

    at: Position
    message: str
    start: int
    stop: int
    replacement: list[Token]
    is_faithful: bool  # the tokens now say what the author meant, so checking them makes sense


class Situation:
    def __init__(
        self, tokens: list[Token], index: int, expected: frozenset[str], lines: Sequence[str]
    ) -> None:
        self.tokens = tokens
        self.index = index
        self.expected = expected
        self.lines = lines
        self.token = tokens[index]
        self.previous = tokens[max(index - 1, 0)]
        self.start = index  # of the statement or header
        while self.start and tokens[self.start - 1].type not in BOUNDARIES:
            self.start -= 1
        self.first = tokens[self.start]
        self.procedure_start = max(index - 1, 0)
        while self.procedure_start and tokens[self.procedure_start].type != "proc":
            self.procedure_start -= 1
        kinds = [token.type for token in tokens[self.procedure_start : index]]
        self.open_blocks = kinds.count("{") - kinds.count("}")

    def text(self, index: int) -> str:
        return self.tokens[index].text if 0 <= index < len(self.tokens) else ""

    def type(self, index: int) -> str:
        return self.tokens[index].type if 0 <= index < len(self.tokens) else END

    @property
    def starts_line(self) -> bool:
        return self.token.at.line > self.previous.at.line

    def replace(self, index: int, message: str, words: str, count: int = 1) -> Repair:
        at = self.tokens[index].at
        replacement = [token_for(word, at) for word in words.split()]
        return Repair(at, message, index, index + count, replacement, True)

    def insert(self, index: int, message: str, word: str) -> Repair:
        """The error points just past the token before `index`, where `word` belongs."""
        at = self.tokens[index - 1].end
        token = token_for(word, Position(at.line, at.column - len(word)))  # it takes no room
        return Repair(at, message, index, index, [token], True)

    def drop(self, message: str, at: Position | None = None) -> Repair:
        """Give up on the statement, but keep its block, if it has one, to look for errors there."""
        at = at or self.token.at
        ends: tuple[str, ...] = ("proc", END)
        if self.open_blocks:
            ends += BOUNDARIES if self.first.type != "for" else ("{", "}")
        elif self.first.type in ("var", "const"):
            ends += (";",)
        elif self.first.type == "proc":
            ends += ("{",)
        stop = max(self.index, self.start + 1) if self.first.type != END else self.index
        if self.type(stop) == "proc" and stop == self.index and not self.starts_line:
            stop += 1  # a stray word, not the next procedure
        while self.type(stop) not in ends:
            stop += 1
        header = []
        if self.type(stop) == ";":
            stop += 1
        elif self.type(stop) == "{":
            header = [token_for("if", at), token_for("true", at)]
            if not self.open_blocks:
                name = Token("NAME", "_", at, "_")
                header = [token_for("proc", at), name, token_for("(", at), token_for(")", at)]
        return Repair(at, message, self.start, stop, header, False)

    def unclosed_block(self) -> tuple[Token, int]:
        """The `{` that lacks its `}`, and the index where that belongs, going by indentation."""
        blocks: list[tuple[int, int]] = []  # where each opens, and the indent of its header
        guess = None
        header = self.procedure_start
        for index in range(self.procedure_start, self.index):
            token, before = self.tokens[index], self.tokens[index - 1]
            if before.type in BOUNDARIES:
                header = index
                if blocks and not guess and token.at.line > before.at.line:
                    opening, indent = blocks[-1]
                    if index > opening + 1 and self._looks_outside(token, before, opening, indent):
                        guess = self.tokens[opening], index
            if token.type == "{":
                blocks.append((index, self._indent(self.tokens[header])))
            elif token.type == "}":
                blocks.pop()
        if guess and self.type(guess[1]) != "else":
            return guess
        return self.tokens[blocks[-1][0]], self.index

    def _looks_outside(self, token: Token, before: Token, opening: int, indent: int) -> bool:
        """Of the block that opens at that index, under a header with that indent."""
        body = self.tokens[opening + 1]
        is_laid_out = self._indent(body) > indent or body.at.line == before.at.line
        if not is_laid_out:
            return False
        if token.type == "}":
            return self._indent(token) < indent
        return self._indent(token) <= indent

    def _indent(self, token: Token) -> int:
        line = self.lines[token.at.line - 1][:_DEEPEST_INDENT].expandtabs(4)
        return len(line) - len(line.lstrip())
