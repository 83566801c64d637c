"""Stretches of words that the system maps, with every word UNSET at first."""

import ctypes
import mmap
import sys
from contextlib import suppress

from scmvm.limits import PACKED_CELL_BYTES
from scmvm.native.words import UNSET

HUGE_PAGE = (2 << 20) // PACKED_CELL_BYTES  # in words


class Buffer:
    def __init__(self, length: int) -> None:
        self._map = _new_map(length)
        self._adopt()
        self.unset_from(0)

    def grow(self, length: int) -> None:
        """The words may move."""
        known = len(self.words)
        self.words.release()
        try:
            self._map = _resized(self._map, length)
        finally:
            self._adopt()
        self.unset_from(known)

    def unset_from(self, index: int) -> None:
        skipped = index * PACKED_CELL_BYTES
        ctypes.memset(self.address + skipped, UNSET, len(self._map) - skipped)

    def _adopt(self) -> None:
        self.address = ctypes.addressof(ctypes.c_char.from_buffer(self._map))
        self.words = memoryview(self._map).cast("q")
        if sys.platform == "linux" and len(self.words) >= HUGE_PAGE:
            with suppress(OSError):
                self._map.madvise(mmap.MADV_HUGEPAGE)


def _new_map(length: int) -> mmap.mmap:
    try:
        if sys.platform == "win32":
            return mmap.mmap(-1, length * PACKED_CELL_BYTES)
        return mmap.mmap(-1, length * PACKED_CELL_BYTES, flags=mmap.MAP_PRIVATE)
    except OSError:
        raise MemoryError from None


def _resized(old: mmap.mmap, length: int) -> mmap.mmap:
    if sys.platform != "linux":
        larger = _new_map(length)
        larger[: len(old)] = old
        return larger
    try:
        old.resize(length * PACKED_CELL_BYTES)  # moves pages, and copies nothing
    except OSError:
        raise MemoryError from None
    return old
