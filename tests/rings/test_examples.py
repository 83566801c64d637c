from pathlib import Path

import pytest

from pdsc import compile_source
from scmvm import run

EXAMPLES = Path(__file__).parents[2] / "examples" / "rings"


def result(name, ring, args, opt=2):
    program = compile_source((EXAMPLES / f"{name}.pds").read_text(), "scm-ring", opt, ring=ring)
    return program.ring.format(*run(program, args, max_steps=10_000).results)


@pytest.mark.parametrize("opt", [0, 1, 2])
@pytest.mark.parametrize(
    ("name", "ring", "args", "expected"),
    [
        ("horner", "Z", [10], "1715"),
        ("horner", "Z/7", [10], "0"),
        ("horner", "Q", ["-1/2"], "7/2"),
        ("horner", "Z[i]", ["i"], "8-i"),
        ("horner", "Z[x]", ["x"], "2x^3-3x^2+x+5"),
        ("horner", "Z/2[x]", ["x"], "x^2+x+1"),
        ("horner", "M2(Z)", ["[[1,1],[0,1]]"], "[[5,1],[0,5]]"),
        ("commutator", "Z", [3, 4], "0"),
        ("commutator", "M2(Z)", ["[[0,1],[0,0]]", "[[0,0],[1,0]]"], "[[1,0],[0,-1]]"),
    ],
)
def test_example(name, ring, args, expected, opt):
    assert result(name, ring, args, opt) == expected


@pytest.mark.parametrize("n", [2, 7, 12])
def test_order_of_every_element(n):
    for a in range(n):
        order = next((k for k in range(1, n) if pow(a, k, n) == 1), 0)
        assert result("order", f"Z/{n}", [a]) == str(order)
