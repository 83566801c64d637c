"""Where pygls takes a client's mistake for a fault of the server."""

import logging
from collections.abc import Generator
from typing import Any

from lsprotocol import types
from pygls.exceptions import JsonRpcException
from pygls.protocol import LanguageServerProtocol, lsp_method


class Refused(JsonRpcException):
    """The answer to a request that cannot be met. The client shows the reason."""

    def __init__(self, reason: str) -> None:
        super().__init__(reason, types.LSPErrorCodes.RequestFailed)


def _is_worth_logging(record: logging.LogRecord) -> bool:
    return not (record.exc_info and isinstance(record.exc_info[1], Refused))


# pygls logs a traceback with every error that it answers.
logging.getLogger("pygls.protocol.json_rpc").addFilter(_is_worth_logging)


class Protocol(LanguageServerProtocol):
    @lsp_method(types.TEXT_DOCUMENT_DID_CHANGE)
    def lsp_text_document__did_change(
        self, params: types.DidChangeTextDocumentParams
    ) -> Generator[Any, Any, None]:
        """A change brings the whole text, so it may as well open a file that is not open."""
        uri = params.text_document.uri
        if self.workspace.get_text_document(uri).version is None:
            self.workspace.put_text_document(types.TextDocumentItem(uri, "", 0, ""))
        yield from super().lsp_text_document__did_change(params)
