"""One path through translated code, and what is known about the cells along it.

Stores wait until a checkpoint, and those to fixed cells until the code is left. A failed guard
therefore has nothing to undo: it goes to the last checkpoint's exit, which makes the stores that
were waiting then, and tells the interpreter to go on from there.
"""

from collections.abc import Callable, Container, Mapping
from copy import copy
from typing import NamedTuple

from scmvm.native.builder import ALWAYS, NEVER, Builder, Word
from scmvm.native.packed import PADDING
from scmvm.native.region import Region
from scmvm.native.words import UNSET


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

    def fork(self, block: str) -> "Path":
        other = copy(self)
        other.block = block
        other.known, other.waiting = dict(self.known), dict(self.waiting)
        other.checked, other.maybe_odd = dict(self.checked), set(self.maybe_odd)
        return other

    def bail_out_if(self, condition: str) -> None:
        onward = self.builder.new_block()
        self.builder.branch(condition, self.exit(), onward, (NEVER, ALWAYS))
        self.builder.block = onward

    def indexed(self, symbol: str, offset: int, slack: int) -> Address:
        """An address that is checked to lie between the floor and the end of the words.

        The same check covers `slack` cells below it, and some above.
        """
        covered = self.checked.get(symbol, ())
        if not any(offset in offsets for offsets in covered):
            first = offset - min(slack, PADDING // 2)
            above = self.builder.value(f"add i64 {symbol}, {2 * (first - self.region.floor)}")
            self.bail_out_if(self.builder.value(f"icmp uge i64 {above}, %span"))
            self.checked[symbol] = (*covered, range(first, first + PADDING))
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

    def small(self, word: Word) -> Word:
        if word.symbol in self.maybe_odd:
            self.bail_out_if(self.builder.value(f"trunc i64 {word.symbol} to i1"))
            self.maybe_odd.remove(word.symbol)
        return word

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
        symbol = address.symbol and self.builder.value(f"ashr i64 {address.symbol}, 1")
        return self.builder.operand(Word(symbol, address.offset))

    def fuel_left(self) -> Word:
        return Word(self.fuel, -len(self.trail))

    def is_constant(self, address: Address) -> bool:
        return address.symbol is None and address.offset in self.region.constants

    def is_fixed(self, address: Address) -> bool:
        return address.symbol is None and address.offset < self.region.floor

    def _pointer(self, address: Address) -> str:
        start = "%words"
        if address.symbol:  # a word is twice a cell's number, and a cell is two i32s
            start = self.builder.value(f"getelementptr i32, ptr %words, i64 {address.symbol}")
        return self.builder.value(f"getelementptr i64, ptr {start}, i64 {address.offset}")

    def _may_overlap(self, one: Address, other: Address) -> bool:
        """Whether addresses with different symbols may be one cell."""
        return one.symbol != other.symbol and not (self.is_fixed(one) or self.is_fixed(other))
