"""The storage of values that do not fit their words; large.ll computes on it.

Such a value lies in its cell's slot: in the slot's first half if it has at most 128 bits, and else
in the GMP number that is its second half. Slots come in pages, made on need. Native code overwrites
a word without telling, so a number keeps its room, for the cell's next long value, until a sweep.
The cells below 0 hold the large constants of the program.
"""

import ctypes
import struct
import weakref
from array import array
from collections.abc import Iterator, Sequence

from scmvm.limits import SPARSE_CELL_BYTES, largest_value_bytes
from scmvm.machines.model import Value
from scmvm.native.gmp import gmp
from scmvm.native.interpreter import large_arithmetic
from scmvm.native.microcode import Op
from scmvm.native.words import LONG, WIDE, word_for
from scmvm.numerals import fast_integer

# The fields of %Heap.
_DIRECTORY = 0  # the address of the entry for cell 0's page
_NEXT_PAGE, _LAST_PAGE = 1, 2  # native code asks for more pages when the one reaches the other
_EFFORT = 3  # limbs that may still be worked on before Python has a turn
_ROOM = 4  # bytes that GMP may still be given
_MOST_LIMBS = 5
_LACK, _WANTED = 6, 7  # why an operation was refused, and for want of room how many bytes
_GMP = slice(8, 15)
_TURN, _PYTHON, _OVERSIZED, _NO_ROOM = range(4)

_PAGE_SLOTS, _SLOT_BYTES, _LIMB_BYTES = 64, 32, 8
_PAGE_BYTES = _PAGE_SLOTS * _SLOT_BYTES
_MPZ = struct.Struct("iiP")
_SPARE_PAGES = 2  # one operation may take so many
_MOST_NEW_PAGES = 512
_EFFORT_A_TURN = 1 << 25
_LEAST_BETWEEN_SWEEPS = 16 << 20
_FUNCTIONS = {
    **dict.fromkeys((Op.PUT, Op.MOV), "copy"),
    **dict.fromkeys((Op.INC, Op.ADD), "add"),
    Op.SUB: "subtract",
    Op.MUL: "multiply",
    Op.DIV: "divide",
}


class LargeValues:
    def __init__(self, limit: int) -> None:
        self.operations = array("q", [0] * len(Op))  # by op; 0 until large.ll is needed
        self.full = False
        self.heap = heap = array("q", [0] * _GMP.stop)
        heap[_MOST_LIMBS] = min(largest_value_bytes(limit) // _LIMB_BYTES + 2, 1 << 30)
        self._limit = limit
        self._directory = array("q")
        self._constant_pages = 0
        self._pages: list[ctypes.Array[ctypes.c_char]] = []
        self._page_bytes = self._constant_bytes = 0
        self._allowed = 0  # the bytes in long values, plus the room
        self._words = memoryview(b"")
        self._address = 0
        self._without_gmp: dict[int, Value] = {}

    @property
    def size(self) -> int:
        """In bytes, with what a sweep would free."""
        return self._page_bytes + self._allowed - self.heap[_ROOM]

    @property
    def needs_sweep(self) -> bool:
        return self.heap[_ROOM] < 0

    def adopt(self, words: memoryview, address: int) -> None:
        """The words have moved, or grown."""
        self._words, self._address = words, address
        if self._pages:
            self._extend_directory()

    def set_constants(self, values: Sequence[int]) -> None:
        """The first goes to cell -1."""
        self._constant_pages = -(-len(values) // _PAGE_SLOTS)
        if values:
            self._start()
            self._directory[:0] = array("q", [0] * self._constant_pages)
            self._extend_directory()
        before = self.size - self._page_bytes
        for index, value in enumerate(values):
            self.store(~index, value)
        self._constant_bytes = self.size - self._page_bytes - before

    def store(self, cell: int, value: Value) -> int:
        """The word that stands for any value, which is kept here if it is large."""
        word = word_for(value)
        if word & 1:
            self._start()
            slot = self._slot(cell)
            if abs(word) == WIDE:
                ctypes.memmove(slot, int(abs(value)).to_bytes(16, "little"), 16)
            else:
                self._store_long(cell, slot + 16, value)
        return word

    def value_of(self, cell: int, word: int) -> Value:
        if abs(word) == LONG and not gmp():
            return self._without_gmp[cell]
        start, length = self._slot(cell), 16
        if abs(word) == LONG:
            _, limbs, start = _MPZ.unpack(ctypes.string_at(start + 16, _MPZ.size))
            length = abs(limbs) * _LIMB_BYTES
        magnitude = int.from_bytes(ctypes.string_at(start, length), "little")
        return magnitude if word > 0 else -magnitude

    def cells(self) -> Iterator[int]:
        """Those that hold a large value."""
        for number, page in enumerate(self._directory[self._constant_pages :]):
            for cell in range(number * _PAGE_SLOTS, (number + 1) * _PAGE_SLOTS) if page else ():
                if abs(self._words[cell]) in (WIDE, LONG):
                    yield cell

    def provide(self, other_bytes: int) -> bool:
        """Sees to what a refused operation lacks. False if Python must make that step."""
        lack = self.heap[_LACK] if self._pages else _TURN
        self._start()
        self._refill()
        self.heap[_EFFORT] = _EFFORT_A_TURN
        if lack == _NO_ROOM:
            self.sweep(other_bytes, self.heap[_WANTED])
        self.full |= lack == _OVERSIZED
        return lack != _PYTHON

    def sweep(self, other_bytes: int, wanted: int = 0) -> None:
        if not self._pages:
            return
        if gmp():
            heap, cells = self.heap.buffer_info()[0], len(self._words)
            live = large_arithmetic().sweep(heap, self._address, 0, cells) + self._constant_bytes
        else:
            kept, words = self._without_gmp, self._words
            for cell in [cell for cell in kept if cell >= 0 and abs(words[cell]) != LONG]:
                del kept[cell]
            live = sum(SPARSE_CELL_BYTES + (value.bit_length() >> 3) for value in kept.values())
        free = self._limit - other_bytes - self._page_bytes - live
        # Sweeps come seldom enough to cost little, and often enough to hold the limit.
        room = min(max(free, self._limit // 64), live + self._page_bytes + _LEAST_BETWEEN_SWEEPS)
        self.full |= wanted > max(free, 0)
        self.heap[_ROOM] = room = max(room, 2 * wanted)
        self._allowed = live + room

    def _start(self) -> None:
        if self._pages:
            return
        arithmetic, heap = large_arithmetic(), self.heap
        self._extend_directory()
        self._refill()
        heap[_EFFORT] = _EFFORT_A_TURN
        for op, name in _FUNCTIONS.items():
            self.operations[op] = arithmetic.code.address(name)
        if library := gmp():
            heap[_GMP] = array("q", library.addresses)
            weakref.finalize(self, _free, heap, self._directory, self._pages).atexit = False

    def _extend_directory(self) -> None:
        directory = self._directory
        missing = self._constant_pages - (-len(self._words) // _PAGE_SLOTS) - len(directory)
        directory.frombytes(bytes(directory.itemsize * max(missing, 0)))
        self.heap[_DIRECTORY] = directory.buffer_info()[0] + 8 * self._constant_pages

    def _refill(self) -> None:
        heap = self.heap
        if heap[_NEXT_PAGE] >= heap[_LAST_PAGE]:
            count = min(2 + self._page_bytes // _PAGE_BYTES // 4, _MOST_NEW_PAGES)
            pages = ctypes.create_string_buffer((count + _SPARE_PAGES) * _PAGE_BYTES)
            self._page_bytes += count * _PAGE_BYTES * bool(self._pages)
            self._pages.append(pages)
            heap[_NEXT_PAGE] = ctypes.addressof(pages)
            heap[_LAST_PAGE] = heap[_NEXT_PAGE] + count * _PAGE_BYTES

    def _slot(self, cell: int) -> int:
        number, index = divmod(int(cell), _PAGE_SLOTS)
        number += self._constant_pages
        if not self._directory[number]:
            self._refill()
            self._directory[number] = self.heap[_NEXT_PAGE]
            self.heap[_NEXT_PAGE] += _PAGE_BYTES
            self._refill()
        return self._directory[number] + index * _SLOT_BYTES

    def _store_long(self, cell: int, mpz: int, value: Value) -> None:
        limbs, library = -(-value.bit_length() // 64), gmp()
        self.full |= limbs > self.heap[_MOST_LIMBS]
        if library is None:
            self.heap[_ROOM] -= limbs * _LIMB_BYTES + SPARSE_CELL_BYTES
            self._without_gmp[cell] = fast_integer(value)
            return
        had, _, _ = _MPZ.unpack(ctypes.string_at(mpz, _MPZ.size))
        if limbs > had:
            self.heap[_ROOM] -= (limbs - had) * _LIMB_BYTES
            library.realloc(mpz, limbs)
        had, _, start = _MPZ.unpack(ctypes.string_at(mpz, _MPZ.size))
        digits = int(abs(value)).to_bytes(limbs * _LIMB_BYTES, "little")
        ctypes.memmove(start, digits, len(digits))
        ctypes.memmove(mpz, _MPZ.pack(had, limbs if value > 0 else -limbs, start), _MPZ.size)


def _free(heap: "array[int]", directory: "array[int]", _pages: object) -> None:
    heap[_DIRECTORY] = directory.buffer_info()[0]
    large_arithmetic().sweep(heap.buffer_info()[0], None, 0, len(directory) * _PAGE_SLOTS)
