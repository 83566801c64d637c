"""What holds at a cut of the machine code: its position, some cells, and claims about them.

The cuts are the heads of loops, the entries and returns of recursions, and the halt.
"""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import NamedTuple

from pdsc.frontend import tree
from pdsc.mizar.contracts.clauses import Claim
from pdsc.mizar.prover import formulas as f
from pdsc.mizar.prover.gaps import NoArgument
from pdsc.mizar.prover.notation import joined, term_text, text, typed
from pdsc.mizar.prover.polynomials import normal
from pdsc.mizar.prover.scope import Scope
from pdsc.mizar.prover.shields import shield, shielded, unshield, with_own_variables
from pdsc.mizar.walk.facts import CellFact
from pdsc.mizar.walk.states import MachineState
from pdsc.symbolic.terms import INTEGER, Term

Binding = dict[Term, Term]


@dataclass
class Assertion:
    time: Term
    position: Term
    at: tree.Position
    cut: int | None = None  # that of the keys of its own facts
    variables: list[Term] = field(default_factory=list)
    cell_facts: list[CellFact] = field(default_factory=list)
    claims: list[Claim] = field(default_factory=list)

    def variable(self, scope: Scope, wish: str, sort: str = INTEGER) -> Term:
        self.variables.append(scope.names.fresh(wish, sort))
        return self.variables[-1]

    def claim(self, formula: Term, what: str) -> None:
        self.claims += (Claim(each, self.at, what) for each in f.parts(formula))

    def prepare_as_premise(self, scope: Scope) -> None:
        """The verifier will have to find the values of its variables, in each use of the lemma."""
        self.claims = [
            each._replace(restated=with_own_variables(each.formula, self.variables, scope.names))
            for each in self.claims
        ]

    def given(self, values: Binding) -> Assertion:
        return Assertion(
            f.replaced(self.time, values),
            f.replaced(self.position, values),
            self.at,
            self.cut,
            [values.get(each, each) for each in self.variables],
            [each.given(values) for each in self.cell_facts],
            [each.given(values) for each in self.claims],
        )

    def conjuncts(self) -> list[str]:
        return [
            f"C({term_text(self.time)}) = {term_text(self.position)}",
            *(text(each.at(self.time)) for each in self.cell_facts),
            *(shielded(each.restated or each.formula) for each in self.claims),
        ]

    def quantified(self, word: str) -> str:
        return f"{word} {typed([self.time, *self.variables])} st {joined(self.conjuncts())}"

    def enter(self, machine: MachineState, labels: list[str]) -> None:
        """The state becomes one of which the conjuncts hold, under these labels."""
        position_label, *others = labels
        count = len(self.cell_facts)
        machine.time, machine.position = self.time, normal(self.position)
        if machine.position is not self.position:
            claim = f"C({term_text(self.time)}) = {term_text(machine.position)}"
            position_label = machine.scope.state(claim, position_label)
        machine.position_label = position_label
        for fact, label in zip(self.cell_facts, others[:count], strict=True):
            machine.learn(fact, label)
        for each, label in zip(self.claims, others[count:], strict=True):
            unshield(machine.scope, each.formula, label)
            machine.lemmas.cite(machine.scope, each.uses)

    def assumed(self, outer: MachineState, scope: Scope) -> MachineState:
        """The start of the proof of what follows from it. All else about the cells is forgotten."""
        machine = outer.within(scope)
        machine.history = []
        machine.cells = {}
        machine.stack = None
        machine.arrays = {base: each._replace(stated=None) for base, each in outer.arrays.items()}
        scope.let([self.time, *self.variables])
        self.enter(machine, scope.labelled("assume that", self.conjuncts()))
        return machine

    def match(self, machine: MachineState, values: Binding) -> Binding:
        """Adds to these, for each variable, the value that its cell or its array now has."""
        values = {self.time: machine.time, **values}
        for fact in self.cell_facts:
            variable = fact.contents if fact.is_array else fact.value
            if variable not in self.variables or variable in values:
                continue
            there = fact.given(values)
            if fact.is_one_cell:
                values[variable], _ = machine.read(normal(there.address))
            elif there.base in machine.arrays:
                values[variable] = machine.arrays[there.base].contents
            else:
                raise NoArgument(self.at, "where an array of this lies")
        return values

    def show_cell_facts(self, machine: MachineState, is_own: bool) -> list[str]:
        """Their labels; empty for one that does not hold now.

        A path is the assertion's own if it started from it, as a loop's round does.
        """
        exempt = self.cut if is_own else None
        return [_show(machine, each, exempt) for each in self.cell_facts]

    def show(self, machine: MachineState, cell_labels: list[str], occasion: str) -> list[str]:
        """The labels of the conjuncts, once the variables have been given their values."""
        if not all(cell_labels):
            raise NoArgument(self.at, f"the claim that the other cells are kept {occasion}")
        scope = machine.scope
        labels = [scope.state(self.conjuncts()[0], machine.position_label), *cell_labels]
        for formula, at, what, uses, restated in self.claims:
            machine.lemmas.cite(scope, uses)
            label = scope.establish(formula)
            if not label:
                raise NoArgument(at, f"{what} {occasion}")
            if restated:
                labels.append(scope.state(text(restated), label))
            else:
                labels.append(shield(scope, formula, label))
        return labels


def _show(machine: MachineState, fact: CellFact, exempt: int | None) -> str:
    if fact.is_one_cell:
        return _show_one_cell(machine, fact, exempt)
    stated = machine.stack
    if fact.is_array:
        array = machine.arrays.get(fact.base)
        stated = array.stated if array and array.contents is fact.contents else None
    if not stated:
        return ""
    machine.use(stated, exempt)
    return machine.restate(stated, fact)


def _show_one_cell(machine: MachineState, fact: CellFact, exempt: int | None) -> str:
    address = normal(fact.address)
    found = machine.recall(address, exempt)
    if not found:
        return ""
    value, label = found
    if normal(value) is not normal(fact.value):
        return ""
    if address is fact.address and value is fact.value:
        return label
    scope = machine.scope
    same = scope.state(text(f.both(f.equal(address, fact.address), f.equal(value, fact.value))))
    return scope.state(text(fact.at(machine.time)), label, same)


class Goal(NamedTuple):
    """That a time comes when the assertion holds. The predicate `name` abbreviates that."""

    assertion: Assertion
    name: str

    def reach(self, machine: MachineState, values: Binding, labels: list[str]) -> None:
        there = self.assertion.given(values)
        machine.scope.take([there.time, *there.variables])
        for claim, label in zip(there.conjuncts(), labels, strict=True):
            machine.scope.thus(claim, label)


def goal_of(scope: Scope, assertion: Assertion) -> Goal:
    name = scope.names.label("Goal")
    scope.say(f"defpred {name}[] means {assertion.quantified('ex')};")
    return Goal(assertion, f"{name}[]")
