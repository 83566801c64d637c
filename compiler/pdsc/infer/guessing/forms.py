"""Builds formulas as a person would write them: `i < n`, `2 * total == i * (i + 1)`."""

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
    """The subject stands on the left, alone if it is one variable."""
    sign = 1 if total[subject] > 0 else -1
    left = {subject: sign * total[subject]}
    if len(subject) > 1:
        left = {m: sign * factor for m, factor in total.items() if m and sign * factor > 0}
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
    for monomial in sorted(total, key=lambda each: (total[each] < 0, -len(each))):
        factor = total[monomial]
        factors = [*monomial] if abs(factor) == 1 and monomial else [number(abs(factor)), *monomial]
        product = reduce(lambda x, y: arithmetic("*", x, y), factors)
        result = arithmetic("+" if factor > 0 else "-", result, product)
    return result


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
