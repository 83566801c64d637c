"""What a path knows about the size of a word. It spares overflow checks, and decides some jumps."""

from typing import NamedTuple

from scmvm.limits import SMALL


class Bounds(NamedTuple):
    """Both are included."""

    low: int
    high: int

    @property
    def fit(self) -> bool:
        """Whether everything between them fits 64 bits."""
        return ANY_WORD.low <= self.low and self.high <= ANY_WORD.high

    @property
    def is_empty(self) -> bool:
        return self.low > self.high

    def covers(self, other: "Bounds") -> bool:
        return self.low <= other.low and other.high <= self.high

    def shifted(self, amount: int) -> "Bounds":
        return Bounds(self.low + amount, self.high + amount)

    def within(self, other: "Bounds") -> "Bounds":
        return Bounds(max(self.low, other.low), min(self.high, other.high))

    def plus(self, other: "Bounds") -> "Bounds":
        return Bounds(self.low + other.low, self.high + other.high)

    def minus(self, other: "Bounds") -> "Bounds":
        return Bounds(self.low - other.high, self.high - other.low)

    def times(self, other: "Bounds") -> "Bounds":
        products = [mine * theirs for mine in self for theirs in other]
        return Bounds(min(products), max(products))

    def divided(self, divisor: int) -> "Bounds":
        """By a positive number, rounding down."""
        return Bounds(self.low // divisor, self.high // divisor)


ANY_WORD = Bounds(-2 * SMALL, 2 * SMALL - 1)
# A short word is even and within one of these, which a single test of its bits shows.
SHORT_NATURAL = Bounds(0, (1 << 31) - 2)
SHORT_SIZES = (SHORT_NATURAL, SHORT_NATURAL.shifted(-1 << 30))
