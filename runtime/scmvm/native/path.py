"""One path through translated code, and what is known about the cells along it.

Stores wait until a checkpoint, and those to fixed cells until the code is left. A failed guard
therefore has nothing to undo: it goes to the last checkpoint's exit, which makes the stores that
were waiting then, and tells the interpreter to go on from there.
"""

from collections.abc import Callable, Container, Mapping
from copy import copy
from typing import NamedTuple

from scmvm.native.bounds import ANY_WORD, Bounds
from scmvm.native.builder import ALWAYS, NEVER, Builder, Word
from scmvm.native.packed import PADDING
from scmvm.native.region import Region
from scmvm.native.words import UNSET

_MOST_REACH = 1 << 58  # no array can be so long


class Address(NamedTuple):
    """The cell `offset` past the one whose number is in the word `symbol`, or past dl.0."""

    symbol: str | None
    offset: int


class Path:
    def __init__(self, builder: Builder, region: Region, fuel: str) -> None:
        self.builder = builder
        self.region = region
        self.block = builder.block
        self.head: int | None = None  # where it started
        self.fuel = fuel
        self.trail: tuple[int, ...] = ()  # the steps made since `fuel` was current
        self.exit: Callable[[], str] = str  # gives the block that leaves at the last checkpoint
        self.known: dict[Address, Word] = {}
        self.waiting: dict[Address, Word] = {}  # stores, in order
        self.maybe_odd: set[str | None] = set()  # symbols that no guard has shown to be small
        # For a symbol used as a base: offsets that are known to give cells within bounds.
        self.checked: dict[str, tuple[range, ...]] = {}
        self.results: dict[tuple[str, Word, Word], Word] = {}  # of arithmetic.py's operations
        self.halves: dict[Word, str] = {}  # the plain integers of some words
        self._bounds: dict[str, Bounds] = {}  # of symbols

    def fork(self, block: str) -> "Path":
        other = copy(self)
        other.block = block
        other.known = dict(self.known)
        other.waiting = dict(self.waiting)
        other.maybe_odd = set(self.maybe_odd)
        other.checked = dict(self.checked)
        other.results = dict(self.results)
        other.halves = dict(self.halves)
        other._bounds = dict(self._bounds)
        return other

    def bail_out_if(self, condition: str, exit_weight: int = NEVER) -> None:
        onward = self.builder.new_block()
        self.builder.branch(condition, self.exit(), onward, (exit_weight, ALWAYS))
        self.builder.block = onward

    def bail_out(self) -> None:
        """The code that follows is written as usual, and never runs."""
        self.bail_out_if("true")

    def bounds(self, word: Word) -> Bounds:
        if word.symbol is None:
            return Bounds(word.offset, word.offset)
        return self._bounds.get(word.symbol, ANY_WORD).shifted(word.offset)

    def bounded(self, symbol: str, bounds: Bounds) -> Word:
        self.learn(Word(symbol), bounds)
        return Word(symbol)

    def learn(self, word: Word, bounds: Bounds) -> None:
        """Notes that the word lies within these bounds from here on."""
        narrower = self.bounds(word).within(bounds)
        if word.symbol is not None and not narrower.is_empty:  # else this code never runs
            self._bounds[word.symbol] = narrower.shifted(-word.offset)

    def require(self, word: Word, bounds: Bounds) -> None:
        """Bails out unless the word lies within these bounds."""
        known = self.bounds(word)
        wanted = known.within(bounds)
        if wanted.is_empty:
            self.bail_out()
        elif wanted.low == wanted.high != known.low:
            self.bail_out_if(self.compare("ne", word, wanted.low))
        else:
            if wanted.low > known.low:
                self.bail_out_if(self.compare("slt", word, wanted.low))
            if wanted.high < known.high:
                self.bail_out_if(self.compare("sgt", word, wanted.high))
        self.learn(word, wanted)

    def compare(self, relation: str, word: Word, constant: int) -> str:
        """The constant must lie within the word's bounds."""
        value, constant = word.symbol, constant - word.offset
        if self.builder.is_plain(word) and constant % 2 == 0:
            constant //= 2
        else:
            value = self.builder.operand(Word(word.symbol))
        return self.builder.value(f"icmp {relation} i64 {value}, {constant}")

    def integer(self, word: Word) -> str:
        """Half of a small word."""
        if word.symbol is None:
            return str(word.offset // 2)
        if self.builder.is_plain(word):
            return self.builder.plus(word.symbol, word.offset // 2)
        if word not in self.halves:
            self.halves[word] = self.builder.value(f"ashr i64 {self.builder.operand(word)}, 1")
        return self.halves[word]

    def indexed(self, symbol: str, offset: int, slack: int) -> Address:
        """An address that is checked to lie between the floor and the end of the words.

        The same check covers `slack` cells below it, and some above.
        """
        covered = self.checked.get(symbol, ())
        if not any(offset in offsets for offsets in covered):
            first = offset - min(slack, PADDING // 2)
            above = self.builder.operand(Word(symbol, 2 * (first - self.region.floor)))
            self.bail_out_if(self.builder.value(f"icmp uge i64 {above}, %span"))
            self.checked[symbol] = (*covered, range(first, first + PADDING))
            self.learn(Word(symbol), Bounds(2 * (self.region.floor - first), 2 * _MOST_REACH))
        return Address(symbol, offset)

    def is_stale(self, address: Address) -> bool:
        """Whether loading it from memory could miss a waiting store."""
        return address not in self.known and any(
            self._may_overlap(address, other) for other in self.waiting
        )

    def word(self, address: Address, may_be_unset: bool = False) -> Word:
        """The cell's word, of any kind; if so asked, 0 for unset. The address must not be stale."""
        if self.is_constant(address):
            word = self.region.constants[address.offset]
            return Word(None, 0 if word == UNSET else word)
        value = self.builder.value
        if address not in self.known:
            self.known[address] = self.of_any_kind(value(f"load i64, ptr {self._pointer(address)}"))
        symbol = self.known[address].symbol
        if may_be_unset and symbol in self.maybe_odd:
            unset = value(f"icmp eq i64 {symbol}, {UNSET}")
            return self.of_any_kind(value(f"select i1 {unset}, i64 0, i64 {symbol}"))
        return self.known[address]

    def of_any_kind(self, symbol: str) -> Word:
        self.maybe_odd.add(symbol)
        return Word(symbol)

    def require_small(self, *words: Word, exit_weight: int = NEVER) -> None:
        doubtful = dict.fromkeys(word.symbol for word in words if word.symbol in self.maybe_odd)
        if not doubtful:
            return
        bits, *others = doubtful
        for symbol in others:
            bits = self.builder.value(f"or i64 {bits}, {symbol}")
        self.bail_out_if(self.builder.value(f"trunc i64 {bits} to i1"), exit_weight)
        self.maybe_odd.difference_update(doubtful)

    def require_short(self, word: Word, size: Bounds) -> None:
        """One guard shows that the word is small, and within one of the SHORT_SIZES."""
        builder, value = self.builder, self.builder.value
        lifted, most = Word(word.symbol, word.offset - size.low), size.high - size.low
        if word.symbol in self.maybe_odd:
            stray_bits = value(f"and i64 {builder.operand(lifted)}, {~most}")
            self.bail_out_if(value(f"icmp ne i64 {stray_bits}, 0"))
            self.maybe_odd.remove(word.symbol)
        elif builder.is_plain(word):
            self.bail_out_if(value(f"icmp ugt i64 {self.integer(lifted)}, {most // 2}"))
        else:
            self.bail_out_if(value(f"icmp ugt i64 {builder.operand(lifted)}, {most}"))
        self.learn(word, size)

    def write(self, address: Address, word: Word) -> None:
        if self.is_constant(address):
            constant = self.region.constants[address.offset]
            if word != Word(None, constant):
                new = self.builder.operand(word)
                self.bail_out_if(self.builder.value(f"icmp ne i64 {new}, {constant}"))
            return
        if not self.is_fixed(address):
            for other in [other for other in self.known if self._may_overlap(address, other)]:
                del self.known[other]
        self.known[address] = word
        self.waiting.pop(address, None)
        self.waiting[address] = word

    def flush(self, but: Container[Address] = ()) -> None:
        """Makes the waiting stores. The old checkpoint must not be used after this."""
        self.store({address: word for address, word in self.waiting.items() if address not in but})
        self.waiting = {address: word for address, word in self.waiting.items() if address in but}

    def store(self, words: Mapping[Address, Word]) -> None:
        for address, word in words.items():
            value = self.builder.operand(word)
            self.builder.emit(f"store i64 {value}, ptr {self._pointer(address)}")

    def cell_number(self, address: Address) -> str:
        if address.symbol is None:
            return str(address.offset)
        return self.builder.plus(self.integer(Word(address.symbol)), address.offset)

    def fuel_left(self) -> Word:
        return Word(self.fuel, -len(self.trail))

    def is_constant(self, address: Address) -> bool:
        return address.symbol is None and address.offset in self.region.constants

    def is_fixed(self, address: Address) -> bool:
        return address.symbol is None and address.offset < self.region.floor

    def _pointer(self, address: Address) -> str:
        """A word is twice a cell's number, and a cell is two i32s."""
        indices = f"i64 {self.builder.operand(Word(address.symbol))}, i64 {2 * address.offset}"
        return self.builder.value(f"getelementptr [1 x i32], ptr %words, {indices}")

    def _may_overlap(self, one: Address, other: Address) -> bool:
        """Whether addresses with different symbols may be one cell."""
        return one.symbol != other.symbol and not (self.is_fixed(one) or self.is_fixed(other))
