"""How a cell's value is kept in 64 bits.

A small integer n is the even word 2n, so the processor's overflow flag says when a sum stops
being small. Odd words mark everything else.
"""

from scmvm.limits import SMALL

UNSET = -1

# The word of a large value ends in the bits 01. Its base is in a Python dict, and above the
# flags is an amount to add to that. So jumps and small additions need not leave native code.
KIND_BITS, LARGE = 0b11, 0b01
NEGATIVE_FLAG = 0b100
ADJUSTABLE_FLAG = 0b1000  # the base is so large that no such amount makes the value small
AMOUNT_SHIFT = 4
PLAIN_LARGE = LARGE | ADJUSTABLE_FLAG  # positive, with nothing to add


def is_small(n: int) -> bool:
    return -SMALL <= n < SMALL


def fits_word(word: int) -> bool:
    return is_small(word >> 1)
