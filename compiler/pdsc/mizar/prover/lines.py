"""The lines of a proof, in Mizar's words."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from copy import copy
from typing import Self

from pdsc.mizar.layout import by
from pdsc.mizar.prover.names import Names
from pdsc.mizar.prover.notation import term_text, text, typed
from pdsc.symbolic.terms import Term

_DEEPEST_MARGIN = 16


class Lines:
    """Methods that write a claim give its label, for later lines to cite."""

    def __init__(self, names: Names, lines: list[str]) -> None:
        self.names, self.lines = names, lines
        self.depth = 1

    def inner(self) -> Self:
        other = copy(self)
        other.depth = self.depth + 1
        return other

    def say(self, line: str) -> None:
        self.lines.append(" " * min(self.depth, _DEEPEST_MARGIN) + line)

    def state(self, claim: str, *references: str, lead: str = "") -> str:
        label = self.names.label()
        self.say(f"{lead}{label}: {claim}{by(*filter(None, references))};")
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

    @contextmanager
    def proof(self, label: str, claim: str) -> Iterator[Self]:
        self.say(f"{label}: {claim}")
        self.say("proof")
        yield self.inner()
        self.say("end;")

    @contextmanager
    def supposing(self, formula: Term) -> Iterator[tuple[Self, str]]:
        """A case that follows a `per cases`."""
        yield self.inner(), self.state(text(formula), lead="suppose ")
        self.say("end;")
