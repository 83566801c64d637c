"""The laws of the library's functions, as the search holds them. symbolic/laws.pds states them."""

from __future__ import annotations

from collections.abc import Mapping
from functools import lru_cache
from typing import NamedTuple

from pdsc.mizar.prover import formulas as f
from pdsc.symbolic.terms import Term


class Law(NamedTuple):
    label: str  # of its theorem in text/library
    variables: tuple[Term, ...]
    premise: Term
    conclusion: Term
    formula: Term  # that the one implies the other

    def at(self, values: tuple[Term, ...]) -> Law:
        return _instance(self, values)


Laws = Mapping[str, Law]  # by name


@lru_cache(maxsize=20_000)
def _instance(law: Law, values: tuple[Term, ...]) -> Law:
    """Nothing is folded, so that Mizar sees an instance."""
    binding = dict(zip(law.variables, values, strict=True))
    parts = (f.replaced(each, binding) for each in (law.premise, law.conclusion, law.formula))
    return Law(law.label, (), *parts)


def label_of(law: str) -> str:
    """Mizar's labels have no underscore, so the law gcd_swap is GcdSwap."""
    return law.title().replace("_", "")
