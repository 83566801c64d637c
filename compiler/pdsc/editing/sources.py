"""A .pds file, as the front end reads it."""

import re
from collections.abc import Hashable, Iterator
from functools import cached_property
from typing import NamedTuple

from pdsc.editing.glossary import GLOSSARY
from pdsc.editing.readings import Reading, Span, Word
from pdsc.frontend import analyse, tree
from pdsc.frontend.context_words import FUNCTIONS, SPECIAL_WORDS
from pdsc.frontend.definitions import obstacles
from pdsc.frontend.diagnostics import CompileError
from pdsc.frontend.lexer import TOKEN_TYPES, Token
from pdsc.frontend.limits import MAX_SOURCE_CHARACTERS
from pdsc.frontend.printer import format_clause, signature
from pdsc.frontend.salvage import salvage
from pdsc.frontend.walking import declared_names, has_clauses, walk
from scmvm.objectfile.writer import format_code
from scmvm.program import Program

_KINDS_OF_TOKEN = {"NAME": "variable", "NUMBER": "number", "STRING": "string"}
_OWN_WORDS = {
    **dict.fromkeys(filter(str.isalpha, TOKEN_TYPES), "keyword"),
    **dict.fromkeys(SPECIAL_WORDS, "keyword"),
    **dict.fromkeys((*FUNCTIONS, "len"), "function"),
}


class _Name(NamedTuple):
    """What the tree tells of a name. The fields are those of a Word."""

    kind: str
    meaning: Hashable
    is_declaration: bool
    owner: str


class SourceReading(Reading):
    def _read(self) -> None:
        is_readable = len(self.text) <= MAX_SOURCE_CHARACTERS
        tokens, self.tree = salvage(self.lines if is_readable else [""])
        self.module: tree.Module | None = None
        try:
            # A file with clauses may be there only to be proved.
            self.module = analyse(self.text, self.name, needs_main=not has_clauses(self.tree))
            self.diagnostics = self.module.warnings
        except CompileError as error:
            self.diagnostics = list(error.diagnostics)
        names = dict(self._names())
        words = [_word(token, names.get(token.at)) for token in tokens]
        self.words = sorted([*words, *self._comments(words)], key=lambda word: word.span)

    def _names(self) -> Iterator[tuple[tree.Position, _Name]]:
        for item in (*self.tree.globals, *self.tree.procedures):
            owner = item.name if isinstance(item, tree.Procedure) else ""
            nodes = list(walk(item, with_clauses=True))
            declared = {name.at for node in nodes for name in declared_names(node)}
            # In a broken text, a name may have been given no symbol.
            parameters = {
                getattr(node.name, "symbol", None)
                for node in nodes
                if isinstance(node, tree.Parameter)
            }
            for node in nodes:
                if isinstance(node, tree.Procedure):
                    yield node.at, _Name("function", node.name, is_declaration=True, owner="")
                elif isinstance(node, tree.Call):
                    yield node.at, _Name("function", node.callee, is_declaration=False, owner=owner)
                elif isinstance(node, tree.Length):
                    yield node.at, _Name("function", "len", is_declaration=False, owner=owner)
                elif isinstance(node, tree.Name) and (symbol := getattr(node, "symbol", None)):
                    if symbol.kind == "constant":
                        kind = "constant"
                    else:
                        kind = "parameter" if symbol in parameters else "variable"
                    yield node.at, _Name(kind, symbol, node.at in declared, owner)

    def _comments(self, words: list[Word]) -> Iterator[Word]:
        """They are what the lexer leaves out, so each word is blanked with line breaks."""
        if not words:
            return
        lines = [list(line) for line in self.lines]
        for line, column, length in (word.span for word in words):
            lines[line - 1][column - 1 : column - 1 + length] = "\n" * length
        for number, characters in enumerate(lines, 1):
            for found in re.finditer(r"\S(?:.*\S)?", "".join(characters)):
                yield Word(Span(number, found.start() + 1, len(found[0])), "comment", found[0])

    @property
    def has_main(self) -> bool:
        return any(each.name == "main" for each in self.tree.procedures)

    @cached_property
    def program(self) -> Program | None:
        from pdsc.pipeline import Options, compile_tree

        return compile_tree(self.module, Options()) if self.module and self.has_main else None

    def hover(self, line: int) -> list[str]:
        if not (self.program and self.program.debug):
            return []
        origins, code = self.program.debug.origins, format_code(self.program)
        found = [f"{n:>4}  {text}" for n, text in enumerate(code) if origins[n].line == line]
        return [f"{self.program.machine.name}, at -O2:", *found] if found else []

    def explain(self, line: int, column: int) -> list[str]:
        here = [word for word in self.words if word.span.holds(line, column)]
        for word in reversed(here):
            for procedure in self.tree.procedures:
                if procedure.name == word.meaning:
                    return self._contract(procedure)
            if word.kind in ("keyword", "function") and word.text in GLOSSARY:
                return list(GLOSSARY[word.text])
        return []

    def _contract(self, procedure: tree.Procedure) -> list[str]:
        lines = [f"proc {signature(procedure)}"]
        lines += [f"  {format_clause(clause)}" for clause in procedure.clauses]
        if self.module is None or not has_clauses(self.module) or procedure.name == "main":
            return lines
        found = obstacles({each.name: each for each in self.module.procedures})
        if procedure.name in found:
            lines.append(f"No clause can call it, as it {found[procedure.name]}.")
        elif procedure.result_count:
            lines.append("It defines a function, which clauses may call.")
        else:
            lines.append("A lemma: to claim a call of it makes its 'ensures' known.")
        return lines

    def completions(self, line: int, column: int) -> dict[str, str]:
        earlier = [each.name for each in self.tree.procedures if each.at <= (line, column)]
        procedure = earlier[-1] if earlier else None
        found = {**_OWN_WORDS, "result": "variable"}
        for word in self.words:
            is_in_scope = word.owner == procedure and word.span < (line, column)
            if word.is_declaration and (is_in_scope or not word.owner):
                found[word.text] = word.kind
        return found


def _word(token: Token, name: _Name | None) -> Word:
    span = Span(*token.at, len(token.text))
    if name and token.type == "NAME":
        return Word(span, name.kind, token.text, name.meaning, name.is_declaration, name.owner)
    if token.type == "BUILT_IN":
        return Word(span, "function", token.text, meaning=token.text)
    if token.type in _KINDS_OF_TOKEN:
        return Word(span, _KINDS_OF_TOKEN[token.type], token.text)
    return Word(span, "keyword" if token.text.isalpha() else "operator", token.text)
