"""The manual's set-up, as it stands there, in a real Neovim."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

MANUAL = Path(__file__).parents[2] / "docs" / "editors.md"
FIX_THE_ERROR = """
local function count() return #vim.diagnostic.get(0) end
vim.ui.select = function(items, _, choose) choose(items[1]) end
vim.wait(60000, function() return count() > 0 end)
local found = vim.diagnostic.get(0)[1]
vim.api.nvim_win_set_cursor(0, { found.lnum + 1, found.col })
vim.cmd("normal gra")
vim.wait(60000, function() return count() == 0 end)
vim.cmd("write")
"""


@pytest.mark.skipif(not shutil.which("nvim"), reason="needs Neovim")
@pytest.mark.parametrize(
    ("name", "text", "wrong", "right"),
    [
        ("a.pds", 'proc main(count) { print("\U0001f600", cuont); }\n', "cuont", "count"),
        ("a.scm", "AdTo(dl.0,dl.1)\nhalt\n", "AdTo", "AddTo"),
    ],
)
def test_an_error_is_shown_and_fixed(tmp_path, name, text, wrong, right):
    set_up = re.search(r"```lua\n(.*?)```", MANUAL.read_text("utf-8"), re.DOTALL)[1]
    for file, content in ("init.lua", set_up), ("fix.lua", FIX_THE_ERROR), (name, text):
        (tmp_path / file).write_text(content, "utf-8")
    homes = {f"XDG_{kind}_HOME": str(tmp_path) for kind in ("CACHE", "CONFIG", "DATA", "STATE")}
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    subprocess.run(
        ["nvim", "--headless", "-n", "-u", "init.lua", name, "+luafile fix.lua", "+quitall!"],
        cwd=tmp_path,
        env={**os.environ, **homes, "PATH": path},
        stdin=subprocess.DEVNULL,
    )
    assert (tmp_path / name).read_text("utf-8") == text.replace(wrong, right)
