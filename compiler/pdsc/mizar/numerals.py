"""Integers as Mizar terms."""

from pdsc.mizar.limits import LARGEST_NUMERAL, MOST_DIGITS, ExportError
from scmvm.numerals import abbreviate_integer

_LIMB = 10**9
_TOO_LARGE = 10**MOST_DIGITS


def check_size(n: int) -> None:
    if abs(n) >= _TOO_LARGE:
        raise ExportError(
            f"the number {abbreviate_integer(n)} is too long for an article: "
            f"the limit is {MOST_DIGITS:,} digits"
        )


def number(n: int) -> str:
    """A numeral, or a bracketed term for what no numeral can say."""
    if n < 0:
        return f"(-{number(-n)})"
    check_size(n)
    limbs = []
    while n > LARGEST_NUMERAL:
        n, limb = divmod(n, _LIMB)
        limbs.append(f"*{_LIMB}+{limb})")
    return "(" * len(limbs) + str(n) + "".join(reversed(limbs))
