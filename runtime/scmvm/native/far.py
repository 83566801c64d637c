"""The cells past the array, in a hash table that the interpreter uses too; see far.ll.

Only Python handles a far cell whose number or value is large. Such a cell is in a dict, and if it
can have an entry, the odd word there keeps the interpreter away.
"""

from collections.abc import Iterator

from scmvm.limits import PACKED_CELL_BYTES, SMALL, SPARSE_CELL_BYTES
from scmvm.machines.model import Value
from scmvm.memory import Memory, Snapshot
from scmvm.native.buffers import Buffer
from scmvm.native.interpreter import interpreter
from scmvm.native.layout import Far, address_of, new_record
from scmvm.native.words import UNSET, word_for

_LEAST_BITS = 6


class FarCells:
    def __init__(self, large: Memory) -> None:
        """`large` is empty, and has the run's settings."""
        self.large = large
        self.record = new_record(Far)
        self._start_table(0)

    @property
    def in_table(self) -> int:
        """About how many cells have an entry."""
        return self._most_in_table - self.record[Far.VACANCIES]

    @property
    def is_crowded(self) -> bool:
        return self.record[Far.VACANCIES] <= 0

    def size(self) -> int:
        """In bytes."""
        return SPARSE_CELL_BYTES * self.in_table + self.large.size()

    def __getitem__(self, cell: int) -> Value:
        word = self._word(cell)
        return self.large[cell] if word & 1 else word >> 1

    def __setitem__(self, cell: int, value: Value) -> None:
        word = word_for(value)
        if cell < SMALL:
            self._set_word(cell, word)
        if cell >= SMALL or word & 1:
            self.large[cell] = value
        elif cell in self.large:
            del self.large[cell]

    def __delitem__(self, cell: int) -> None:
        if cell < SMALL:
            self._set_word(cell, UNSET)
        if cell in self.large:
            del self.large[cell]

    def __contains__(self, cell: int) -> bool:
        return cell in self.large or self._word(cell) != UNSET

    def __len__(self) -> int:
        return self._count_words() + sum(cell >= SMALL for cell in self.large)

    def items(self) -> Iterator[tuple[int, Value]]:
        words = self._entries.words
        for cell, word in zip(words[::2], words[1::2], strict=True):
            if word % 2 == 0:
                yield cell, word >> 1
        yield from self.large.items()

    def clear(self) -> None:
        self.large.restore(Snapshot({}, 0))
        self._start_table(0)

    def make_room(self) -> None:
        if self.is_crowded:
            old = self._entries
            self._start_table(self._count_words())
            interpreter().far_refill(address_of(self.record), old.address, len(old.words) // 2)

    def move_to(self, array: Buffer) -> dict[int, Value]:
        """Gives up the cells that the array covers. Those with large values are returned."""
        if not self.in_table:
            return {}
        entries, size = self._entries, len(array.words)
        moved = interpreter().far_move(
            entries.address, len(entries.words) // 2, array.address, size
        )
        self._most_in_table -= moved
        if not self.in_table:
            self._start_table(0)
        covered = {cell: value for cell, value in self.large.items() if cell < size}
        for cell in covered:
            del self.large[cell]
        return covered

    def _start_table(self, cells: int) -> None:
        """It is at most half full, with twice as many cells as these."""
        bits = max((4 * cells - 1).bit_length(), _LEAST_BITS)
        self._entries = Buffer(2 << bits)
        self._most_in_table = 1 << (bits - 1)
        self.record[Far.ENTRIES] = self._entries.address
        self.record[Far.BITS] = bits
        self.record[Far.VACANCIES] = self._most_in_table - cells

    def _count_words(self) -> int:
        first_word = self._entries.address + PACKED_CELL_BYTES
        return interpreter().count_set(first_word, len(self._entries.words) - 1, 2)

    def _find(self, cell: int) -> int:
        """The index of the first half of the cell's entry, or of the one that it would get."""
        self.record[Far.VISITS] += 1
        address = interpreter().far_entry(address_of(self.record), int(cell))
        return (address - self._entries.address) // PACKED_CELL_BYTES

    def _word(self, cell: int) -> int:
        return self._entries.words[self._find(cell) + 1] if 0 <= cell < SMALL else UNSET

    def _set_word(self, cell: int, word: int) -> None:
        self.make_room()
        index, words = self._find(cell), self._entries.words
        if words[index] == UNSET:
            words[index] = int(cell)
            self.record[Far.VACANCIES] -= 1
        words[index + 1] = word
