"""The values that do not fit their words."""

from scmvm.limits import (
    SPARSE_CELL_BYTES,
    WORTH_GMP_SINGLE,
    WORTH_GMP_TOTAL,
    fast_integer_type,
    largest_value_bytes,
)
from scmvm.machines.model import Value
from scmvm.native.words import LARGE_NEGATIVE, LARGE_POSITIVE


class LargeValues:
    """Native code overwrites a word without telling, so stale values stay until a recount."""

    def __init__(self, limit: int) -> None:
        self.values: dict[int, Value] = {}
        self.size = 0  # in bytes, at the last recount
        self.oversized = False
        self.credit = min(limit, WORTH_GMP_TOTAL)  # bytes that may be stored before a recount
        self._limit = limit
        self._digits_made = 0

    def word_for(self, cell: int, value: Value) -> int:
        """Keeps a value that is not small, and gives the word that stands for it."""
        size = value.bit_length() >> 3
        self.credit -= size + SPARSE_CELL_BYTES
        if size > WORTH_GMP_SINGLE and size > largest_value_bytes(self._limit):
            self.oversized, self.credit = True, -1
        if type(value) is int:
            self._digits_made += size
            if self._digits_made > WORTH_GMP_TOTAL or size > WORTH_GMP_SINGLE:
                value = fast_integer_type()(value)
        self.values[cell] = value
        return LARGE_POSITIVE if value > 0 else LARGE_NEGATIVE

    def recount(self, words: memoryview) -> None:
        for cell in [c for c in self.values if words[c] not in (LARGE_POSITIVE, LARGE_NEGATIVE)]:
            del self.values[cell]
        digits = sum(value.bit_length() >> 3 for value in self.values.values())
        self.size = digits + SPARSE_CELL_BYTES * len(self.values)
        # Recounts come seldom enough to cost little, and often enough to hold the limit.
        room = max(self._limit - self.size, self._limit // 16)
        self.credit = min(room, self.size + WORTH_GMP_TOTAL)
