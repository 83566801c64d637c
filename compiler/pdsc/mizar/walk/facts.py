"""The facts that a proof states about cells.

`V(k,x)` is the value of cell x after k steps, and `C(k)` the position. There are three kinds:

    one cell      V(k,2) = n
    an array      for M st 0 <= M & M < lenA holds V(k,100 + M) = a.M
    the stack     for M st 100 <= M & M <= frame holds V(k,M) = V(call,M)
"""

from __future__ import annotations

from typing import NamedTuple

from pdsc.mizar.prover import formulas as f
from pdsc.mizar.prover.polynomials import normal
from pdsc.mizar.walk.summaries import Key
from pdsc.symbolic.terms import Term, verbatim

EACH = f.named("M")


def cell(time: Term, address: Term) -> Term:
    return verbatim("cell", time, address)


class CellFact(NamedTuple):
    """That a cell has a value; or with a guard, that cells do for each `M` that meets it."""

    address: Term
    value: Term
    guard: Term = f.TRUE
    key: Key | None = None  # if an assertion lists it only in case it is needed

    @property
    def is_one_cell(self) -> bool:
        return self.guard is f.TRUE

    @property
    def is_array(self) -> bool:
        return not self.is_one_cell and self.value.op != "cell"

    @property
    def base(self) -> Term:
        """An array's first cell."""
        return normal(self.address.args[0])

    @property
    def length(self) -> Term:
        _, below_length = self.guard.args
        return below_length.args[1]

    @property
    def contents(self) -> Term:
        return self.value.args[0]

    def at(self, time: Term) -> Term:
        claim = f.equal(cell(time, self.address), self.value)
        return claim if self.is_one_cell else f.for_all([EACH], f.implies(self.guard, claim))

    def given(self, values: dict[Term, Term]) -> CellFact:
        return CellFact(
            f.replaced(self.address, values),
            f.replaced(self.value, values),
            f.replaced(self.guard, values),
            self.key,
        )


def array_fact(base: Term, length: Term, contents: Term, key: Key | None = None) -> CellFact:
    address = verbatim("+", base, EACH)
    return CellFact(address, f.element(contents, EACH), f.within(EACH, length), key)


class StatedFact(NamedTuple):
    fact: CellFact
    time: Term
    since: int  # how many steps and calls the path had taken by then
    label: str


class StoredArray(NamedTuple):
    length: Term
    contents: Term
    stated: StatedFact | None  # None if the rest of the proof does without its cells


class Unchanged(NamedTuple):
    """A step or a call, which ends at `time`, left alone the cells `M` that meet `kept`."""

    time: Term
    kept: Term
    label: str
