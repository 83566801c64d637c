"""A fault in the search may lose a proof, and must not fake one."""

import pytest

from pdsc.frontend import analyse, tree
from pdsc.infer import Found, budget, infer, search
from pdsc.prove.proof import Proof
from tests.infer import mutation

pytest.importorskip("z3")
pytest.importorskip("flint")

# No run that is short enough to try shows the fault.
RARELY_WRONG = """
proc main(n)
  requires n >= 0
  ensures result == n
{
  var i, copy = 0, 0;
  while i < n {
    i += 1;
    copy += 1;
    if i * i == 1000002000001 { copy = 0; }
  }
  return copy;
}
"""
RIGHT = RARELY_WRONG.replace("copy = 0;", "copy = i;")


def inferred(source, report=lambda _: None):
    written = Proof(analyse(source))
    written.attempt(is_brief=True)
    return infer(written, report)


def test_a_guess_that_holds_in_every_run_is_still_checked():
    assert inferred(RIGHT).proof.verdict == "proved"
    assert inferred(RARELY_WRONG).proof.verdict == "unproved"


@pytest.mark.parametrize("wrong", ["copy == i", "false", "1 / 0 == 7 and copy == i", "nameless"])
def test_a_faulty_search_proves_nothing_false(monkeypatch, wrong):
    loop = tree.Position(7, 3)
    found = [Found(loop, "invariant", text) for text in ("i <= n", wrong)]
    monkeypatch.setattr(search._Search, "findings", lambda _: [found])
    inference = inferred(RARELY_WRONG)
    assert (inference.proof.verdict, inference.found) == ("unproved", [])
    assert (inferred(RIGHT).proof.verdict == "proved") == (wrong == "copy == i")


def test_the_search_ends_with_its_budget(monkeypatch):
    monkeypatch.setattr(budget, "WHOLE", 2000)
    monkeypatch.setattr(budget, "_KEPT_FOR_THE_END", 1000)
    shares = []
    inference = inferred(RIGHT, shares.append)
    assert (inference.proof.verdict, inference.found) == ("unproved", [])
    assert shares == sorted(shares)
    assert shares[-1] == 1


def test_the_same_work_is_done_each_time():
    first, second = [], []
    assert inferred(RIGHT, first.append).found == inferred(RIGHT, second.append).found
    assert first == second


@pytest.mark.parametrize("seed", range(1, 9))
def test_what_is_proved_of_a_mutant_holds_in_runs(seed):
    assert mutation.judged(seed)[1] is None
