"""Reads a general fact as what it says of a stretch of elements.

    for k st 0 <= k & k < n & k <> j holds b.k = a.(k + 1)

is a stretch of b from 0 to n with a hole at j, over which b agrees with a, shifted by 1.
"""

from collections.abc import Iterator
from functools import lru_cache
from itertools import islice, product
from typing import NamedTuple

from pdsc.mizar.prover import formulas as f
from pdsc.mizar.prover.instances import opened
from pdsc.mizar.prover.polynomials import as_term, polynomial, slack, tidy
from pdsc.symbolic.polynomials import Polynomial, added
from pdsc.symbolic.terms import Term, subterms

_MOST_WAYS = 8


class Stretch(NamedTuple):
    """The indices from each of `starts` up to each of `stops`, without the `holes`."""

    starts: list[Term]
    stops: list[Term]
    holes: list[Term]
    conditions: list[Term]  # which do not speak of the index

    def covers(self, low: Term, high: Term, but: Term | None = None) -> list[Term]:
        """The conditions on which it holds this whole range, but perhaps for one hole."""
        outside = [
            f.either(f.less(hole, low), f.at_most(high, hole))
            for hole in self.holes
            if hole is not but
        ]
        starts = [f.at_most(start, low) for start in self.starts]
        return [
            *starts,
            *(f.at_most(high, stop) for stop in self.stops),
            *outside,
            *self.conditions,
        ]

    def ends(self) -> list[Term]:
        return [*self.starts, *self.stops, *self.holes, *(tidy("+", x, 1) for x in self.holes)]


class Agreement(NamedTuple):
    """For k in the stretch, array.k = other.(k + shift)."""

    array: Term
    stretch: Stretch
    other: Term
    shift: Term


class Bound(NamedTuple):
    """For k in the stretch, array.k is at least the limit, or else at most."""

    array: Term
    stretch: Stretch
    limit: Term
    is_lower: bool


@lru_cache(maxsize=1000)
def agreements(universal: Term) -> list[Agreement]:
    found = []
    for index, claim, guard in _claims(universal):
        if claim.op != "=":
            continue
        left, right = claim.args
        one, other = _offset(left, index), _offset(right, index)
        if one and other and left.args[0] is not right.args[0]:
            shift = tidy("-", other, one)
            for stretch in _stretches(guard, index, one):
                found.append(Agreement(left.args[0], stretch, right.args[0], shift))
    return found


@lru_cache(maxsize=1000)
def bounds(universal: Term) -> list[Bound]:
    found = []
    for index, claim, guard in _claims(universal):
        if claim.op not in ("<", "<=", "="):
            continue
        for element in claim.args:
            offset = _offset(element, index)
            limit = _solved(slack(claim), element, index) if offset else None
            if offset and limit:
                sides = (True, False) if claim.op == "=" else (slack(claim)[element,] > 0,)
                for stretch, is_lower in product(_stretches(guard, index, offset), sides):
                    found.append(Bound(element.args[0], stretch, limit, is_lower))
    return found


def _claims(universal: Term) -> Iterator[tuple[Term, Term, Term]]:
    """Its index, each thing that it may be read to claim, and where it then claims it."""
    variables, matrix = opened(universal)
    if len(variables) != 1 or f.has_quantifier(matrix):
        return
    ways = f.parts(matrix, "or")
    for way in ways:
        guard = f.both(*(f.negated(each) for each in ways if each is not way))
        for claim in f.parts(way):
            yield variables[0], claim, guard


def _offset(term: Term, index: Term) -> Term | None:
    """The c of an element a.(index + c)."""
    if not f.is_element(term):
        return None
    rest = as_term(added(polynomial(term.args[1]), {(index,): 1}, -1))
    return None if index in f.variables_of(rest) else rest


def _solved(total: Polynomial, atom: Term, index: Term) -> Term | None:
    """The value of the atom at which the total is 0, if that is a term without the index."""
    sign = total.get((atom,))
    if sign not in (1, -1):
        return None
    value = as_term(added({(atom,): 1}, total, -sign))
    return None if index in subterms([value]) else value


def _stretches(guard: Term, index: Term, offset: Term) -> Iterator[Stretch]:
    for relations in islice(_ways(guard), _MOST_WAYS):
        stretch = Stretch([], [], [], [])
        if all(_narrow(stretch, each, index, offset) for each in relations):
            yield stretch


def _ways(formula: Term) -> Iterator[list[Term]]:
    """Lists of relations, of which each makes it true."""
    if formula.op == "or":
        for each in formula.args:
            yield from _ways(each)
    elif formula.op == "and":
        for chosen in product(*map(_ways, formula.args)):
            yield [relation for way in chosen for relation in way]
    else:
        yield [formula]


def _narrow(stretch: Stretch, relation: Term, index: Term, offset: Term) -> bool:
    """Adds the relation to the stretch, if it is one that a stretch can hold."""
    if index not in f.variables_of(relation):
        stretch.conditions.append(relation)
        return True
    value = _solved(slack(relation), index, index)
    if not value:
        return False
    place, is_start = tidy("+", value, offset), slack(relation)[index,] > 0
    if relation.op == "!=":
        stretch.holes.append(place)
        return True
    if is_start or relation.op == "=":
        stretch.starts.append(place)
    if not is_start or relation.op == "=":
        stretch.stops.append(tidy("+", place, 1))
    return True
