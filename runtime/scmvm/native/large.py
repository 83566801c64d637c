"""The storage of values that do not fit their words; large.ll computes on it.

Such a value lies in its cell's slot: in the slot itself if it is wide, and if it is long in a
Number that the slot holds, perhaps with others; see numbers.ll. Slots come in pages, made on need.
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
from scmvm.native.layout import LOG_LENGTH, PAGE_SLOTS, Heap, Hold, Lack, address_of, new_record
from scmvm.native.microcode import Op
from scmvm.native.words import LONG, WIDE, word_for
from scmvm.numerals import fast_integer

_LIMB_BYTES = 8
_WIDE_BYTES = 2 * _LIMB_BYTES
_Slot = ctypes.c_int64 * len(Hold) * 2
_SLOT_BYTES = ctypes.sizeof(_Slot)
_PAGE_BYTES = PAGE_SLOTS * _SLOT_BYTES
_MPZ = struct.Struct("iiP")  # limbs allocated, limbs used with the value's sign, and the limbs
_MOST_LIMBS_OF_GMP = 1 << 30
_SPARE_PAGES = 2  # one operation may take so many
_MOST_NEW_PAGES = 512
_EFFORT_A_TURN = 1 << 25
_LEAST_BETWEEN_SWEEPS = 16 << 20
_FUNCTIONS = {
    Op.PUT: "copy",
    Op.MOV: "copy",
    Op.INC: "add",
    Op.ADD: "add",
    Op.SUB: "subtract",
    Op.MUL: "multiply",
    Op.DIV: "divide",
}


class LargeValues:
    def __init__(self, limit: int) -> None:
        self.operations = new_record(Op)  # all 0 until large.ll is needed
        self.full = False
        self.heap = new_record(Heap)
        most_limbs = largest_value_bytes(limit) // _LIMB_BYTES + 2
        self.heap[Heap.MOST_LIMBS] = min(most_limbs, _MOST_LIMBS_OF_GMP)
        self._limit = limit
        self._directory = array("q")  # the address of each page, or 0; the constants' come first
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
        return self._page_bytes + self._allowed - self.heap[Heap.ROOM]

    @property
    def needs_sweep(self) -> bool:
        return self.heap[Heap.ROOM] < 0

    def adopt(self, words: memoryview, address: int) -> None:
        """The words have moved, or grown."""
        self._words, self._address = words, address
        if self._pages:
            self._extend_directory()

    def set_constants(self, values: Sequence[int]) -> None:
        """The first goes to cell -1."""
        if not values:
            return
        self._start()
        self._constant_pages = _rounded_up(len(values), PAGE_SLOTS)
        self._directory[:0] = array("q", [0] * self._constant_pages)
        self._extend_directory()
        room = self.heap[Heap.ROOM]
        for index, value in enumerate(values):
            self.store(-1 - index, value)
        self._constant_bytes = room - self.heap[Heap.ROOM]

    def store(self, cell: int, value: Value) -> int:
        """The word that stands for any value, which is kept here if it is large."""
        word = word_for(value)
        if word & 1:
            self._start()
            slot = self._slot(cell)
            if abs(word) == WIDE:
                _write_magnitude(slot, _WIDE_BYTES, value)
            else:
                self._store_long(cell, slot, value)
        return word

    def value_of(self, cell: int, word: int) -> Value:
        if abs(word) == WIDE:
            magnitude = _read_magnitude(self._slot(cell), _WIDE_BYTES)
            return magnitude if word > 0 else -magnitude
        if not gmp():
            return self._without_gmp[cell]
        first, second = _Slot.from_address(self._slot(cell))
        value = _read_number(first[Hold.NUMBER])
        if second[Hold.NUMBER]:
            value -= _read_number(second[Hold.NUMBER])
        return value

    def cells(self) -> Iterator[int]:
        """Those that hold a large value."""
        for number, page in enumerate(self._directory[self._constant_pages :]):
            if not page:
                continue
            for cell in range(number * PAGE_SLOTS, (number + 1) * PAGE_SLOTS):
                if abs(self._words[cell]) in (WIDE, LONG):
                    yield cell

    def provide(self, other_bytes: int) -> bool:
        """Sees to what a refused operation lacks. False if Python must make that step."""
        lack = self.heap[Heap.LACK] if self._pages else Lack.TURN
        self._start()
        self._refill()
        if lack == Lack.ROOM:
            self.sweep(other_bytes, self.heap[Heap.WANTED])
        elif self.needs_sweep:
            self.sweep(other_bytes)
        if lack == Lack.OVERSIZED:
            self.full = True
        self.heap[Heap.EFFORT] = _EFFORT_A_TURN
        return lack != Lack.PYTHON

    def sweep(self, other_bytes: int, wanted: int = 0) -> None:
        if not self._pages:
            return
        live = self._free_overwritten()
        free = self._limit - other_bytes - self._page_bytes - live
        if wanted > max(free, 0):
            self.full = True
        # Sweeps come seldom enough to cost little, and often enough to hold the limit.
        room = min(max(free, self._limit // 64), live + self._page_bytes + _LEAST_BETWEEN_SWEEPS)
        room = max(room, 2 * wanted)
        self.heap[Heap.ROOM] = room
        self._allowed = live + room

    def _free_overwritten(self) -> int:
        """Gives the bytes in the long values that are left."""
        if gmp():
            live = large_arithmetic().sweep(address_of(self.heap), self._address, len(self._words))
            return live + self._constant_bytes
        kept = self._without_gmp
        for cell in [cell for cell in kept if cell >= 0 and abs(self._words[cell]) != LONG]:
            del kept[cell]
        return sum(SPARSE_CELL_BYTES + value.bit_length() // 8 for value in kept.values())

    def _start(self) -> None:
        if self._pages:
            return
        self._extend_directory()
        self._refill()
        self.heap[Heap.EFFORT] = _EFFORT_A_TURN
        for op, name in _FUNCTIONS.items():
            self.operations[op] = large_arithmetic().code.address(name)
        if functions := gmp():
            self.heap[Heap.CALLOC :] = array("q", functions)
            log = array("q", [0, 0] * LOG_LENGTH)
            self.heap[Heap.LOG] = address_of(log)
            finalizer = weakref.finalize(self, _free, self.heap, self._directory, self._pages, log)
            finalizer.atexit = False

    def _extend_directory(self) -> None:
        directory = self._directory
        pages = self._constant_pages + _rounded_up(len(self._words), PAGE_SLOTS)
        directory.frombytes(bytes(directory.itemsize * (pages - len(directory))))
        skipped = directory.itemsize * self._constant_pages
        self.heap[Heap.DIRECTORY] = address_of(directory) + skipped

    def _refill(self) -> None:
        heap = self.heap
        if heap[Heap.NEXT_PAGE] < heap[Heap.LAST_PAGE]:
            return
        count = min(2 + self._page_bytes // _PAGE_BYTES // 4, _MOST_NEW_PAGES)
        if self._pages:  # the first few are free
            self._page_bytes += count * _PAGE_BYTES
        pages = ctypes.create_string_buffer((count + _SPARE_PAGES) * _PAGE_BYTES)
        self._pages.append(pages)
        heap[Heap.NEXT_PAGE] = ctypes.addressof(pages)
        heap[Heap.LAST_PAGE] = ctypes.addressof(pages) + count * _PAGE_BYTES

    def _slot(self, cell: int) -> int:
        number, index = divmod(int(cell), PAGE_SLOTS)
        number += self._constant_pages
        if not self._directory[number]:
            self._refill()
            self._directory[number] = self.heap[Heap.NEXT_PAGE]
            self.heap[Heap.NEXT_PAGE] += _PAGE_BYTES
            self._refill()
        return self._directory[number] + index * _SLOT_BYTES

    def _store_long(self, cell: int, slot: int, value: Value) -> None:
        limbs = _rounded_up(value.bit_length(), 8 * _LIMB_BYTES)
        if limbs > self.heap[Heap.MOST_LIMBS]:
            self.full = True
        if not gmp():
            self.heap[Heap.ROOM] -= limbs * _LIMB_BYTES + SPARSE_CELL_BYTES
            self._without_gmp[cell] = fast_integer(value)
            return
        number = large_arithmetic().number_to_set(address_of(self.heap), slot, limbs)
        capacity, _, digits = _MPZ.unpack(ctypes.string_at(number, _MPZ.size))
        _write_magnitude(digits, limbs * _LIMB_BYTES, value)
        signed_limbs = limbs if value > 0 else -limbs
        ctypes.memmove(number, _MPZ.pack(capacity, signed_limbs, digits), _MPZ.size)


def _rounded_up(dividend: int, divisor: int) -> int:
    return (dividend + divisor - 1) // divisor


def _read_number(number: int) -> int:
    _, signed_limbs, digits = _MPZ.unpack(ctypes.string_at(number, _MPZ.size))
    magnitude = _read_magnitude(digits, abs(signed_limbs) * _LIMB_BYTES)
    return magnitude if signed_limbs > 0 else -magnitude


def _read_magnitude(address: int, length: int) -> int:
    return int.from_bytes(ctypes.string_at(address, length), "little")


def _write_magnitude(address: int, length: int, value: Value) -> None:
    ctypes.memmove(address, int(abs(value)).to_bytes(length, "little"), length)


def _free(heap: "array[int]", directory: "array[int]", *_kept_until_now: object) -> None:
    heap[Heap.DIRECTORY] = address_of(directory)
    large_arithmetic().free_numbers(address_of(heap), len(directory) * PAGE_SLOTS)
