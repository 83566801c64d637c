"""Terms multiplied out. Whatever is no sum, product or number is an atom, known by its shape."""

from functools import lru_cache, reduce

from pdsc.mizar.prover.notation import term_text
from pdsc.symbolic.terms import Term, number, verbatim

Monomial = tuple[Term, ...]
Polynomial = dict[Monomial, int]  # never changed once it is made
UNIT: Polynomial = {(): 1}


def added(one: Polynomial, other: Polynomial, factor: int = 1) -> Polynomial:
    total = dict(one)
    for monomial, coefficient in other.items():
        total[monomial] = total.get(monomial, 0) + factor * coefficient
    return {monomial: coefficient for monomial, coefficient in total.items() if coefficient}


def multiplied(one: Polynomial, other: Polynomial) -> Polynomial:
    total: Polynomial = {}
    for left, factor in one.items():
        row = {tuple(sorted(left + right, key=term_text)): c for right, c in other.items()}
        total = added(total, row, factor)
    return total


@lru_cache(maxsize=100_000)
def polynomial(term: Term) -> Polynomial:
    if term.op == "number":
        return {(): term.data} if term.data else {}
    if term.op not in ("+", "-", "*"):
        return {(term,): 1}
    left, right = map(polynomial, term.args)
    return multiplied(left, right) if term.op == "*" else added(left, right, int(f"{term.op}1"))


@lru_cache(maxsize=100_000)
def slack(relation: Term) -> Polynomial:
    """What an inequality says is not negative, and an equation says is 0."""
    gap = added(polynomial(relation.args[1]), polynomial(relation.args[0]), -1)
    return added(gap, UNIT, -1) if relation.op == "<" else gap


def as_term(total: Polynomial) -> Term:
    """Equal polynomials give one term."""
    result = None
    for monomial in sorted(total, key=lambda m: (total[m] < 0, not m, [*map(term_text, m)])):
        coefficient = total[monomial] if result is None else abs(total[monomial])
        factors = [number(coefficient)] * (coefficient != 1 or not monomial) + list(monomial)
        product = reduce(lambda x, y: verbatim("*", x, y), factors)
        sign = "+" if total[monomial] > 0 else "-"
        result = product if result is None else verbatim(sign, result, product)
    return result or number(0)


def tidy(op: str, left: Term, right: Term | int) -> Term:
    right = number(right) if isinstance(right, int) else right
    return normal(verbatim(op, left, right))


def normal(term: Term) -> Term:
    return as_term(polynomial(term))


def constant_gap(one: Term, other: Term) -> int | None:
    gap = added(polynomial(one), polynomial(other), -1)
    return gap.get((), 0) if gap.keys() <= {()} else None


def quotient(whole: Monomial, part: Monomial) -> Monomial | None:
    rest = list(whole)
    for atom in part:
        if atom not in rest:
            return None
        rest.remove(atom)
    return tuple(rest)


def divided(total: Polynomial, divisor: Polynomial) -> tuple[Polynomial, Polynomial]:
    """The quotient, and a remainder with no term that the divisor's leading term divides."""
    leading = max(divisor, key=lambda monomial: (len(monomial), [*map(term_text, monomial)]))
    whole: Polynomial = {}
    while part := {
        rest: coefficient // divisor[leading]
        for monomial, coefficient in total.items()
        if (rest := quotient(monomial, leading)) is not None and not coefficient % divisor[leading]
    }:
        whole, total = added(whole, part), added(total, multiplied(part, divisor), -1)
    return whole, total
