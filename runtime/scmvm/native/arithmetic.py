"""The machines' arithmetic on words, as LLVM IR that bails out when a result is not small."""

from scmvm.machines.model import divide as divide_integers
from scmvm.native.builder import Word
from scmvm.native.microcode import Op
from scmvm.native.path import Path
from scmvm.native.words import fits_word

# A word that has served as an address cannot overflow when this little is added.
_SAFE_OFFSET = 1 << 32


def operate(path: Path, op: Op, a: Word, b: Word) -> tuple[Word, ...]:
    """The new words of the instruction's first operand, and for a division of its second."""
    if op in (Op.PUT, Op.MOV):
        return (b,)
    if op == Op.DIV:
        return divide(path, a, b)
    return ((subtract if op == Op.SUB else multiply if op == Op.MUL else add)(path, a, b),)


def add(path: Path, a: Word, b: Word) -> Word:
    if a.symbol is None:
        a, b = b, a
    if b.symbol is None:
        return _add_constant(path, a, b.offset)
    return _checked(path, "add", a, b)


def subtract(path: Path, a: Word, b: Word) -> Word:
    if a.symbol == b.symbol and fits_word(a.offset - b.offset):
        return Word(None, a.offset - b.offset)
    if b.symbol is None and fits_word(-b.offset):
        return _add_constant(path, a, -b.offset)
    return _checked(path, "sub", a, b)


def multiply(path: Path, a: Word, b: Word) -> Word:
    if a.symbol is None:
        a, b = b, a
    if b.symbol is not None:
        return _checked(path, "mul", a, _op(path, "ashr", b, 1))
    factor = b.offset // 2
    if a.symbol is None and fits_word(a.offset * factor):
        return Word(None, a.offset * factor)
    return _checked(path, "mul", a, Word(None, factor))


def divide(path: Path, a: Word, b: Word) -> tuple[Word, Word]:
    """Dividing one word by another gives the plain quotient and the remainder's word."""
    if b.symbol is None:
        if b.offset == 0:
            return b, b
        if a.symbol is None:
            quotient, remainder = divide_integers(a.offset, b.offset)
            if fits_word(2 * quotient):
                return Word(None, 2 * quotient), Word(None, remainder)
        if b.offset > 0:
            return _divide_by_positive(path, a, b.offset)
    value = path.builder.value
    dividend, divisor = path.builder.operand(a), path.builder.operand(b)
    by_zero = value(f"icmp eq i64 {divisor}, 0")
    dividend = value(f"select i1 {by_zero}, i64 0, i64 {dividend}")
    divisor = value(f"select i1 {by_zero}, i64 2, i64 {divisor}")
    truncated = value(f"sdiv i64 {dividend}, {divisor}")
    rest = value(f"srem i64 {dividend}, {divisor}")
    opposite = value(f"icmp slt i64 {value(f'xor i64 {rest}, {divisor}')}, 0")
    inexact = value(f"icmp ne i64 {rest}, 0")
    adjust = value(f"sext i1 {value(f'and i1 {opposite}, {inexact}')} to i64")
    floored, floored_rest = _round_down(path, truncated, rest, divisor, adjust)
    return _checked(path, "add", floored, floored), floored_rest


def _divide_by_positive(path: Path, a: Word, divisor: int) -> tuple[Word, Word]:
    if divisor.bit_count() == 1:
        shifted = _op(path, "ashr", a, divisor.bit_length() - 2)
        return _op(path, "and", shifted, -2), _op(path, "and", a, divisor - 1)
    value, dividend = path.builder.value, path.builder.operand(a)
    truncated = value(f"sdiv i64 {dividend}, {divisor}")
    rest = value(f"sub i64 {dividend}, {value(f'mul i64 {truncated}, {divisor}')}")
    floored, remainder = _round_down(
        path, truncated, rest, str(divisor), value(f"ashr i64 {rest}, 63")
    )
    return _op(path, "shl", floored, 1), remainder


def _round_down(
    path: Path, truncated: str, rest: str, divisor: str, adjust: str
) -> tuple[Word, Word]:
    """`adjust` is -1 if truncating rounded up, else 0."""
    value = path.builder.value
    correction = value(f"and i64 {divisor}, {adjust}")
    return Word(value(f"add i64 {truncated}, {adjust}")), Word(
        value(f"add i64 {rest}, {correction}")
    )


def _add_constant(path: Path, a: Word, constant: int) -> Word:
    total = a.offset + constant
    if a.symbol is None and fits_word(total):
        return Word(None, total)
    if constant == 0 or (a.symbol in path.checked and abs(total) < _SAFE_OFFSET):
        return Word(a.symbol, total)
    return _checked(path, "add", a, Word(None, constant))


def _op(path: Path, name: str, a: Word, constant: int) -> Word:
    return Word(path.builder.value(f"{name} i64 {path.builder.operand(a)}, {constant}"))


def _checked(path: Path, name: str, a: Word, b: Word) -> Word:
    value, operand = path.builder.value, path.builder.operand
    arguments = f"i64 {operand(a)}, i64 {operand(b)}"
    pair = value(f"call {{i64, i1}} @llvm.s{name}.with.overflow.i64({arguments})")
    result = value(f"extractvalue {{i64, i1}} {pair}, 0")
    path.bail_out_if(value(f"extractvalue {{i64, i1}} {pair}, 1"))
    return Word(result)
