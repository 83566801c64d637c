"""Runs what the manual shows, a page at a time, in a folder that holds a copy of examples/.

A `console` block is `$ command` lines, each followed by its output, in which `...` is any text. The
command must succeed, unless its line ends as in `# exit status 3`. A `python` block is a script,
and a `pds` block must compile. A block whose language is followed by a file name is saved under it.
An `sh` block is too slow to run here, or needs outside tools.
"""

import os
import re
import shutil
import subprocess
import sys
import textwrap
from pathlib import Path

import pytest

import pdsc

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
BLOCK = re.compile(r"^ *```(\w*) ?([^\n]*)\n(.*?)^ *```$", re.MULTILINE | re.DOTALL)
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)


def run(command, folder):
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    environment = {**os.environ, "PATH": path, "COLUMNS": "100", "PYTHONUTF8": "1"}
    return subprocess.run(
        command, cwd=folder, env=environment, input="", capture_output=True, encoding="utf-8"
    )


def stated_status(command):
    comment = re.search(r"# exit status (\d+)$", command)
    return int(comment[1]) if comment else 0


def as_pattern(shown):
    lines = (
        r"(?:.*\n)*?" if line == "..." else ".*".join(map(re.escape, line.split("..."))) + r"\n"
        for line in shown.splitlines()
    )
    return "".join(lines)


@pytest.mark.skipif(
    os.name != "posix" or not shutil.which("bash"), reason="the examples are written for bash"
)
@each_page
def test_examples_do_what_the_page_says(page, tmp_path):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    for language, name, text in BLOCK.findall(page.read_text("utf-8")):
        text = textwrap.dedent(text)
        if name:
            (tmp_path / name).write_text(text, "utf-8")
        elif language == "pds":
            pdsc.compile_source(text)
        elif language == "python":
            done = run([sys.executable, "-c", text], tmp_path)
            assert done.returncode == 0, done.stderr
        elif language == "console":
            for exchange in re.split(r"^\$ ", text, flags=re.MULTILINE)[1:]:
                command, shown = exchange.split("\n", 1)
                done = run(["bash", "-o", "pipefail", "-c", command], tmp_path)
                output = done.stdout + done.stderr
                assert re.fullmatch(as_pattern(shown), output), f"$ {command}\n{output}"
                assert done.returncode == stated_status(command), f"$ {command}\n{output}"


@each_page
def test_links_lead_somewhere(page):
    prose = re.sub(r"`[^`]*`", "", BLOCK.sub("", page.read_text("utf-8")))
    for file, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose):
        target = page.parent / file if file else page
        assert target.exists(), file
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.MULTILINE)
            slugs = [re.sub(r"[^\w -]", "", each.lower()).replace(" ", "-") for each in headings]
            assert anchor in slugs, f"{file}#{anchor}"
