"""The rings of SCM(R)."""

from scmvm.machines.model import Value
from scmvm.numerals import format_integer, parse_integer
from scmvm.rings.protocol import Ring, RingError

__all__ = ["Ring", "RingError", "ring_named"]


class _Integers:
    name = "Z"

    def from_integer(self, n: int) -> Value:
        return n

    def parse(self, text: str) -> Value:
        return parse_integer(text)

    def format(self, element: Value) -> str:
        return format_integer(element)


_Z = _Integers()


def ring_named(name: str) -> Ring:
    if name != "Z":
        raise RingError(f"unknown ring {name!r}")
    return _Z
