"""A place in a proof that is being written: its lines so far, and the facts that hold there."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from copy import copy

from pdsc.mizar.layout import by
from pdsc.mizar.prover import formulas as f
from pdsc.mizar.prover.derivations import Cases, Refutation, Step
from pdsc.mizar.prover.notation import Names, text, typed
from pdsc.mizar.prover.polynomials import Polynomial, added, as_term, multiplied, slack
from pdsc.mizar.prover.products import added_to
from pdsc.mizar.prover.search import QUICK, THOROUGH, Effort, refute
from pdsc.symbolic.terms import Term

_DEEPEST_MARGIN = 16


class Scope:
    def __init__(self, names: Names, lines: list[str]) -> None:
        self.names, self.lines, self.depth = names, lines, 1
        self.facts: list[Step] = []
        self._labels: dict[Term, str] = {}

    def inner(self) -> Scope:
        scope = copy(self)
        scope.depth, scope.facts, scope._labels = self.depth + 1, self.facts[:], dict(self._labels)
        return scope

    def say(self, line: str) -> None:
        self.lines.append(" " * min(self.depth, _DEEPEST_MARGIN) + line)

    def state(self, claim: str, *references: str, lead: str = "") -> str:
        label = self.names.label()
        self.say(f"{lead}{label}: {claim}{by(*filter(None, references))};")
        return label

    def know(self, formula: Term, label: str, defines: Term | None = None) -> str:
        """The search may use it from now on."""
        if all(each.formula is not formula for each in self.facts):
            self.facts.append(Step(formula, label=label, defines=defines))
        self._labels[formula] = label
        return label

    def labelled(self, opening: str, claims: Sequence[str], *references: str) -> list[str]:
        """An `assume that` or a `consider ... such that`. Mizar is quick to split these."""
        labels = [self.names.label() for _ in claims]
        if labels:
            self.say(opening)
        for label, claim in zip(labels, claims, strict=True):
            self.say(
                f"  {label}: {claim}" + (" and" if label != labels[-1] else f"{by(*references)};")
            )
        return labels

    def let(self, variables: Sequence[Term]) -> None:
        if variables:
            self.say(f"let {typed(variables, 'be')};")

    def assume(self, formula: Term, word: str = "assume") -> str:
        return self.know(formula, self.state(text(formula), lead=f"{word} "))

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
        found = refute(self.facts, self.names, efforts)
        if found:
            self._write(found, {})
        return bool(found)

    def prove(self, goal: Term, efforts: Sequence[Effort] = THOROUGH) -> str | None:
        """Its label, or None if no argument is found."""
        if goal not in self._labels:
            if _is_evident(goal):
                self._labels[goal] = self.state(text(goal))
                return self._labels[goal]
            denial = Step(f.negated(goal), label=self.names.label())
            if not (found := refute(self._bearing_on(denial), self.names, efforts)):
                return None
            self._labels[goal] = self.names.label()
            with self.proof(self._labels[goal], text(goal)) as inner:
                inner.say(f"assume {denial.label}: not ({text(goal)});")
                inner._write(found, {})
        return self._labels[goal]

    def establish(self, goal: Term, efforts: Sequence[Effort] = THOROUGH) -> str | None:
        """Proves it, and keeps it for later searches."""
        label = self.prove(goal, efforts)
        return label and self.know(goal, label)

    def entails(self, goal: Term) -> bool:
        """It writes nothing."""
        return bool(refute(self._bearing_on(Step(f.negated(goal))), self.names, QUICK))

    def conclude(self, *references: str) -> None:
        self.say(f"thus thesis{by(*references)};")

    def prove_quickly(self, goal: Term) -> str | None:
        return self.prove(goal, QUICK)

    def _bearing_on(self, denial: Step) -> list[Step]:
        """It, and the facts that a chain of shared variables joins to it."""
        reached, size = set(f.variables_of(denial.formula)), -1
        while len(reached) > size:
            size = len(reached)
            for fact in reversed(self.facts):
                if not reached.isdisjoint(variables := f.variables_of(fact.formula)):
                    reached |= variables
        near = (x for x in self.facts if not reached.isdisjoint(f.variables_of(x.formula)))
        return [*near, denial]

    def _write(self, refutation: Refutation, written: dict[Step, str]) -> None:
        if isinstance(refutation, Cases):
            self.say(f"per cases by {self._derive(refutation.disjunction, written)};")
            for supposed, rest in refutation.cases:
                with self.case(supposed.formula) as (inner, label):
                    inner._write(rest, written | {supposed: label})
            return
        labels = [self._derive(step, written) for step, _ in refutation.terms]
        total: Polynomial = {}
        for index, (label, (step, factor)) in enumerate(zip(labels, refutation.terms, strict=True)):
            claim, lemma = added_to(as_term(total), as_term(factor), step.formula)
            self.say(f"{'then ' * bool(index)}{text(claim)} by {label},{lemma};")
            total = added(total, multiplied(factor, slack(step.formula)))
        self.say("hence thesis;")

    def _derive(self, step: Step, written: dict[Step, str]) -> str:
        if not step.label and step not in written:
            for each in step.introducers:
                self._derive(each, written)
            references = [*(self._derive(each, written) for each in step.premises), step.theorem]
            lead = f"consider {typed([step.witness])} such that " if step.witness else ""
            written[step] = self.state(text(step.formula), *references, lead=lead)
        return step.label or written[step]


def _is_evident(goal: Term) -> bool:
    """Whether Mizar sees it with no reference: it compares numerals, and knows ring identities."""
    if goal.op not in f.RELATIONS or slack(goal).keys() - {()}:
        return False
    gap, are_numerals = slack(goal).get((), 0), all(arg.op == "number" for arg in goal.args)
    if goal.op in ("=", "!="):
        return (gap == 0) == (goal.op == "=")
    return gap >= 0 if are_numerals else (gap == 0 and goal.op == "<=")
