import shutil
from pathlib import Path

import pytest

from pdsc.cli.main import main

EXAMPLES = Path(__file__).parents[2] / "examples"


@pytest.fixture
def pdsc(tmp_path, monkeypatch, capsys):
    """Runs a command in a scratch folder with the examples; gives its status and all its output."""
    shutil.copytree(EXAMPLES, tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)

    def command(*words):
        status = main(words)
        out, err = capsys.readouterr()
        return status, out + err

    return command
