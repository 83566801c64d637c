"""Programs that need the library's laws, each with no hint that a Dafny user would not write.

The first line of each says how to make it wrong.
"""

from pathlib import Path

import pytest

from pdsc.frontend import analyse
from pdsc.prove.proof import Proof

pytest.importorskip("z3")

PATHS = sorted(Path(__file__).with_name("with_laws").glob("*.pds"))
each_program = pytest.mark.parametrize("path", PATHS, ids=lambda path: path.stem)


def verdict(text):
    proof = Proof(analyse(text, needs_main=False))
    proof.attempt()
    return proof.verdict


@each_program
def test_it_is_proved(path):
    assert verdict(path.read_text("utf-8")) == "proved"


@each_program
def test_its_wrong_twin_is_refuted(path):
    recipe, text = path.read_text("utf-8").split("\n", 1)
    right, wrong = recipe.removeprefix("// Wrong with: ").split(" -> ")
    assert verdict(text.replace(right, wrong)) == "refuted"
