"""The values that do not fit their words."""

from scmvm.limits import (
    SMALL,
    SPARSE_CELL_BYTES,
    WORTH_GMP_SINGLE,
    WORTH_GMP_TOTAL,
    fast_integer_type,
    largest_value_bytes,
)
from scmvm.machines.model import Value
from scmvm.native.words import AMOUNT_SHIFT, KIND_BITS, LARGE, NEGATIVE_FLAG, PLAIN_LARGE

_MODEST_BITS = 512  # Python's own integers are as quick as GMP's up to here


class LargeValues:
    """Native code overwrites a word without telling, so stale values stay until a recount."""

    def __init__(self, limit: int) -> None:
        self.bases: dict[int, Value] = {}
        self.size = 0  # in bytes, at the last recount
        self.oversized = False
        self.credit = min(limit, WORTH_GMP_TOTAL)  # bytes that may be stored before a recount
        self._limit = limit
        self._largest = largest_value_bytes(limit)
        self._digits_made = 0

    def word_for(self, cell: int, value: Value) -> int:
        """The word that stands for any value, which is kept here if it is large."""
        bits = value.bit_length()
        if bits < 63 or bits == 63 and value == -SMALL:
            return 2 * int(value)
        self.credit -= (bits >> 3) + SPARSE_CELL_BYTES
        if bits > _MODEST_BITS:
            value = self._note_long(value, bits >> 3)
        self.bases[cell] = value
        word = PLAIN_LARGE if bits > 63 else LARGE
        return word if value > 0 else word | NEGATIVE_FLAG

    def _note_long(self, value: Value, size: int) -> Value:
        if size > self._largest:
            self.oversized, self.credit = True, -1
        if type(value) is int:
            self._digits_made += size
            if self._digits_made > WORTH_GMP_TOTAL or size > WORTH_GMP_SINGLE:
                return fast_integer_type()(value)
        return value

    def value_of(self, cell: int, word: int) -> Value:
        amount = word >> AMOUNT_SHIFT
        return self.bases[cell] + amount if amount else self.bases[cell]

    def recount(self, words: memoryview) -> None:
        for cell in [c for c in self.bases if words[c] & KIND_BITS != LARGE]:
            del self.bases[cell]
        digits = sum(value.bit_length() >> 3 for value in self.bases.values())
        self.size = digits + SPARSE_CELL_BYTES * len(self.bases)
        # Recounts come seldom enough to cost little, and often enough to hold the limit.
        room = max(self._limit - self.size, self._limit // 16)
        self.credit = min(room, self.size + WORTH_GMP_TOTAL)
