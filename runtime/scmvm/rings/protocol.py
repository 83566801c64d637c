"""What SCM(R) needs from a ring."""

from typing import Any, Protocol

# An integer, or in SCM(R) an element of the ring.
Value = Any


class RingError(ValueError):
    """A ring's name or element is wrong. The message shows a valid one."""


class Ring(Protocol):
    """A ring with 1 ≠ 0. Its elements are immutable and support `+`, `-`, `*` and `==`."""

    @property
    def name(self) -> str:
        """The R of `.machine SCM(R)`."""

    def from_integer(self, n: int, /) -> Value:
        """The element n·1."""

    def parse(self, text: str, /) -> Value:
        """The element that the text stands for; else ValueError."""

    def format(self, element: Value, /) -> str:
        """The element as text that `parse` reads."""
