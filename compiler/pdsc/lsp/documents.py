"""One version of an open file, and its answers in the protocol's terms."""

from lsprotocol import types

from pdsc.editing import read
from pdsc.editing.readings import KINDS, Edit, Word
from pdsc.lsp.places import Places
from scmvm.errors import Diagnostic

# The protocol has no token type for a constant or a label.
TOKEN_TYPES = [{"constant": "enumMember", "label": "namespace"}.get(each, each) for each in KINDS]
_SYMBOLS = {"function": types.SymbolKind.Function, "constant": types.SymbolKind.Constant}
_ITEMS = {
    "keyword": types.CompletionItemKind.Keyword,
    "function": types.CompletionItemKind.Function,
    "constant": types.CompletionItemKind.Constant,
}


class Document:
    def __init__(self, uri: str, text: str, is_object: bool, encoding: str) -> None:
        self.uri, self.text = uri, text
        self.reading = read(text, uri.rpartition("/")[2], is_object)
        self.places = Places(self.reading.lines, encoding, text.startswith("\ufeff"))
        self.unproved: list[Diagnostic] = []

    def _diagnostic(self, each: Diagnostic) -> types.Diagnostic:
        is_error, severities = each.severity == "error", types.DiagnosticSeverity
        where = self.places.range(self.reading.span_of(each))
        severity = severities.Error if is_error else severities.Warning
        return types.Diagnostic(where, each.message, severity, source="pdsc")

    def diagnostics(self) -> list[types.Diagnostic]:
        return [*map(self._diagnostic, (*self.reading.diagnostics, *self.unproved))]

    def _edit(self, edits: list[Edit]) -> types.WorkspaceEdit:
        changes = [types.TextEdit(self.places.range(span), text) for span, text in edits]
        return types.WorkspaceEdit(changes={self.uri: changes})

    def quick_fixes(self, within: types.Range) -> list[types.CodeAction]:
        kind = types.CodeActionKind.QuickFix
        return [
            types.CodeAction(title, kind, [self._diagnostic(each)], edit=self._edit([edit]))
            for each in self.reading.diagnostics
            if within.start.line <= each.line - 1 <= within.end.line
            for title, edit in self.reading.fixes(each)
        ]

    def locations(
        self, position: types.Position, declarations: bool, others: bool
    ) -> list[types.Location]:
        uses = self.reading.uses(*self.places.place(position))
        wanted = (word for word in uses if (declarations if word.is_declaration else others))
        return [types.Location(self.uri, self.places.range(word.span)) for word in wanted]

    def renamable(self, position: types.Position) -> types.Range:
        return self.places.range(self.reading.renamable(*self.places.place(position)))

    def rename(self, position: types.Position, name: str) -> types.WorkspaceEdit:
        return self._edit(self.reading.rename(*self.places.place(position), name))

    def completions(self, position: types.Position) -> list[types.CompletionItem]:
        found = self.reading.completions(*self.places.place(position))
        other = types.CompletionItemKind.Variable
        return [types.CompletionItem(word, kind=_ITEMS.get(found[word], other)) for word in found]

    def outline(self) -> list[types.DocumentSymbol]:
        def symbol(word: Word, inner: list[Word]) -> types.DocumentSymbol:
            name, last = self.places.range(word.span), max(x.span for x in (word, *inner))
            whole = types.Range(name.start, self.places.range(last).end)
            children = [symbol(each, []) for each in inner if each.is_declaration]
            kind = _SYMBOLS.get(word.kind, types.SymbolKind.Variable)
            return types.DocumentSymbol(word.text, kind, whole, name, children=children)

        owned: dict[object, list[Word]] = {}
        for word in self.reading.words:
            owned.setdefault(word.owner, []).append(word)
        outer = (word for word in owned.get("", ()) if word.is_declaration)
        return [symbol(w, [x for x in owned.get(w.meaning, ()) if x.span > w.span]) for w in outer]

    def colours(self) -> types.SemanticTokens:
        data: list[int] = []
        before = types.Position(0, 0)
        for word in self.reading.words:
            where = self.places.range(word.span)
            start, down = where.start, where.start.line - before.line
            across = start.character - (0 if down else before.character)
            data += down, across, where.end.character - start.character, KINDS.index(word.kind), 0
            before = start
        return types.SemanticTokens(data)

    def hover(self, position: types.Position) -> types.Hover | None:
        lines = self.reading.hover(position.line + 1)
        content = types.MarkupContent(types.MarkupKind.PlainText, "\n".join(lines))
        return types.Hover(content) if lines else None
