"""Each file in errors/ must give exactly the messages in the .expected file beside it.

After changing a message on purpose, run with UPDATE_EXPECTED=1 and read the diff.
"""

import os
from pathlib import Path

import pytest

from pdsc.frontend import analyse
from pdsc.frontend.diagnostics import CompileError

FILES = sorted((Path(__file__).parent / "errors").glob("*.pds"))


def messages(path):
    try:
        diagnostics = analyse(path.read_text("utf-8"), path.name).warnings
    except CompileError as error:
        diagnostics = error.diagnostics
    return "".join(f"{diagnostic}\n" for diagnostic in diagnostics)


@pytest.mark.parametrize("path", FILES, ids=lambda path: path.stem)
def test_messages(path):
    expected = path.with_suffix(".expected")
    if os.environ.get("UPDATE_EXPECTED"):
        expected.write_text(messages(path), "utf-8")
    assert messages(path) == expected.read_text("utf-8") != ""
