"""The rings that the others are built on: Z, Z/n and Q."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from scmvm.numerals import fast_integer, format_integer
from scmvm.rings.base import OBJECT_BYTES, Element, ElementRing
from scmvm.rings.expressions import ReadsExpressions
from scmvm.rings.protocol import Value

if TYPE_CHECKING:
    from random import Random

_SMALL_FACTORS = 100


class Integers(ReadsExpressions):
    """Elements are plain ints."""

    example = "-12"

    def __init__(self) -> None:
        super().__init__("Z")

    def from_integer(self, n: int) -> Value:
        return n

    def format(self, element: Value) -> str:
        return format_integer(element)

    def size(self, element: Value) -> int:
        return int(element.bit_length()) // 8

    def draw(self, random: "Random") -> Value:
        bound = random.choice((2, 3, 9, 9, 100))
        return random.randint(-bound, bound)

    def convolve(self, xs: Sequence[Value], ys: Sequence[Value]) -> list[Value]:
        return _convolve(xs, ys)

    def hasten(self, element: Value) -> Value:
        return fast_integer(element)


class Residues(ElementRing, ReadsExpressions):
    """Z/n. An element's parts are its representative from 0 to n - 1."""

    example = "1"

    def __init__(self, modulus: int) -> None:
        self.modulus = modulus
        super().__init__(f"Z/{format_integer(modulus)}")

    def from_integer(self, n: int) -> Value:
        return Element(self, int(n % self.modulus))

    def add(self, x: Any, y: Any) -> Any:
        return (x + y) % self.modulus

    def negate(self, x: Any) -> Any:
        return -x % self.modulus

    def multiply(self, x: Any, y: Any) -> Any:
        return x * y % self.modulus

    def format(self, element: Value) -> str:
        return format_integer(element.parts)

    def size(self, element: Value) -> int:
        return OBJECT_BYTES + self.modulus.bit_length() // 8

    def draw(self, random: "Random") -> Value:
        return self.from_integer(random.randrange(self.modulus))

    def convolve(self, xs: Sequence[Value], ys: Sequence[Value]) -> list[Value]:
        product = _convolve([x.parts for x in xs], [y.parts for y in ys])
        return [self.from_integer(n) for n in product]

    def landmarks(self) -> list[Value]:
        """Two divisors of zero, if the modulus has a small factor."""
        for factor in range(2, min(self.modulus, _SMALL_FACTORS)):
            if self.modulus % factor == 0:
                return [self.from_integer(factor), self.from_integer(self.modulus // factor)]
        return []

    def reciprocal(self, n: int) -> Value | None:
        try:
            return self.from_integer(pow(n, -1, self.modulus))
        except ValueError:
            return None


class Rationals(ReadsExpressions):
    """Elements are gmpy2's rationals, whose gcd is not quadratic, or else Fractions."""

    example = "-3/4"
    room = 4  # for the gcd

    def __init__(self) -> None:
        self.fraction: Any
        try:
            from gmpy2 import mpq

            self.fraction = mpq
        except ImportError:
            from fractions import Fraction

            self.fraction = Fraction
        super().__init__("Q")

    def from_integer(self, n: int) -> Value:
        return self.fraction(n)

    def format(self, element: Value) -> str:
        top = format_integer(element.numerator)
        return top if element.denominator == 1 else f"{top}/{format_integer(element.denominator)}"

    def size(self, element: Value) -> int:
        bits: int = element.numerator.bit_length() + element.denominator.bit_length()
        return OBJECT_BYTES + bits // 8

    def draw(self, random: "Random") -> Value:
        return self.fraction(random.randint(-9, 9), random.randint(1, 6))

    def convolve(self, xs: Sequence[Value], ys: Sequence[Value]) -> list[Value]:
        from math import lcm

        m = lcm(*{x.denominator for x in xs})
        n = lcm(*{y.denominator for y in ys})
        product = _convolve([int(x * m) for x in xs], [int(y * n) for y in ys])
        denominator = m * n
        return [self.fraction(c, denominator) for c in product]

    def landmarks(self) -> list[Value]:
        return [self.fraction(1, 2), self.fraction(-3, 4)]

    def reciprocal(self, n: int) -> Value | None:
        return self.fraction(1, n) if n else None

    def adopt(self, value: object) -> Value | None:
        from numbers import Rational

        if not isinstance(value, Rational):
            return None
        return self.fraction(int(value.numerator), int(value.denominator))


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
    data = (int(fast_integer(pack(x)) * pack(y)) + biases(count)).to_bytes(count * width, "little")
    starts = range(0, len(data), width)
    return [int.from_bytes(data[at : at + width], "little") - bias for at in starts]
