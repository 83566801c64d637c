"""Products multiplied out, so that `(i + 1) * n` and `i * n + n` have one form, over the integers.

A polynomial is a linear form, some of whose atoms are monomials.
"""

from collections import Counter
from collections.abc import Mapping

from pdsc.ir.instructions import Instruction, Mul
from pdsc.ir.linear import Linear
from pdsc.ir.values import Source, Value

_HIGHEST_DEGREE = 3
_MOST_TERMS = 16


class Monomial(Value):
    """A product of values, which no instruction computes."""

    __slots__ = ("factors",)

    def __init__(self, factors: tuple[Value, ...]) -> None:
        super().__init__()
        self.factors = factors


def factors_of(atom: Value) -> tuple[Value, ...]:
    return atom.factors if isinstance(atom, Monomial) else (atom,)


def values_in(form: Linear) -> list[Value]:
    return list(dict.fromkeys(factor for atom in form.terms for factor in factors_of(atom)))


def build(form: Linear, code: list[Instruction], source: Source) -> Value | int:
    """As `Linear.build`, multiplying first."""
    terms = {}
    for atom, coefficient in form.terms.items():
        product, *others = factors_of(atom)
        for factor in others:
            code.append(Mul([Value()], [product, factor], source))
            product = code[-1].results[0]
        terms[product] = coefficient
    return Linear(terms, form.constant).build(code, source)


class Algebra:
    """Keeps one monomial for each product. Its methods give None for a result that is too large."""

    def __init__(self) -> None:
        self._monomials: dict[frozenset[tuple[Value, int]], Monomial] = {}

    def _product(self, factors: tuple[Value, ...]) -> Linear:
        if len(factors) < 2:
            return Linear.of(factors[0] if factors else 1)
        key = frozenset(Counter(factors).items())
        if key not in self._monomials:
            self._monomials[key] = Monomial(factors)
        return Linear.of(self._monomials[key])

    def times(self, left: Linear, right: Linear) -> Linear | None:
        total = right.times(left.constant)
        for atom, k in left.terms.items():
            total = total.plus(Linear.of(atom), k * right.constant)
            for other, j in right.terms.items():
                factors = factors_of(atom) + factors_of(other)
                if len(factors) > _HIGHEST_DEGREE:
                    return None
                total = total.plus(self._product(factors), k * j)
        return total if len(total.terms) <= _MOST_TERMS else None

    def coefficient(self, form: Linear, value: Value) -> Linear:
        """C, where the form is value * C + what does not hold the value."""
        total = Linear({})
        for atom, k in form.terms.items():
            factors = factors_of(atom)
            if value in factors:
                at = factors.index(value)
                total = total.plus(self._product(factors[:at] + factors[at + 1 :]), k)
        return total

    def substituted(self, form: Linear, forms: Mapping[Value, Linear]) -> Linear | None:
        total = Linear({}, form.constant)
        for atom, k in form.terms.items():
            first, *others = (forms.get(each) or Linear.of(each) for each in factors_of(atom))
            for other in others:
                if (product := self.times(first, other)) is None:
                    return None
                first = product
            total = total.plus(first, k)
        return total
