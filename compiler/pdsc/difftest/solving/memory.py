"""A machine's cells on unknown inputs. Low cells go by number, and the rest by a list of writes."""

from __future__ import annotations

from collections.abc import Callable
from copy import copy
from typing import NamedTuple

from pdsc.symbolic import terms
from pdsc.symbolic.expressions import Array
from pdsc.symbolic.polynomials import Monomial, added, as_constant, expanded
from pdsc.symbolic.terms import ZERO, Term, number

Possible = Callable[[Term], bool]
Gap = frozenset[tuple[Monomial, int]]  # one address less another, in a form that a set can hold
_NO_GAP: Gap = frozenset()


def folded(term: Term) -> Term:
    """A number, if its unknowns cancel."""
    constant = as_constant(expanded(term))
    return term if constant is None else number(constant)


def _gap(address: Term, other: Term) -> Gap:
    return frozenset(added(expanded(address), expanded(other), -1).items())


def _has_unknowns(gap: Gap) -> bool:
    return any(monomial for monomial, _ in gap)


class Write(NamedTuple):
    address: Term
    value: Term | Array  # an array argument is laid from the address on


class Memory:
    """The cells below `boundary` are low. No array and no computed address may reach them."""

    def __init__(self, boundary: int, is_zeroed: bool) -> None:
        self.boundary = boundary
        self.unset = terms.ZEROS if is_zeroed else terms.variable("junk", terms.ARRAY)
        self.low: dict[int, Term] = {}
        self.writes: list[Write] = []  # the latest last
        self.apart: set[Gap] = set()  # gaps between addresses that cannot be 0 on this path

    def copy(self) -> Memory:
        other = copy(self)
        other.low = dict(self.low)
        other.writes = list(self.writes)
        other.apart = set(self.apart)
        return other

    def is_low(self, address: Term) -> bool:
        return address.op == "number" and address.data < self.boundary

    def lay_array(self, base: Term, array: Array) -> None:
        self.writes.append(Write(base, array))

    def write(self, address: Term, value: Term) -> None:
        if self.is_low(address):
            self.low[address.data] = value
            return
        self.writes = [
            each
            for each in self.writes
            if isinstance(each.value, Array) or _gap(address, each.address) != _NO_GAP
        ]
        self.writes.append(Write(address, value))

    def read(self, address: Term, is_possible: Possible | None = None) -> Term:
        """With `is_possible`, writes that cannot be to this cell are left out of the term."""
        value = terms.select(self.unset, address)
        if self.is_low(address):
            return self.low.get(address.data, value)
        for written, content in self._writes_that_may_reach(address, is_possible):
            if isinstance(content, Array):
                index = folded(terms.arithmetic("-", address, written))
                is_inside = terms.within(index, ZERO, content.length)
                value = terms.choice(is_inside, terms.select(content.contents, index), value)
            elif _has_unknowns(_gap(address, written)):
                value = terms.choice(terms.compare("==", address, written), content, value)
            else:
                value = content
        return value

    def _writes_that_may_reach(self, address: Term, is_possible: Possible | None) -> list[Write]:
        """In their order, from the last that is surely to this cell."""
        found: list[Write] = []
        doubtful: list[Write] = []
        for write in reversed(self.writes):
            gap = _gap(address, write.address)
            if isinstance(write.value, Array):
                found.append(write)
            elif _has_unknowns(gap) and gap not in self.apart:
                found.append(write)
                doubtful.append(write)
            elif gap == _NO_GAP:
                found.append(write)
                break
        hits = [terms.compare("==", address, each.address) for each in doubtful]
        if hits and is_possible and not is_possible(terms.some(*hits)):
            self.apart.update(_gap(address, each.address) for each in doubtful)
            found = [each for each in found if each not in doubtful]
        return found[::-1]
