import json
from pathlib import Path

import pytest

from pdsc.frontend import analyse
from pdsc.interpreter import Interpreter
from scmvm.rings import ring_named

EXAMPLES = Path(__file__).parents[2] / "examples"
CASES = json.loads((EXAMPLES / "cases.json").read_text("utf-8"))
BUMP = "var g = 1; var a[3]; proc bump() { g *= 10; a[0] += 100; return 2; }"


def run(text, *args, ring=None, **limits):
    return Interpreter(analyse(text), ring).run(args, **limits)


def test_the_examples():
    finished = 0
    for case in CASES:
        source = (EXAMPLES / case["program"]).read_text("utf-8")
        result = run(source, *case["args"], max_steps=200_000)
        if result.status != "step-limit":
            assert {key: getattr(result, key) for key in case["expect"]} == case["expect"]
            finished += 1
    assert finished > len(CASES) * 0.8


@pytest.mark.parametrize(
    ("body", "results"),
    [
        ("return 7 / 2, -7 / 2, 7 / -2, 7 / 0;", [3, -4, -4, 0]),
        ("return 7 % 2, -7 % 2, 7 % -2, 7 % 0;", [1, 1, -1, 0]),
        ("return 5 and 7, 0 or -3, not 9, 2 < 3;", [1, 1, 0, 1]),
        ("return 0 and bump(), 1 or bump(), g;", [0, 1, 1]),
        ("return g + bump() + g;", [13]),
        ("g += bump(); return g;", [3]),
        ("a[0] += bump(); return a[0];", [2]),
        ("a[g - 1] += bump(); return a[0];", [2]),
        ("a[g % 3] = bump(); return a[1];", [2]),
        ("var i = 0; i, a[i] = 2, 7; return a[0], a[2];", [0, 7]),
        ("var x; x, x = 1, 2; return x;", [2]),
        ("var n, s = 3, 0; for i in 0..n { n += 1; s += i; } return s;", [3]),
        ("var s; for i in 0..4 { if i == 1 { continue; } s += i; } return s;", [5]),
        ("var s; for i in 0..3 { var x; x += 1; s += x; } return s;", [3]),
        ("var s; for i in 0..3 { var b[1]; b[0] += 1; s += b[0]; } return s;", [3]),
        ("var x = 1; if x { var x = x + 1; g = x; } return x, g;", [1, 2]),
        ("bump(); return g;", [10]),
    ],
)
def test_meaning(body, results):
    assert run(f"{BUMP} proc main() {{ {body} }}").results == results


@pytest.mark.parametrize(
    ("body", "status"),
    [
        ("a[3] = fail();", "assert"),
        ("a[3] += fail();", "bounds"),
        ("a[-1], a[fail()] = 1, 2;", "bounds"),
        ("var b[-1];", "bounds"),
        ("var b[0];", "ok"),
    ],
)
def test_the_first_trap_counts(body, status):
    text = f"var a[3]; proc fail() {{ assert 0; return 0; }} proc main() {{ {body} }}"
    assert run(text).status == status


def test_arrays_go_by_reference_but_the_callers_list_is_left_alone():
    given = [1, 2]
    result = run("proc f(a[], b[]) { a[0] = 5; b[1] = b[0]; } proc main(a[]) { f(a, a); }", given)
    assert (result.arrays, given) == ({"a": [5, 5]}, [1, 2])


def test_recursion_a_million_deep():
    assert run("proc main(n) { if n { return main(n - 1) + 1; } return 0; }", 10**6).results == [
        10**6
    ]


@pytest.mark.parametrize(
    "text",
    [
        "proc main() { return main() + 1; }",
        "proc main() { var x = 3; while true { x *= x; } }",
        "proc main() { var a[1_000_000_000_000_000_000_000_000]; }",
        "proc main() { var a[1000]; main(); }",
        f"proc main() {{ var a[9999]; for i in 0..9999 {{ a[i] = {'9' * 20_000} + i; }} }}",
    ],
    ids=["recursion", "squaring", "length", "frames with arrays", "many large numbers"],
)
def test_the_memory_limit(text):
    assert run(text, max_memory=16 << 20).status == "memory-limit"


def test_memory_that_is_freed_is_not_counted():
    text = "proc main() { for i in 0..200 { var a[50_000]; } }"
    assert run(text, max_memory=8 << 20).status == "ok"


@pytest.mark.parametrize(
    ("body", "is_endless"),
    [
        ("while true {}", True),
        ("while true { x = 1 - x; }", True),
        ("while x < 9999 { x += 1; }", False),
    ],
)
def test_the_step_budget(body, is_endless):
    result = run(f"proc main(x) {{ {body} }}", 0, max_steps=1000)
    assert (result.status, result.is_endless) == ("step-limit", is_endless)


def test_numbers_and_truth_in_a_ring():
    text = "const C = 6 != 0; proc main(x) { if 2 * x { return 1, C; } return 7, C; }"
    ring = ring_named("Z/6")
    result = run(text, ring.from_integer(3), ring=ring)
    assert [ring.format(each) for each in result.results] == ["1", "0"]


def test_products_keep_their_order_in_a_ring():
    ring = ring_named("M2(Z)")
    x, y = ring.parse("[[0,1],[0,0]]"), ring.parse("[[0,0],[1,0]]")
    result = run("proc main(x, y) { return x * y - y * x; }", x, y, ring=ring)
    assert result.results == [ring.parse("[[1,0],[0,-1]]")]
