"""Sparse data memory that knows its own size."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import NamedTuple, Protocol

from scmvm.junk import junk, junk_key
from scmvm.limits import (
    DEFAULT_MAX_MEMORY,
    SMALL,
    SPARSE_CELL_BYTES,
    WORTH_GMP_SINGLE,
    WORTH_GMP_TOTAL,
    digit_bytes,
    fast_integer_type,
    largest_value_bytes,
)
from scmvm.machines.model import Value
from scmvm.rings.protocol import Ring

_store = dict.__setitem__


class Snapshot(NamedTuple):
    """A memory's contents. Those of a packed memory can be restored only to that."""

    cells: dict[int, Value]
    size: int  # in bytes
    words: bytes = b""


class Memory(dict[int, Value]):
    """The cells that have been set. Reading any other gives 0, or junk, and leaves it unset."""

    __slots__ = (
        "ring",
        "fill",
        "junk_key",
        "limit",
        "full",
        "accelerated",
        "digits",
        "_sizes",
        "_made",
        "_element_bytes",
    )

    def __init__(
        self, ring: Ring | None = None, fill: int | None = None, limit: int = DEFAULT_MAX_MEMORY
    ) -> None:
        self.ring = ring  # None when the values are integers
        self.fill = fill
        self.junk_key = None if fill is None else junk_key(fill)
        self.limit = limit
        self.full = False  # a large value has taken the memory past its limit
        self.accelerated = False  # large integers may be kept as gmpy2's
        self.digits = 0  # bytes in large values
        self._sizes: dict[int, int] = {}  # of those bytes, each cell's
        self._made = 0  # bytes in all the large integers so far, to tell when gmpy2 will pay
        self._element_bytes = _element_measure(ring)

    def blank(self, cell: int) -> Value:
        """What the cell holds while it is unset."""
        n = 0 if self.junk_key is None else junk(self.junk_key, cell)
        return n if self.ring is None else self.ring.from_integer(n)

    __missing__ = blank

    def __setitem__(self, cell: int, value: Value) -> None:
        if self._element_bytes:
            self._charge(cell, self._element_bytes(value))
        elif not -SMALL <= value < SMALL:
            size = value.bit_length() // 8
            self._charge(cell, size)
            if self.accelerated and type(value) is int:
                self._made += size
                if self._made > WORTH_GMP_TOTAL or size > WORTH_GMP_SINGLE:
                    value = fast_integer_type()(value)
        elif cell >= SMALL or cell in self._sizes:
            self._charge(cell, 0)
        _store(self, cell, value)

    def __delitem__(self, cell: int) -> None:
        """Makes the cell unset again."""
        self.digits -= self._sizes.pop(cell, 0)
        super().__delitem__(cell)

    def _charge(self, cell: int, size: int) -> None:
        if cell >= SMALL:
            size += digit_bytes(cell)
        growth = size - self._sizes.pop(cell, 0)
        if size:
            self._sizes[cell] = size
        self.digits += growth
        if growth > 0 and (self.digits > self.limit or size > largest_value_bytes(self.limit)):
            self.full = True

    def size(self) -> int:
        """In bytes."""
        return len(self) * SPARSE_CELL_BYTES + self.digits

    def over_limit(self, other_bytes: int = 0) -> bool:
        return self.full or self.size() + other_bytes > self.limit

    def snapshot(self) -> Snapshot:
        return Snapshot(dict(self), self.size())

    def restore(self, snapshot: Snapshot) -> None:
        self.clear()
        self._sizes.clear()
        self.digits, self.full = 0, False
        for cell, value in snapshot.cells.items():
            self[cell] = value

    def write_array(self, start: int, values: Sequence[Value]) -> None:
        for cell, value in enumerate(values, start):
            self[cell] = value

    def read_array(self, start: int, length: int) -> list[Value]:
        values = [self[cell] for cell in range(start, start + length)]
        return list(map(int, values)) if self.ring is None else values

    def __reduce__(self) -> tuple[object, ...]:
        return Memory, (self.ring, self.fill, self.limit), None, None, iter(self.items())

    def __repr__(self) -> str:
        return f"<memory with {len(self):,} cells set>"


def _element_measure(ring: Ring | None) -> Callable[[Value], int] | None:
    if ring is None:
        return None
    from scmvm.rings import element_bytes

    return lambda element: element_bytes(ring, element)


class Storage(Protocol):
    """An engine's memory. Iterating gives the numbers of the cells that are set."""

    limit: int

    @property
    def full(self) -> bool: ...

    def __getitem__(self, cell: int, /) -> Value: ...

    def __delitem__(self, cell: int, /) -> None: ...

    def get(self, cell: int, /) -> Value | None: ...

    def over_limit(self, other_bytes: int = 0) -> bool: ...

    def snapshot(self) -> Snapshot: ...

    def restore(self, snapshot: Snapshot) -> None: ...

    def __setitem__(self, cell: int, value: Value, /) -> None: ...

    def __contains__(self, cell: object, /) -> bool: ...

    def __iter__(self) -> Iterator[int]: ...

    def __len__(self) -> int: ...

    def write_array(self, start: int, values: Sequence[Value]) -> None: ...

    def read_array(self, start: int, length: int) -> list[Value]: ...


class FinalMemory(Mapping[int, Value]):
    """The cells that a run set, by number. Indexing reads unset cells too."""

    def __init__(self, storage: Storage) -> None:
        self._storage = storage

    def __getitem__(self, cell: int) -> Value:
        if cell < 0:
            raise KeyError(cell)
        return self._storage.read_array(cell, 1)[0]

    def __contains__(self, cell: object) -> bool:
        return cell in self._storage

    def __iter__(self) -> Iterator[int]:
        return map(int, self._storage)

    def __len__(self) -> int:
        return len(self._storage)

    def __repr__(self) -> str:
        return f"<memory with {len(self):,} cells set>"
