"""`Divide` as LLVM IR. One word by another gives the plain quotient and the remainder's word."""

from scmvm.machines.model import divide as divide_integers
from scmvm.native.arithmetic import checked
from scmvm.native.bounds import ANY_WORD, Bounds
from scmvm.native.builder import Word
from scmvm.native.path import Path
from scmvm.native.region import Division
from scmvm.native.words import fits_word

_NATURAL = Bounds(0, ANY_WORD.high)
_POSITIVE = Bounds(1, ANY_WORD.high)


def divide(path: Path, a: Word, b: Word, guess: Division) -> tuple[Word, Word]:
    if b.symbol is not None and guess.divisor is not None:
        path.require(b, Bounds(guess.divisor, guess.divisor))
        b = Word(None, guess.divisor)
    if a.symbol is None and b.symbol is None:
        quotient, remainder = divide_integers(a.offset, b.offset)
        if fits_word(2 * quotient):
            return Word(None, 2 * quotient), Word(None, remainder)
    if b == Word(None, 0):
        return b, b
    by_positive_constant = b.symbol is None and b.offset > 0
    if by_positive_constant and b.offset.bit_count() == 1:
        return _by_power_of_two(path, a, b.offset)
    if guess.is_natural:
        path.require(a, _NATURAL)
    if by_positive_constant:
        return _by_constant(path, a, b.offset)
    if guess.is_natural:
        path.require(b, _POSITIVE)
        return _of_naturals(path, a, b)
    return _of_any_signs(path, a, b)


def _by_power_of_two(path: Path, a: Word, divisor: int) -> tuple[Word, Word]:
    builder = path.builder
    if builder.is_plain(a):
        dividend, unit, write_remainder = path.integer(a), divisor // 2, builder.plain
    else:
        dividend, unit, write_remainder = builder.operand(a), divisor, builder.value
    quotient = builder.plain(f"ashr i64 {dividend}, {unit.bit_length() - 1}")
    remainder = write_remainder(f"and i64 {dividend}, {unit - 1}")
    return _with_bounds(path, a, divisor, quotient, remainder)


def _by_constant(path: Path, a: Word, divisor: int) -> tuple[Word, Word]:
    builder, value, dividend = path.builder, path.builder.value, path.builder.operand(a)
    if path.bounds(a).low >= 0:
        quotient = builder.plain(_by_reciprocal(path, dividend, divisor))
    else:  # below 0, a div d is ~(~a div d)
        sign = value(f"ashr i64 {dividend}, 63")
        natural = value(_by_reciprocal(path, value(f"xor i64 {dividend}, {sign}"), divisor))
        quotient = builder.plain(f"xor i64 {natural}, {sign}")
    taken = value(f"mul i64 {quotient}, {divisor}")
    return _with_bounds(path, a, divisor, quotient, value(f"sub i64 {dividend}, {taken}"))


def _by_reciprocal(path: Path, dividend: str, divisor: int) -> str:
    """Gives the last instruction. For a dividend of 63 bits, a reciprocal of 64 is exact enough."""
    value, shift = path.builder.value, 63 + divisor.bit_length()
    reciprocal = (1 << shift) // divisor + 1
    product = value(f"mul i128 {value(f'zext i64 {dividend} to i128')}, {reciprocal}")
    return f"trunc i128 {value(f'lshr i128 {product}, {shift}')} to i64"


def _with_bounds(
    path: Path, a: Word, divisor: int, quotient: str, remainder: str
) -> tuple[Word, Word]:
    quotient_bounds = path.bounds(a).divided(divisor).times(Bounds(2, 2))
    return path.bounded(quotient, quotient_bounds), path.bounded(remainder, Bounds(0, divisor - 2))


def _of_naturals(path: Path, a: Word, b: Word) -> tuple[Word, Word]:
    value = path.builder.value
    operands = f"{path.builder.operand(a)}, {path.builder.operand(b)}"
    quotient, remainder = path.builder.plain(f"udiv i64 {operands}"), value(f"urem i64 {operands}")
    return (
        path.bounded(quotient, Bounds(0, path.bounds(a).high)),
        path.bounded(remainder, Bounds(0, path.bounds(b).high)),
    )


def _of_any_signs(path: Path, a: Word, b: Word) -> tuple[Word, Word]:
    value = path.builder.value
    dividend, divisor = path.builder.operand(a), path.builder.operand(b)
    by_zero = value(f"icmp eq i64 {divisor}, 0")
    dividend = value(f"select i1 {by_zero}, i64 0, i64 {dividend}")
    divisor = value(f"select i1 {by_zero}, i64 2, i64 {divisor}")
    truncated = value(f"sdiv i64 {dividend}, {divisor}")
    rest = value(f"srem i64 {dividend}, {divisor}")
    opposite = value(f"icmp slt i64 {value(f'xor i64 {rest}, {divisor}')}, 0")
    inexact = value(f"icmp ne i64 {rest}, 0")
    # -1 if truncating has rounded up, else 0
    adjust = value(f"sext i1 {value(f'and i1 {opposite}, {inexact}')} to i64")
    plain = value(f"add i64 {truncated}, {adjust}")
    remainder = value(f"add i64 {rest}, {value(f'and i64 {divisor}, {adjust}')}")
    return checked(path, "add", plain, plain, ANY_WORD.plus(ANY_WORD)), Word(remainder)
