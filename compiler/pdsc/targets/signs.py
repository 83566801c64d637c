"""Sets of signs, as bit masks. The machines can only test a cell against zero."""

NEGATIVE, ZERO, POSITIVE = 1, 2, 4
ANY_SIGN = NEGATIVE | ZERO | POSITIVE

# A branch lists its targets in this order.
SIGNS = (NEGATIVE, ZERO, POSITIVE)

# The signs of a - b for which the comparison of a with b holds.
COMPARISONS = {
    "<": NEGATIVE,
    "<=": NEGATIVE | ZERO,
    "==": ZERO,
    "!=": NEGATIVE | POSITIVE,
    ">=": ZERO | POSITIVE,
    ">": POSITIVE,
}
SYMBOLS = {signs: symbol for symbol, signs in COMPARISONS.items()}


def sign_index(number: int) -> int:
    """Which of a branch's three targets this number takes."""
    if number < 0:
        return 0
    return 1 if number == 0 else 2


def separates(test: int, taken: int, falling: int) -> bool:
    """Whether a jump on `test` is taken for all of one set of signs and none of the other."""
    return not taken & ~test and not falling & test
