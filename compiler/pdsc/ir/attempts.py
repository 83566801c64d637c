"""What the prover remembers of the goals that it has tried.

Goals that differ only by their constant share a record: if x + 3 >= 0 holds, so does x + 4 >= 0,
and if it cannot be shown, nor can x + 2 >= 0.
"""

from collections.abc import Hashable
from math import inf

from pdsc.ir.linear import Linear, Terms

GivenUp = tuple[int, Hashable] | None  # a goal's constant, and the circumstances of its failure


class Record:
    __slots__ = ("least_proved", "given_up", "has_failed")

    def __init__(self) -> None:
        self.least_proved = inf
        self.given_up: GivenUp = None
        self.has_failed = False  # at all, if only for want of fuel

    def is_proved(self, goal: Linear) -> bool:
        return goal.constant >= self.least_proved

    def prove(self, goal: Linear) -> None:
        self.least_proved = min(self.least_proved, goal.constant)

    def is_hopeless(self, goal: Linear, circumstances: Hashable) -> bool:
        if self.given_up is None:
            return False
        constant, then = self.given_up
        return goal.constant <= constant and circumstances == then

    def give_up(self, goal: Linear, circumstances: Hashable) -> GivenUp:
        """Gives what it replaces."""
        before, self.given_up = self.given_up, (goal.constant, circumstances)
        return before


class Attempts(dict[tuple[Hashable, Terms], Record]):
    """By the place where a goal was to hold, and its family."""

    def __missing__(self, key: tuple[Hashable, Terms]) -> Record:
        record = self[key] = Record()
        return record
