"""Terms multiplied out, and written back in one order, so that equal polynomials read the same."""

from functools import lru_cache, reduce

from pdsc.mizar.prover.notation import term_text
from pdsc.symbolic.polynomials import UNIT, Monomial, Polynomial, added, as_constant, expanded
from pdsc.symbolic.terms import ZERO, Term, number, verbatim

Gap = frozenset[frozenset[tuple[Monomial, int]]]  # a difference, and its negation


def multiplied(one: Polynomial, other: Polynomial) -> Polynomial:
    total: Polynomial = {}
    for left, factor in one.items():
        row = {tuple(sorted(left + right, key=term_text)): c for right, c in other.items()}
        total = added(total, row, factor)
    return total


def polynomial(term: Term) -> Polynomial:
    return expanded(term, multiplied)


@lru_cache(maxsize=100_000)
def slack(relation: Term) -> Polynomial:
    """What an inequality says is not negative, and an equation says is 0."""
    left, right = relation.args
    gap = added(polynomial(right), polynomial(left), -1)
    return added(gap, UNIT, -1) if relation.op == "<" else gap


@lru_cache(maxsize=100_000)
def gap_of(relation: Term) -> Gap:
    """The same for `x = y`, `y <> x` and `x - y = 0`."""
    total = slack(relation)
    return frozenset({frozenset(total.items()), frozenset(added({}, total, -1).items())})


def _spelling(monomial: Monomial) -> list[str]:
    return [term_text(atom) for atom in monomial]


def as_term(total: Polynomial) -> Term:
    """What is added comes before what is subtracted, and in each the constant is last."""
    if not total:
        return ZERO
    first, *others = sorted(total, key=lambda each: (total[each] < 0, not each, _spelling(each)))
    result = _multiple(total[first], first)
    for monomial in others:
        sign = "+" if total[monomial] > 0 else "-"
        result = verbatim(sign, result, _multiple(abs(total[monomial]), monomial))
    return result


def _multiple(coefficient: int, monomial: Monomial) -> Term:
    factors = monomial if monomial and coefficient == 1 else (number(coefficient), *monomial)
    return reduce(lambda x, y: verbatim("*", x, y), factors)


@lru_cache(maxsize=100_000)
def normal(term: Term) -> Term:
    return as_term(polynomial(term))


def tidy(op: str, left: Term, right: Term | int) -> Term:
    """The sum, difference or product, in normal form."""
    right = number(right) if isinstance(right, int) else right
    return normal(verbatim(op, left, right))


def constant_gap(one: Term, other: Term) -> int | None:
    return as_constant(added(polynomial(one), polynomial(other), -1))


def quotient(whole: Monomial, part: Monomial) -> Monomial | None:
    rest = list(whole)
    for atom in part:
        if atom not in rest:
            return None
        rest.remove(atom)
    return tuple(rest)


def divided(total: Polynomial, divisor: Polynomial) -> tuple[Polynomial, Polynomial]:
    """The quotient, and a remainder with no term that the divisor's leading term divides."""
    leading = max(divisor, key=lambda monomial: (len(monomial), _spelling(monomial)))
    whole: Polynomial = {}
    while True:
        part = {}
        for monomial, coefficient in total.items():
            rest = quotient(monomial, leading)
            if rest is not None and coefficient % divisor[leading] == 0:
                part[rest] = coefficient // divisor[leading]
        if not part:
            return whole, total
        whole = added(whole, part)
        total = added(total, multiplied(part, divisor), -1)
