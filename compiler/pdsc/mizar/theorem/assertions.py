"""What holds at a cut of the machine code: its position, some cells, and claims about them."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import NamedTuple

from pdsc.frontend import tree
from pdsc.mizar.theorem import formulas as f
from pdsc.mizar.theorem.clauses import Claim, NoArgument
from pdsc.mizar.theorem.induction import joined, shield, shielded, unshielded
from pdsc.mizar.theorem.moments import Holding, Moment, base_of
from pdsc.mizar.theorem.notation import term_text, text, typed
from pdsc.mizar.theorem.polynomials import normal
from pdsc.mizar.theorem.scope import Scope
from pdsc.symbolic.terms import Term

Binding = dict[Term, Term]


@dataclass
class Assertion:
    time: Term
    position: Term
    at: tree.Position
    cut: int = -1  # what the keys of its own holdings start with
    variables: list[Term] = field(default_factory=list)
    holdings: list[Holding] = field(default_factory=list)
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
            [each.given(values) for each in self.holdings],
            [each._replace(formula=f.replaced(each.formula, values)) for each in self.claims],
        )

    def conjuncts(self) -> list[str]:
        return [
            f"C({term_text(self.time)}) = {term_text(self.position)}",
            *(text(each.at(self.time)) for each in self.holdings),
            *(shielded(each.formula) for each in self.claims),
        ]

    def quantified(self, word: str) -> str:
        return f"{word} {typed([self.time, *self.variables])} st {joined(self.conjuncts())}"

    def enter(self, moment: Moment, labels: list[str]) -> None:
        """The moment becomes one of which the conjuncts hold, under these labels."""
        moment.time, moment.position = self.time, normal(self.position)
        moment.position_label = labels[0]
        if moment.position is not self.position:
            claim = f"C({term_text(self.time)}) = {term_text(moment.position)}"
            moment.position_label = moment.scope.state(claim, labels[0])
        for holding, label in zip(self.holdings, labels[1:], strict=False):
            moment.learn(holding, label)
        for each, label in zip(self.claims, labels[1 + len(self.holdings) :], strict=True):
            unshielded(moment.scope, each.formula, label)

    def assumed(self, outer: Moment, scope: Scope) -> Moment:
        """The start of the proof of what follows from it. All else about the cells is forgotten."""
        moment = outer.within(scope)
        moment.links, moment.cells, moment.below = [], {}, None
        moment.arrays = {base: each._replace(known=None) for base, each in outer.arrays.items()}
        scope.let([self.time, *self.variables])
        self.enter(moment, scope.labelled("assume that", self.conjuncts()))
        return moment

    def match(self, moment: Moment, values: Binding) -> Binding:
        """Each variable has the value that its cell or its array now has."""
        values = {self.time: moment.time, **values}
        for holding in self.holdings:
            value = holding.value.args[0] if holding.value.op == "apply" else holding.value
            if value in self.variables and value not in values:
                there = holding.given(values)
                if holding.guard is f.TRUE:
                    values[value] = moment.read(normal(there.address))[0]
                elif region := moment.arrays.get(base_of(there)):
                    values[value] = region.contents
                else:
                    raise NoArgument(self.at, "where an array of this lies")
        return values

    def show_holding(self, moment: Moment, holding: Holding, is_own: bool) -> str:
        """Its label; empty if it does not hold now."""
        exempt = self.cut if is_own else None
        if holding.guard is f.TRUE:
            address = normal(holding.address)
            found = moment.recall(address, exempt)
            if not found or normal(found[0]) is not normal(holding.value):
                return ""
            if (address, found[0]) == holding[:2]:
                return found[1]
            same = f.both(f.equal(address, holding.address), f.equal(found[0], holding.value))
            return moment.scope.state(
                text(holding.at(moment.time)), found[1], moment.scope.state(text(same))
            )
        known = moment.below
        if holding.value.op != "cell":
            region = moment.arrays.get(base_of(holding))
            known = region.known if region and region.contents is holding.value.args[0] else None
        if not known:
            return ""
        moment.use(known, exempt)
        return moment.restate(known, holding)

    def show_holdings(self, moment: Moment, is_own: bool) -> list[str]:
        return [self.show_holding(moment, each, is_own) for each in self.holdings]

    def show(self, moment: Moment, holdings: list[str], occasion: str) -> list[str]:
        """The labels of the conjuncts, once the variables have been given their values."""
        if not all(holdings):
            raise NoArgument(self.at, f"the claim that the other cells are kept {occasion}")
        position = moment.scope.state(self.conjuncts()[0], moment.position_label)
        labels = [position, *holdings]
        for formula, at, what in self.claims:
            if not (label := moment.scope.establish(formula)):
                raise NoArgument(at, f"{what} {occasion}")
            labels.append(shield(moment.scope, formula, label))
        return labels


class Goal(NamedTuple):
    """That a time comes when the assertion holds. The predicate `name` abbreviates that."""

    assertion: Assertion
    name: str

    def reach(self, moment: Moment, values: Binding, labels: list[str]) -> None:
        there = self.assertion.given(values)
        moment.scope.say(f"take {', '.join(map(term_text, (there.time, *there.variables)))};")
        for claim, label in zip(there.conjuncts(), labels, strict=True):
            moment.scope.say(f"thus {claim} by {label};")


def goal_of(scope: Scope, assertion: Assertion) -> Goal:
    name = scope.names.label("Goal")
    scope.say(f"defpred {name}[] means {assertion.quantified('ex')};")
    return Goal(assertion, f"{name}[]")
