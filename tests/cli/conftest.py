import io
import shutil
import sys
from pathlib import Path
from typing import NamedTuple

import pytest

from pdsc.cli.main import main

EXAMPLES = Path(__file__).parents[2] / "examples"

DOUBLE = """\
.machine SCMPDS
.input n dl.2
.output dl.2
AddTo(GBP,2,GBP,2)
halt
"""
ECHO = """\
.machine SCMPDS
.input a[] dl.2 dl.3
.heap 4
halt
"""


class Result(NamedTuple):
    status: int
    out: str
    err: str


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """The working folder, with a few programs in it."""
    shutil.copy(EXAMPLES / "fact.pds", tmp_path)
    (tmp_path / "double.scmpds").write_text(DOUBLE)
    (tmp_path / "echo.scmpds").write_text(ECHO)
    (tmp_path / "square.pds").write_text("proc main(x) { return x * x; }\n")
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.fixture
def pdsc(folder, capsys, monkeypatch):
    """Runs the command in this process. A single string is split at its spaces."""

    def command(*words, stdin=b""):
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(stdin)))
        status = main(words[0].split() if len(words) == 1 else [str(word) for word in words])
        return Result(status, *capsys.readouterr())

    return command
