"""What is known of the machine at one time of a run, and the lines that carry it forward.

`V(k,x)` is the value of cell x after k steps, and `C(k)` the position. A fact about cells is stated
for the time at which it arose. It is brought to the present, a link at a time, when it is needed.
"""

from __future__ import annotations

from copy import copy
from typing import NamedTuple

from pdsc.mizar.prover import formulas as f
from pdsc.mizar.prover.notation import text, typed
from pdsc.mizar.prover.polynomials import normal, tidy
from pdsc.mizar.prover.scope import Scope
from pdsc.mizar.prover.search import MODERATE, QUICK
from pdsc.mizar.walk.summaries import Key
from pdsc.symbolic.expressions import Values
from pdsc.symbolic.terms import ARRAY, ONE, Term, verbatim

EACH = f.named("M")


def cell(time: Term, address: Term) -> Term:
    return verbatim("cell", time, address)


class CellFact(NamedTuple):
    """That a cell has a value; or with a guard, that cells do for each `M` that meets it."""

    address: Term
    value: Term
    guard: Term = f.TRUE
    key: Key | None = None

    def at(self, time: Term) -> Term:
        claim = f.equal(cell(time, self.address), self.value)
        return claim if self.guard is f.TRUE else f.for_all([EACH], f.implies(self.guard, claim))

    def given(self, values: dict[Term, Term]) -> CellFact:
        address, value, guard = (f.replaced(each, values) for each in self[:3])
        return CellFact(address, value, guard, self.key)


def array_fact(base: Term, length: Term, contents: Term, key: Key | None = None) -> CellFact:
    return CellFact(
        verbatim("+", base, EACH), f.element(contents, EACH), f.within(EACH, length), key
    )


class StatedFact(NamedTuple):
    fact: CellFact
    time: Term
    since: int  # how many unchanged there were then
    label: str


class StoredArray(NamedTuple):
    """An array. Its cells are not `known` if the rest of the proof does without them."""

    length: Term
    contents: Term
    known: StatedFact | None


class Unchanged(NamedTuple):
    """Up to `time`, the cells `M` that meet `kept` are as they were after the link before."""

    time: Term
    kept: Term
    label: str


class MachineState:
    def __init__(
        self, scope: Scope, time: Term, position: Term, label: str, used: set[Key]
    ) -> None:
        self.scope, self.time, self.position, self.position_label = scope, time, position, label
        self.used = used
        self.unchanged: list[Unchanged] = []
        self.cells: dict[Term, StatedFact] = {}
        self.arrays: dict[Term, StoredArray] = {}  # by the first cell
        self.below: StatedFact | None = None  # that the stack below the frame is as at the call
        self.entries: dict[str, Values] = {}  # what `old` means in each procedure
        self.ceiling: dict[Term, int] = {ONE: 0}  # on the time, as in CodeSummary.life_span

    def within(self, scope: Scope) -> MachineState:
        other = copy(self)
        for name in "unchanged", "cells", "arrays", "entries", "ceiling":
            setattr(other, name, getattr(self, name).copy())
        other.scope = scope
        return other

    def now(self, fact: CellFact, label: str) -> StatedFact:
        return StatedFact(fact, self.time, len(self.unchanged), label)

    def use(self, known: StatedFact, exempt: int | None = None) -> None:
        """An assertion's need to restate a fact is no reason for it to list that fact."""
        if known.fact.key and known.fact.key[0] != exempt:
            self.used.add(known.fact.key)

    def _carry(
        self, scope: Scope, address: Term, value: Term, known: StatedFact, label: str
    ) -> str:
        """Empty if the cell may have been written."""
        unchanged = self.unchanged[known.since :]
        reasons = []
        for link in unchanged:
            conditions = f.parts(f.replaced(link.kept, {EACH: address}))
            reasons.append(
                [scope.prove_quickly(each) for each in conditions if not _is_obvious(each)]
            )
            if None in reasons[-1]:
                return ""
        for link, labels in zip(unchanged, reasons, strict=True):
            claim = f.equal(cell(link.time, address), value)
            label = scope.state(text(claim), label, link.label, *filter(None, labels))
        return label

    def recall(self, address: Term, exempt: int | None = None) -> tuple[Term, str] | None:
        """The value of a cell that is no array's element, and the label that says so."""
        if known := self.cells.pop(address, None):
            value = known.fact.value
            if label := self._carry(self.scope, address, value, known, known.label):
                self.use(known, exempt)
                self.cells[address] = self.now(known.fact, label)
                return value, label
        return None

    def read(self, address: Term) -> tuple[Term, str]:
        """A value of which nothing is known gets a name."""
        if found := self.recall(address):
            return found
        fact = CellFact(address, self.scope.names.fresh("x"))
        lead = f"consider {typed([fact.value])} such that "
        label = self.scope.state(text(fact.at(self.time)), lead=lead)
        self.cells[address] = self.now(fact, label)
        return fact.value, label

    def array_at(self, address: Term) -> Term | None:
        """The first cell of the array that this one is shown to be in."""
        for efforts in QUICK, MODERATE:
            for base, region in reversed(self.arrays.items()):
                inside = f.parts(f.within(tidy("-", address, base), region.length))
                if region.known and all(self.scope.establish(each, efforts) for each in inside):
                    return base
        return None

    def instance(self, scope: Scope, known: StatedFact, index: Term, address: Term) -> str:
        """The label of what a guarded fact says now of one index; empty if it is not shown."""
        one = known.fact.given({EACH: index})
        labels = [scope.prove(each, MODERATE) for each in f.parts(one.guard)]
        if None in labels:
            return ""
        claim = f.equal(cell(known.time, one.address), one.value)
        label = scope.state(text(claim), known.label, *filter(None, labels))
        if address is not one.address:
            same = scope.state(text(f.equal(address, one.address)))
            label = scope.state(text(f.equal(cell(known.time, address), one.value)), label, same)
        return self._carry(scope, address, one.value, known, label)

    def load(self, base: Term, address: Term) -> tuple[Term, str]:
        region, index = self.arrays[base], tidy("-", address, base)
        if not region.known:
            return index, ""
        self.use(region.known)
        label = self.instance(self.scope, region.known, index, address)
        return f.element(region.contents, index), label

    def restate(self, known: StatedFact, wanted: CellFact) -> str:
        """Shows a guarded fact, from one that says as much of an earlier time."""
        if (known.time, known.fact[:3]) == (self.time, wanted[:3]):
            return known.label
        label, start = self.scope.names.label(), len(self.scope.lines)
        with self.scope.proof(label, text(wanted.at(self.time))) as scope:
            index = _arbitrary(scope, wanted.guard)
            found = self.instance(scope, known, index, f.replaced(wanted.address, {EACH: index}))
            scope.say(f"thus thesis by {found};")
        if not found:
            del self.scope.lines[start:]
        return found and label

    def store(self, base: Term, address: Term, value: Term, written: str) -> bool:
        """The last link wrote an element. The array's contents get a new name."""
        (length, old, known), index = self.arrays[base], tidy("-", address, base)
        if not known:
            return False
        self.use(known)
        new = self.scope.names.fresh(old.data, ARRAY)
        here = f.equal(f.element(new, index), value)
        same = f.equal(f.element(new, EACH), f.element(old, EACH))
        others = f.for_all([EACH], f.implies(f.unequal(EACH, index), same))
        opening = f"consider {typed([new])} such that"
        labels = self.scope.labelled(opening, [text(here), text(others)], "Store")
        self.scope.know(here, labels[0])
        self.scope.know(others, labels[1])
        fact, label = array_fact(base, length, new), self.scope.names.label()
        with self.scope.proof(label, text(fact.at(self.time))) as scope:
            each = _arbitrary(scope, fact.guard)
            place = f.replaced(fact.address, {EACH: each})
            scope.say("per cases;")
            with scope.case(f.equal(each, index)) as (inner, supposed):
                there = inner.prove(f.equal(place, address))
                inner.say(f"thus thesis by {supposed},{there},{written},{labels[0]};")
            with scope.case(f.unequal(each, index)) as (inner, supposed):
                kept = self.instance(inner, known, each, place)
                unchanged = inner.state(text(f.replaced(same, {EACH: each})), supposed, labels[1])
                inner.say(f"thus thesis by {kept},{unchanged};")
        self.arrays[base] = StoredArray(length, new, self.now(fact, label))
        return bool(kept and there)

    def allocate(self, base: Term, length: Term) -> None:
        contents = self.scope.names.fresh("cells", ARRAY)
        fact, lead = (
            array_fact(base, length, contents),
            f"consider {typed([contents])} such that ",
        )
        label = self.scope.state(text(fact.at(self.time)), "Fresh", lead=lead)
        self.arrays.pop(base, None)
        self.arrays[base] = StoredArray(length, contents, self.now(fact, label))

    def learn(self, fact: CellFact, label: str) -> None:
        known = self.now(fact, label)
        if fact.guard is f.TRUE:
            address = normal(fact.address)
            if address is not fact.address:
                same = self.scope.state(text(f.equal(address, fact.address)))
                fact = fact._replace(address=address)
                known = self.now(fact, self.scope.state(text(fact.at(self.time)), label, same))
            self.cells[address] = known
        elif fact.value.op == "cell":
            self.below = known
        else:
            length = fact.guard.args[1].args[1]
            self.arrays[base_of(fact)] = StoredArray(length, fact.value.args[0], known)


def base_of(array: CellFact) -> Term:
    return normal(array.address.args[0])


def _arbitrary(scope: Scope, guard: Term) -> Term:
    index = scope.names.fresh("m")
    scope.let([index])
    conditions = f.parts(f.replaced(guard, {EACH: index}))
    labels = scope.labelled("assume that", [*map(text, conditions)])
    for condition, label in zip(conditions, labels, strict=True):
        scope.know(condition, label)
    return index


def _is_obvious(condition: Term) -> bool:
    """Mizar tells two numerals apart by itself."""
    if condition.op == "!=" and all(arg.op == "number" for arg in condition.args):
        return condition.args[0] is not condition.args[1]
    return condition is f.TRUE
