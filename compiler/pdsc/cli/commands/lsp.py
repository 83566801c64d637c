"""`pdsc lsp`."""

import os
from argparse import SUPPRESS, ArgumentParser, Namespace

from pdsc.cli import exits
from pdsc.cli.options import describe


def configure(parser: ArgumentParser) -> None:
    describe(
        parser,
        "Serve an editor by the Language Server Protocol, on standard input and output.\n"
        "The editor starts it; docs/editors.md has the set-up for Neovim and VS Code.",
        "pdsc lsp",
    )
    parser.add_argument("--stdio", action="store_true", help=SUPPRESS)  # some clients add it


def execute(options: Namespace) -> int:
    from pdsc.lsp.server import server

    # The server closes its streams, and the command still has to flush ours.
    streams = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    server.start_io(*streams)
    return exits.SUCCESS
