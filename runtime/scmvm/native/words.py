"""How a cell's value is kept in 64 bits.

A small integer n is the even word 2n, so the processor's overflow flag says when a sum stops
being small. Odd words mark everything else.
"""

from scmvm.limits import SMALL

UNSET = -1
# The value is in a Python dict. The word has its sign, so a jump need not look there.
LARGE_POSITIVE, LARGE_NEGATIVE = 1, -3


def is_small(n: int) -> bool:
    return -SMALL <= n < SMALL


def fits_word(word: int) -> bool:
    return is_small(word >> 1)
