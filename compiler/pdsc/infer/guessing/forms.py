"""Builds formulas as a person would write them: `i < n`, `2 * total == i * (i + 1)`."""

from collections.abc import Sequence
from functools import reduce

from pdsc.symbolic import terms
from pdsc.symbolic.polynomials import Monomial, Polynomial, expanded
from pdsc.symbolic.terms import ZERO, Term, arithmetic, number


def at_least_zero(total: Polynomial) -> Term:
    constant = total.get((), 0)
    rest = {monomial: factor for monomial, factor in total.items() if monomial}
    larger = {monomial: factor for monomial, factor in rest.items() if factor > 0}
    smaller = {monomial: -factor for monomial, factor in rest.items() if factor < 0}
    if constant == -1 and smaller:
        return terms.compare("<", as_term(smaller), as_term(larger))
    if not smaller:
        return terms.compare("<=", number(-constant), as_term(larger))
    return terms.compare("<=", as_term(smaller), as_term({**larger, (): constant}))


def equals_zero(total: Polynomial, subject: Monomial) -> Term:
    """The subject stands on the left. Each term goes to the side where it needs no minus sign."""
    sign = 1 if total[subject] > 0 else -1
    left = {m: sign * factor for m, factor in total.items() if m and sign * factor > 0}
    others = {x for monomial in total if monomial != subject for x in monomial}
    if len(subject) == 1 and len(others) == 1:  # a formula for the subject
        left = {subject: sign * total[subject]}
    right = {m: -sign * factor for m, factor in total.items() if m not in left}
    return terms.compare("==", as_term(left), as_term(right))


def as_term(total: Polynomial) -> Term:
    total = {monomial: factor for monomial, factor in total.items() if factor}
    if len(total) == 2 and set(total.values()) <= {1, -1}:
        one, other = sorted(total, key=len)
        if len(one) == 1 and one[0] in other:  # i * i + i
            rest = list(other)
            rest.remove(one[0])
            return arithmetic("*", one[0], as_term({tuple(rest): total[other], (): total[one]}))
    result = ZERO
    for monomial in sorted(total, key=lambda each: (total[each] < 0, -len(each), _names(each))):
        factor = total[monomial]
        factors = sorted(monomial, key=lambda each: _names([each]))
        if abs(factor) != 1 or not monomial:
            factors.insert(0, number(abs(factor)))
        product = reduce(lambda x, y: arithmetic("*", x, y), factors)
        result = arithmetic("+" if factor > 0 else "-", result, product)
    return result


def _names(factors: Sequence[Term]) -> list[tuple[bool, str]]:
    """For sorting: variables by the alphabet, and then the rest."""
    return sorted((x.op != "variable", x.data if x.op == "variable" else "") for x in factors)


def denial(formula: Term) -> Term:
    """With the `not` inside any quantifiers."""
    if formula.op not in ("forall", "exists"):
        return terms.negation(formula)
    each, start, stop, claim = formula.args
    other = "exists" if formula.op == "forall" else "forall"
    return terms.quantified(other, each, start, stop, denial(claim))


def tidied(formula: Term) -> Term:
    """With `i + 1 - 1` as `i`."""

    def tidy(term: Term) -> Term:
        if term.op not in ("+", "-"):
            return term
        shorter = as_term(expanded(term))
        return shorter if size(shorter) < size(term) else term

    return terms.rewritten([formula], tidy)[0]


def size(term: Term) -> int:
    """As it is written, though each subterm counts once for each of its parents."""
    return 1 + sum(len(each.args) for each in terms.subterms([term]))


def nearby(term: Term) -> list[Term]:
    return [term, terms.plus(term, 1), terms.plus(term, -1)]
