"""Reading, printing, sizing and drawing values, in a built-in ring or a user's.

A ring of None stands for the integers of SCM and SCMPDS.
"""

import sys
from typing import TYPE_CHECKING

from scmvm.numerals import format_integer, parse_integer
from scmvm.rings.base import NamedRing
from scmvm.rings.numbers import Integers
from scmvm.rings.protocol import Ring, RingError, Value
from scmvm.text import quote

if TYPE_CHECKING:
    from random import Random

_INTEGERS = Integers()


def to_element(ring: Ring | None, value: object) -> Value:
    """An int n as n·1, text as the element it stands for, and an element as it is."""
    ring = _or_integers(ring)
    if isinstance(value, int):
        return ring.from_integer(int(value))
    if isinstance(value, str):
        return _parse(ring, value)
    if not isinstance(ring, NamedRing):
        return value
    if hasattr(value, "__index__"):
        return ring.from_integer(value.__index__())
    element = ring.adopt(value)
    if element is not None:
        return element
    if isinstance(value, list | tuple):
        return _parse(ring, _format_rows(value))
    raise RingError(
        f"{quote(str(value))} is not an element of {ring.name}; write one like {ring.example}"
    )


def format_element(ring: Ring | None, element: Value) -> str:
    return _or_integers(ring).format(element)


def json_value(ring: Ring | None, element: Value) -> int | str:
    """An int if the element is written as one, else its text."""
    if ring is None or isinstance(ring, Integers):
        return int(element)
    text = ring.format(element)
    digits = text.removeprefix("-")
    is_integer = digits.isascii() and digits.isdigit() and (digits == "0" or digits[0] != "0")
    return parse_integer(text) if is_integer else text


def element_bytes(ring: Ring | None, element: Value) -> int:
    """What the element counts toward the memory limit. A user's ring may have a `size` method."""
    ring = _or_integers(ring)
    if isinstance(ring, NamedRing):
        return ring.room * ring.size(element)
    size: int = getattr(ring, "size", sys.getsizeof)(element)
    return size


def product_bytes(ring: Ring | None, x: Value, y: Value) -> int:
    """What x·y may take, known before computing it."""
    if isinstance(ring, NamedRing):
        return ring.room * ring.product_size(x, y)
    return element_bytes(ring, x) + element_bytes(ring, y)


def random_element(ring: Ring | None, random: "Random") -> Value:
    """A small element. A user's ring may have a `draw` method; else this is some n·1."""
    draw = getattr(ring, "draw", None)
    return draw(random) if draw else to_element(ring, _INTEGERS.draw(random))


def edge_elements(ring: Ring | None) -> list[Value]:
    """The elements most likely to show a fault, simplest first."""
    candidates = [to_element(ring, n) for n in (0, 1, -1, 2)]
    if isinstance(ring, NamedRing):
        candidates += ring.landmarks()
    return [x for at, x in enumerate(candidates) if x not in candidates[:at]]


def _or_integers(ring: Ring | None) -> Ring:
    return _INTEGERS if ring is None else ring


def _parse(ring: Ring, text: str) -> Value:
    try:
        return ring.from_integer(parse_integer(text.strip()))
    except ValueError:
        pass
    try:
        return ring.parse(text)
    except RingError:
        raise
    except ValueError as error:
        raise RingError(f"{quote(text)} is not an element of {ring.name}: {error}") from error


def _format_rows(value: object) -> str:
    if isinstance(value, list | tuple):
        return "[" + ",".join(map(_format_rows, value)) + "]"
    return format_integer(value) if isinstance(value, int) else str(value)
