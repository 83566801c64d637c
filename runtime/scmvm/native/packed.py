"""Memory for native code: the low cells as an array of words, and the rest in far.py.

The array grows as far as the cells in use pay for, wherever those lie. So a table that is filled
from its end, or by columns, starts among the far cells and soon moves into the array.
"""

from array import array
from collections.abc import Iterator, Sequence
from contextlib import suppress

from scmvm.limits import PACKED_CELL_BYTES, SPARSE_CELL_BYTES
from scmvm.machines.model import Value
from scmvm.memory import Memory, Snapshot
from scmvm.native.buffers import HUGE_PAGE, Buffer
from scmvm.native.far import FarCells
from scmvm.native.interpreter import interpreter
from scmvm.native.large import LargeValues
from scmvm.native.layout import Far
from scmvm.native.words import UNSET

# Words past the reach, so that translated code checks one address for a whole frame.
PADDING = 64

_FIRST_SIZE = 512
# The array may always grow this far, and beyond by so much for each set cell and each visit to a
# far one. Unsetting those new words takes about as long as using the far cells did.
_FREE_SIZE = 1 << 16
_CELLS_PER_SET_CELL = 128
_CELLS_PER_VISIT = 8
_SAMPLES = 4096  # of the array's words, to estimate how many are set
_VISITS_PER_SURVEY = 64
_PIECE = 1 << 13  # cells of an array that are converted at a time, within the processor's cache


class PackedMemory:
    def __init__(self, sparse: Memory) -> None:
        """Takes over the cells and the settings of `sparse`."""
        self.blank = sparse.blank
        self.junk_key = sparse.junk_key
        self.limit = sparse.limit
        self.large = LargeValues(sparse.limit)
        cells = dict(sparse)
        sparse.restore(Snapshot({}, 0))
        self.far = FarCells(sparse)
        self._most_reach = self.limit // PACKED_CELL_BYTES
        self._needed = 0  # the array has been asked to cover so many cells
        self._set_cells = 0  # in the array, at the last survey
        self._next_survey = 0  # in visits
        self._array = Buffer(_FIRST_SIZE)
        self._adopt_array()
        self._set_all(cells)

    def __getitem__(self, cell: int) -> Value:
        if cell >= self.reach and not self._extend_to(cell):
            return self.far[cell]
        return self._unpack(cell)

    def _unpack(self, cell: int) -> Value:
        word = self.words[cell]
        if word & 1:
            return self.blank(cell) if word == UNSET else self.large.value_of(cell, word)
        return word >> 1

    def __setitem__(self, cell: int, value: Value) -> None:
        if cell >= self.reach and not self._extend_to(cell):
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
        if not isinstance(cell, int):
            return cell in self.far.large
        if 0 <= cell < self._size:
            return self.words[cell] != UNSET
        return cell in self.far

    def __iter__(self) -> Iterator[int]:
        yield from (cell for cell in range(self._size) if self.words[cell] != UNSET)
        yield from sorted(cell for cell, _ in self.far.items())

    def __len__(self) -> int:
        return interpreter().count_set(self.address, self._size, 1) + len(self.far)

    def __reduce__(self) -> tuple[object, ...]:
        """A copy or a pickle is a sparse memory, which needs no LLVM."""
        cells = ((cell, self.read_array(cell, 1)[0]) for cell in self)
        return Memory, (None, self.far.large.fill, self.limit), None, None, cells

    def write_array(self, start: int, values: Sequence[Value]) -> None:
        end = start + len(values)
        if end > self.reach and start <= self._earned(len(values)):
            self._grow(end)
        for first in range(0, len(values), _PIECE):
            self._write_piece(start + first, values[first : first + _PIECE])

    def _write_piece(self, start: int, values: Sequence[Value]) -> None:
        end = start + len(values)
        if end <= self.reach:
            with suppress(OverflowError):
                words = array("q", values)
                if interpreter().pack(*words.buffer_info()):
                    self.words[start:end] = words
                    return
        for cell, value in enumerate(values, start):
            self[cell] = value

    def read_array(self, start: int, length: int) -> list[Value]:
        end = start + length
        values: list[Value] = []
        for first in range(start, end, _PIECE):
            values += self._read_piece(first, min(first + _PIECE, end))
        return values

    def _read_piece(self, start: int, end: int) -> Sequence[Value]:
        if end <= self._size:
            integers = array("q", self.words[start:end].tobytes())
            if interpreter().unpack(*integers.buffer_info()):
                return integers.tolist()
        return [
            int(self._unpack(cell) if cell < self._size else self.far[cell])
            for cell in range(start, end)
        ]

    def snapshot(self) -> Snapshot:
        cells = dict(self.far.items()) | {cell: self[cell] for cell in self.large.cells()}
        words = self.words.tobytes()
        return Snapshot(cells, len(words) + self.far.size() + self.large.size, words)

    def restore(self, snapshot: Snapshot) -> None:
        self._array.unset_from(0)
        self.words.cast("B")[: len(snapshot.words)] = snapshot.words
        self.far.clear()
        self.large.full = False
        self._set_all(snapshot.cells)

    @property
    def full(self) -> bool:
        return self.far.large.full or self.large.full

    def over_limit(self, other_bytes: int = 0) -> bool:
        other_bytes += self.plain_bytes()
        if self.large.needs_sweep or other_bytes + self.large.size > self.limit:
            self.large.sweep(other_bytes)
        return self.full or other_bytes + self.large.size > self.limit

    def plain_bytes(self) -> int:
        """All but the large values."""
        # A thinly used array is charged no more than the reference engine would be.
        packed = min(PACKED_CELL_BYTES * self._needed, SPARSE_CELL_BYTES * self._set_cells)
        return packed + self.far.size()

    def prepare(self) -> None:
        """For before native code runs."""
        self.far.make_room()
        self.far.record[Far.VISITS] += 1  # so that a run with no far cells is surveyed too
        if self.far.record[Far.VISITS] >= self._next_survey:
            self._survey()

    def _survey(self) -> None:
        """Estimates how many cells are set, and from that how far the array may grow."""
        stride = self._size // _SAMPLES | 1
        self._set_cells = stride * interpreter().count_set(self.address, self._size, stride)
        earned = self._earned(self._set_cells + self.far.in_table)
        self.far.record[Far.NEAR] = max(min(earned, self._most_reach), self._size)
        self._next_survey = self.far.record[Far.VISITS] + _VISITS_PER_SURVEY

    def _earned(self, set_cells: int) -> int:
        visits = self.far.record[Far.VISITS]
        return _FREE_SIZE + _CELLS_PER_SET_CELL * set_cells + _CELLS_PER_VISIT * visits

    def _set_all(self, cells: dict[int, Value]) -> None:
        earned = min(self._earned(len(cells)), self._most_reach)
        highest = max((cell for cell in cells if cell < earned), default=0)
        if highest >= self._size:
            self._grow(int(highest) + 1)
        for cell, value in cells.items():
            self[cell] = value
        self._survey()

    def _extend_to(self, cell: int) -> bool:
        """Called for a cell past the reach. Tells whether it is in the array, perhaps grown."""
        if cell < self.far.record[Far.NEAR]:
            self._grow(int(cell) + 1)
        return cell < self._size

    def _grow(self, cells: int) -> None:
        """Makes the reach at least this, if the memory limit allows."""
        size = max(cells + PADDING, self._size + self._size // 8, min(4 * self._size, HUGE_PAGE))
        if size > HUGE_PAGE:
            size += -size % HUGE_PAGE
        size = min(size, self._most_reach + PADDING)
        size += -size % PADDING  # whole pages of slots
        self._needed = max(self._needed, min(cells, size))
        if size > self._size:
            try:
                self._array.grow(size)
            finally:
                self._adopt_array()
        self._survey()

    def _adopt_array(self) -> None:
        self.words, self.address = self._array.words, self._array.address
        self._size = len(self.words)
        self.reach = self._size - PADDING
        self.large.adopt(self.words, self.address)
        for cell, value in self.far.move_to(self._array).items():
            self.words[cell] = self.large.store(cell, value)
