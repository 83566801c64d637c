"""Puts obligations to the solver, with more effort each time."""

from collections.abc import Callable, Container, Hashable
from typing import Literal, NamedTuple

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
from pdsc.symbolic.knowledge import knowledge_of
from pdsc.symbolic.solver import Answer, Status, solve
from pdsc.symbolic.terms import Term


class Attempt(NamedTuple):
    limit: int  # in z3's resource units, of which it spends a few million a second
    unfoldings: int
    method: str = "plain"
    # "bounded" has more hints. The last two leave something out, so only their "no" counts.
    view: Literal["exact", "bounded", "no joins", "no products"] = "exact"


QUICK = (
    Attempt(limit=30_000, unfoldings=2),
    Attempt(limit=300_000, unfoldings=1, view="no joins"),
    Attempt(limit=100_000, unfoldings=1, view="no products"),
    Attempt(limit=200_000, unfoldings=2),
    Attempt(limit=300_000, unfoldings=2, view="no products"),
    Attempt(limit=500_000, unfoldings=1, method="by cases"),
)
THOROUGH = (
    Attempt(limit=600_000, unfoldings=1, method="as written", view="bounded"),
    Attempt(limit=1_000_000, unfoldings=4, method="expanded"),
    Attempt(limit=1_000_000, unfoldings=2, method="by cases"),
    Attempt(limit=2_500_000, unfoldings=3, view="bounded"),
)
_MANY_JOINS = 16


def settle(
    formulas: list[Term],
    functions: Functions,
    usable: Container[str],
    attempts: tuple[Attempt, ...],
) -> Answer:
    """Whether the formulas have a solution. It says that they do only if no attempt can deny it."""
    if terms.FALSE in formulas:
        return Answer(Status.UNSATISFIABLE)
    answer = Answer(Status.UNKNOWN)
    for attempt in _worth_making(attempts, formulas):
        given, laws = knowledge_of(formulas, functions, usable, attempt.unfoldings)
        answer = solve(_viewed(given, laws, attempt), attempt.limit, method=attempt.method)
        if answer.status in (Status.UNSATISFIABLE, Status.OUT_OF_TIME):
            return answer
        if answer.status is Status.SATISFIABLE:
            if not laws and attempt.view in ("exact", "bounded"):
                return answer
            answer = Answer(Status.UNKNOWN)
    return answer


def _worth_making(attempts: tuple[Attempt, ...], formulas: list[Term]) -> list[Attempt]:
    if len(joins_in(formulas)) > _MANY_JOINS:
        kept = [each for each in attempts if each.method != "by cases"]
    else:
        kept = [each for each in attempts if each.view != "no joins"]
    if not any(map(terms.is_nonlinear, terms.subterms(formulas))):
        kept = [each for each in kept if each.view != "no products"]
    return kept


def _viewed(formulas: list[Term], laws: list[Term], attempt: Attempt) -> list[Term]:
    known = formulas + laws
    known += hints(known)
    if attempt.view in ("bounded", "no joins"):
        known += bounds_at_joins(formulas)
    if attempt.view == "no joins":
        return with_joins_unknown(known)
    if attempt.view == "no products":
        return with_products_opaque(known, laws)
    return known


def discharge(
    obligations: list[Obligation],
    ask: Callable[[list[Term]], Answer],
    advance: Callable[[], object],
) -> None:
    """Marks those that are shown. Of a group's guesses, one must serve for all its members."""

    def holds(obligation: Obligation, guess: int) -> bool:
        if obligation.answer and obligation.answer.status is Status.OUT_OF_TIME:
            return False  # it would take as long again
        obligation.answer = ask(obligation.counter_formulas(guess))
        return obligation.answer.status is Status.UNSATISFIABLE

    groups: dict[Hashable, list[Obligation]] = {}
    for each in obligations:
        if each.verdict != "proved" and not each.obstacle and not each.is_hopeless:
            groups.setdefault(each.group if len(each.goals) > 1 else each, []).append(each)
    for group in groups.values():
        for guess in range(len(group[0].goals)):
            if all(holds(each, guess) for each in group):
                for each in group:
                    each.verdict = "proved"
                    each.chosen = guess
                break
        for _ in group:
            advance()
