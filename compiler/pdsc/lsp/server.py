"""Which request goes where."""

import asyncio
import json
import sys
from contextlib import suppress
from importlib.metadata import version

from lsprotocol import types
from pygls.lsp.server import LanguageServer

from pdsc.editing.readings import Refusal
from pdsc.editing.sources import SourceReading
from pdsc.frontend.walking import has_clauses
from pdsc.lsp.documents import TOKEN_TYPES, Document
from pdsc.lsp.protocol import Protocol, Refused

server = LanguageServer(
    "pdsc",
    version("scmpds"),
    text_document_sync_kind=types.TextDocumentSyncKind.Full,
    protocol_cls=Protocol,
)
_documents: dict[str, Document] = {}
_provers: dict[str, asyncio.subprocess.Process] = {}


def _document(file: types.TextDocumentIdentifier) -> Document:
    """A file that is not open counts as empty."""
    if file.uri in _documents:
        return _documents[file.uri]
    return Document(file.uri, "", is_object=False, encoding="utf-16")


def _publish(uri: str) -> None:
    diagnostics = _documents[uri].diagnostics() if uri in _documents else []
    server.text_document_publish_diagnostics(types.PublishDiagnosticsParams(uri, diagnostics))


def _stop_prover(uri: str) -> None:
    if uri in _provers:
        with suppress(ProcessLookupError):
            _provers.pop(uri).kill()


def _update(uri: str, text: str) -> None:
    _stop_prover(uri)
    is_object = server.workspace.get_text_document(uri).language_id == "scm"
    encoding = types.PositionEncodingKind(server.workspace.position_encoding or "utf-16")
    _documents[uri] = Document(uri, text, is_object, encoding.value)
    _publish(uri)


@server.feature(types.TEXT_DOCUMENT_DID_OPEN)
def opened(params: types.DidOpenTextDocumentParams) -> None:
    _update(params.text_document.uri, params.text_document.text)


@server.feature(types.TEXT_DOCUMENT_DID_CHANGE)
def changed(params: types.DidChangeTextDocumentParams) -> None:
    uri = params.text_document.uri
    _update(uri, server.workspace.get_text_document(uri).source)


@server.feature(types.TEXT_DOCUMENT_DID_CLOSE)
def closed(params: types.DidCloseTextDocumentParams) -> None:
    uri = params.text_document.uri
    _stop_prover(uri)
    _documents.pop(uri, None)
    _publish(uri)


@server.feature(types.SHUTDOWN)
def shut_down(_: None) -> None:
    for uri in list(_provers):
        _stop_prover(uri)


@server.feature(types.TEXT_DOCUMENT_DID_SAVE)
async def saved(params: types.DidSaveTextDocumentParams) -> None:
    """A program with no clause has promised nothing, so it is not proved."""
    uri, document = params.text_document.uri, _document(params.text_document)
    module = document.reading.module if isinstance(document.reading, SourceReading) else None
    if not (module and has_clauses(module)):
        return
    pipe = asyncio.subprocess.PIPE
    # -P, or a folder that the editor has open could supply the modules.
    command = sys.executable, "-P", "-m", "pdsc.lsp.prover"
    process = await asyncio.create_subprocess_exec(*command, stdin=pipe, stdout=pipe)
    _stop_prover(uri)
    _provers[uri] = process
    output, _ = await process.communicate(json.dumps(document.text).encode())
    if process.returncode == 0 and _documents.get(uri) is document:
        document.take_findings(**json.loads(output))
        _publish(uri)


@server.feature(types.TEXT_DOCUMENT_CODE_ACTION)
def quick_fixes(params: types.CodeActionParams) -> list[types.CodeAction]:
    return _document(params.text_document).quick_fixes(params.range)


@server.feature(types.TEXT_DOCUMENT_DEFINITION)
def definition(params: types.DefinitionParams) -> list[types.Location]:
    return _document(params.text_document).declarations(params.position)


@server.feature(types.TEXT_DOCUMENT_REFERENCES)
def references(params: types.ReferenceParams) -> list[types.Location]:
    document = _document(params.text_document)
    return document.references(params.position, params.context.include_declaration)


@server.feature(types.TEXT_DOCUMENT_PREPARE_RENAME)
def renamable(params: types.PrepareRenameParams) -> types.Range | None:
    with suppress(Refusal):
        return _document(params.text_document).renamable(params.position)
    return None


@server.feature(types.TEXT_DOCUMENT_RENAME)
def rename(params: types.RenameParams) -> types.WorkspaceEdit:
    if params.text_document.uri not in _documents:
        raise Refused("this file is not open")
    try:
        return _document(params.text_document).rename(params.position, params.new_name)
    except Refusal as refusal:
        raise Refused(str(refusal)) from None


@server.feature(types.TEXT_DOCUMENT_COMPLETION)
def completions(params: types.CompletionParams) -> list[types.CompletionItem]:
    return _document(params.text_document).completions(params.position)


@server.feature(types.TEXT_DOCUMENT_DOCUMENT_SYMBOL)
def outline(params: types.DocumentSymbolParams) -> list[types.DocumentSymbol]:
    return _document(params.text_document).outline()


@server.feature(
    types.TEXT_DOCUMENT_SEMANTIC_TOKENS_FULL, types.SemanticTokensLegend(TOKEN_TYPES, [])
)
def colours(params: types.SemanticTokensParams) -> types.SemanticTokens:
    return _document(params.text_document).colours()


@server.feature(types.TEXT_DOCUMENT_HOVER)
async def hover(params: types.HoverParams) -> types.Hover | None:
    """It compiles, which may take a while."""
    return await asyncio.to_thread(_document(params.text_document).hover, params.position)
