"""The machines' arithmetic on words, as LLVM IR that bails out when a result is not small."""

from scmvm.native.bounds import ANY_WORD, Bounds
from scmvm.native.builder import Word
from scmvm.native.path import Path
from scmvm.native.words import word_for

# One guard shows a word to be this far from overflow, and so serves a whole run of small steps.
_MARGIN = 1 << 30


def add(path: Path, a: Word, b: Word) -> Word:
    if a.symbol is None:
        a, b = b, a
    if a.symbol is None:
        return _constant(path, a.offset + b.offset)
    if b.symbol is None and abs(b.offset) <= _MARGIN:
        return _add_constant(path, a, b.offset)
    if ("add", a, b) not in path.results:
        total = _sum(path, "add", a, b, path.bounds(a).plus(path.bounds(b)))
        _note_sum(path, a, b, total)
    return path.results["add", a, b]


def subtract(path: Path, a: Word, b: Word) -> Word:
    if a.symbol == b.symbol:
        return _constant(path, a.offset - b.offset)
    if b.symbol is None and abs(b.offset) <= _MARGIN:
        return _add_constant(path, a, -b.offset)
    if ("sub", a, b) not in path.results:
        difference = _sum(path, "sub", a, b, path.bounds(a).minus(path.bounds(b)))
        _note_sum(path, b, difference, a)
    return path.results["sub", a, b]


def _note_sum(path: Path, a: Word, b: Word, total: Word) -> None:
    """Any two of the three now give the third, as in a swap by a difference."""
    path.results["add", a, b] = path.results["add", b, a] = total
    path.results["sub", total, a] = b
    path.results["sub", total, b] = a


def multiply(path: Path, a: Word, b: Word) -> Word:
    """A word times a plain integer is the product's word."""
    builder = path.builder
    if a.symbol is None:
        a, b = b, a
    if a.symbol is None:
        return _constant(path, a.offset * b.offset // 2)
    bounds = path.bounds(a).times(path.bounds(b).divided(2))
    if a == b:
        bounds = Bounds(0, bounds.high)
    if bounds.fit and builder.is_plain(a) and (builder.is_plain(b) or b.symbol is None):
        return _on_integers(path, "mul", a, b, bounds)
    if b.symbol is not None and (builder.is_plain(a) or a in path.halves):
        a, b = b, a
    product = checked(path, "mul", builder.operand(a), path.integer(b), bounds)
    if b == Word(None, word_for(2)):
        path.halves[product] = builder.operand(a)
    return product


def _sum(path: Path, name: str, a: Word, b: Word, bounds: Bounds) -> Word:
    builder = path.builder
    if bounds.fit and (builder.is_plain(a) or builder.is_plain(b)):
        return _on_integers(path, name, a, b, bounds)
    return checked(path, name, builder.operand(a), builder.operand(b), bounds)


def _on_integers(path: Path, name: str, a: Word, b: Word, bounds: Bounds) -> Word:
    """For a result that is sure to be small. So a chain from a quotient needs no shifts."""
    operands = f"{path.integer(a)}, {path.integer(b)}"
    return path.bounded(path.builder.plain(f"{name} nsw i64 {operands}"), bounds)


def checked(path: Path, name: str, left: str, right: str, bounds: Bounds) -> Word:
    """LLVM's instruction of this name. The bounds are those of the true result."""
    value = path.builder.value
    if bounds.fit:
        return path.bounded(value(f"{name} nsw i64 {left}, {right}"), bounds)
    pair = value(f"call {{i64, i1}} @llvm.s{name}.with.overflow.i64(i64 {left}, i64 {right})")
    result = value(f"extractvalue {{i64, i1}} {pair}, 0")
    path.bail_out_if(value(f"extractvalue {{i64, i1}} {pair}, 1"))
    return path.bounded(result, bounds)


def _add_constant(path: Path, a: Word, constant: int) -> Word:
    """It costs no instruction until the sum is used."""
    if not path.bounds(a).shifted(constant).fit:
        if constant > 0:
            path.require(a, Bounds(ANY_WORD.low, ANY_WORD.high - _MARGIN))
        else:
            path.require(a, Bounds(ANY_WORD.low + _MARGIN, ANY_WORD.high))
    return Word(a.symbol, a.offset + constant)


def _constant(path: Path, word: int) -> Word:
    if Bounds(word, word).fit:
        return Word(None, word)
    path.bail_out()
    return Word(None)
