"""Decimal numerals of any length.

CPython refuses to convert more than a few thousand digits, and lifting that limit would change
the whole interpreter. Long numbers go through gmpy2 where it is installed, else in pieces.
"""

from typing import Any

# The lowest value that the interpreter's digit limit can be given is 640.
_SHORT_DIGITS = 600
_SHORT_BITS = 1990
# Below this, working in pieces is quicker than importing gmpy2.
_LONG_DIGITS = 20_000


def parse_integer(digits: str) -> int:
    """The value of ASCII digits, perhaps signed and grouped with `_`; else ValueError."""
    body = digits[1:] if digits.startswith(("+", "-")) else digits
    if not body.startswith("_"):
        body = body.replace("_", "")
    if not (body.isascii() and body.isdigit()):
        raise ValueError(f"not a whole number: {digits[:40]!r}")
    if len(body) <= _SHORT_DIGITS:
        value = int(body)
    elif len(body) > _LONG_DIGITS and (gmpy2 := _gmpy2()):
        value = int(gmpy2.mpz(body))
    else:
        value = _parse_in_halves(body)
    return -value if digits.startswith("-") else value


def format_integer(n: int) -> str:
    if n.bit_length() <= _SHORT_BITS:
        return str(n)
    if digit_bound(n) > _LONG_DIGITS and (gmpy2 := _gmpy2()):
        return str(gmpy2.mpz(n).digits())
    return ("-" if n < 0 else "") + _format_in_halves(abs(n), digit_bound(n)).lstrip("0")


def abbreviate_integer(n: int) -> str:
    """The number for use in a message: a long one loses its middle."""
    text = format_integer(n)
    if len(text) <= 40:
        return text
    return f"{text[:12]}...{text[-12:]} ({len(text.lstrip('-')):,} digits)"


def digit_bound(n: int) -> int:
    """At least the number of n's decimal digits, and close to it."""
    return n.bit_length() * 30103 // 100_000 + 1  # log10(2) is just under 0.30103


def fast_integer(n: int) -> Any:
    """The number as gmpy2's type, if it is so long that CPython would multiply it slowly."""
    if type(n) is int and digit_bound(n) > _LONG_DIGITS and (gmpy2 := _gmpy2()):
        return gmpy2.mpz(n)
    return n


def _parse_in_halves(digits: str) -> int:
    if len(digits) <= _SHORT_DIGITS:
        return int(digits)
    low = len(digits) // 2
    scale: int = 10**low
    return _parse_in_halves(digits[:-low]) * scale + _parse_in_halves(digits[-low:])


def _format_in_halves(n: int, width: int) -> str:
    if width <= _SHORT_DIGITS:
        return str(n).zfill(width)
    low = width // 2
    upper, lower = divmod(n, 10**low)
    return _format_in_halves(upper, width - low) + _format_in_halves(lower, low)


def _gmpy2() -> Any:
    try:
        import gmpy2
    except ImportError:
        return None
    return gmpy2
