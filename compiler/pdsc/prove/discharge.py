"""Puts obligations to the solver, with more effort each time."""

from collections.abc import Callable, Container, Hashable
from typing import NamedTuple

from pdsc.prove.obligations import Obligation
from pdsc.symbolic import terms
from pdsc.symbolic.functions import Functions
from pdsc.symbolic.hints import (
    bounds_at_joins,
    hints,
    joins_in,
    with_joins_unknown,
    with_products_opaque,
)
from pdsc.symbolic.solver import SATISFIABLE, UNSATISFIABLE, solve
from pdsc.symbolic.terms import Term


class Attempt(NamedTuple):
    limit: int  # in z3's resource units, of which it spends a few million a second
    unfoldings: int
    method: str = "plain"
    view: str = "exact"  # or "bounded", with more hints; or "no joins" or "no products", with less


QUICK = (
    Attempt(30_000, 2),
    Attempt(300_000, 1, view="no joins"),
    Attempt(100_000, 1, view="no products"),
    Attempt(200_000, 2),
    Attempt(500_000, 1, "by cases"),
)
THOROUGH = (
    Attempt(600_000, 1, "as written", "bounded"),
    Attempt(1_000_000, 4, "expanded"),
    Attempt(1_000_000, 2, "by cases"),
    Attempt(2_500_000, 3, view="bounded"),
)
_MANY_JOINS = 16


def counter_formulas(obligation: Obligation, goal: Term) -> list[Term]:
    return [*obligation.facts, obligation.path, terms.negation(goal)]


def is_impossible(
    formulas: list[Term],
    functions: Functions,
    usable: Container[str],
    attempts: tuple[Attempt, ...],
) -> bool:
    if terms.FALSE in formulas:
        return True
    has_many_joins = len(joins_in(formulas)) > _MANY_JOINS
    for limit, unfoldings, method, view in attempts:
        if (view == "no joins" and not has_many_joins) or (method == "by cases" and has_many_joins):
            continue
        laws = functions.laws(formulas, usable, unfoldings)
        known = formulas + laws
        known += hints(known) + (
            bounds_at_joins(formulas) if view in ("bounded", "no joins") else []
        )
        if view == "no joins":
            known = with_joins_unknown(known)
        if view == "no products":
            if not any(map(terms.is_nonlinear, terms.subterms(formulas))):
                continue
            known = with_products_opaque(known, laws)
        status = solve(known, limit, method=method).status
        if status == UNSATISFIABLE:
            return True
        if status == SATISFIABLE and not laws and view in ("exact", "bounded"):
            return False  # no further attempt can change that
    return False


def discharge(
    obligations: list[Obligation],
    holds: Callable[[Obligation, Term], bool],
    advance: Callable[[], object],
) -> None:
    """Marks those that are shown. Of a group's guesses, one must serve for all its members."""
    groups: dict[Hashable, list[Obligation]] = {}
    for each in obligations:
        if each.verdict != "proved":
            groups.setdefault(each.group if len(each.goals) > 1 else each, []).append(each)
    for group in groups.values():
        for guess in range(len(group[0].goals)):
            if all(holds(each, each.goals[guess]) for each in group):
                for each in group:
                    each.verdict, each.chosen = "proved", guess
                break
        for _ in group:
            advance()
