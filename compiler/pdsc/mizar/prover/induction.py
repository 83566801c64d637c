"""Induction on a list of measures, in dictionary order: one use of the scheme Fall for each."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence

from pdsc.frontend import tree
from pdsc.mizar.prover import formulas as f
from pdsc.mizar.prover.gaps import NoArgument
from pdsc.mizar.prover.notation import conjunct_text, joined, term_text, typed
from pdsc.mizar.prover.scope import Scope
from pdsc.symbolic.terms import ZERO, Term

_MOST_MEASURES = 8  # arguments of a private predicate
_FALLS = "the claim that this ends"


class Induction:
    """Proves claims about all values of `sizes`, each from the same claims about smaller ones."""

    def __init__(self, scope: Scope, count: int, at: tree.Position) -> None:
        if count > _MOST_MEASURES:
            raise NoArgument(at, _FALLS, f"use at most {_MOST_MEASURES} measures")
        self.scope, self.at = scope, at
        self._name = scope.names.label("Holds")  # of the predicate: the claims hold for these sizes
        self.sizes = [scope.names.fresh("size") for _ in range(max(count, 1))]
        self._general = ""  # the label of the conclusion
        self._hypothesis = ""

    def padded(self, measure: list[Term]) -> list[Term]:
        return measure + [ZERO] * (len(self.sizes) - len(measure))

    def equations(self, measure: list[Term]) -> list[Term]:
        """That the sizes are this measure; a premise of each claim."""
        return list(map(f.equal, self.sizes, self.padded(measure)))

    def _of(self, sizes: Sequence[Term]) -> str:
        return f"{self._name}[{','.join(map(term_text, sizes))}]"

    def prove(self, claims: Sequence[str], show: Callable[[Scope, int], None]) -> None:
        """`show` writes the body of the proof of one claim."""
        meaning = joined(claims)
        for place, size in enumerate(self.sizes, 1):
            meaning = re.sub(rf"\b{size.data}\b", f"${place}", meaning)
        self.scope.say(f"defpred {self._name}[{','.join(['Integer'] * len(self.sizes))}] means")
        self.scope.say(f"  {meaning};")

        def innermost(scope: Scope) -> None:
            for index, claim in enumerate(claims):
                with scope.proof(f"thus {scope.names.label()}", claim) as inner:
                    show(inner, index)

        self._general = self._level(self.scope, 0, [], innermost)

    def _level(
        self, scope: Scope, place: int, hypotheses: list[str], innermost: Callable[[Scope], None]
    ) -> str:
        """Induction on one size, for all values of the later ones. Gives its conclusion."""
        size, later = self.sizes[place], self.sizes[place + 1 :]
        name = scope.names.label("Each")
        claim = self._of([*self.sizes[:place], f.named("$1"), *later])
        rest = f"for {typed(later)} holds " if later else ""
        if len(self.sizes) > 1:
            scope.say(f"defpred {name}[Integer] means {rest}{claim};")
        else:
            name = self._name
        smaller = f"for W being Integer st W < {size.data} & 0 <= {size.data} holds {name}[W]"
        step, claim = scope.names.label(), f"{name}[{size.data}]"
        with scope.proof(step, f"for {typed([size])} st {smaller} holds {claim}") as inner:
            inner.let([size])
            hypotheses = [*hypotheses, inner.state(smaller, lead="assume ")]
            if later:
                inner.conclude(self._level(inner, place + 1, hypotheses, innermost))
            else:
                self._hypothesis = self._combined(inner, hypotheses)
                innermost(inner)
        label = scope.names.label()
        scope.say(f"{label}: for {typed([size])} holds {claim} from Fall({step});")
        return label

    def _combined(self, scope: Scope, hypotheses: list[str]) -> str:
        """One hypothesis for all sizes that are smaller in dictionary order."""
        if len(hypotheses) == 1:
            return hypotheses[0]
        others, label = [scope.names.fresh("next") for _ in self.sizes], scope.names.label()
        falls = f.falls(self.sizes, others)
        claim = f"for {typed(others)} st {conjunct_text(falls)} holds {self._of(others)}"
        with scope.proof(label, claim) as inner:
            inner.let(others)
            inner.say(f"per cases by {inner.assume(falls)};")
            for way, hypothesis in zip(falls.args, hypotheses, strict=True):
                with inner.case(way) as (case, supposed):
                    case.conclude(supposed, hypothesis)
        return label

    def always(self, scope: Scope, measure: list[Term]) -> str:
        """The label of the claims for this measure, once they are proved."""
        return scope.state(self._of(self.padded(measure)), self._general)

    def smaller(self, scope: Scope, measure: list[Term]) -> str:
        """The same inside their proof, where the measure must have fallen."""
        falls = f.falls(self.sizes, self.padded(measure))
        label = scope.establish(falls)
        if not label:
            raise NoArgument(self.at, _FALLS, "claim that the measure has fallen")
        return scope.state(self._of(self.padded(measure)), label, self._hypothesis)
