"""Each file in errors/ is refused with the text of its .expected file."""

from pathlib import Path

import pytest

FOLDER = Path(__file__).parent / "errors"
FILES = sorted(path.name for path in FOLDER.iterdir() if path.suffix != ".expected")


@pytest.mark.parametrize("name", FILES)
def test_message(name, pdsc, monkeypatch):
    monkeypatch.chdir(FOLDER)
    assert pdsc("run", name) == (1, "", Path(name).with_suffix(".expected").read_text("utf-8"))
