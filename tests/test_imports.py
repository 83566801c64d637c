"""No files import each other in a circle. Imports inside functions, or only for types, count too.

The floors of whole packages are in pyproject.toml, and `lint-imports` checks them.
"""

import ast
from pathlib import Path

import networkx as nx
import pytest

ROOT = Path(__file__).parents[1]


@pytest.fixture(scope="module")
def imports():
    files = {
        ".".join(path.relative_to(ROOT / top).with_suffix("").parts).removesuffix(".__init__"): path
        for top in ("compiler", "runtime")
        for path in (ROOT / top).rglob("*.py")
    }
    graph = nx.DiGraph()
    for module, path in files.items():
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.ImportFrom):
                for name in (f"{node.module}.{alias.name}" for alias in node.names):
                    graph.add_edge(module, name if name in files else node.module)
    return graph.subgraph(files)


def test_there_is_no_circle(imports):
    assert [each for each in nx.strongly_connected_components(imports) if len(each) > 1] == []
