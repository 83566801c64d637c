"""What the checker accepts and works out. What it refuses is in tests/frontend/errors."""

import pytest

from pdsc.frontend import analyse
from pdsc.frontend.diagnostics import CompileError


def result_counts(text):
    return {each.name: each.result_count for each in analyse(text).procedures}


def test_results_pass_along_a_chain_of_returned_calls():
    text = "proc main() { return f(); } proc f() { return g(); } proc g() { return 1, 2; }"
    assert result_counts(text) == {"main": 2, "f": 2, "g": 2}


def test_a_returned_call_may_have_no_results():
    assert result_counts("proc f() {} proc main() { return f(); }") == {"f": 0, "main": 0}


def test_a_procedure_that_never_returns_takes_the_count_that_is_asked_of_it():
    text = "proc f(n) { return f(n + 1); } proc main() { var x, y = f(0); return x + y; }"
    assert result_counts(text) == {"f": 2, "main": 1}


@pytest.mark.parametrize(
    "body",
    [
        "while true { if n { return 1; } }",
        "while 1 { while n { break; } return 1; }",
        "if n { return 1; } else if n { return 2; } else { return 3; }",
        "if n { return 1; } assert false;",
    ],
)
def test_bodies_that_cannot_reach_their_end(body):
    assert result_counts(f"proc main(n) {{ {body} }}") == {"main": 1}


@pytest.mark.parametrize(
    "body",
    [
        "while 2 { return 1; }",  # 2 is 0 in Z/2
        "while true { if n { break; } return 1; }",
        "for i in 0..3 { return i; }",
        "if n { return 1; }",
    ],
)
def test_bodies_that_can(body):
    with pytest.raises(CompileError, match="can reach its end"):
        analyse(f"proc main(n) {{ {body} }}")


def test_a_declaration_reads_the_name_that_it_shadows():
    main = analyse("proc main(x) { if x { var x = x + 1; return x; } return 0; }").procedures[0]
    declaration, returned = main.body[0].arms[0].body
    assert declaration.values[0].first.symbol is main.parameters[0].name.symbol
    assert returned.values[0].symbol is declaration.names[0].symbol
    assert declaration.names[0].symbol is not main.parameters[0].name.symbol


def test_procedures_see_later_globals():
    assert analyse("proc main() { return g + C; } var g; const C = 1;").warnings == []


def test_constants_and_whether_a_ring_may_disagree():
    module = analyse(
        "const A = -7 * 2 + 1; const B = A / 2; const C = A % -5; const D = 2 != 0;"
        "const E = D + 1; const F = 1 / 0 + (not 2 or 3 and 4); proc main() {}"
    )
    found = [(each.name.symbol.value, each.name.symbol.depends_on_ring) for each in module.globals]
    assert found == [(-13, False), (-7, True), (-3, True), (1, True), (2, True), (1, True)]
