"""What `prove` says of an open obligation must be true."""

from pathlib import Path

import pytest

pytest.importorskip("z3")

UNPROVED = Path(__file__).with_name("unproved")


def explanation(pdsc, source):
    done = pdsc("prove - --no-infer", stdin=source.encode())
    assert done.status == 4
    return done.err


@pytest.mark.parametrize(
    ("name", "said", "unsaid"),
    [
        ("weak_invariant", "the invariant is too weak", "induction"),
        ("impossible_state", "only ones with wrong values of sum", "allows"),
        ("impossible_result", "a fact that needs induction", "gives result"),
        ("clause_outside_array", "which is outside", "too weak"),
        ("outside_local_array", "it reads t[", "too weak"),
        ("measure_names_its_function", "cannot depend on its own values", "too weak"),
    ],
)
def test_it_blames_the_right_thing(pdsc, name, said, unsaid):
    err = explanation(pdsc, (UNPROVED / f"{name}.pds").read_text())
    assert said in err
    assert unsaid not in err


def test_a_loop_with_no_invariant_is_told_that_it_needs_one(pdsc):
    source = "proc main(n) { var i = 0; while i < n { i += 1; } assert i >= 0; }"
    err = explanation(pdsc, source)
    assert "no invariant rules out" in err
    assert "the loop on line 1 needs an invariant" in err


def test_a_guessed_measure_has_no_needless_zero(pdsc):
    source = "proc main(y) { while y > 0 { y += 1; } }"
    assert "(tried: y)" in explanation(pdsc, source)


def test_a_stop_by_the_clock_is_said(pdsc, monkeypatch):
    monkeypatch.setattr("pdsc.symbolic.solver.questions.LEAST_SECONDS", -1000)
    assert "stopped by the clock" in explanation(pdsc, "proc main(x) { assert x * x >= 0; }")


def test_diff_says_where_a_function_has_no_value(pdsc):
    done = pdsc("diff", UNPROVED.with_name("refuted") / "function_with_no_value.pds", "-5")
    assert done.status == 5
    assert "it calls positive where a requires or an assert there fails" in done.err
