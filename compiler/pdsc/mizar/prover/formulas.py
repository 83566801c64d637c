"""Terms and formulas in the shapes that the article prints.

The verifier matches shapes and not values, so nothing here is folded. A formula has its negations
at the atoms: `<= < = !=`, joined by `and`, `or`, `all` and `ex`. An `apply` has its function or
array as its first argument, and `cell` is the value at a time and an address.
"""

from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache

from pdsc.symbolic import terms
from pdsc.symbolic.terms import ARRAY, INTEGER, ZERO, Term, verbatim

NATURAL, FUNCTION, SEQUENCE = "Nat", "Function", "Sequence"
LIBRARY = "Library"  # the sort of gcd, sum and the like
RELATIONS = ("<=", "<", "=", "!=")
TRUE = verbatim("<=", ZERO, ZERO)
FALSE = verbatim("<", ZERO, ZERO)
_DUAL = {"and": "or", "or": "and", "all": "ex", "ex": "all", "=": "!=", "!=": "="}


def named(name: str, sort: str = INTEGER) -> Term:
    return verbatim("variable", data=name, sort=sort)


def at_most(left: Term, right: Term) -> Term:
    return verbatim("<=", left, right)


def less(left: Term, right: Term) -> Term:
    return verbatim("<", left, right)


def equal(left: Term, right: Term) -> Term:
    return verbatim("=", left, right)


def unequal(left: Term, right: Term) -> Term:
    return verbatim("!=", left, right)


def compared(sign: str, left: Term, right: Term) -> Term:
    """By any of the language's six signs."""
    if sign in (">", ">="):
        return verbatim(sign.replace(">", "<"), right, left)
    return verbatim("=" if sign == "==" else sign, left, right)


def parts(formula: Term, op: str = "and") -> tuple[Term, ...]:
    return formula.args if formula.op == op else (formula,)


def chained(op: str, formulas: Sequence[Term]) -> Term:
    """One or more, joined just as they are."""
    return verbatim(op, *formulas) if len(formulas) > 1 else formulas[0]


def _joined(op: str, formulas: Iterable[Term], neutral: Term, decisive: Term) -> Term:
    kept = [part for each in formulas for part in parts(each, op) if part is not neutral]
    if decisive in kept:
        return decisive
    return chained(op, list(dict.fromkeys(kept))) if kept else neutral


def both(*formulas: Term) -> Term:
    return _joined("and", formulas, TRUE, FALSE)


def either(*formulas: Term) -> Term:
    return _joined("or", formulas, FALSE, TRUE)


def implies(premise: Term, conclusion: Term) -> Term:
    """A disjunction that remembers how many of its parts to print as the premise."""
    denials = parts(negated(premise), "or")
    formula, count = either(*denials, conclusion), len(denials)
    is_intact = formula.op == "or" and formula.args[:count] == denials and len(formula.args) > count
    return verbatim("or", *formula.args, data=count) if is_intact else formula


def for_all(variables: Iterable[Term], formula: Term) -> Term:
    for each in reversed(list(variables)):
        formula = verbatim("all", each, formula)
    return formula


def within(index: Term, stop: Term) -> Term:
    return both(at_most(ZERO, index), less(index, stop))


def element(array: Term, index: Term) -> Term:
    return verbatim("apply", array, index)


def applied(function: Term, args: Sequence[Term]) -> Term:
    """A function of no arguments is applied to 0."""
    return verbatim("apply", function, *(args or [ZERO]))


def library_call(name: str, args: Sequence[Term]) -> Term:
    return applied(named(name, LIBRARY), args)


def library_name(term: Term) -> str:
    """Empty unless it is a call of one of the library's functions."""
    is_call = term.op == "apply" and term.args[0].sort == LIBRARY
    return term.args[0].data if is_call else ""


def negated(formula: Term) -> Term:
    if formula.op in ("<=", "<"):
        left, right = formula.args
        return less(right, left) if formula.op == "<=" else at_most(right, left)
    if formula.op in ("and", "or"):
        return verbatim(_DUAL[formula.op], *map(negated, formula.args))
    if formula.op in ("all", "ex"):
        return verbatim(_DUAL[formula.op], formula.args[0], negated(formula.args[1]))
    return verbatim(_DUAL[formula.op], *formula.args)


def replaced(root: Term, values: Mapping[Term, Term]) -> Term:
    new = dict(values)
    for term in terms.subterms([root], set(values)):
        args = (new[arg] for arg in term.args)
        new[term] = verbatim(term.op, *args, data=term.data, sort=term.sort)
    return new[root]


def variables_in(*roots: Term) -> list[Term]:
    return [term for term in terms.subterms(roots) if term.op == "variable"]


@lru_cache(maxsize=20_000)
def variables_of(formula: Term) -> frozenset[Term]:
    return frozenset(variables_in(formula))


@lru_cache(maxsize=20_000)
def has_quantifier(formula: Term) -> bool:
    return any(each.op in ("all", "ex") for each in terms.subterms([formula]))


def is_element(term: Term) -> bool:
    return term.op == "apply" and is_array(term.args[0])


def is_array(term: Term) -> bool:
    return term.sort == ARRAY


def falls(before: list[Term], after: list[Term]) -> Term:
    """In dictionary order, at an entry that was not negative. Each place is one disjunct."""
    places = []
    for place, (old, new) in enumerate(zip(before, after, strict=True)):
        same = map(equal, after[:place], before[:place])
        places.append(verbatim("and", *same, less(new, old), at_most(ZERO, old)))
    return chained("or", places)
