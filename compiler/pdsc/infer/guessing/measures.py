"""Measures for a loop or a recursion, beyond those that its tests suggest."""

from collections.abc import Iterator
from itertools import combinations, permutations

from pdsc.frontend import tree
from pdsc.infer.guessing.contract import comparisons
from pdsc.infer.guessing.evidence import Evidence
from pdsc.infer.guessing.forms import size, tidied
from pdsc.prove.guesses import Measure, combined
from pdsc.symbolic import terms
from pdsc.symbolic.terms import ZERO, Term, arithmetic

_MOST_ROUNDS = 120
_MOST_OF_A_KIND = 6
_MOST_PARAMETERS = 5


def loop_measures(evidence: Evidence) -> list[list[Term]]:
    """Those that fall in each round that was seen: one number, or two in dictionary order."""
    rounds = evidence.record.rounds
    rounds = rounds[:: len(rounds) // _MOST_ROUNDS + 1]
    falls: dict[Term, set[int]] = {}  # the rounds in which each does
    stays: dict[Term, set[int]] = {}
    for entry in sorted(dict.fromkeys(_entries(evidence)), key=size):
        falls[entry], stays[entry] = set(), set()
        for n, states in enumerate(rounds):
            before, after = (evidence.value(entry, state) for state in states)
            if before is not None and after is not None and 0 <= before > after:
                falls[entry].add(n)
            elif before == after:
                stays[entry].add(n)
    singles = [[entry] for entry in falls if len(falls[entry]) == len(rounds)]
    pairs = [
        [first, second]
        for first in falls
        if falls[first] and stays[first] and len(falls[first] | stays[first]) == len(rounds)
        for second in falls
        if stays[first] <= falls[second]
    ]
    pairs.sort(key=lambda pair: sum(map(size, pair)))
    return singles[:_MOST_OF_A_KIND] + pairs[:_MOST_OF_A_KIND]


def _entries(evidence: Evidence) -> Iterator[Term]:
    site = evidence.site
    changing = [x for x in site.numbers if x in site.changing]
    gaps = [arithmetic("-", *pair) for two in comparisons(evidence) for pair in (two, two[::-1])]
    gaps = [gap for gap in map(tidied, gaps) if site.is_new(gap)]
    plain = [*changing, *(arithmetic("-", ZERO, x) for x in changing), *gaps]
    yield from plain
    yield from (arithmetic("-", x, y) for x in site.numbers for y in changing if x is not y)
    yield from (tidied(arithmetic("+", *two)) for two in combinations([*changing, *gaps[:6]], 2))
    yield from (arithmetic("abs", each) for each in changing)
    # One that falls for a while, and then no longer matters.
    yield from (arithmetic("max", tidied(terms.plus(each, 1)), ZERO) for each in plain)


def recursion_measures(procedure: tree.Procedure) -> list[Measure]:
    numbers: list[tree.Expression] = [
        tree.Length(each.name) if each.is_array else each.name
        for each in procedure.parameters[:_MOST_PARAMETERS]
    ]
    found = [[combined(x, "-", y)] for x, y in permutations(numbers, 2)]
    found += [[combined(x, "+", y)] for x, y in combinations(numbers, 2)]
    found += [[tree.BuiltIn("abs", [x])] for x in numbers]
    return found + [[x, y] for x, y in permutations(numbers, 2)]
