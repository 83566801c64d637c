"""Rings with one more letter: polynomials R[x], and R[i] where i·i = -1."""

from collections.abc import Iterable, Sequence
from math import lcm
from typing import TYPE_CHECKING, Any

from scmvm.machines.model import Value
from scmvm.numerals import multiply_integers
from scmvm.rings.base import OBJECT_BYTES, Element, Extension, NamedRing
from scmvm.rings.numbers import Integers, Rationals, Residues

if TYPE_CHECKING:
    from random import Random

# With fewer nonzero terms than this in a factor, long multiplication beats packing.
_PACKING_TERMS = 16
# Packing holds both factors, their product and its bytes at once.
_PACKING_COPIES = 4


class Gaussians(Extension):
    """The parts of a+bi are (a, b)."""

    example = "1+2i"

    def __init__(self, base: NamedRing) -> None:
        super().__init__(f"{base.name}[i]", base)

    def embed(self, scalar: Value) -> Element:
        return Element(self, (scalar, self.base.zero))

    def multiply(self, x: Any, y: Any) -> Any:
        (a, b), (c, d) = x, y
        return a * c - b * d, a * d + b * c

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


class Polynomials(Extension):
    """Parts are the coefficients, lowest power first, and the last is not zero."""

    def __init__(self, base: NamedRing, letter: str) -> None:
        self.letter = letter
        self.example = f"{letter}^2+1"
        super().__init__(f"{base.name}[{letter}]", base)

    def embed(self, scalar: Value) -> Element:
        return Element(self, _trimmed([scalar]))

    def add(self, x: Any, y: Any) -> Any:
        return _trimmed([*(a + b for a, b in zip(x, y, strict=False)), *x[len(y) :], *y[len(x) :]])

    def multiply(self, x: Any, y: Any) -> Any:
        left, right = ([(power, c) for power, c in enumerate(p) if c] for p in (x, y))
        if min(len(left), len(right)) >= _PACKING_TERMS and (packed := self._packed_product(x, y)):
            return _trimmed(packed)
        product = [self.base.zero] * (len(x) + len(y) - 1)
        for m, a in left:
            for n, b in right:
                product[m + n] = product[m + n] + a * b
        return _trimmed(product)

    def _packed_product(self, x: Sequence[Value], y: Sequence[Value]) -> list[Value] | None:
        base = self.base
        if isinstance(base, Integers):
            return _convolve(x, y)
        if isinstance(base, Residues):
            product = _convolve([a.parts for a in x], [b.parts for b in y])
            return [base.from_integer(c) for c in product]
        if isinstance(base, Rationals):
            m, n = (lcm(*(c.denominator for c in p)) for p in (x, y))
            product = _convolve([int(a * m) for a in x], [int(b * n) for b in y])
            return [base.fraction(c, m * n) for c in product]
        return None

    def product_size(self, x: Value, y: Value) -> int:
        terms = len(x.parts) + len(y.parts)
        return OBJECT_BYTES + _PACKING_COPIES * terms * self.largest_part_product(x, y)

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


def _convolve(x: Sequence[int], y: Sequence[int]) -> list[int]:
    """Kronecker's substitution: one product of long integers, whose digits are the coefficients."""
    largest = max(map(abs, x)).bit_length() + max(map(abs, y)).bit_length()
    width = (largest + len(x).bit_length()) // 8 + 1
    bias = 1 << (8 * width - 1)  # added to each digit, so that none is negative

    def biases(count: int) -> int:
        return int.from_bytes(bias.to_bytes(width, "little") * count, "little")

    def pack(coefficients: Sequence[int]) -> int:
        digits = b"".join([int(c + bias).to_bytes(width, "little") for c in coefficients])
        return int.from_bytes(digits, "little") - biases(len(coefficients))

    count = len(x) + len(y) - 1
    data = (multiply_integers(pack(x), pack(y)) + biases(count)).to_bytes(count * width, "little")
    starts = range(0, len(data), width)
    return [int.from_bytes(data[at : at + width], "little") - bias for at in starts]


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
