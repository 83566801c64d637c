"""Choosing arguments for a program, and making failing ones smaller."""

import re
from collections.abc import Callable, Iterator, Sequence
from itertools import islice, product, takewhile
from random import Random

from scmvm.machines.model import Value
from scmvm.rings import Ring, edge_elements, random_element

SMALL_EDGES = (0, 1, -1, 2, 3, -2)
LARGE_EDGES = (2**63 - 1, -(2**63), 2**63, -(2**63) - 1, 2**31, 2**62, 2**64, 10**30)
EDGE_ARRAYS = [[], [0], [1], [2, 1], [1, 2], [3, 1, 2], [1, 1, 1], [-1, 2**63, 0, -(2**63)]]
EVERY_INTEGER_BELOW = 130  # shrinking tries all of these, so a small answer is the smallest
_FEW_INTEGERS = 4  # but only so many for an element of an array, or for a large number
_LARGE = 1000
_MOST_HALVINGS = 80
_SPREAD_OF_SORTED_ARRAYS = 12


class Chooser:
    """Draws arguments by kind: "array", "free", or "small" for a number of repeats."""

    def __init__(self, random: Random, ring: Ring | None, source: str) -> None:
        self.random = random
        self.ring = ring
        # A program tends to behave specially next to the numbers in its text.
        numerals = re.findall(r"\b[0-9][0-9_]{0,40}\b", source)
        self.landmarks = sorted({int(text.replace("_", "")) for text in numerals}) or [0]

    def draw(self, kinds: Sequence[str]) -> list[Value]:
        spread = self.random.choice((2, 6, 6, _SPREAD_OF_SORTED_ARRAYS, 40, 200))
        far = self.random.choice((0, 0, 0.1, 0.5))  # the chance of a large edge value
        return [self._value(kind, spread, far) for kind in kinds]

    def about_to_overflow(self, kinds: Sequence[str]) -> list[Value]:
        """Values that native code holds in a word, though their sums and products do not fit."""

        def large() -> int:
            size = self.random.choice((2**62 - 1, 2**62 - 9, 2**60, 2**58, 2**55, 2**31))
            return self.random.choice((size, -size))

        args = self.draw(kinds)
        for place, kind in enumerate(kinds):
            if kind == "free":
                args[place] = large()
            elif kind == "array":
                args[place] = [large() for _ in args[place]]
        return args

    def _value(self, kind: str, spread: int, far: float) -> Value:
        random = self.random
        if self.ring:
            is_edge = random.random() < 0.3
            edges = edge_elements(self.ring)
            return random.choice(edges) if is_edge else random_element(self.ring, random)
        if kind == "small":
            return random.choice((-1, 0, 1, 2, 2, 3, 3, 4, 4, 5, 5, 6, 7))
        if kind == "array":
            length = random.choice((0, 1, 2, 3, 3, 4, 4, 5, 5, 6, 7, 8, 9))
            values = [self._value("free", spread, far / 2) for _ in range(length)]
            if spread == _SPREAD_OF_SORTED_ARRAYS:
                values.sort(reverse=random.random() < 0.5)
            return values
        if random.random() < far:
            return random.choice(LARGE_EDGES) + random.choice((-2, -1, 0, 0, 0, 1))
        if random.random() < 0.25:
            near = random.choice(self.landmarks) + random.choice((-1, 0, 0, 1))
            return -near if random.random() < 0.2 else near
        return random.randint(-spread if random.random() < 0.6 else 0, spread)

    def survey(self, kinds: Sequence[str], count: int) -> list[list[Value]]:
        """Up to `count` different inputs: edge values first, the simplest first, then random."""
        scalars = edge_elements(self.ring) if self.ring else SMALL_EDGES
        edges = [EDGE_ARRAYS if kind == "array" else scalars for kind in kinds]
        candidates = list(islice(_simplest_first(edges), max(count * 2 // 5, 1)))
        if not self.ring:
            for turn, value in enumerate(LARGE_EDGES[: count // 6]):
                args = self.draw(kinds)
                if kinds:
                    place = turn % len(kinds)
                    args[place] = [value, 1, value] if kinds[place] == "array" else value
                candidates.append(args)
        chosen: dict[str, list[Value]] = {}
        for turn in range(4 * count):
            args = candidates[turn] if turn < len(candidates) else self.draw(kinds)
            chosen.setdefault(repr(args), args)
        return list(chosen.values())[:count]


def _simplest_first(columns: Sequence[Sequence[Value]]) -> Iterator[list[Value]]:
    """Every combination, those of the first values of each column first."""
    for depth in range(max(map(len, columns), default=1)):
        for places in product(*(range(min(depth + 1, len(column))) for column in columns)):
            if depth in places or not places:
                yield [column[place] for column, place in zip(columns, places, strict=True)]


def shrink_arguments(
    args: Sequence[Value],
    ring: Ring | None,
    fails: Callable[[list[Value]], bool],
    most_tries: int = 2000,
) -> list[Value]:
    """Arguments that still fail, none of which can be made simpler alone."""
    best, tries, has_improved = list(args), 0, True
    while has_improved:
        has_improved = False
        for place in range(len(best)):
            for value in _simpler(best[place], ring):
                tries += 1
                if tries > most_tries:
                    return best
                if fails(candidate := [*best[:place], value, *best[place + 1 :]]):
                    best, has_improved = candidate, True
                    break
    return best


def _simpler(value: Value, ring: Ring | None) -> Iterator[Value]:
    if ring:
        edges = edge_elements(ring)
        yield from takewhile(lambda edge: edge != value, edges)
    elif type(value) is list:
        for size in _halvings(len(value)):
            for start in range(0, len(value), size):
                yield value[:start] + value[start + size :]
        for place, element in enumerate(value):
            for simpler in _simpler_integers(element, _FEW_INTEGERS):
                yield [*value[:place], simpler, *value[place + 1 :]]
    else:
        yield from _simpler_integers(value, EVERY_INTEGER_BELOW)


def _simpler_integers(value: int, every_below: int) -> Iterator[int]:
    size = abs(value)
    for smaller in range(min(size, every_below) if size < _LARGE else _FEW_INTEGERS):
        yield smaller
        if smaller != 0:
            yield -smaller
    if value < 0:
        yield size
    if size > every_below:
        for step in islice(_halvings(size // 2), _MOST_HALVINGS):
            yield value + step if value < 0 else value - step


def _halvings(size: int) -> Iterator[int]:
    while size:
        yield size
        size //= 2
