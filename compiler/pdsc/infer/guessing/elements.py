"""How the elements at a loop's counters compare, wherever those are inside their arrays."""

from collections.abc import Iterator
from itertools import permutations
from typing import NamedTuple

from pdsc.infer.guessing.evidence import Evidence
from pdsc.symbolic import terms
from pdsc.symbolic.expressions import Array
from pdsc.symbolic.terms import ZERO, Term, compare

_MOST_STATES = 200
_MOST_ELEMENTS = 24
_FEWEST_WITNESSES = 12  # states in which both elements exist


class Element(NamedTuple):
    term: Term
    guards: list[Term]  # without which it may not exist
    values: list[int | None]  # in each state


def neighbours(evidence: Evidence) -> Iterator[Term]:
    """Such as `k > 0 and i < len(a) ==> merged[k - 1] <= a[i]`."""
    for one, other in permutations(list(_elements(evidence))[:_MOST_ELEMENTS], 2):
        pairs = zip(one.values, other.values, strict=True)
        gaps = [y - x for x, y in pairs if x is not None and y is not None]
        if len(gaps) >= _FEWEST_WITNESSES and min(gaps) >= 0:
            sign = "<" if min(gaps) > 0 else "<="
            guards = dict.fromkeys(one.guards + other.guards)
            yield terms.implies(terms.every(*guards), compare(sign, one.term, other.term))


def _elements(evidence: Evidence) -> Iterator[Element]:
    site = evidence.site
    for counter in site.numbers:
        if counter not in site.changing:
            continue
        for array in site.arrays:
            limits = [compare("<=", ZERO, counter), compare("<", counter, array.length)]
            yield _element(evidence, array, counter, limits)
            limits = [compare("<", ZERO, counter), compare("<=", counter, array.length)]
            yield _element(evidence, array, terms.plus(counter, -1), limits)


def _element(evidence: Evidence, array: Array, index: Term, limits: list[Term]) -> Element:
    states = evidence.states[:_MOST_STATES]
    term = terms.select(array.contents, index)
    guards = [each for each in limits if not evidence.always_true([each])]
    return Element(term, guards, [evidence.value(term, state) for state in states])
