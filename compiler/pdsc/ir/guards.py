"""Finds what to test before a loop so that a check inside it, at any depth, cannot fail.

    for i in 0..h { for j in 0..w { check len(a) - (i * w + j) > 0 } }        len(a) - h * w >= 0

Each value that varies is put at the bound where the check is nearest to failing.
"""

from collections.abc import Iterator
from itertools import islice

from pdsc.ir.bounds import bound_by_start, distance_moved, stated_bounds
from pdsc.ir.edit import home_blocks
from pdsc.ir.facts import inequalities
from pdsc.ir.flow import Loop
from pdsc.ir.instructions import Check
from pdsc.ir.linear import Linear
from pdsc.ir.model import Block, Procedure
from pdsc.ir.polynomials import Monomial, values_in
from pdsc.ir.prover import QUICK, Prover, eliminate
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
        self._check, self._loop = check, loop
        self._steps = _MOST_STEPS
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
        removed = (*removed, value)
        # The goal is weight * value + the rest. The weight's sign is guessed from its first term,
        # and is guarded too unless it can be shown.
        weight = self.prover.algebra.coefficient(goal, value)
        leading = next(iter(weight.terms.values()), weight.constant)
        sign = 1 if leading > 0 else -1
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
        if self.prover.shows(goal.times(-1).shifted(-1), self.known, self._check, _FUEL):
            return None  # it would fail whenever the check is reached
        guards = []
        for limit in _limits_on_factors(goal):
            if not self.prover.shows(limit, self.known, entry, _FUEL):
                guards.append(limit)
        return [*guards, goal]

    def _holds(self, form: Linear) -> bool:
        return self.prover.shows(form, self.known, self._check, _FUEL)

    def _bounds(self, value: Value, sign: int) -> Iterator[Linear]:
        """Forms that are >= 0 at the check and have the value with this sign, tightest first."""
        facts = stated_bounds(value, sign, self.known.before[self._check])
        yield from (fact.form for fact in facts if not fact.is_checked)
        yield from self.prover.bounds_at(value, sign, self.known, self._check, _FUEL)
        yield from self._by_its_steps(value, sign)
        if not self._loop.height:  # another check's bound may be loose, and spoil a whole nest
            yield from (fact.form for fact in facts if fact.is_checked)

    def _by_its_steps(self, value: Value, sign: int) -> Iterator[Linear]:
        if bound := bound_by_start(value, sign, self.known, self._holds):
            yield bound.shifted(-1) if self._holds(bound.shifted(-1)) else bound
            return
        header, moved = self.known.origin[value], distance_moved(value, self.known)
        if not moved or not isinstance(header, Block):
            return
        # It may move no further than another variable does, such as the loop's counter.
        for other in header.params:
            pace = distance_moved(other, self.known)
            if other is value or not pace:
                continue
            for direction in 1, -1:
                bound = moved.times(sign).plus(pace, direction)
                if self._holds(bound):
                    yield bound


def _limits_on_factors(goal: Linear) -> Iterator[Linear]:
    """0 <= factor <= _LARGEST_FACTOR, for each factor of the goal's products."""
    for atom in goal.terms:
        if isinstance(atom, Monomial):
            for factor in atom.factors:
                yield Linear.of(factor)
                yield Linear({factor: -1}, _LARGEST_FACTOR)
