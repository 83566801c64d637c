"""The shrinker's edits and the mutator, on all that a contract can say."""

from contextlib import suppress
from itertools import islice
from random import Random

from pdsc import CompileError, compile_source
from pdsc.difftest.edits import all_edits, drop_contracts
from pdsc.difftest.mutation import mutant
from pdsc.frontend import analyse
from pdsc.frontend.printer import format_module
from pdsc.frontend.walking import has_clauses

SOURCE = """
proc grows(n) requires 0 <= n < 9 ensures fib(n) >= 0 {}
proc main(a[], n) ensures n > 0 ==> multiset(a) == old(multiset(a)) {
  while n > 0 decreases * { claim grows(gcd(n, 8)); n -= 1; }
  if n < 0 { n = 0; } else { claim forall k in 0..n: sum(a, 0, k) < 5; }
  return n;
}
"""


def test_every_edit_gives_a_text_and_each_form_can_be_made_simpler():
    valid = []
    for number, _ in enumerate(all_edits(analyse(SOURCE))):
        module = analyse(SOURCE)
        next(islice(all_edits(module), number, None))()
        with suppress(CompileError):
            valid.append(format_module(analyse(format_module(module))))
    for simpler in "requires 0 <= n ensures", "ensures multiset(a) ==", "claim grows(8);":
        assert any(simpler in text for text in valid), simpler
    assert any("== multiset(a) {" in text for text in valid)


def test_dropping_contracts_leaves_the_code():
    module = analyse(SOURCE)
    drop_contracts(module)
    assert not has_clauses(module)
    assert compile_source(format_module(module)).code == compile_source(SOURCE).code


def test_a_mutant_may_call_another_function_of_the_library():
    module = analyse("proc main(n) ensures fib(n) { return n; }")
    assert any("fusc(n)" in mutant(module, Random(seed), changes=1) for seed in range(60))
