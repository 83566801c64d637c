"""Bounds on numbers and on their sums and differences, and remainders."""

from collections.abc import Iterator
from itertools import combinations, permutations
from math import gcd

from pdsc.infer.guessing.evidence import Evidence, column
from pdsc.infer.guessing.forms import as_term, at_least_zero
from pdsc.infer.runs import State
from pdsc.symbolic import terms
from pdsc.symbolic.polynomials import Polynomial
from pdsc.symbolic.terms import Term, number

Signs = dict[Term, int]  # a sum of variables, each with 1 or -1
_MOST_IN_TRIPLES = 8
_LARGEST_MODULUS = 1000


def bounds(evidence: Evidence, states: list[State], looser: int = 2) -> Iterator[Term]:
    """The runs may not have reached a bound, so it also tries so many that the program names."""
    numbers = evidence.site.numbers
    marks = sorted({s * m + d for m in evidence.phrases.landmarks for s in (1, -1) for d in (0, 1)})
    sums: list[Signs] = [{x: sign} for x in numbers for sign in (1, -1)]
    for x, y in combinations(numbers, 2):
        sums += [{x: 1, y: -1}, {x: -1, y: 1}]
        if x in evidence.site.changing and y in evidence.site.changing:
            sums += [{x: 1, y: 1}, {x: -1, y: -1}]
    for signs, values in _values(evidence, sums, states):
        least = min(values)
        is_plausible = abs(least) <= marks[-1] + 2
        floors = [least] if is_plausible else []
        lower = [mark for mark in marks if mark < least]
        floors += lower[::-1][:looser]
        if len(signs) == 1 and 0 in lower:
            floors.append(0)
        for floor in dict.fromkeys(floors):
            yield at_least_zero({**_polynomial(signs), (): -floor})


def bounds_of_three(evidence: Evidence) -> Iterator[Term]:
    """Such as `i + j <= n`."""
    numbers = evidence.site.numbers[:_MOST_IN_TRIPLES]
    sums: list[Signs] = []
    for x, y in combinations(numbers, 2):
        for z in numbers:
            if z not in (x, y):
                sums += [{x: 1, y: 1, z: -1}, {x: -1, y: -1, z: 1}]
    sums += [{x: 2 * sign, y: -sign} for x, y in permutations(numbers, 2) for sign in (1, -1)]
    for signs, values in _values(evidence, sums, evidence.states):
        if abs(min(values)) <= 2:
            yield at_least_zero({**_polynomial(signs), (): -min(values)})


def remainders(evidence: Evidence) -> Iterator[Term]:
    numbers = evidence.site.numbers
    sums: list[Signs] = [{x: 1} for x in numbers]
    sums += [{x: 1, y: -1} for x, y in combinations(numbers, 2)]
    with_own_remainder: set[Term] = set()
    for signs, values in _values(evidence, sums, evidence.states):
        modulus = gcd(*(value - values[0] for value in values))
        if 1 < modulus <= _LARGEST_MODULUS and not signs.keys() <= with_own_remainder:
            if len(signs) == 1:
                with_own_remainder.update(signs)
            rest = terms.arithmetic("%", as_term(_polynomial(signs)), number(modulus))
            yield terms.compare("==", rest, number(values[0] % modulus))


def multiples(evidence: Evidence) -> list[Term]:
    """Such as `total % step == 0`."""
    rests = (terms.arithmetic("%", x, y) for x, y in permutations(evidence.site.numbers, 2))
    return evidence.always_true(terms.compare("==", rest, terms.ZERO) for rest in rests)


def _polynomial(signs: Signs) -> Polynomial:
    return {(variable,): sign for variable, sign in signs.items()}


def _values(
    evidence: Evidence, sums: list[Signs], states: list[State]
) -> Iterator[tuple[Signs, list[int]]]:
    """Of the sums that the site changes."""
    columns = {x: column(x, states) for x in evidence.site.numbers}
    evidence.budget.spend(len(sums) * len(states))
    for signs in sums:
        if states and not evidence.site.changing.isdisjoint(signs):
            scaled = [[sign * value for value in columns[x]] for x, sign in signs.items()]
            yield signs, [sum(each) for each in zip(*scaled, strict=True)]
