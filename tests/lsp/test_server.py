"""`pdsc lsp`, through a real client."""

import sys

import pytest
import pytest_lsp
from lsprotocol import types
from pygls.exceptions import JsonRpcException

from pdsc.lsp.documents import TOKEN_TYPES

pytestmark = pytest.mark.asyncio
SOURCE = """\
const step = 2; // a comment
proc twice(x) { return x * step; }
proc main(n) {
  print("\U0001f600\U0001f600", n); var x = twice(n);
  return x + twice(x);
}
"""
OBJECT = ".input n dl.2\nGBP := 0\nagain: AddTo(GBP,2,-1)\n(GBP,2) >=0_goto again\nhalt\n"


@pytest_lsp.fixture(config=pytest_lsp.ClientServerConfig([sys.executable, "-m", "pdsc", "lsp"]))
async def client(lsp_client: pytest_lsp.LanguageClient):
    await lsp_client.initialize_session(types.InitializeParams(types.ClientCapabilities()))
    yield
    await lsp_client.shutdown_session()


async def published(client, uri):
    await client.wait_for_notification(types.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS)
    return client.diagnostics[uri]


async def opened(client, text, name="a.pds"):
    item = types.TextDocumentItem(f"file:///{name}", "", 1, text)
    client.text_document_did_open(types.DidOpenTextDocumentParams(item))
    await published(client, item.uri)
    return types.TextDocumentIdentifier(item.uri)


def starts(found):
    return [(each.range.start.line, each.range.start.character) for each in found]


@pytest.mark.parametrize("damage", ["", "proc broken( { x = ; \n", 'proc f() { print("open'])
async def test_names_are_followed_by_scope_even_in_a_broken_file(client, damage):
    file = await opened(client, SOURCE + damage)
    assert bool(client.diagnostics[file.uri]) == bool(damage)
    x = types.Position(4, 9)
    found = await client.text_document_definition_async(types.DefinitionParams(file, x))
    assert starts(found) == [(3, 24)]  # each face is two units
    context = types.ReferenceContext(include_declaration=False)
    found = await client.text_document_references_async(
        types.ReferenceParams(context, file, types.Position(3, 24))
    )
    assert starts(found) == [(4, 9), (4, 19)]
    items = await client.text_document_completion_async(types.CompletionParams(file, x))
    assert {"x", "n", "step", "twice", "true", "ensures"} <= {each.label for each in items}
    outline = await client.text_document_document_symbol_async(types.DocumentSymbolParams(file))
    assert [each.name for each in outline][:3] == ["step", "twice", "main"]
    assert [each.name for each in outline[2].children] == ["n", "x"]


async def test_rename_refuses_to_change_the_meaning(client):
    file, x = await opened(client, SOURCE), types.Position(1, 11)
    edit = await client.text_document_rename_async(types.RenameParams(file, x, "value"))
    assert starts(edit.changes[file.uri]) == [(1, 11), (1, 23)]
    for place, expected in (x, "1:11-1:12"), (types.Position(1, 1), "None"):
        params = types.PrepareRenameParams(file, place)
        assert str(await client.text_document_prepare_rename_async(params)) == expected
    for name in "step", "while", "a b":
        with pytest.raises(JsonRpcException):
            await client.text_document_rename_async(types.RenameParams(file, x, name))


@pytest.mark.parametrize(
    ("wrong", "right"),
    [
        ("return cuont;", "return count;"),
        ("return count && 1;", "return count and 1;"),
        ("return count&&count;", "return count and count;"),
        ("return !count;", "return not count;"),
        ("var i = count; i++; return i;", "var i = count; i += 1; return i;"),
        ("return 0x10;", "return 16;"),
        ("return count;;", "return count;"),
        ("let x = count; return x;", "var x = count; return x;"),
        ("count += 1\nreturn count;", "count += 1;\nreturn count;"),
    ],
)
async def test_advice_is_a_quick_fix(client, wrong, right):
    text = f"proc main(count) {{ /* \U0001f600 */ {wrong} }}"
    file = await opened(client, text)
    (error,) = client.diagnostics[file.uri]
    params = types.CodeActionParams(file, error.range, types.CodeActionContext([error]))
    (action,) = await client.text_document_code_action_async(params)
    (edit,) = action.edit.changes[file.uri]
    start, end = edit.range.start.character - 1, edit.range.end.character - 1
    assert text[:start] + edit.new_text + text[end:] == text.replace(wrong, right)
    change = types.TextDocumentContentChangeWholeDocument(text.replace(wrong, right))
    versioned = types.VersionedTextDocumentIdentifier(2, file.uri)
    client.text_document_did_change(types.DidChangeTextDocumentParams(versioned, [change]))
    assert not await published(client, file.uri)


@pytest.mark.parametrize("wrong", ["return ++count;", "return count++;", "return 1 < count < 3;"])
async def test_advice_that_needs_thought_is_no_quick_fix(client, wrong):
    file = await opened(client, f"proc main(count) {{ {wrong} }}")
    (error,) = client.diagnostics[file.uri]
    params = types.CodeActionParams(file, error.range, types.CodeActionContext([error]))
    assert not await client.text_document_code_action_async(params)


async def test_colours_and_machine_code(client):
    file = await opened(client, SOURCE)
    data = (
        await client.text_document_semantic_tokens_full_async(types.SemanticTokensParams(file))
    ).data
    kinds = [TOKEN_TYPES[each] for each in data[3::5]]
    assert kinds[:8] == [
        "keyword",
        "enumMember",
        "operator",
        "number",
        "operator",
        "comment",
        "keyword",
        "function",
    ]
    assert data[kinds.index("string") * 5 + 2] == 6
    hover = await client.text_document_hover_async(types.HoverParams(file, types.Position(4, 3)))
    assert hover.contents.value == "SCM, at -O2:\n   0  MultBy(dl.0,dl.1)\n   1  halt"
    hover = await client.text_document_hover_async(types.HoverParams(file, types.Position(4, 14)))
    assert hover.contents.value.startswith("proc twice(x)\n\nSCM, at -O2:\n")


async def test_an_object_file_with_an_error(client):
    file = await opened(client, OBJECT + "AdTo(GBP,2,1)\n", "a.scmpds")
    assert starts(client.diagnostics[file.uri]) == [(5, 0)]
    use = types.Position(3, 19)
    found = await client.text_document_definition_async(types.DefinitionParams(file, use))
    assert starts(found) == [(2, 0)]
    hover = await client.text_document_hover_async(types.HoverParams(file, use))
    assert "goes to position 1 if the cell numbered GBP + 2 is at least 0" in hover.contents.value


@pytest.mark.parametrize("name", ["main", "square"])
async def test_saving_proves_while_other_requests_are_answered(client, name):
    pytest.importorskip("z3")
    file = await opened(client, f"proc {name}(n)\n  ensures result > n\n{{ return n * n; }}")
    client.text_document_did_save(types.DidSaveTextDocumentParams(file))
    assert await client.text_document_document_symbol_async(types.DocumentSymbolParams(file))
    (failure,) = client.diagnostics[file.uri] or await published(client, file.uri)
    assert (starts([failure]), failure.message) == ([(1, 10)], "this ensures is false when n = 0")


async def test_an_open_obligation_is_a_warning_until_the_next_edit(client):
    pytest.importorskip("z3")
    text = "proc main(x, y) ensures x * x != 2 * y * y or y == 0 { }"
    file = await opened(client, text)
    client.text_document_did_save(types.DidSaveTextDocumentParams(file))
    (warning,) = await published(client, file.uri)
    assert (warning.severity, "ensures" in warning.message) == (2, True)
    change = types.TextDocumentContentChangeWholeDocument(text + "\n")
    versioned = types.VersionedTextDocumentIdentifier(2, file.uri)
    client.text_document_did_change(types.DidChangeTextDocumentParams(versioned, [change]))
    assert not await published(client, file.uri)


async def test_the_clauses_that_were_found_can_be_written_in(client):
    pytest.importorskip("z3")
    pytest.importorskip("flint")
    head = "proc main(n) requires n >= 0 ensures result == n { // \U0001f600\n  var i = 0;\n"
    file = await opened(client, head + "  while i < n { i += 1; }\n  return i;\n}")
    client.text_document_did_save(types.DidSaveTextDocumentParams(file))
    (note,) = await published(client, file.uri)
    assert (note.severity, note.message.splitlines()[1:]) == (3, ["invariant i <= n"])
    asked = types.CodeActionParams(file, note.range, types.CodeActionContext([note]))
    (action,) = await client.text_document_code_action_async(asked)
    (edit,) = action.edit.changes[file.uri]
    assert (starts([edit]), edit.range.end.character) == ([(2, 13)], 14)
    assert edit.new_text == "\n    invariant i <= n\n  "
