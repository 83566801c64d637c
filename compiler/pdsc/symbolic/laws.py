"""Reads the laws in laws.pds as formulas."""

from functools import cache
from importlib.resources import files
from typing import NamedTuple

from pdsc.frontend import analyse, tree
from pdsc.symbolic import terms
from pdsc.symbolic.expressions import Array, ClauseEvaluator
from pdsc.symbolic.terms import Term


class Law(NamedTuple):
    name: str
    variables: list[Term]  # one for each parameter; an array is its contents alone
    premise: Term
    conclusion: Term
    triggers: list[Term]  # a law of numbers is used where terms of these shapes occur

    def instance(self, args: list[Term]) -> Term:
        values = dict(zip(self.variables, args, strict=True))
        return terms.substituted(terms.implies(self.premise, self.conclusion), values)


def laws_module() -> tree.Module:
    text = files("pdsc.symbolic").joinpath("laws.pds").read_text("utf-8")
    return analyse(text, "laws.pds", needs_main=False)


@cache
def laws() -> dict[str, Law]:
    return {each.name: _law(each) for each in laws_module().procedures if not each.result_count}


def _law(lemma: tree.Procedure) -> Law:
    variables: list[Term] = []
    values: dict[tree.Symbol, Term | Array] = {}
    for parameter in lemma.parameters:
        name = parameter.name
        variables.append(terms.variable(name.text, terms.ARRAY if parameter.is_array else "Int"))
        # No law speaks of a length, so any will do.
        values[name.symbol] = (
            Array(variables[-1], terms.ZERO) if parameter.is_array else variables[-1]
        )
    clauses = ClauseEvaluator(_occurrences, values)
    premise = clauses.all_of(lemma.clauses, "requires")
    conclusion = clauses.all_of(lemma.clauses, "ensures")
    return Law(lemma.name, variables, premise, conclusion, _triggers(premise, conclusion))


def _occurrences(name: str, args: list[Term]) -> Term:
    contents, _, *others = args
    return terms.library(name, contents, *others)


def _triggers(premise: Term, conclusion: Term) -> list[Term]:
    """The first calls in its conclusion, then remainders in its premise, to fix its variables."""
    calls = [term for term in terms.subterms([conclusion]) if term.op == "library"]
    remainders = [term for term in terms.subterms([premise]) if term.op == "%"]
    triggers: list[Term] = []
    fixed: set[Term] = set()
    for term in calls + remainders:
        variables = {each for each in terms.subterms([term]) if each.op == "variable"}
        if not variables <= fixed:
            triggers.append(term)
            fixed |= variables
    return triggers
