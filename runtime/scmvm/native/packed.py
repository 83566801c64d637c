"""Memory for native code: the low cells as an array of words, and the rest in a dict."""

import ctypes
import mmap
import sys
from array import array
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import chain

from scmvm.limits import PACKED_CELL_BYTES, SPARSE_CELL_BYTES
from scmvm.machines.model import Value
from scmvm.memory import Memory, Snapshot
from scmvm.native.interpreter import interpreter
from scmvm.native.large import LargeValues
from scmvm.native.words import UNSET

# Words past the reach, so that translated code checks one address for a whole frame.
PADDING = 64

_FIRST_SIZE = 512
_HUGE_PAGE = (2 << 20) // PACKED_CELL_BYTES
# The array may always grow this far. Beyond, only as far as its use pays for.
_FREE_SIZE = 1 << 16
_CELLS_PER_MISS, _MOST_FOR_MISSES = 256, 1 << 22
_CELLS_PER_SET_CELL = 32


class PackedMemory:
    def __init__(self, sparse: Memory) -> None:
        """Takes over the cells and the settings of `sparse`."""
        self.blank = sparse.blank
        self.junk_key = sparse.junk_key
        self.limit = sparse.limit
        self.far = sparse  # the cells past the array
        self.large = LargeValues(sparse.limit)
        self._horizon = self.limit // PACKED_CELL_BYTES + _FREE_SIZE  # never in the array
        self._buffer = _allocate(_FIRST_SIZE)
        self._size = self._outgrown = self._misses = self._set_cells = 0
        self._adopt_buffer()

    def __getitem__(self, cell: int) -> Value:
        if cell >= self.reach and (cell > self._horizon or not self._extend_to(cell)):
            return self.far[cell]
        word = self.words[cell]
        return self._unpack(cell) if word & 1 else word >> 1

    def _unpack(self, cell: int) -> Value:
        word = self.words[cell]
        if word & 1:
            return self.blank(cell) if word == UNSET else self.large.value_of(cell, word)
        return word >> 1

    def __setitem__(self, cell: int, value: Value) -> None:
        if cell >= self.reach and (cell > self._horizon or not self._extend_to(cell)):
            self.far[cell] = value
        else:
            self.words[cell] = self.large.store(cell, value)

    def __delitem__(self, cell: int) -> None:
        if cell < self._size:
            self.words[cell] = UNSET
        else:
            del self.far[cell]

    def get(self, cell: int) -> Value | None:
        return self.read_array(cell, 1)[0] if cell in self else None

    def __contains__(self, cell: object) -> bool:
        if isinstance(cell, int) and 0 <= cell < self._size:
            return self.words[cell] != UNSET
        return cell in self.far

    def __iter__(self) -> Iterator[int]:
        packed = (cell for cell in range(self._size) if self.words[cell] != UNSET)
        return chain(packed, self.far)

    def __len__(self) -> int:
        return interpreter().count_set(self.address, self._size, 1) + len(self.far)

    def __reduce__(self) -> tuple[object, ...]:
        """A copy or a pickle is a sparse memory, which needs no LLVM."""
        cells = ((cell, self.read_array(cell, 1)[0]) for cell in self)
        return Memory, (None, self.far.fill, self.limit), None, None, cells

    def write_array(self, start: int, values: Sequence[Value]) -> None:
        end = start + len(values)
        if end > self.reach and start <= _FREE_SIZE + _CELLS_PER_SET_CELL * len(values):
            self._grow(end)
        if start < end <= self.reach:
            with suppress(OverflowError):
                words = array("q", values)
                if interpreter().pack(*words.buffer_info()):
                    self.words[start:end] = words
                    return
        for cell, value in enumerate(values, start):
            self[cell] = value

    def read_array(self, start: int, length: int) -> list[Value]:
        end = start + length
        if start < end <= self._size:
            integers = array("q")
            integers.frombytes(self.words[start:end].cast("B"))
            if interpreter().unpack(*integers.buffer_info()):
                return integers.tolist()
        values = [int(self._unpack(cell)) for cell in range(start, min(end, self._size))]
        return values + self.far.read_array(start + len(values), length - len(values))

    def snapshot(self) -> Snapshot:
        large = {cell: self[cell] for cell in self.large.cells()}
        words = self.words.tobytes()
        return Snapshot(
            {**self.far, **large}, len(words) + self.far.size() + self.large.size, words
        )

    def restore(self, snapshot: Snapshot) -> None:
        ctypes.memset(self.address, UNSET, len(self._buffer))
        self._buffer[: len(snapshot.words)] = snapshot.words
        self.far.restore(Snapshot({}, 0))
        self.large.full = False
        for cell, value in snapshot.cells.items():
            self[cell] = value

    @property
    def full(self) -> bool:
        return self.far.full or self.large.full

    def over_limit(self, other_bytes: int = 0) -> bool:
        other_bytes += self.plain_bytes()
        if self.large.needs_sweep or other_bytes + self.large.size > self.limit:
            self.large.sweep(other_bytes)
        return self.full or other_bytes + self.large.size > self.limit

    def plain_bytes(self) -> int:
        """All but the large values."""
        # A thinly used array is charged no more than the reference engine would be.
        packed = min(PACKED_CELL_BYTES * self._outgrown, SPARSE_CELL_BYTES * self._set_cells)
        return packed + self.far.size()

    def _extend_to(self, cell: int) -> bool:
        """Called for a cell past the reach. Tells whether it is in the array, perhaps grown."""
        if self._misses % 1024 == 0:
            stride = self._size >> 12 | 1
            self._set_cells = stride * interpreter().count_set(self.address, self._size, stride)
        self._misses += 1
        earned = (
            _FREE_SIZE
            + min(_CELLS_PER_MISS * self._misses, _MOST_FOR_MISSES)
            + _CELLS_PER_MISS * len(self.far)
            + _CELLS_PER_SET_CELL * self._set_cells
        )
        if cell < earned:
            self._outgrown = self._size
            self._grow(int(cell) + 1)
        return cell < self._size

    def _grow(self, cells: int) -> None:
        size = max(cells + PADDING, self._size + self._size // 8, min(4 * self._size, _HUGE_PAGE))
        if size > _HUGE_PAGE:
            size += -size % _HUGE_PAGE
        size = min(size, self.limit // PACKED_CELL_BYTES + PADDING)
        size += -size % PADDING  # whole pages of slots
        if size < cells + PADDING:
            return
        self.words.release()
        try:
            self._buffer = _resize(self._buffer, size)
        except OSError:
            raise MemoryError from None
        finally:
            self._adopt_buffer()

    def _adopt_buffer(self) -> None:
        """Marks the buffer's new words unset, then moves in the far cells that they cover."""
        self.address = ctypes.addressof(ctypes.c_char.from_buffer(self._buffer))
        self.words = memoryview(self._buffer).cast("q")
        known = self._size * PACKED_CELL_BYTES
        ctypes.memset(self.address + known, UNSET, len(self._buffer) - known)
        self._size = len(self.words)
        self.reach = self._size - PADDING
        self._misses = 0
        self.large.adopt(self.words, self.address)
        covered = [cell for cell in self.far if cell < self._size]
        for cell in covered:
            self.words[cell] = self.large.store(cell, self.far[cell])
            del self.far[cell]


def _allocate(cells: int) -> mmap.mmap:
    if sys.platform == "win32":
        return mmap.mmap(-1, cells * PACKED_CELL_BYTES)
    return mmap.mmap(-1, cells * PACKED_CELL_BYTES, flags=mmap.MAP_PRIVATE)


def _resize(buffer: mmap.mmap, cells: int) -> mmap.mmap:
    if sys.platform == "linux":
        buffer.resize(cells * PACKED_CELL_BYTES)  # moves pages, and copies nothing
        if cells >= _HUGE_PAGE:
            with suppress(OSError):
                buffer.madvise(mmap.MADV_HUGEPAGE)
        return buffer
    larger = _allocate(cells)
    larger[: len(buffer)] = buffer
    return larger
