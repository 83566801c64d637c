"""Finds what to test before a loop so that a check inside it, at any depth, cannot fail.

    for i in 0..h { for j in 0..w { check len(a) - (i * w + j) > 0 } }        len(a) - h * w >= 0

Each value that varies is put at the bound where the check is nearest to failing.
"""

from collections.abc import Iterator
from itertools import islice

from pdsc.ir.edit import home_blocks
from pdsc.ir.facts import inequalities
from pdsc.ir.flow import Loop
from pdsc.ir.instructions import Check
from pdsc.ir.linear import Linear
from pdsc.ir.model import Block, Procedure
from pdsc.ir.polynomials import Monomial, values_in
from pdsc.ir.prover import QUICK, Prover, distance_moved, eliminate
from pdsc.ir.values import Value

_MOST_STEPS = 40
_MOST_BOUNDS = 3  # tried for one value
_FUEL = 3 * QUICK
_LARGEST_FACTOR = 10**9  # so that a guard's product never meets the memory limit


class GuardFinder:
    def __init__(self, procedure: Procedure, prover: Prover) -> None:
        self.prover = prover
        self.known = self.prover.knowledge(procedure)
        self.homes = home_blocks(self.known.flow)

    def guards(self, check: Check, loop: Loop) -> list[Linear] | None:
        """Polynomials that must all be >= 0 before the loop, to be tested in this order."""
        self._check, self._loop, self._steps = check, loop, _MOST_STEPS
        (goal,) = inequalities(self.known.forms[check.args[0]], check.signs)
        return self._guards(goal, ())

    def _guards(self, goal: Linear, removed: tuple[Value, ...]) -> list[Linear] | None:
        self._steps -= 1
        goal = self.prover.multiplied_out(goal, self.known)
        varying = [value for value in values_in(goal) if self.homes[value] in self._loop.blocks]
        if not varying:
            return self._ahead(goal)
        value = self.known.latest(varying)
        if self._steps < 0 or value in removed:
            return None
        weight, removed = self.prover.algebra.coefficient(goal, value), (*removed, value)
        sign = 1 if next(iter(weight.terms.values()), weight.constant) > 0 else -1
        weight = weight.times(sign)
        for_weight = [] if self._holds(weight) else self._guards(weight, removed)
        if for_weight is None:
            return None
        for bound in islice(self._bounds(value, sign), _MOST_BOUNDS):
            if not weight.terms:
                rest = eliminate(goal, bound, value)
            elif bound.terms[value] == sign and (slack := self.prover.algebra.times(bound, weight)):
                rest = goal.plus(slack, -1)
            else:
                continue
            if (found := self._guards(rest, removed)) is not None:
                return for_weight + found
        return None

    def _ahead(self, goal: Linear) -> list[Linear] | None:
        """For a goal that the loop does not change."""
        entry = self._loop.entries[0].end
        if self.prover.shows(goal, self.known, entry, _FUEL):
            return []
        if self._holds(goal.times(-1).shifted(-1)):  # it would fail whenever the check is reached
            return None
        factors = [f for atom in goal.terms if isinstance(atom, Monomial) for f in atom.factors]
        small = [g for f in factors for g in (Linear({f: 1}), Linear({f: -1}, _LARGEST_FACTOR))]
        return [*(g for g in small if not self.prover.shows(g, self.known, entry, _FUEL)), goal]

    def _holds(self, form: Linear) -> bool:
        return self.prover.shows(form, self.known, self._check, _FUEL)

    def _bounds(self, value: Value, sign: int) -> Iterator[Linear]:
        """Forms that are >= 0 at the check and have the value with this sign, tightest first."""
        facts = [
            fact
            for fact in self.known.before[self._check]
            if not fact.is_nonzero and fact.form.terms.get(value, 0) * sign > 0
        ]
        yield from (fact.form for fact in facts if not fact.is_checked)
        yield from self.prover.bounds_at(value, sign > 0, self.known, self._check, _FUEL)
        yield from self._by_its_steps(value, sign)
        if not self._loop.height:  # another check's bound may be loose, and spoil a whole nest
            yield from (fact.form for fact in facts if fact.is_checked)

    def _by_its_steps(self, value: Value, sign: int) -> Iterator[Linear]:
        header, moved = self.known.origin[value], distance_moved(value, self.known)
        if not moved or not isinstance(header, Block):
            return
        moved = moved.times(sign)
        if self._holds(moved):
            yield moved.shifted(-1) if self._holds(moved.shifted(-1)) else moved
            return
        # It may move no further than another variable does, such as the loop's counter.
        for other in header.params:
            if other is not value and (pace := distance_moved(other, self.known)):
                yield from filter(self._holds, (moved.plus(pace), moved.plus(pace, -1)))
