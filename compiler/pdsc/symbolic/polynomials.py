"""A term as a sum of multiples. Whatever is no sum, product or number is an atom."""

from collections.abc import Callable
from functools import lru_cache

from pdsc.symbolic.terms import Term

Monomial = tuple[Term, ...]  # the constant's is empty
Polynomial = dict[Monomial, int]  # with no coefficient 0; never changed once it is made
Multiply = Callable[[Polynomial, Polynomial], Polynomial]
UNIT: Polynomial = {(): 1}


def added(one: Polynomial, other: Polynomial, factor: int = 1) -> Polynomial:
    """The one, and this multiple of the other."""
    total = dict(one)
    for monomial, coefficient in other.items():
        total[monomial] = total.get(monomial, 0) + factor * coefficient
    return {monomial: coefficient for monomial, coefficient in total.items() if coefficient}


@lru_cache(maxsize=100_000)
def expanded(term: Term, multiply: Multiply | None = None) -> Polynomial:
    """With no way to multiply, a product is an atom too, and the result is never the longer."""
    if term.op == "number":
        return {(): term.data} if term.data else {}
    if term.op in ("+", "-"):
        left, right = expanded(term.args[0], multiply), expanded(term.args[1], multiply)
        return added(left, right, 1 if term.op == "+" else -1)
    if term.op == "*" and multiply:
        return multiply(expanded(term.args[0], multiply), expanded(term.args[1], multiply))
    return {(term,): 1}


def as_constant(total: Polynomial) -> int | None:
    """None unless all atoms have cancelled."""
    return total.get((), 0) if total.keys() <= {()} else None
