"""Holds a run of the interpreter to its memory limit."""

import operator
from collections import Counter
from collections.abc import Callable, Iterable
from types import NoneType

from pdsc.frontend.tree import Text
from scmvm.limits import digit_bytes, fast_integer_type, largest_value_bytes, usable_memory
from scmvm.machines.model import Value
from scmvm.rings import Ring, element_bytes, product_bytes

# Six times what CPython spends on a call's records, so that a runaway recursion ends in seconds.
FRAME_BYTES = 1536
# About what it spends on a variable or element with a small value.
SLOT_BYTES = 40
# Past this size, Python's own products and quotients are too slow to reach the limit promptly.
WORTH_GMP_BYTES = 32 << 10
BYTES_PER_STEP = 256  # long arithmetic counts as many steps, so that a budget also bounds time
QUICK_PRODUCT_BYTES = 1 << 20  # one no larger is made first, and measured afterwards


class OverLimit(Exception):
    pass


class Meter:
    """Adds up what is made, and counts what is still alive only when that sum grows large."""

    def __init__(self, ring: Ring | None, limit: int, max_value_bytes: int | None) -> None:
        self.ring = ring
        self.limit = limit = usable_memory(limit)
        self.max_value_bytes = max_value_bytes or largest_value_bytes(limit)
        self.room = limit  # bytes that may be made before the next count
        self.kept = 0
        self.live_frames: Callable[[], Iterable[list[Value]]] = list

    def reserve(self, size: int) -> None:
        self.room -= size
        if self.room >= 0:
            return
        free = self.limit - self._live_bytes() - size
        if free < self.limit // 64:  # nearer than this, the run would do little but count
            raise OverLimit
        self.room = free

    def keep(self, size: int) -> None:
        """For what lasts to the end of the run."""
        self.reserve(size)
        self.kept += size

    def before(self, function: object, left: Value, right: Value) -> None:
        """A product of ring elements may be far larger than its factors together."""
        most_bytes = max(self.max_value_bytes, QUICK_PRODUCT_BYTES)
        if function is operator.mul and product_bytes(self.ring, left, right) > most_bytes:
            raise OverLimit

    def admit(self, value: Value) -> tuple[Value, int]:
        """A large value as it is best kept, and the extra steps that making it counts for."""
        size = self._size(value)
        if size > self.max_value_bytes:
            raise OverLimit
        self.reserve(size)
        if size > WORTH_GMP_BYTES and self.ring is None:
            value = fast_integer_type()(value)
        return value, size // BYTES_PER_STEP

    def _size(self, value: Value) -> int:
        return digit_bytes(value) if self.ring is None else element_bytes(self.ring, value)

    def _live_bytes(self) -> int:
        total = self.kept
        seen: set[int] = set()  # arrays and large values, which many slots may share
        pending = list(self.live_frames())
        total += FRAME_BYTES * len(pending)
        while pending:
            slots = pending.pop()
            total += SLOT_BYTES * len(slots)
            for value in slots:
                if (type(value) is int and value.bit_length() < 64) or id(value) in seen:
                    continue
                seen.add(id(value))
                if type(value) is list:
                    pending.append(value)
                elif type(value) not in (Text, tuple, Counter, NoneType):
                    total += self._size(value)
        return total
