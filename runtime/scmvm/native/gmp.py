"""Finds the GMP that gmpy2 carries, so that native code can call it."""

import ctypes
import os
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache
from importlib.machinery import EXTENSION_SUFFIXES
from importlib.util import find_spec
from typing import NamedTuple

# In the order of %Heap in large.ll, after memmove. None takes a `long`, which is short on Windows.
_FUNCTIONS = ("add", "sub", "mul", "fdiv_qr", "realloc", "clear")


class Gmp(NamedTuple):
    addresses: list[int]
    realloc: Callable[[int, int], object]  # gives a number room for so many limbs


@cache
def gmp() -> Gmp | None:
    for path in _libraries():
        with suppress(OSError, AttributeError, ValueError):
            library = ctypes.CDLL(path)
            functions = {name: library[f"__gmpz_{name}"] for name in _FUNCTIONS}
            if ctypes.c_int.in_dll(library, "__gmp_bits_per_limb").value == 64:
                realloc = functions["realloc"]
                realloc.argtypes, realloc.restype = (ctypes.c_void_p, ctypes.c_int64), None
                # The C library copies several times as fast as GMP does.
                every = (ctypes.memmove, *functions.values())
                addresses = (ctypes.cast(function, ctypes.c_void_p).value for function in every)
                return Gmp([address or 0 for address in addresses], realloc)
    return None


def _libraries() -> Iterator[str]:
    """The extension module, which leads to GMP on Linux and macOS; then the wheel's libraries.

    Importing gmpy2 itself would take many times as long.
    """
    try:
        spec = find_spec("gmpy2")
    except (ImportError, ValueError):
        return
    package = os.path.dirname(spec.origin) if spec and spec.origin else ""
    for folder in (package, package + ".libs") if package else ():
        for name in sorted(os.listdir(folder)) if os.path.isdir(folder) else ():
            is_module = name.startswith("gmpy2.") and name.endswith(tuple(EXTENSION_SUFFIXES))
            if is_module or name.startswith("libgmp"):
                yield os.path.join(folder, name)
