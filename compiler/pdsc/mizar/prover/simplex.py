"""An exact simplex method, which explains each contradiction as a sum of its constraints.

Variables are numbered: monomials upward from 1, and the slacks of constraints downward from -1.
Each basic one has a row, in which 0 stands for the constant. The others are all at 0.
"""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from math import gcd
from typing import Generic, NamedTuple, TypeVar

from pdsc.symbolic.polynomials import Monomial, Polynomial, added

Reason = TypeVar("Reason")
Row = tuple[int, dict[int, int]]  # the positive denominator, and the coefficients
_CONSTANT = 0


class Constraint(NamedTuple, Generic[Reason]):
    slack: Polynomial
    is_equation: bool
    reason: Reason


@dataclass
class Work:
    """The coefficients that a tableau and all its copies have computed."""

    done: int = 0


class Simplex(Generic[Reason]):
    def __init__(self) -> None:
        self.monomials: dict[Monomial, int] = {(): _CONSTANT}
        self.constraints: list[Constraint[Reason]] = []
        self._rows: dict[int, Row] = {}
        self.work = Work()

    def copy(self) -> Simplex[Reason]:
        other: Simplex[Reason] = Simplex()
        other.monomials = self.monomials.copy()
        other.constraints = self.constraints.copy()
        other._rows = self._rows.copy()
        other.work = self.work
        return other

    def add(self, slack: Polynomial, is_equation: bool, reason: Reason) -> None:
        """The slack is 0, or else at least 0."""
        numbers = {self.monomials.setdefault(m, len(self.monomials)): c for m, c in slack.items()}
        row: Row = 1, numbers
        for variable in [each for each in numbers if each in self._rows]:
            row = _substituted(row, variable, self._rows[variable])
        self.constraints.append(Constraint(slack, is_equation, reason))
        self._rows[-len(self.constraints)] = row

    def contradiction(self) -> list[tuple[Reason, int]] | None:
        """Multiples of slacks whose sum is a negative number. If none, `values` is a solution."""
        while broken := [each for each in self._rows if each < 0 and self._is_broken(each)]:
            leaving = max(broken)  # Bland's rule, so that it ends
            denominator, row = self._rows[leaving]
            sign = 1 if row[_CONSTANT] < 0 else -1  # the way that it must move
            movable = [each for each in row if self._can_move(each, row[each] * sign)]
            if not movable:
                factors = {leaving: denominator}
                factors.update((each, -row[each]) for each in row if each != _CONSTANT)
                return [(self._constraint(v).reason, sign * c) for v, c in factors.items()]
            self._pivot(leaving, max(movable))
        return None

    def _constraint(self, slack: int) -> Constraint[Reason]:
        return self.constraints[-slack - 1]

    def _can_move(self, variable: int, direction: int) -> bool:
        """From 0, a monomial can go either way, and an inequality's slack only up."""
        if variable >= 0:
            return variable != _CONSTANT
        return direction > 0 and not self._constraint(variable).is_equation

    def _is_broken(self, variable: int) -> bool:
        value = self._rows[variable][1].get(_CONSTANT, 0)
        return value < 0 or (value > 0 and self._constraint(variable).is_equation)

    def _pivot(self, leaving: int, entering: int) -> None:
        denominator, row = self._rows.pop(leaving)
        sign = 1 if row[entering] > 0 else -1
        others = {v: -sign * c for v, c in row.items() if v != entering}
        solved = sign * row[entering], others | {leaving: sign * denominator}
        for variable, other in self._rows.items():
            if entering in other[1]:
                self._rows[variable] = _substituted(other, entering, solved)
                self.work.done += len(other[1]) + len(row)
        self._rows[entering] = solved

    def values(self) -> dict[Monomial, Fraction | int]:
        found: dict[Monomial, Fraction | int] = {}
        for monomial, variable in self.monomials.items():
            denominator, row = self._rows.get(variable, (1, {}))
            whole, rest = divmod(row.get(_CONSTANT, 0), denominator)
            found[monomial] = Fraction(row[_CONSTANT], denominator) if rest else whole
        return found | {(): 1}

    def cut(self, monomial: Monomial) -> Polynomial:
        """Gomory's: a polynomial that is between 0 and 1 in this solution, as no integer is."""
        denominator, row = self._rows[self.monomials[monomial]]
        form, monomials = {monomial: 1}, list(self.monomials)
        for each, coefficient in row.items():
            part = self._constraint(each).slack if each < 0 else {monomials[each]: 1}
            form = added(form, part, -(coefficient // denominator))
        return form


def _substituted(row: Row, variable: int, value: Row) -> Row:
    denominator, coefficients = row
    scale, terms = value
    factor = coefficients[variable]
    total = {v: c * scale for v, c in coefficients.items() if v != variable}
    for each, coefficient in terms.items():
        total[each] = total.get(each, 0) + factor * coefficient
    common = gcd(denominator * scale, *total.values())
    return denominator * scale // common, {v: c // common for v, c in total.items() if c}
