"""The rings that the others are built on: Z, Z/n and Q."""

from typing import TYPE_CHECKING, Any

from scmvm.machines.model import Value
from scmvm.numerals import format_integer
from scmvm.rings.base import OBJECT_BYTES, Element, ElementRing, NamedRing

if TYPE_CHECKING:
    from random import Random


class Integers(NamedRing):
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


class Residues(ElementRing):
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

    def landmarks(self) -> list[Value]:
        factors = [d for d in range(2, min(self.modulus, 100)) if self.modulus % d == 0]
        return [self.from_integer(n) for d in factors[:1] for n in (d, self.modulus // d)]

    def reciprocal(self, n: int) -> Value | None:
        try:
            return self.from_integer(pow(n, -1, self.modulus))
        except ValueError:
            return None


class Rationals(NamedRing):
    """Elements are gmpy2's rationals, whose gcd is not quadratic, or else Fractions."""

    example = "-3/4"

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

    def landmarks(self) -> list[Value]:
        return [self.fraction(1, 2), self.fraction(-3, 4)]

    def reciprocal(self, n: int) -> Value | None:
        return self.fraction(1, n) if n else None

    def adopt(self, value: object) -> Value | None:
        from numbers import Rational

        if not isinstance(value, Rational):
            return None
        return self.fraction(int(value.numerator), int(value.denominator))
