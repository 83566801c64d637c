"""The laws of the library's functions, as the article's formulas."""

from collections.abc import Collection
from functools import cache

from pdsc.frontend import tree
from pdsc.frontend.effects import Effects
from pdsc.frontend.walking import walk
from pdsc.mizar.contracts.translation import Translation
from pdsc.mizar.prover import formulas as f
from pdsc.mizar.prover.laws import Law, Laws, label_of
from pdsc.mizar.prover.names import Names
from pdsc.symbolic.laws import laws
from pdsc.symbolic.terms import subterms

_BOUND = f.named("W")  # no other variable has this name, so an instance captures none


def functions_used(effects: Effects) -> set[str]:
    """By main, and by all that it calls or that its clauses call."""
    procedures = [effects.procedures[name] for name in effects.uses.reached_from(["main"])]
    nodes = walk(procedures, with_clauses=True)
    names = {each.function for each in nodes if isinstance(each, tree.LibraryCall)}
    return {"occurrences" if name == "multiset" else name for name in names}


def laws_about(functions: Collection[str]) -> Laws:
    """Those that speak of no other function."""
    if not functions:
        return {}
    chosen = {}
    for name, law in _all_laws().items():
        spoken_of = {f.library_name(each) for each in subterms([law.formula])}
        if spoken_of <= {"", *functions}:
            chosen[name] = law
    return chosen


@cache
def _all_laws() -> Laws:
    translation, found = Translation(Names()), {}
    for name, law in laws().items():
        variables = {each: f.named(each.data, each.sort) for each in law.variables}
        sides = [translation.formula(each, variables) for each in (law.premise, law.conclusion)]
        renaming = {each.args[0]: _BOUND for each in subterms(sides) if each.op in ("all", "ex")}
        premise, conclusion = (f.replaced(each, renaming) for each in sides)
        formula = f.implies(premise, conclusion)
        found[name] = Law(label_of(name), tuple(variables.values()), premise, conclusion, formula)
    return found
