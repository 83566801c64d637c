"""What holds at a cut of the machine code: its position, some cells, and claims about them."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import NamedTuple

from pdsc.frontend import tree
from pdsc.mizar.contracts.clauses import Claim
from pdsc.mizar.prover import formulas as f
from pdsc.mizar.prover.gaps import NoArgument
from pdsc.mizar.prover.induction import joined, shield, shielded, unshielded
from pdsc.mizar.prover.notation import term_text, text, typed
from pdsc.mizar.prover.polynomials import normal
from pdsc.mizar.prover.scope import Scope
from pdsc.mizar.walk.states import CellFact, MachineState, base_of
from pdsc.symbolic.terms import Term

Binding = dict[Term, Term]


@dataclass
class Assertion:
    time: Term
    position: Term
    at: tree.Position
    cut: int = -1  # what the keys of its own cell_facts start with
    variables: list[Term] = field(default_factory=list)
    cell_facts: list[CellFact] = field(default_factory=list)
    claims: list[Claim] = field(default_factory=list)

    def variable(self, scope: Scope, wish: str, sort: str = "Int") -> Term:
        self.variables.append(scope.names.fresh(wish, sort))
        return self.variables[-1]

    def claim(self, formula: Term, what: str) -> None:
        self.claims += (Claim(each, self.at, what) for each in f.parts(formula))

    def given(self, values: Binding) -> Assertion:
        return Assertion(
            f.replaced(self.time, values),
            f.replaced(self.position, values),
            self.at,
            self.cut,
            [values.get(each, each) for each in self.variables],
            [each.given(values) for each in self.cell_facts],
            [each._replace(formula=f.replaced(each.formula, values)) for each in self.claims],
        )

    def conjuncts(self) -> list[str]:
        return [
            f"C({term_text(self.time)}) = {term_text(self.position)}",
            *(text(each.at(self.time)) for each in self.cell_facts),
            *(shielded(each.formula) for each in self.claims),
        ]

    def quantified(self, word: str) -> str:
        return f"{word} {typed([self.time, *self.variables])} st {joined(self.conjuncts())}"

    def enter(self, machine: MachineState, labels: list[str]) -> None:
        """The machine becomes one of which the conjuncts hold, under these labels."""
        machine.time, machine.position = self.time, normal(self.position)
        machine.position_label = labels[0]
        if machine.position is not self.position:
            claim = f"C({term_text(self.time)}) = {term_text(machine.position)}"
            machine.position_label = machine.scope.state(claim, labels[0])
        for fact, label in zip(self.cell_facts, labels[1:], strict=False):
            machine.learn(fact, label)
        for each, label in zip(self.claims, labels[1 + len(self.cell_facts) :], strict=True):
            unshielded(machine.scope, each.formula, label)

    def assumed(self, outer: MachineState, scope: Scope) -> MachineState:
        """The start of the proof of what follows from it. All else about the cells is forgotten."""
        machine = outer.within(scope)
        machine.unchanged, machine.cells, machine.below = [], {}, None
        machine.arrays = {base: each._replace(known=None) for base, each in outer.arrays.items()}
        scope.let([self.time, *self.variables])
        self.enter(machine, scope.labelled("assume that", self.conjuncts()))
        return machine

    def match(self, machine: MachineState, values: Binding) -> Binding:
        """Each variable has the value that its cell or its array now has."""
        values = {self.time: machine.time, **values}
        for fact in self.cell_facts:
            value = fact.value.args[0] if fact.value.op == "apply" else fact.value
            if value in self.variables and value not in values:
                there = fact.given(values)
                if fact.guard is f.TRUE:
                    values[value] = machine.read(normal(there.address))[0]
                elif region := machine.arrays.get(base_of(there)):
                    values[value] = region.contents
                else:
                    raise NoArgument(self.at, "where an array of this lies")
        return values

    def show_fact(self, machine: MachineState, fact: CellFact, is_own: bool) -> str:
        """Its label; empty if it does not hold now."""
        exempt = self.cut if is_own else None
        if fact.guard is f.TRUE:
            address = normal(fact.address)
            found = machine.recall(address, exempt)
            if not found or normal(found[0]) is not normal(fact.value):
                return ""
            if (address, found[0]) == fact[:2]:
                return found[1]
            same = f.both(f.equal(address, fact.address), f.equal(found[0], fact.value))
            return machine.scope.state(
                text(fact.at(machine.time)), found[1], machine.scope.state(text(same))
            )
        known = machine.below
        if fact.value.op != "cell":
            region = machine.arrays.get(base_of(fact))
            known = region.known if region and region.contents is fact.value.args[0] else None
        if not known:
            return ""
        machine.use(known, exempt)
        return machine.restate(known, fact)

    def show_cell_facts(self, machine: MachineState, is_own: bool) -> list[str]:
        return [self.show_fact(machine, each, is_own) for each in self.cell_facts]

    def show(self, machine: MachineState, cell_facts: list[str], occasion: str) -> list[str]:
        """The labels of the conjuncts, once the variables have been given their values."""
        if not all(cell_facts):
            raise NoArgument(self.at, f"the claim that the other cells are kept {occasion}")
        position = machine.scope.state(self.conjuncts()[0], machine.position_label)
        labels = [position, *cell_facts]
        for formula, at, what in self.claims:
            if not (label := machine.scope.establish(formula)):
                raise NoArgument(at, f"{what} {occasion}")
            labels.append(shield(machine.scope, formula, label))
        return labels


class Goal(NamedTuple):
    """That a time comes when the assertion holds. The predicate `name` abbreviates that."""

    assertion: Assertion
    name: str

    def reach(self, machine: MachineState, values: Binding, labels: list[str]) -> None:
        there = self.assertion.given(values)
        machine.scope.say(f"take {', '.join(map(term_text, (there.time, *there.variables)))};")
        for claim, label in zip(there.conjuncts(), labels, strict=True):
            machine.scope.say(f"thus {claim} by {label};")


def goal_of(scope: Scope, assertion: Assertion) -> Goal:
    name = scope.names.label("Goal")
    scope.say(f"defpred {name}[] means {assertion.quantified('ex')};")
    return Goal(assertion, f"{name}[]")
