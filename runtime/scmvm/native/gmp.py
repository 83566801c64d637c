"""Finds the GMP that gmpy2 carries, so that native code can call it."""

import ctypes
import os
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from importlib.machinery import EXTENSION_SUFFIXES
from importlib.util import find_spec

# In the order of layout.Heap. None takes a `long`, which is short on Windows.
_FUNCTIONS = ("add", "sub", "mul", "fdiv_qr", "realloc", "clear")


@cache
def gmp() -> list[int] | None:
    """The addresses of calloc, free and GMP's functions, if a GMP with 64-bit limbs is found."""
    for path in _libraries():
        with suppress(OSError, AttributeError, ValueError):
            library = ctypes.CDLL(path)
            functions = [ctypes.pythonapi.PyMem_RawCalloc, ctypes.pythonapi.PyMem_RawFree]
            functions += [library[f"__gmpz_{name}"] for name in _FUNCTIONS]
            if ctypes.c_int.in_dll(library, "__gmp_bits_per_limb").value == 64:
                return [ctypes.cast(each, ctypes.c_void_p).value or 0 for each in functions]
    return None


def _libraries() -> Iterator[str]:
    """The extension module, which leads to GMP on Linux and macOS; then the wheel's libraries.

    Importing gmpy2 itself would take many times as long.
    """
    try:
        spec = find_spec("gmpy2")
    except (ImportError, ValueError):
        return
    if not (spec and spec.origin):
        return
    package = os.path.dirname(spec.origin)
    for folder in filter(os.path.isdir, (package, package + ".libs")):
        for name in sorted(os.listdir(folder)):
            is_module = name.startswith("gmpy2.") and name.endswith(tuple(EXTENSION_SUFFIXES))
            if is_module or name.startswith("libgmp"):
                yield os.path.join(folder, name)
