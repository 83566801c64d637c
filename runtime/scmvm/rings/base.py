"""What the built-in rings share: Z, Q and Z/n, and the extensions that are stacked on them."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from scmvm.rings.protocol import Value

if TYPE_CHECKING:
    from random import Random

POINTER_BYTES = 8
OBJECT_BYTES = 64


class NamedRing(ABC):
    """A ring that `ring_named` knows. Beyond the protocol, it sizes and draws its elements."""

    example: str  # an element, for error messages
    room = 1  # how many times its own size an element needs, to be multiplied

    def __init__(self, name: str) -> None:
        self.name = name
        self.zero = self.from_integer(0)
        self.one = self.from_integer(1)

    @abstractmethod
    def from_integer(self, n: int) -> Value: ...

    @abstractmethod
    def format(self, element: Value) -> str: ...

    @abstractmethod
    def size(self, element: Value) -> int:
        """Roughly the bytes that the element takes."""

    @abstractmethod
    def draw(self, random: "Random") -> Value: ...

    @abstractmethod
    def convolve(self, xs: Sequence[Value], ys: Sequence[Value]) -> list[Value]:
        """The product of two polynomials over this ring, as coefficients; quick for long ones."""

    def hasten(self, element: Value) -> Value:
        """An equal element that may multiply faster."""
        return element

    @abstractmethod
    def parse(self, text: str) -> Value: ...

    def product_size(self, x: Value, y: Value) -> int:
        """Roughly the most bytes that computing x·y takes."""
        return self.size(x) + self.size(y) + 1

    def landmarks(self) -> list[Value]:
        """The elements that set this ring apart from Z."""
        return []

    def variable(self, letter: str) -> Value | None:
        """The element that a letter such as x or i stands for."""
        return None

    def reciprocal(self, n: int) -> Value | None:
        return self.from_integer(n) if abs(n) == 1 else None

    def adopt(self, value: object) -> Value | None:
        """The Python value as an element, if it is one."""
        return value if isinstance(value, Element) and value.ring == self else None

    def __eq__(self, other: object) -> bool:
        return isinstance(other, NamedRing) and self.name == other.name

    def __hash__(self) -> int:
        return hash(self.name)

    def __repr__(self) -> str:
        return f"ring_named({self.name!r})"

    def __str__(self) -> str:
        return self.name


class ElementRing(NamedRing):
    """A ring with no Python number type of its own. It computes on the `parts` of Elements."""

    @abstractmethod
    def add(self, x: Any, y: Any) -> Any: ...

    @abstractmethod
    def negate(self, x: Any) -> Any: ...

    @abstractmethod
    def multiply(self, x: Any, y: Any) -> Any: ...


class Extension(ElementRing):
    """A ring built on another. An element's parts are a tuple of elements of the base."""

    order = 0  # the number of rows, if its elements are matrices

    def __init__(self, name: str, base: NamedRing, room: int) -> None:
        self.base = base
        self.room = room * base.room
        super().__init__(name)

    @abstractmethod
    def embed(self, scalar: Value) -> "Element":
        """An element of the base, as one of this ring."""

    def from_integer(self, n: int) -> Value:
        return self.embed(self.base.from_integer(n))

    def add(self, x: Any, y: Any) -> Any:
        return tuple([a + b for a, b in zip(x, y, strict=True)])

    def negate(self, x: Any) -> Any:
        return tuple([-a for a in x])

    def size(self, element: Value) -> int:
        parts = element.parts
        return OBJECT_BYTES + POINTER_BYTES * len(parts) + sum(map(self.base.size, parts))

    def product_size(self, x: Value, y: Value) -> int:
        return OBJECT_BYTES + len(x.parts) * self.largest_part_product(x, y)

    def largest_part_product(self, x: Value, y: Value) -> int:
        a, b = (max(e.parts, key=self.base.size, default=self.base.zero) for e in (x, y))
        return POINTER_BYTES + self.base.product_size(a, b)

    def landmarks(self) -> list[Value]:
        return [self.embed(scalar) for scalar in self.base.landmarks()]

    def variable(self, letter: str) -> Value | None:
        scalar = self.base.variable(letter)
        return None if scalar is None else self.embed(scalar)

    def reciprocal(self, n: int) -> Value | None:
        scalar = self.base.reciprocal(n)
        return None if scalar is None else self.embed(scalar)


def by_part(elements: Sequence[Value]) -> tuple[tuple[Value, ...], ...]:
    """The first parts of all the elements, then their second parts, and so on."""
    return tuple(zip(*(element.parts for element in elements), strict=True))


class Element:
    """An element of an ElementRing. In arithmetic and comparisons an int n stands for n·1."""

    __slots__ = ("parts", "ring")

    def __init__(self, ring: ElementRing, parts: Any) -> None:
        self.ring = ring
        self.parts = parts

    def _parts_of(self, other: object) -> Any:
        ring = self.ring
        if isinstance(other, Element) and (other.ring is ring or other.ring == ring):
            return other.parts
        if isinstance(other, int):
            return (ring.from_integer(other) if other else ring.zero).parts
        return None

    def _operand(self, other: object) -> Any:
        parts = self._parts_of(other)
        if parts is None:
            raise TypeError(f"{other!r} is not an element of {self.ring.name}")
        return parts

    def __add__(self, other: object) -> "Element":
        return Element(self.ring, self.ring.add(self.parts, self._operand(other)))

    def __sub__(self, other: object) -> "Element":
        ring = self.ring
        return Element(ring, ring.add(self.parts, ring.negate(self._operand(other))))

    def __mul__(self, other: object) -> "Element":
        return Element(self.ring, self.ring.multiply(self.parts, self._operand(other)))

    # Integers commute with every element.
    __radd__ = __add__
    __rmul__ = __mul__

    def __rsub__(self, other: object) -> "Element":
        return -self + other

    def __neg__(self) -> "Element":
        return Element(self.ring, self.ring.negate(self.parts))

    def __eq__(self, other: object) -> bool:
        return bool(self.parts == self._parts_of(other))

    def __hash__(self) -> int:
        return hash(self.parts)

    def __bool__(self) -> bool:
        return bool(self.parts != self.ring.zero.parts)

    def __str__(self) -> str:
        return self.ring.format(self)

    def __repr__(self) -> str:
        return f"<{self} in {self.ring.name}>"
