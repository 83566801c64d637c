"""How a cell's value is kept in 64 bits.

A small integer n is the even word 2n, so the processor's overflow flag says when a sum stops
being small. Odd words mark everything else.
"""

from scmvm.limits import SMALL

UNSET = -1
# A large value is in its cell's slot. Its word is one of these with the value's sign, so that a
# jump need not know the difference.
WIDE = 3  # of at most 128 bits, in the slot itself
LONG = 5


def is_small(n: int) -> bool:
    return -SMALL <= n < SMALL


def fits_word(word: int) -> bool:
    return is_small(word >> 1)


def word_for(n: int) -> int:
    if is_small(n):
        return 2 * int(n)
    kind = WIDE if n.bit_length() <= 128 else LONG
    return kind if n > 0 else -kind
