"""What a search for a contradiction finds: steps that Mizar takes one at a time."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from pdsc.symbolic.polynomials import Polynomial
from pdsc.symbolic.terms import Term


class Step:
    """A fact that is given under a label, supposed, or follows from its premises and a theorem."""

    def __init__(
        self,
        formula: Term,
        premises: Sequence[Step] = (),
        theorem: str = "",
        *,
        label: str = "",
        witness: Term | None = None,
        case_of: Step | None = None,
        defines: Term | None = None,
    ) -> None:
        self.formula, self.premises, self.theorem = formula, premises, theorem
        self.label = label
        self.case_of = case_of  # the disjunction, if it is supposed
        self.witness = witness  # the new name in it, if its premise says that one exists
        self.defines = defines  # the function, if this is one of its laws for all arguments
        self.needs_search = False  # from its premises; which is done only if it is written
        self.introducers: Sequence[Step] = ()  # of the witnesses that it names
        # The suppositions of cases that it needs.
        self.rests_on: frozenset[Step] = frozenset().union(*(each.rests_on for each in premises))
        if case_of:
            self.rests_on |= {self}

    def follow(self, introducers: Sequence[Step]) -> Step:
        self.introducers = introducers
        self.rests_on = self.rests_on.union(*(each.rests_on for each in introducers))
        return self


class Sum(NamedTuple):
    """These multiples of the steps' slacks add up to a negative number."""

    terms: list[tuple[Step, Polynomial]]
    rests_on: frozenset[Step]


class Clash(NamedTuple):
    """One step is the other's negation, which Mizar sees with no sum."""

    steps: tuple[Step, Step]
    rests_on: frozenset[Step]


class Cases(NamedTuple):
    disjunction: Step
    cases: list[tuple[Step, Sum | Clash | Cases]]
    rests_on: frozenset[Step]


Refutation = Sum | Clash | Cases
