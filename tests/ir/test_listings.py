"""The IR as text and as a graph."""

import shutil
import subprocess

import pytest

from benchmarks.measuring import EXAMPLES
from pdsc.frontend import analyse
from pdsc.ir.dot import format_dot
from pdsc.ir.printer import format_module
from pdsc.pipeline import Options, optimise


def test_ir_listing():
    module = optimise(analyse((EXAMPLES / "fact.pds").read_text("utf-8")), Options())
    assert format_module(module).endswith(
        "proc fact(n, %0):\n"
        "  %1 = n + -1\n"
        "  branch %1: <= 0 to then1, > 0 to else2\n"
        "then1:\n"
        "  return 1\n"
        "else2:\n"
        "  %2 = call fact(%1, %0)\n"
        "  %3 = n * %2\n"
        "  return %3\n"
    )


@pytest.mark.skipif(not shutil.which("dot"), reason="Graphviz is not installed")
def test_graphviz_reads_names_that_are_its_own_keywords():
    text = "proc node(edge) { while edge > 0 { edge = node(edge - 1); } return 0; }"
    text += "proc main(größe) { return node(größe); }"
    graph = format_dot(optimise(analyse(text), Options(opt=0)))
    drawing = subprocess.check_output(["dot", "-Tsvg"], input=graph, encoding="utf-8")
    assert "proc main(größe)" in drawing
    assert "proc node(edge" in drawing
