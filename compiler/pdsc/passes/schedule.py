"""Puts in the tidying that each pass wants, and checks the order of the whole."""

from pdsc.passes.dead_code import dead_code
from pdsc.passes.manager import Pass, Tidy
from pdsc.passes.simplify import simplify
from pdsc.passes.value_numbering import value_numbering
from pdsc.targets import Law

_TIDYING = {
    Tidy.NOTHING: [],
    Tidy.SIMPLE: [simplify],
    Tidy.FULLY: [simplify, value_numbering, dead_code, simplify],
}

# Where a level has both, the last run of the first pass comes before the last run of the second.
ORDER = [
    ("ssa", "simplify", "every other pass needs SSA form"),
    ("tail calls", "inline", "a procedure that has become a loop can be inlined"),
    ("tail calls", "base cases", "a call wrapped in tests is no longer seen to be a tail call"),
    ("allow growth", "inline", "copies of a callee are the first call on the budget"),
    ("inline", "promote globals", "a global stays in memory while a callee touches it"),
    ("promote globals", "constants", "a promoted global's first value is a constant"),
    ("constants", "dead arguments", "a constant parameter is no longer read"),
    ("base cases", "unroll recursion", "the copied level should not test again"),
    ("keep elements", "bounds checks", "a test of an element says nothing of a second load"),
    ("bounds checks", "version loops", "a check that is proved needs no guard"),
    ("dead fills", "version loops", "a fill must be one loop, not two versions"),
    ("version loops", "products", "guards are found from the products in an index"),
    ("version loops", "merge checks", "a check that has become a branch gets no guard"),
    ("merge checks", "checks on arrival", "one check is cheaper to move than two"),
    ("checks on arrival", "induction variables", "a check that is rare needs no variable"),
    ("products", "induction variables", "a product kept by addition can become a pointer"),
    ("induction variables", "comparisons", "it rewrites tests, in whatever form they have"),
    ("induction variables", "unroll counted loops", "both loops then share their pointers"),
    ("induction variables", "split joins", "an address that is a pointer need not be copied too"),
    ("value numbering", "differences", "it would find the value that was there before"),
    ("value numbering", "sink", "it would move a value back up to its first use"),
    ("value numbering", "offsets", "it prefers the oldest value of a counter"),
    ("value numbering", "addresses from checks", "it would find the index again"),
    ("sink", "offsets", "which value is the newest depends on where the step is"),
    ("offsets", "unroll rotating loops", "cells rotate by the final order of instructions"),
]


class WrongOrder(Exception):
    """A list of passes breaks the table."""


def schedule(passes: list[Pass], laws: Law) -> list[Pass]:
    steps: list[Pass] = []
    for each in passes:
        if each.needs in laws:
            steps += [*_TIDYING[each.wants], each]
    last = {step.name: position for position, step in enumerate(steps)}
    for first, second, reason in ORDER:
        if first in last and second in last and last[first] > last[second]:
            raise WrongOrder(f"'{first}' must come before '{second}': {reason}")
    return steps
