"""The search is limited by counted work, so that its result is the same on every machine."""

from collections.abc import Callable

WHOLE = 48_000_000  # in z3's units, of which it spends a few million a second
_KEPT_FOR_THE_END = 10_000_000


class Spent(Exception):
    """The budget is, or the clock has stopped z3."""


class Budget:
    def __init__(self, report: Callable[[float], object]) -> None:
        self.spent = 0
        self._limit = WHOLE - _KEPT_FOR_THE_END
        self._report = report  # the share that is spent
        self._percent = 0

    def spend(self, work: int) -> None:
        self.spent += work
        percent = min(100 * self.spent // WHOLE, 100)
        if percent > self._percent:
            self._percent = percent
            self._report(percent / 100)
        if self.spent > self._limit:
            raise Spent

    def release_the_rest(self) -> None:
        """For showing what can be shown, once a whole proof is out of reach."""
        self._limit = self.spent + _KEPT_FOR_THE_END
