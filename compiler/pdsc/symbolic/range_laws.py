"""Which laws of `sum` and of multisets a solver is told, and of which ranges.

An array, what it becomes by stores, and the arrays that a `forall` equates with it are a family.
A range that is named of one member is cut at the ends of the family's other ranges, and each piece
is carried from member to member. Then what is left to the solver is linear.
"""

from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

import networkx as nx

from pdsc.symbolic import terms
from pdsc.symbolic.laws import laws
from pdsc.symbolic.polynomials import added, as_constant, expanded
from pdsc.symbolic.terms import ZERO, Term, arithmetic

_MOST_INSTANCES = 1500
_MOST_ELEMENT_VALUES = 12


class Range(NamedTuple):
    low: Term
    high: Term


class Copy(NamedTuple):
    """Some `forall` says that after[k + shift] == before[k], for some k in the range."""

    before: Term
    after: Term
    range: Range
    shift: Term


def range_laws(formulas: list[Term], indices: list[Term], values: list[Term]) -> list[Term]:
    """`indices` and `values` are the unknowns at which the claim is supposed to fail."""
    subterms = list(terms.subterms(formulas))
    found: list[Term] = []
    sums = _Ranges("sum", subterms)
    if sums.named:
        found += [*sums.laws([]), *_bounds_of_sums(sums, subterms), *_permuted_sums(sums, subterms)]
    counts = _Ranges("occurrences", subterms)
    for value in values:
        found += islice(counts.laws([value]), _MOST_INSTANCES)
    found += _membership(counts, indices)
    return [each for each in dict.fromkeys(found) if each is not terms.TRUE][:_MOST_INSTANCES]


def _law(name: str, *args: Term) -> Term:
    return laws()[name].instance(list(args))


def _named_range(call: Term) -> tuple[Term, Range] | None:
    contents, low, high = call.args[:3]
    return None if contents.loose or low.loose or high.loose else (contents, Range(low, high))


def _from_fixed_ends(
    calls: list[Term], named: list[tuple[Term, Range]]
) -> list[tuple[Term, Range]]:
    """A quantifier's `sum(a, 0, k)` is of use with k at each end of a range that is named."""
    found = []
    for call in calls:
        contents, low, high = call.args[:3]
        for end in (end for array, each in named if array is contents for end in each):
            if high.loose and not low.loose:
                found.append((contents, Range(low, end)))
            elif low.loose and not high.loose:
                found.append((contents, Range(end, high)))
    return [each for each in dict.fromkeys(found) if each not in named]


class _Ranges:
    def __init__(self, function: str, subterms: list[Term]) -> None:
        self.function = function
        calls = [term for term in subterms if term.op == "library" and term.data == function]
        self.named = list(dict.fromkeys(filter(None, map(_named_range, calls))))
        self.named += _from_fixed_ends(calls, self.named)
        self.copies = list(dict.fromkeys(_copies(subterms))) if self.named else []
        self.kin: nx.Graph[Term] = nx.Graph()
        for term in subterms:
            if term.sort == terms.ARRAY and not term.loose:
                self.kin.add_node(term)
                self.kin.add_edges_from((term, arg) for arg in term.args if arg.sort == terms.ARRAY)
        self.kin.add_edges_from((c.before, c.after) for c in self.copies if c.shift is ZERO)

    def laws(self, value: list[Term]) -> Iterator[Term]:
        """`value` holds the one that is counted, or nothing for a sum."""
        named = list(self.named)
        for copy in self.copies:
            if copy.shift is not ZERO:
                moved = Range(*(arithmetic("+", end, copy.shift) for end in copy.range))
                named += [(copy.before, copy.range), (copy.after, moved)]
                yield self._law("moved", copy.before, copy.after, *copy.range, copy.shift, *value)
        done: set[Term] = set()
        for array, _ in named:
            if array not in done:
                family = list(nx.dfs_preorder_nodes(self.kin, array))
                done.update(family)
                ranges = list(dict.fromkeys(each for member, each in named if member in family))
                yield from self._family_laws(family, ranges, value)

    def _law(self, name: str, *args: Term) -> Term:
        return _law(f"{self.function}_{name}", *args)

    def _family_laws(
        self, family: list[Term], ranges: list[Range], value: list[Term]
    ) -> Iterator[Term]:
        splits = list(dict.fromkeys(_splits(ranges)))
        pieces = dict.fromkeys(ranges)
        for low, middle, high in splits:
            pieces.update(dict.fromkeys([Range(low, middle), Range(middle, high)]))
        for array in family:
            if array.op == "ite":  # it equals one of its two sides, which are members too
                continue
            for split in splits:
                yield self._law("split", array, *split, *value)
            for piece in pieces:
                yield from self._piece_laws(array, piece, value)
        for copy in self.copies:
            if copy.shift is ZERO and copy.before in family:
                for piece in pieces:
                    yield self._law("untouched", copy.before, copy.after, *piece, *value)

    def _piece_laws(self, array: Term, piece: Range, value: list[Term]) -> Iterator[Term]:
        yield self._law("none", array, *piece, *value)
        yield self._law("one", array, piece.low, *value)
        if value:
            yield self._law("not_negative", array, *piece, *value)
        if array.op == "store":
            before, index, _ = array.args
            yield self._law("store", before, array, *piece, index, *value)
            yield self._law("untouched", before, array, *piece, *value)


def _splits(ranges: list[Range]) -> Iterator[tuple[Term, Term, Term]]:
    """Each range at every end of another; and what follows such a cut, after its first element."""
    cuts = list(dict.fromkeys(end for each in ranges for end in each))
    for low, high in ranges:
        for cut in cuts:
            if cut in (low, high):
                continue
            yield low, cut, high
            for following in cuts:
                if following is not high and _difference(following, cut) == 1:
                    yield cut, following, high
        if len(cuts) == 2:
            yield low, terms.plus(low, 1), high
            yield low, terms.plus(high, -1), high


def _difference(one: Term, other: Term) -> int | None:
    return as_constant(added(expanded(one), expanded(other), -1))


def _copies(subterms: list[Term]) -> Iterator[Copy]:
    for forall in subterms:
        if forall.op != "forall" or forall.loose:
            continue
        each, start, stop, claim = forall.args
        for equation in terms.subterms([claim]):
            if equation.op != "=" or any(side.op != "select" for side in equation.args):
                continue
            (after, there), (before, here) = (side.args for side in equation.args)
            if after.loose or before.loose or after is before:
                continue
            offset, other = _offset(here, each), _offset(there, each)
            if offset and other:
                shift = ZERO if _difference(other, offset) == 0 else arithmetic("-", other, offset)
                ends = arithmetic("+", start, offset), arithmetic("+", stop, offset)
                yield Copy(before, after, Range(*ends), shift)


def _offset(index: Term, variable: Term) -> Term | None:
    """d, if the index is the variable plus d."""
    if index.loose != {variable}:
        return None
    offset = terms.substituted(index, {variable: ZERO})
    return offset if _difference(index, arithmetic("+", variable, offset)) == 0 else None


def _bounds_of_sums(sums: _Ranges, subterms: list[Term]) -> Iterator[Term]:
    """By each number that some `forall` compares elements with."""
    bounds: dict[Term, None] = {}
    for term in subterms:
        if term.op in ("=", "<", "<=") and term.loose:
            for element, bound in term.args, term.args[::-1]:
                if element.op == "select" and not bound.loose:
                    bounds[bound] = None
    for array, each in sums.named:
        for bound in bounds:
            yield _law("sum_at_least", array, *each, bound)
            yield _law("sum_at_most", array, *each, bound)


def _permuted_sums(sums: _Ranges, subterms: list[Term]) -> Iterator[Term]:
    if any(term.op == "all" for term in subterms):
        for index, (array, each) in enumerate(sums.named):
            for other, same in sums.named[:index]:
                if same == each:
                    yield _law("sum_permuted", array, other, *each)


def _membership(counts: _Ranges, indices: list[Term]) -> Iterator[Term]:
    """An element of one range occurs in each range with the same multiset, at some index."""
    elements = []
    for array, each in counts.named:
        for index in indices:
            yield _law("occurrences_member", array, *each, index)
            elements.append(terms.select(array, index))
    for value in list(dict.fromkeys(reversed(elements)))[:_MOST_ELEMENT_VALUES]:
        for array, each in counts.named:
            yield _law("occurrences_not_negative", array, *each, value)
            yield _law("occurrences_witness", array, *each, value)
