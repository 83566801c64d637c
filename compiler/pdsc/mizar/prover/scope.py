"""A place in a proof that is being written: its lines so far, and the facts that hold there."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Self

from pdsc.mizar.prover import formulas as f
from pdsc.mizar.prover.derivations import Step
from pdsc.mizar.prover.efforts import QUICK, THOROUGH, Effort
from pdsc.mizar.prover.laws import Laws
from pdsc.mizar.prover.lines import Lines
from pdsc.mizar.prover.names import Names
from pdsc.mizar.prover.notation import text
from pdsc.mizar.prover.polynomials import slack
from pdsc.mizar.prover.search import refute
from pdsc.mizar.prover.writing import write_proof, write_refutation
from pdsc.symbolic.polynomials import as_constant
from pdsc.symbolic.terms import Term


class Scope(Lines):
    def __init__(self, names: Names, library: Laws, lines: list[str]) -> None:
        super().__init__(names, lines)
        self.library = library
        self.facts: list[Step] = []
        self._labels: dict[Term, str] = {}

    def inner(self) -> Self:
        scope = super().inner()
        scope.facts = self.facts.copy()
        scope._labels = self._labels.copy()
        return scope

    def knows(self, formula: Term) -> bool:
        return any(each.formula is formula for each in self.facts)

    def know(self, formula: Term, label: str, defines: Term | None = None) -> str:
        """The search may use it from now on."""
        if not self.knows(formula):
            self.facts.append(Step(formula, label=label, defines=defines))
        self._labels[formula] = label
        return label

    def assume_all(self, formulas: Sequence[Term]) -> None:
        labels = self.labelled("assume that", [text(each) for each in formulas])
        for formula, label in zip(formulas, labels, strict=True):
            self.know(formula, label)

    def assume(self, formula: Term) -> str:
        return self.know(formula, self.state(text(formula), lead="assume "))

    @contextmanager
    def case(self, formula: Term) -> Iterator[tuple[Scope, str]]:
        """As `supposing`, and the search may use what it supposes."""
        with self.supposing(formula) as (scope, label):
            yield scope, scope.know(formula, label)

    def close(self, efforts: Sequence[Effort] = THOROUGH) -> bool:
        """Ends the proof or the case, if its facts are contradictory."""
        found = refute(self.facts, self.names, self.library, efforts)
        if found:
            write_refutation(self, found)
        return bool(found)

    def prove(self, goal: Term, efforts: Sequence[Effort] = THOROUGH) -> str:
        """Its label; empty if no argument is found."""
        if goal in self._labels:
            return self._labels[goal]
        if _is_evident(goal):
            self._labels[goal] = self.state(text(goal))
            return self._labels[goal]
        denial = Step(f.negated(goal), label=self.names.label())
        found = refute(self._bearing_on(denial), self.names, self.library, efforts)
        if not found:
            return ""
        self._labels[goal] = write_proof(self, goal, denial, found)
        return self._labels[goal]

    def establish(self, goal: Term, efforts: Sequence[Effort] = THOROUGH) -> str:
        """Proves it, and keeps it for later searches."""
        label = self.prove(goal, efforts)
        return self.know(goal, label) if label else ""

    def entails(self, goal: Term) -> bool:
        """It writes nothing."""
        return bool(
            refute(self._bearing_on(Step(f.negated(goal))), self.names, self.library, QUICK)
        )

    def _bearing_on(self, denial: Step) -> list[Step]:
        """It, and the facts that a chain of shared variables joins to it."""
        reached, has_grown = set(f.variables_of(denial.formula)), True
        while has_grown:
            count = len(reached)
            for fact in reversed(self.facts):
                variables = f.variables_of(fact.formula)
                if not reached.isdisjoint(variables):
                    reached |= variables
            has_grown = len(reached) > count
        near = (x for x in self.facts if not reached.isdisjoint(f.variables_of(x.formula)))
        return [*near, denial]


def _is_evident(goal: Term) -> bool:
    """Whether Mizar sees it with no reference: it compares numerals, and knows ring identities."""
    gap = as_constant(slack(goal)) if goal.op in f.RELATIONS else None
    if gap is None:
        return False
    if goal.op == "=":
        return gap == 0
    if goal.op == "!=":
        return gap != 0
    if all(arg.op == "number" for arg in goal.args):
        return gap >= 0
    return goal.op == "<=" and gap == 0
