"""A place in a proof that is being written: its lines so far, and the facts that hold there."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from copy import copy

from pdsc.frontend import tree
from pdsc.mizar.layout import by
from pdsc.mizar.prover import formulas as f
from pdsc.mizar.prover.derivations import Refutation, Step, Sum
from pdsc.mizar.prover.efforts import QUICK, THOROUGH, Effort
from pdsc.mizar.prover.gaps import NoArgument
from pdsc.mizar.prover.laws import Laws
from pdsc.mizar.prover.names import Names
from pdsc.mizar.prover.notation import term_text, text, typed
from pdsc.mizar.prover.polynomials import as_term, multiplied, slack
from pdsc.mizar.prover.products import added_to
from pdsc.mizar.prover.search import refute
from pdsc.symbolic.polynomials import Polynomial, added, as_constant
from pdsc.symbolic.terms import Term

_DEEPEST_MARGIN = 16


class Scope:
    """Methods that write a claim give its label, for later lines to cite."""

    def __init__(self, names: Names, library: Laws, lines: list[str]) -> None:
        self.names, self.library, self.lines = names, library, lines
        self.depth = 1
        self.facts: list[Step] = []
        self._labels: dict[Term, str] = {}

    def inner(self) -> Scope:
        scope = copy(self)
        scope.depth = self.depth + 1
        scope.facts = self.facts.copy()
        scope._labels = self._labels.copy()
        return scope

    def say(self, line: str) -> None:
        self.lines.append(" " * min(self.depth, _DEEPEST_MARGIN) + line)

    def state(self, claim: str, *references: str, lead: str = "") -> str:
        label = self.names.label()
        self.say(f"{lead}{label}: {claim}{by(*filter(None, references))};")
        return label

    def knows(self, formula: Term) -> bool:
        return any(each.formula is formula for each in self.facts)

    def know(self, formula: Term, label: str, defines: Term | None = None) -> str:
        """The search may use it from now on."""
        if not self.knows(formula):
            self.facts.append(Step(formula, label=label, defines=defines))
        self._labels[formula] = label
        return label

    def labelled(self, opening: str, claims: Sequence[str], *references: str) -> list[str]:
        """An `assume that` or a `consider ... such that`. Mizar is quick to split these."""
        labels = [self.names.label() for _ in claims]
        if labels:
            self.say(opening)
        for label, claim in zip(labels, claims, strict=True):
            ending = f"{by(*references)};" if label == labels[-1] else " and"
            self.say(f"  {label}: {claim}{ending}")
        return labels

    def let(self, variables: Sequence[Term]) -> None:
        if variables:
            self.say(f"let {typed(variables, 'be')};")

    def consider(self, variable: Term, claim: str, *references: str) -> str:
        return self.state(claim, *references, lead=f"consider {typed([variable])} such that ")

    def consider_all(
        self, variables: Sequence[Term], claims: Sequence[str], *references: str
    ) -> list[str]:
        return self.labelled(f"consider {typed(variables)} such that", claims, *references)

    def take(self, witnesses: Sequence[Term]) -> None:
        if witnesses:
            self.say(f"take {', '.join(map(term_text, witnesses))};")

    def thus(self, claim: str, *references: str) -> None:
        self.say(f"thus {claim}{by(*filter(None, references))};")

    def conclude(self, *references: str) -> None:
        self.thus("thesis", *references)

    def assume_all(self, formulas: Sequence[Term]) -> None:
        labels = self.labelled("assume that", [text(each) for each in formulas])
        for formula, label in zip(formulas, labels, strict=True):
            self.know(formula, label)

    def assume(self, formula: Term) -> str:
        return self.know(formula, self.state(text(formula), lead="assume "))

    @contextmanager
    def proof(self, label: str, claim: str) -> Iterator[Scope]:
        self.say(f"{label}: {claim}")
        self.say("proof")
        yield self.inner()
        self.say("end;")

    @contextmanager
    def case(self, formula: Term) -> Iterator[tuple[Scope, str]]:
        """One that follows a `per cases`."""
        scope, label = self.inner(), self.state(text(formula), lead="suppose ")
        yield scope, scope.know(formula, label)
        self.say("end;")

    def close(self, efforts: Sequence[Effort] = THOROUGH) -> bool:
        """Ends the proof or the case, if its facts are contradictory."""
        found = refute(self.facts, self.names, self.library, efforts)
        if found:
            self._write(found, {})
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
        self._labels[goal] = self.names.label()
        with self.proof(self._labels[goal], text(goal)) as inner:
            inner.say(f"assume {denial.label}: not ({text(goal)});")
            inner._write(found, {})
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

    def _write(self, refutation: Refutation, written: dict[Step, str]) -> None:
        if isinstance(refutation, Sum):
            self._write_sum(refutation, written)
            return
        self.say(f"per cases by {self._derive(refutation.disjunction, written)};")
        for supposed, rest in refutation.cases:
            with self.case(supposed.formula) as (inner, label):
                inner._write(rest, written | {supposed: label})

    def _write_sum(self, refutation: Sum, written: dict[Step, str]) -> None:
        """Each line adds one multiple, and says that the sum so far is not negative."""
        labels = [self._derive(step, written) for step, _ in refutation.terms]
        total: Polynomial = {}
        link = ""
        for label, (step, factor) in zip(labels, refutation.terms, strict=True):
            claim, lemma = added_to(as_term(total), as_term(factor), step.formula)
            self.say(f"{link}{text(claim)} by {label},{lemma};")
            total = added(total, multiplied(factor, slack(step.formula)))
            link = "then "
        self.say("hence thesis;")

    def _derive(self, step: Step, written: dict[Step, str]) -> str:
        """Writes the step after all that it needs, unless that is done."""
        if step.label:
            return step.label
        if step not in written:
            for each in step.introducers:
                self._derive(each, written)
            references = [*(self._derive(each, written) for each in step.premises), step.theorem]
            if step.needs_search:
                written[step] = self._search_for(step, references[0])
            elif step.witness:
                written[step] = self.consider(step.witness, text(step.formula), *references)
            else:
                written[step] = self.state(text(step.formula), *references)
        return written[step]

    def _search_for(self, step: Step, premise_label: str) -> str:
        """A step that follows from its one premise, but not at once for Mizar."""
        alone = Scope(self.names, {}, self.lines)
        alone.depth = self.depth
        alone.know(step.premises[0].formula, premise_label)
        label = alone.prove(step.formula)
        if not label:
            raise NoArgument(tree.NOWHERE, "the use of a law about a range of an array")
        return label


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
