"""How a run's memory is counted. The engines and the interpreter share these figures."""

import sys
from functools import cache
from typing import Any

DEFAULT_MAX_MEMORY = 2 << 30

# What a cell costs in a Python dict, with its number and a small value, and as a machine word.
SPARSE_CELL_BYTES = 128
PACKED_CELL_BYTES = 8

# Integers from -SMALL to SMALL - 1 fit their cell. Larger ones also pay for their digits.
SMALL = 1 << 62

# Importing gmpy2 pays once a run has made this many bytes of digits, or one number this long.
WORTH_GMP_TOTAL = 16 << 20
WORTH_GMP_SINGLE = 32 << 10


def digit_bytes(n: int) -> int:
    return 0 if -SMALL <= n < SMALL else n.bit_length() // 8


def largest_value_bytes(max_memory: int) -> int:
    """The most that one value may take: multiplying or printing it needs many times its size."""
    return max(max_memory // 64, 1 << 20)


def usable_memory(max_memory: int) -> int:
    """The limit, lowered to half of any `ulimit -v`: GMP aborts a process that runs out."""
    if sys.platform == "win32":
        return max_memory
    try:
        import resource
    except ImportError:  # as in a browser
        return max_memory
    cap, _ = resource.getrlimit(resource.RLIMIT_AS)
    return max_memory if cap == resource.RLIM_INFINITY else min(max_memory, cap // 2)


@cache
def fast_integer_type() -> Any:
    """gmpy2's `mpz` if it is installed, else `int`, whose products of megabytes take minutes."""
    try:
        from gmpy2 import mpz
    except ImportError:
        return int
    return mpz
