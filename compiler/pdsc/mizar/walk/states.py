"""What is known of the machine at one time of a run, and the lines that carry it forward.

A fact about cells is stated for the time at which it arose. It is brought to the present, a step at
a time, only when it is needed.
"""

from __future__ import annotations

from copy import copy

from pdsc.mizar.contracts.lemmas import Lemmas
from pdsc.mizar.prover import formulas as f
from pdsc.mizar.prover.efforts import MODERATE, QUICK
from pdsc.mizar.prover.notation import text
from pdsc.mizar.prover.polynomials import normal, tidy
from pdsc.mizar.prover.scope import Scope
from pdsc.mizar.walk.facts import (
    EACH,
    CellFact,
    StatedFact,
    StoredArray,
    Unchanged,
    array_fact,
    cell,
)
from pdsc.mizar.walk.summaries import Key
from pdsc.symbolic.expressions import Values
from pdsc.symbolic.terms import ARRAY, ONE, Term


class MachineState:
    """A method that gives a label gives an empty one if it cannot show its fact."""

    def __init__(
        self, scope: Scope, time: Term, position: Term, label: str, used: set[Key], lemmas: Lemmas
    ) -> None:
        self.scope, self.time = scope, time
        self.position, self.position_label = position, label
        self.used = used  # the facts of assertions that any path has needed
        self.lemmas = lemmas
        self.history: list[Unchanged] = []
        self.cells: dict[Term, StatedFact] = {}
        self.arrays: dict[Term, StoredArray] = {}  # by the first cell
        self.stack: StatedFact | None = None  # that below the frame it is as it was at the call
        self.entries: dict[str, Values] = {}  # what `old` means in each procedure
        self.ceiling: dict[Term, int] = {ONE: 0}  # on the time, as in CodeSummary.life_span

    def within(self, scope: Scope) -> MachineState:
        """A copy, for a case or a proof inside this one."""
        other = copy(self)
        other.scope = scope
        other.history = self.history.copy()
        other.cells = self.cells.copy()
        other.arrays = self.arrays.copy()
        other.entries = self.entries.copy()
        other.ceiling = self.ceiling.copy()
        return other

    def advance(self, position: Term, step: Unchanged) -> None:
        self.time = step.time
        self.position, self.position_label = position, step.label
        self.ceiling[ONE] += 1
        self.history.append(step)

    def _now(self, fact: CellFact, label: str) -> StatedFact:
        return StatedFact(fact, self.time, len(self.history), label)

    def learn(self, fact: CellFact, label: str) -> None:
        if fact.is_array:
            self.arrays[fact.base] = StoredArray(fact.length, fact.contents, self._now(fact, label))
        elif not fact.is_one_cell:
            self.stack = self._now(fact, label)
        else:
            address = normal(fact.address)
            if address is not fact.address:
                same = self.scope.state(text(f.equal(address, fact.address)))
                fact = fact._replace(address=address)
                label = self.scope.state(text(fact.at(self.time)), label, same)
            self.cells[address] = self._now(fact, label)

    def use(self, stated: StatedFact, exempt: int | None = None) -> None:
        """An assertion's need to restate a fact is no reason for it to list that fact."""
        key = stated.fact.key
        if key and key.cut != exempt:
            self.used.add(key)

    def _carry(self, scope: Scope, address: Term, value: Term, since: int, label: str) -> str:
        """Shows that no later step has written the cell, which had this value under the label."""
        steps, reasons = self.history[since:], []
        for step in steps:
            conditions = f.parts(f.replaced(step.kept, {EACH: address}))
            labels = [scope.prove(each, QUICK) for each in conditions if not _is_obvious(each)]
            if not all(labels):
                return ""
            reasons.append(labels)
        for step, labels in zip(steps, reasons, strict=True):
            claim = f.equal(cell(step.time, address), value)
            label = scope.state(text(claim), label, step.label, *labels)
        return label

    def recall(self, address: Term, exempt: int | None = None) -> tuple[Term, str] | None:
        """The value of a cell that is no array's element, and the label that says so."""
        stated = self.cells.pop(address, None)
        if not stated:
            return None
        value = stated.fact.value
        label = self._carry(self.scope, address, value, stated.since, stated.label)
        if not label:
            return None
        self.use(stated, exempt)
        self.cells[address] = self._now(stated.fact, label)
        return value, label

    def read(self, address: Term) -> tuple[Term, str]:
        """As `recall`, but a value of which nothing is known gets a name."""
        if found := self.recall(address):
            return found
        fact = CellFact(address, self.scope.names.fresh("x"))
        label = self.scope.consider(fact.value, text(fact.at(self.time)))
        self.cells[address] = self._now(fact, label)
        return fact.value, label

    def array_at(self, address: Term) -> Term | None:
        """The first cell of the array that this one is shown to be in."""
        for efforts in QUICK, MODERATE:
            for base, array in reversed(self.arrays.items()):
                inside = f.parts(f.within(tidy("-", address, base), array.length))
                if array.stated and all(self.scope.establish(each, efforts) for each in inside):
                    return base
        return None

    def _instance(self, scope: Scope, stated: StatedFact, index: Term, address: Term) -> str:
        """What a fact about many cells says now of the one with this index and address."""
        one = stated.fact.given({EACH: index})
        labels = [scope.prove(each, MODERATE) for each in f.parts(one.guard)]
        if not all(labels):
            return ""
        claim = f.equal(cell(stated.time, one.address), one.value)
        label = scope.state(text(claim), stated.label, *labels)
        if address is not one.address:
            same = scope.state(text(f.equal(address, one.address)))
            label = scope.state(text(f.equal(cell(stated.time, address), one.value)), label, same)
        return self._carry(scope, address, one.value, stated.since, label)

    def load(self, base: Term, address: Term) -> tuple[Term, str]:
        array, index = self.arrays[base], tidy("-", address, base)
        element = f.element(array.contents, index)
        if not array.stated:
            return element, ""
        self.use(array.stated)
        return element, self._instance(self.scope, array.stated, index, address)

    def restate(self, stated: StatedFact, wanted: CellFact) -> str:
        """Shows a fact about many cells, from one that says as much of an earlier time."""
        if stated.fact.at(stated.time) is wanted.at(self.time):
            return stated.label
        label, start = self.scope.names.label(), len(self.scope.lines)
        with self.scope.proof(label, text(wanted.at(self.time))) as scope:
            index = _any_index(scope, wanted.guard)
            found = self._instance(scope, stated, index, f.replaced(wanted.address, {EACH: index}))
            scope.conclude(found)
        if not found:
            del self.scope.lines[start:]
            return ""
        return label

    def store(self, base: Term, address: Term, value: Term, written: str) -> bool:
        """The last step wrote an element, as `written` says. The contents get a new name."""
        length, old, stated = self.arrays[base]
        if not stated:
            return False
        self.use(stated)
        index, new = tidy("-", address, base), self.scope.names.fresh(old.data, ARRAY)
        here = f.equal(f.element(new, index), value)
        same = f.equal(f.element(new, EACH), f.element(old, EACH))
        elsewhere = f.for_all([EACH], f.implies(f.unequal(EACH, index), same))
        labels = self.scope.consider_all([new], [text(here), text(elsewhere)], "Store")
        is_new = self.scope.know(here, labels[0])
        is_old = self.scope.know(elsewhere, labels[1])

        fact, label = array_fact(base, length, new), self.scope.names.label()
        with self.scope.proof(label, text(fact.at(self.time))) as scope:
            each = _any_index(scope, fact.guard)
            place = f.replaced(fact.address, {EACH: each})
            scope.say("per cases;")
            with scope.case(f.equal(each, index)) as (inner, supposed):
                is_there = inner.prove(f.equal(place, address))
                inner.conclude(supposed, is_there, written, is_new)
            with scope.case(f.unequal(each, index)) as (inner, supposed):
                is_kept = self._instance(inner, stated, each, place)
                is_same = inner.state(text(f.replaced(same, {EACH: each})), supposed, is_old)
                inner.conclude(is_kept, is_same)
        self.arrays[base] = StoredArray(length, new, self._now(fact, label))
        return bool(is_kept and is_there)

    def allocate(self, base: Term, length: Term) -> None:
        """A new array holds whatever its cells do."""
        contents = self.scope.names.fresh("cells", ARRAY)
        fact = array_fact(base, length, contents)
        label = self.scope.consider(contents, text(fact.at(self.time)), "Fresh")
        self.arrays.pop(base, None)  # the newest is tried first
        self.arrays[base] = StoredArray(length, contents, self._now(fact, label))


def _any_index(scope: Scope, guard: Term) -> Term:
    index = scope.names.fresh("m")
    scope.let([index])
    scope.assume_all(f.parts(f.replaced(guard, {EACH: index})))
    return index


def _is_obvious(condition: Term) -> bool:
    """Mizar tells two numerals apart by itself."""
    if condition.op == "!=" and all(arg.op == "number" for arg in condition.args):
        return condition.args[0] is not condition.args[1]
    return condition is f.TRUE
