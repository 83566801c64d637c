"""One version of an open file, and its answers in the protocol's terms."""

from typing import Any

from lsprotocol import types

from pdsc.editing import read
from pdsc.editing.readings import KINDS, Edit, Span, Word
from pdsc.lsp.places import Places
from scmvm.errors import Diagnostic

# The protocol has no token type for a constant or a label.
_NEAREST_TOKEN_TYPES = {"constant": "enumMember", "label": "namespace"}
TOKEN_TYPES = [_NEAREST_TOKEN_TYPES.get(kind, kind) for kind in KINDS]
_NO_MODIFIERS = 0
_SEVERITIES = {
    "error": types.DiagnosticSeverity.Error,
    "warning": types.DiagnosticSeverity.Warning,
    "note": types.DiagnosticSeverity.Information,
}
_SYMBOLS = {"function": types.SymbolKind.Function, "constant": types.SymbolKind.Constant}
_ITEMS = {
    "keyword": types.CompletionItemKind.Keyword,
    "function": types.CompletionItemKind.Function,
    "constant": types.CompletionItemKind.Constant,
}


class Document:
    def __init__(self, uri: str, text: str, is_object: bool, encoding: str) -> None:
        self.uri = uri
        self.text = text
        self.reading = read(text, uri.rpartition("/")[2], is_object)
        self.places = Places(self.reading.lines, encoding, text.startswith("\ufeff"))
        self._of_prover: list[Diagnostic] = []
        self._found_clauses: list[Edit] = []

    def take_findings(self, diagnostics: list[list[Any]], insertions: list[list[Any]]) -> None:
        """As prover.py prints them."""
        self._of_prover = [Diagnostic(*each) for each in diagnostics]
        self._found_clauses = [Edit(Span(*span), text) for *span, text in insertions]

    def _diagnostic(self, each: Diagnostic) -> types.Diagnostic:
        where = self.places.range(self.reading.span_of(each))
        return types.Diagnostic(where, each.message, _SEVERITIES[each.severity], source="pdsc")

    def diagnostics(self) -> list[types.Diagnostic]:
        return [self._diagnostic(each) for each in self.reading.diagnostics + self._of_prover]

    def _edit(self, edits: list[Edit]) -> types.WorkspaceEdit:
        changes = [types.TextEdit(self.places.range(span), text) for span, text in edits]
        return types.WorkspaceEdit(changes={self.uri: changes})

    def quick_fixes(self, within: types.Range) -> list[types.CodeAction]:
        def is_within(each: Diagnostic) -> bool:
            return within.start.line <= each.line - 1 <= within.end.line

        kind = types.CodeActionKind.QuickFix
        actions = [
            types.CodeAction(title, kind, [self._diagnostic(each)], edit=self._edit([edit]))
            for each in filter(is_within, self.reading.diagnostics)
            for title, edit in self.reading.fixes(each)
        ]
        notes = [each for each in self._of_prover if each.severity == "note" and is_within(each)]
        if notes:
            title, edit = "Write the clauses that were found", self._edit(self._found_clauses)
            actions.append(
                types.CodeAction(title, kind, [*map(self._diagnostic, notes)], edit=edit)
            )
        return actions

    def declarations(self, position: types.Position) -> list[types.Location]:
        uses = self.reading.uses(*self.places.place(position))
        return [self._location(word) for word in uses if word.is_declaration]

    def references(self, position: types.Position, with_declaration: bool) -> list[types.Location]:
        uses = self.reading.uses(*self.places.place(position))
        return [
            self._location(word) for word in uses if with_declaration or not word.is_declaration
        ]

    def _location(self, word: Word) -> types.Location:
        return types.Location(self.uri, self.places.range(word.span))

    def renamable(self, position: types.Position) -> types.Range:
        return self.places.range(self.reading.renamable(*self.places.place(position)))

    def rename(self, position: types.Position, name: str) -> types.WorkspaceEdit:
        return self._edit(self.reading.rename(*self.places.place(position), name))

    def completions(self, position: types.Position) -> list[types.CompletionItem]:
        found = self.reading.completions(*self.places.place(position))
        other = types.CompletionItemKind.Variable
        return [types.CompletionItem(word, kind=_ITEMS.get(found[word], other)) for word in found]

    def outline(self) -> list[types.DocumentSymbol]:
        by_owner: dict[object, list[Word]] = {}
        for word in self.reading.words:
            by_owner.setdefault(word.owner, []).append(word)
        symbols = []
        for word in by_owner.get("", []):
            if word.is_declaration:
                inner = [each for each in by_owner.get(word.meaning, []) if each.span > word.span]
                symbols.append(self._symbol(word, inner))
        return symbols

    def _symbol(self, word: Word, inner: list[Word]) -> types.DocumentSymbol:
        name = self.places.range(word.span)
        last = inner[-1] if inner else word
        whole = types.Range(name.start, self.places.range(last.span).end)
        children = [self._symbol(each, []) for each in inner if each.is_declaration]
        kind = _SYMBOLS.get(word.kind, types.SymbolKind.Variable)
        return types.DocumentSymbol(word.text, kind, whole, name, children=children)

    def colours(self) -> types.SemanticTokens:
        """The protocol gives each word five numbers, and counts its place from the last word's."""
        data: list[int] = []
        before = types.Position(0, 0)
        for word in self.reading.words:
            where = self.places.range(word.span)
            down = where.start.line - before.line
            across = where.start.character
            if down == 0:
                across -= before.character
            length = where.end.character - where.start.character
            data += [down, across, length, KINDS.index(word.kind), _NO_MODIFIERS]
            before = where.start
        return types.SemanticTokens(data)

    def hover(self, position: types.Position) -> types.Hover | None:
        line, column = self.places.place(position)
        parts = self.reading.explain(line, column), self.reading.hover(line)
        text = "\n\n".join("\n".join(lines) for lines in parts if lines)
        content = types.MarkupContent(types.MarkupKind.PlainText, text)
        return types.Hover(content) if text else None
