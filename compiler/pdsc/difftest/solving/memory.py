"""A machine's cells on unknown inputs. Low cells go by number, and the rest by a list of writes."""

from __future__ import annotations

from collections.abc import Callable
from copy import copy

from pdsc.symbolic import terms
from pdsc.symbolic.expressions import Array
from pdsc.symbolic.polynomials import Monomial, added, as_constant, expanded
from pdsc.symbolic.terms import ZERO, Term, number

Gap = frozenset[tuple[Monomial, int]]  # one address less another, in a form that a set can hold
Possible = Callable[[Term], bool]


def folded(term: Term) -> Term:
    """A number, if its unknowns cancel."""
    constant = as_constant(expanded(term))
    return term if constant is None else number(constant)


def _gap(address: Term, other: Term) -> Gap:
    return frozenset(added(expanded(address), expanded(other), -1).items())


class Memory:
    def __init__(self, boundary: int, arrays: list[tuple[Term, Array]], is_zeroed: bool) -> None:
        self.boundary, self.arrays = boundary, arrays
        self.unset = terms.ZEROS if is_zeroed else terms.variable("junk", terms.ARRAY)
        self.low: dict[int, Term] = {}
        self.writes: list[tuple[Term, Term]] = []
        self.apart: set[Gap] = set()  # those that cannot be 0 on this path

    def copy(self) -> Memory:
        other = copy(self)
        other.low, other.writes, other.apart = dict(self.low), self.writes[:], set(self.apart)
        return other

    def is_low(self, address: Term) -> bool:
        return address.op == "number" and address.data < self.boundary

    def write(self, address: Term, value: Term) -> None:
        if self.is_low(address):
            self.low[address.data] = value
        else:
            self.writes = [each for each in self.writes if expanded(each[0]) != expanded(address)]
            self.writes.append((address, value))

    def read(self, address: Term, is_possible: Possible | None = None) -> Term:
        """With `is_possible`, writes that cannot be to this cell are left out of the term."""
        if self.is_low(address):
            return self.low.get(address.data) or terms.select(self.unset, address)
        doubtful: list[tuple[Term, Term]] = []
        for written, value in reversed(self.writes):
            gap = _gap(address, written)
            if not gap:
                break
            if as_constant(dict(gap)) is None and gap not in self.apart:
                doubtful.append((written, value))
        else:
            value = self._first(address)
        same = [terms.compare("==", address, written) for written, _ in doubtful]
        if same and is_possible and not is_possible(terms.some(*same)):
            self.apart.update(_gap(address, at) for at, _ in doubtful)
            return value
        for is_there, (_, other) in zip(same[::-1], doubtful[::-1], strict=True):
            value = terms.choice(is_there, other, value)
        return value

    def _first(self, address: Term) -> Term:
        value = terms.select(self.unset, address)
        for base, (contents, length) in self.arrays:
            index = folded(terms.arithmetic("-", address, base))
            is_inside = terms.within(index, ZERO, length)
            value = terms.choice(is_inside, terms.select(contents, index), value)
        return value
