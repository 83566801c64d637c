"""Rings with one more letter: polynomials R[x], and R[i] where i·i = -1."""

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any

from scmvm.rings.base import OBJECT_BYTES, Element, Extension, NamedRing, by_part
from scmvm.rings.expressions import ReadsExpressions
from scmvm.rings.protocol import Value

if TYPE_CHECKING:
    from random import Random

# With fewer nonzero terms than this in a factor, long multiplication beats packing.
_PACKING_TERMS = 16
# A product may have twice the terms, each twice as long, and is held packed and unpacked.
_ROOM = 8


class Gaussians(Extension, ReadsExpressions):
    """The parts of a+bi are (a, b)."""

    example = "1+2i"

    def __init__(self, base: NamedRing) -> None:
        super().__init__(f"{base.name}[i]", base, room=2)

    def embed(self, scalar: Value) -> Element:
        return Element(self, (scalar, self.base.zero))

    def multiply(self, x: Any, y: Any) -> Any:
        a, b = map(self.base.hasten, x)
        c, d = y
        return a * c - b * d, a * d + b * c

    def convolve(self, xs: Sequence[Value], ys: Sequence[Value]) -> list[Value]:
        products = (self.base.convolve(x, y) for x in by_part(xs) for y in by_part(ys))
        return [Element(self, (ac - bd, ad + bc)) for ac, ad, bc, bd in zip(*products, strict=True)]

    def format(self, element: Value) -> str:
        return _format_terms(self.base, zip(element.parts, ("", "i"), strict=True))

    def draw(self, random: "Random") -> Value:
        return Element(self, (self.base.draw(random), self.base.draw(random)))

    def landmarks(self) -> list[Value]:
        i = Element(self, (self.base.zero, self.base.one))
        return [i, i + 1, *super().landmarks()]

    def variable(self, letter: str) -> Value | None:
        if letter == "i":
            return Element(self, (self.base.zero, self.base.one))
        return super().variable(letter)


class Polynomials(Extension, ReadsExpressions):
    """Parts are the coefficients, lowest power first, and the last is not zero."""

    def __init__(self, base: NamedRing, letter: str) -> None:
        self.letter = letter
        self.example = f"{letter}^2+1"
        super().__init__(f"{base.name}[{letter}]", base, _ROOM)

    def embed(self, scalar: Value) -> Element:
        return Element(self, _trimmed([scalar]))

    def add(self, x: Any, y: Any) -> Any:
        sums = [a + b for a, b in zip(x, y, strict=False)]
        longer = x if len(x) > len(y) else y
        return _trimmed([*sums, *longer[len(sums) :]])

    def multiply(self, x: Any, y: Any) -> Any:
        left = [(power, a) for power, a in enumerate(x) if a]
        right = [(power, b) for power, b in enumerate(y) if b]
        if min(len(left), len(right)) >= _PACKING_TERMS:
            return _trimmed(self.base.convolve(x, y))
        product = [self.base.zero] * (len(x) + len(y) - 1)
        for m, a in left:
            a = self.base.hasten(a)
            for n, b in right:
                product[m + n] = product[m + n] + a * b
        return _trimmed(product)

    def convolve(self, xs: Sequence[Value], ys: Sequence[Value]) -> list[Value]:
        """Lay the polynomials end to end, far enough apart that their products do not meet."""
        stride = max(1, max(len(x.parts) for x in xs) + max(len(y.parts) for y in ys))
        padding = (self.base.zero,) * stride

        def end_to_end(polynomials: Sequence[Value]) -> list[Value]:
            return [part for each in polynomials for part in (each.parts + padding)[:stride]]

        product = self.base.convolve(end_to_end(xs), end_to_end(ys))
        starts = range(0, stride * (len(xs) + len(ys) - 1), stride)
        return [Element(self, _trimmed(product[at : at + stride])) for at in starts]

    def product_size(self, x: Value, y: Value) -> int:
        terms = len(x.parts) + len(y.parts)
        return OBJECT_BYTES + terms * self.largest_part_product(x, y)

    def format(self, element: Value) -> str:
        powers = ["", self.letter, *(f"{self.letter}^{n}" for n in range(2, len(element.parts)))]
        return _format_terms(self.base, reversed(list(zip(element.parts, powers, strict=False))))

    def draw(self, random: "Random") -> Value:
        return Element(
            self, _trimmed([self.base.draw(random) for _ in range(random.randint(1, 3))])
        )

    def landmarks(self) -> list[Value]:
        x = Element(self, (self.base.zero, self.base.one))
        return [x, x + 1, *super().landmarks()]

    def variable(self, letter: str) -> Value | None:
        if letter == self.letter:
            return Element(self, (self.base.zero, self.base.one))
        return super().variable(letter)


def _trimmed(coefficients: list[Value]) -> tuple[Value, ...]:
    while coefficients and not coefficients[-1]:
        coefficients.pop()
    return tuple(coefficients)


def _format_terms(base: NamedRing, terms: Iterable[tuple[Value, str]]) -> str:
    texts = [_format_term(base, coefficient, power) for coefficient, power in terms if coefficient]
    return "".join(t if t.startswith("-") else "+" + t for t in texts).removeprefix("+") or "0"


def _format_term(base: NamedRing, coefficient: Value, power: str) -> str:
    if power and coefficient == base.one:
        return power
    text = base.format(coefficient)
    if not power:
        return text
    if text == "-1":
        return "-" + power
    if not any(sign in text[1:] for sign in "+-/"):
        return text + power
    if text.startswith("-") and not any(sign in text[1:] for sign in "+-"):
        return f"-({text[1:]}){power}"
    return f"({text}){power}"
