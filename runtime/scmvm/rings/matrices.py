"""Square matrices over a ring, Mn(R)."""

from collections.abc import Sequence
from functools import reduce
from operator import add, mul
from typing import TYPE_CHECKING, Any

from scmvm.rings.base import Element, Extension, NamedRing, by_part
from scmvm.rings.expressions import ReadsExpressions
from scmvm.rings.protocol import Value

if TYPE_CHECKING:
    from random import Random


class Matrices(Extension, ReadsExpressions):
    """Parts are the entries, row by row."""

    def __init__(self, order: int, base: NamedRing) -> None:
        self.order = order
        super().__init__(f"M{order}({base.name})", base, room=order)
        self.example = self.format(self.one) if order <= 4 else "1"

    def embed(self, scalar: Value) -> Element:
        n, zero = self.order, self.base.zero
        entries = [zero] * (n * n)
        entries[:: n + 1] = [scalar] * n  # the diagonal
        return Element(self, tuple(entries))

    def multiply(self, x: Any, y: Any) -> Any:
        x = tuple(map(self.base.hasten, x))
        columns = [y[k :: self.order] for k in range(self.order)]
        rows = self._rows(x)
        return tuple([reduce(add, map(mul, row, column)) for row in rows for column in columns])

    def convolve(self, xs: Sequence[Value], ys: Sequence[Value]) -> list[Value]:
        """A polynomial of matrices is a matrix of polynomials."""
        right = by_part(ys)
        entries = []
        for row in self._rows(by_part(xs)):
            for k in range(self.order):
                products = map(self.base.convolve, row, right[k :: self.order])
                entries.append([reduce(add, terms) for terms in zip(*products, strict=True)])
        return [Element(self, parts) for parts in zip(*entries, strict=True)]

    def format(self, element: Value) -> str:
        rows = (",".join(map(self.base.format, row)) for row in self._rows(element.parts))
        return "[[" + "],[".join(rows) + "]]"

    def draw(self, random: "Random") -> Value:
        return Element(self, tuple(self.base.draw(random) for _ in range(self.order**2)))

    def landmarks(self) -> list[Value]:
        """Matrices with a single 1: they divide zero and do not commute."""
        n, base = self.order, self.base
        if n == 1:
            return super().landmarks()
        places = 1, n, 0  # right of the top left corner, below it, and the corner itself
        units = [
            Element(self, tuple(base.one if k == place else base.zero for k in range(n * n)))
            for place in places
        ]
        return units + super().landmarks()

    def _rows(self, entries: tuple[Value, ...]) -> list[tuple[Value, ...]]:
        return [entries[k : k + self.order] for k in range(0, len(entries), self.order)]
