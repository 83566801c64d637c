"""A .pds file, as the front end reads it."""

import re
from collections.abc import Hashable, Iterator
from functools import cached_property

from pdsc.editing.readings import Reading, Span, Word
from pdsc.frontend import analyse, tree
from pdsc.frontend.diagnostics import CompileError
from pdsc.frontend.lexer import Token
from pdsc.frontend.limits import MAX_SOURCE_CHARACTERS
from pdsc.frontend.salvage import WORDS, salvage
from pdsc.frontend.walking import declared_names, walk
from scmvm.objectfile.writer import format_code
from scmvm.program import Program

_Meaning = tuple[str, Hashable, bool, str]  # the last four fields of a Word, but for its text


class SourceReading(Reading):
    def _read(self) -> None:
        self.module: tree.Module | None = None
        try:
            self.module = analyse(self.text, self.name)
            self.diagnostics = self.module.warnings
        except CompileError as error:
            self.diagnostics = list(error.diagnostics)
        is_readable = len(self.text) <= MAX_SOURCE_CHARACTERS
        tokens, self.tree = salvage(self.lines if is_readable else [""])
        meanings = dict(self._meanings())
        words = [self._word(token, meanings.get(token.at)) for token in tokens]
        self.words = sorted([*words, *self._comments(words)], key=lambda word: word.span)

    def _meanings(self) -> Iterator[tuple[tree.Position, _Meaning]]:
        for item in (*self.tree.globals, *self.tree.procedures):
            owner = item.name if isinstance(item, tree.Procedure) else ""
            nodes = list(walk(item, with_clauses=True))
            declared = {name.at for node in nodes for name in declared_names(node)}
            parameters = [node.name for node in nodes if isinstance(node, tree.Parameter)]
            taken = {getattr(name, "symbol", None) for name in parameters}
            for node in nodes:
                if isinstance(node, tree.Procedure):
                    yield node.at, ("function", node.name, True, "")
                elif isinstance(node, tree.Call):
                    yield node.at, ("function", node.callee, False, owner)
                elif isinstance(node, tree.Name) and (symbol := getattr(node, "symbol", None)):
                    kind = "parameter" if symbol in taken else "variable"
                    kind = "constant" if symbol.kind == "constant" else kind
                    yield node.at, (kind, symbol, node.at in declared, owner)

    def _word(self, token: Token, meaning: _Meaning | None) -> Word:
        span = Span(*token.at, len(token.text))
        if meaning and token.type == "NAME":
            return Word(span, meaning[0], token.text, *meaning[1:])
        kind = {"NAME": "variable", "NUMBER": "number", "STRING": "string"}.get(token.type)
        return Word(span, kind or ("keyword" if token.text.isalpha() else "operator"), token.text)

    def _comments(self, words: list[Word]) -> Iterator[Word]:
        """They are what the lexer leaves out."""
        lines = [list(line) for line in self.lines]
        for line, column, length in (word.span for word in words):
            lines[line - 1][column - 1 : column - 1 + length] = "\n" * length
        for number, characters in enumerate(lines if words else (), 1):
            for found in re.finditer(r"\S(?:.*\S)?", "".join(characters)):
                yield Word(Span(number, found.start() + 1, len(found[0])), "comment", found[0])

    @cached_property
    def program(self) -> Program | None:
        from pdsc.pipeline import Options, compile_tree

        return compile_tree(self.module, Options()) if self.module else None

    def hover(self, line: int) -> list[str]:
        if not (self.program and self.program.debug):
            return []
        origins, code = self.program.debug.origins, format_code(self.program)
        found = [f"{n:>4}  {text}" for n, text in enumerate(code) if origins[n].line == line]
        return [f"{self.program.machine.name}, at -O2:", *found] if found else []

    def completions(self, line: int, column: int) -> dict[str, str]:
        earlier = [each.name for each in self.tree.procedures if each.at <= (line, column)]
        found = dict.fromkeys(WORDS, "keyword")
        for word in self.words:
            is_in_scope = [word.owner] == earlier[-1:] and word.span < (line, column)
            if word.is_declaration and (is_in_scope or not word.owner):
                found[word.text] = word.kind
        return found
