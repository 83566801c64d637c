"""Elements as people write them: `-3/4`, `1+2i`, `(x+1)^2`, `[[1,0],[0,-1]]`."""

import re
from typing import NoReturn

from scmvm.numerals import abbreviate_integer, parse_integer
from scmvm.rings.base import OBJECT_BYTES, Element, Extension, NamedRing
from scmvm.rings.protocol import RingError, Value
from scmvm.text import normalise, plain_minus, quote

MAX_NESTING = 50
# A few characters such as 9^999999999 must not take all memory and time. These bound the bytes
# of two factors, and the bytes handled in all; a longer text is allowed more.
_FACTOR_BYTES = 256 << 10
_WORK = 64 << 20
_WORK_PER_CHARACTER = 16 << 10

_TOKEN = r"[0-9][0-9_]*|\*\*|\S"  # compiled on first use, which most runs never make
_SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹"


class ReadsExpressions(NamedRing):
    def parse(self, text: str) -> Value:
        parser = _Parser(self, text)
        element = parser.sum(self)
        parser.expect("")
        return element


def _tokens(text: str) -> list[str]:
    text = plain_minus(normalise(text)).replace("·", "*")
    if not text.isascii():
        digits = str.maketrans(_SUPERSCRIPTS, "0123456789")
        text = re.sub(f"[{_SUPERSCRIPTS}]+", lambda m: f"^{m[0].translate(digits)} ", text)
    return re.findall(_TOKEN, text)


def _is_number(token: str) -> bool:
    return token.isascii() and token[:1].isdigit()


def _terms(element: Value) -> int:
    """How many nonzero numbers the element is made of."""
    if isinstance(element, Element) and isinstance(element.ring, Extension):
        return sum(map(_terms, element.parts))
    return 1 if element else 0


class _Parser:
    """Each rule takes the ring to compute in, as a matrix's entries lie in another."""

    def __init__(self, ring: NamedRing, text: str) -> None:
        self.ring = ring
        self.text = text
        self.ahead = ["", *reversed(_tokens(text))]
        self.depth = 0
        self.work_left = _WORK + _WORK_PER_CHARACTER * len(text)

    def sum(self, ring: NamedRing) -> Value:
        self.depth += 1
        if self.depth > MAX_NESTING:
            self.fail(f"brackets nest more than {MAX_NESTING} deep")
        total = self.product(ring)
        while sign := self.take("+", "-"):
            term = self.product(ring)
            self.spend(ring.size(total))
            total = total + term if sign == "+" else total - term
        self.depth -= 1
        return total

    def product(self, ring: NamedRing) -> Value:
        value = self.signed(ring)
        while True:
            if self.take("*"):
                factor = self.signed(ring)
            elif self.take("/"):
                factor = self.reciprocal(ring)
            elif self.ahead[-1].isalpha() or self.ahead[-1] in ("(", "["):
                factor = self.power(ring)
            else:
                return value
            value = self.multiply(ring, value, factor)

    def signed(self, ring: NamedRing) -> Value:
        return -self.power(ring) if self.take("+", "-") == "-" else self.power(ring)

    def reciprocal(self, ring: NamedRing) -> Value:
        sign = -1 if self.take("-") else 1
        divisor = sign * self.number("'/' must be followed by a whole number")
        inverse = ring.reciprocal(divisor)
        if inverse is None:
            self.fail(f"{abbreviate_integer(divisor)} has no inverse there")
        return inverse

    def power(self, ring: NamedRing) -> Value:
        value = self.atom(ring)
        if not self.take("^", "**"):
            return value
        exponent = self.number("an exponent must be a whole number, 0 or more")
        result = ring.one
        for bit in f"{exponent:b}":
            result = self.multiply(ring, result, result)
            if bit == "1":
                result = self.multiply(ring, result, value)
        return result

    def atom(self, ring: NamedRing) -> Value:
        token = self.ahead[-1]
        if token == "[":
            return self.matrix(ring)
        if self.take("("):
            value = self.sum(ring)
            self.expect(")")
            return value
        if token.isalpha():
            value = ring.variable(self.ahead.pop())
            if value is None:
                self.fail(f"the ring has no {quote(token)}")
            return value
        return ring.from_integer(self.number(self.surprise()))

    def matrix(self, ring: NamedRing) -> Value:
        if not isinstance(ring, Extension):
            self.fail("a matrix cannot stand there")
        if not ring.order:
            return ring.embed(self.matrix(ring.base))
        shape = f"a matrix has {ring.order} rows of {ring.order} entries"
        entries = []
        self.expect("[")
        for row in range(ring.order):
            self.expect("[", shape)
            for column in range(ring.order):
                entries.append(self.sum(ring.base))
                self.expect("," if column < ring.order - 1 else "]", shape)
            self.expect("," if row < ring.order - 1 else "]", shape)
        return Element(ring, tuple(entries))

    def number(self, complaint: str) -> int:
        if not _is_number(self.ahead[-1]):
            self.fail(complaint)
        return parse_integer(self.ahead.pop())

    def multiply(self, ring: NamedRing, x: Value, y: Value) -> Value:
        if ring.size(x) + ring.size(y) > _FACTOR_BYTES + OBJECT_BYTES * len(self.text):
            self.fail("it is too large to work out")
        self.spend(ring.product_size(x, y) + OBJECT_BYTES * _terms(x) * _terms(y))
        return x * y

    def spend(self, size: int) -> None:
        self.work_left -= OBJECT_BYTES + size
        if self.work_left < 0:
            self.fail("it is too large to work out")

    def take(self, *tokens: str) -> str | None:
        return self.ahead.pop() if self.ahead[-1] in tokens else None

    def expect(self, token: str, complaint: str = "") -> None:
        if self.take(token) is None:
            self.fail(complaint or self.surprise())

    def surprise(self) -> str:
        token = self.ahead[-1]
        if token == ".":
            return "a decimal point is not allowed"
        return f"{quote(token)} is out of place" if token else "it ends too early"

    def fail(self, reason: str) -> NoReturn:
        raise RingError(
            f"{quote(self.text.strip())} is not an element of {self.ring.name}: {reason}; "
            f"write one like {self.ring.example}"
        )
