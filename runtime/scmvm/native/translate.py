"""Translates a region to an LLVM function.

From each head the code is a tree of paths, and each path ends at a head or bails out. The
function takes the memory, the fuel and an entry; it stores the IC where it stopped and returns
the fuel that is left.
"""

from itertools import compress
from typing import NamedTuple

from scmvm.native.builder import Builder, Word
from scmvm.native.exits import Exits
from scmvm.native.layout import Row
from scmvm.native.packed import PackedMemory
from scmvm.native.path import Address, Path
from scmvm.native.region import Region
from scmvm.native.steps import Steps, Unfinished
from scmvm.native.table import Table

FUNCTION = "region"
_SIGNATURE = f"i64 @{FUNCTION}(ptr %words, i64 %reach, i64 %fuel, i64 %entry, ptr %control)"

# A short loop is unrolled, so that its rounds share stores, loads and checks.
_MOST_ROUNDS = 4
_MOST_UNROLLED_STEPS = 24
# For the same reason, a hot path gets its own copy of a short tail that it shares with others.
_SHORT_TAIL = 10
_MOST_COPIED_STEPS = 80  # in a region
_HOT = 300  # a position that makes one of so many steps of its region


class Translated(NamedTuple):
    ir: str
    trails: list[tuple[int, ...]]  # when counting, the positions that each counter stands for


def translate(region: Region, table: Table, memory: PackedMemory, counting: bool) -> Translated:
    return _Translator(region, table, memory, counting).function()


class _Translator:
    def __init__(self, region: Region, table: Table, memory: PackedMemory, counting: bool) -> None:
        self._region, self._table = region, table
        self._builder = Builder(_SIGNATURE)
        self._exits = Exits(self._builder, counting)
        self._steps = Steps(self._builder, self._exits, region, table, memory)
        self._head_blocks: dict[int, str] = {}
        self._extra_rounds: dict[int, int] = {}  # by head, how many may still be unrolled
        self._copied_steps = 0
        self._profiled_steps = 1 + sum(table[position, Row.COUNT] for position in region.positions)

    def function(self) -> Translated:
        # Fuel is checked only at entries, and no path between two is longer than this.
        reserve = len(self._region.positions) + _MOST_UNROLLED_STEPS
        self._enter(self._builder.value(f"sub i64 %fuel, {reserve}"))
        while self._steps.unfinished:
            self._follow(*self._steps.unfinished.pop())
        return Translated(self._exits.finish(reserve), self._exits.trails)

    def _enter(self, fuel: str) -> None:
        builder, region = self._builder, self._region
        builder.emit(f"%span = shl i64 {builder.value(f'sub i64 %reach, {region.floor}')}, 1")
        path = Path(builder, region, fuel)
        self._exits.set_exit(path, "%entry")
        differences = "0"
        for cell, word in region.constants.items():
            pointer = builder.value(f"getelementptr i64, ptr %words, i64 {cell}")
            found = builder.value(f"load i64, ptr {pointer}")
            difference = builder.value(f"xor i64 {found}, {word}")
            differences = builder.value(f"or i64 {differences}, {difference}")
        path.bail_out_if(builder.value(f"icmp ne i64 {differences}, 0"))
        targets = {
            entry: (entry, self._steps.split(path, entry)) for entry in sorted(region.entries)
        }
        self._steps.switch(path, "%entry", targets)

    def _follow(self, path: Path, position: int, last: int | None) -> None:
        builder, region = self._builder, self._region
        builder.block = path.block
        if last is not None:
            self._steps.arrive(path, last, position)
        starts_here = position == path.head and not path.trail
        if starts_here and position in region.entries:
            path.bail_out_if(builder.value(f"icmp slt i64 {path.fuel}, 0"))
        while starts_here or position not in region.heads or self._goes_through(path, position):
            starts_here = False
            if position not in region.positions:
                builder.jump(path.exit())
                return
            onward = self._steps.write(path, position)
            if onward is None:
                return
            position = onward
        self._go_to_head(path, position)

    def _go_to_head(self, path: Path, position: int) -> None:
        builder, carried = self._builder, self._region.heads[position]
        words = [path.word(Address(None, each.cell)) for each in carried]
        path.require_small(*compress(words, (each.is_small for each in carried)))
        path.flush(but=[Address(None, each.cell) for each in carried if each.is_unstored])
        self._exits.count(path.trail)
        builder.jump(self._head(position), *map(builder.operand, (path.fuel_left(), *words)))

    def _goes_through(self, path: Path, head: int) -> bool:
        """Whether the path is to go on with a copy of the code at this head."""
        if head in self._region.entries:
            return self._unrolls(path, head)
        return self._copies_tail(path, head)

    def _copies_tail(self, path: Path, head: int) -> bool:
        region = self._region
        if _HOT * self._table[path.trail[-1], Row.COUNT] < self._profiled_steps:
            return False
        tail = [head]
        for position in tail:
            tail += [target for target in region.successors[position] if target not in region.heads]
        if len(tail) > _SHORT_TAIL or self._copied_steps > _MOST_COPIED_STEPS:
            return False
        self._copied_steps += len(tail)
        return True

    def _unrolls(self, path: Path, head: int) -> bool:
        steps = len(path.trail)
        if head != path.head or steps > _MOST_UNROLLED_STEPS:
            return False
        if head not in self._extra_rounds:
            self._extra_rounds[head] = self._rounds_worth_having(path, head) - 1
        self._extra_rounds[head] -= 1
        return self._extra_rounds[head] >= 0

    def _rounds_worth_having(self, one_round: Path, head: int) -> int:
        """More, the greater the loop's share of the region's steps."""
        if not self._region.mixed.isdisjoint(one_round.trail):
            return 1
        share = self._table[head, Row.COUNT] * len(one_round.trail) / self._profiled_steps
        return min(1 + int(_MOST_ROUNDS * share), _MOST_ROUNDS)

    def _head(self, position: int) -> str:
        if position not in self._head_blocks:
            builder = self._builder
            block = self._head_blocks[position] = builder.new_block()
            path = Path(builder, self._region, builder.new_phi(block)).fork(block)
            path.head = position
            for cell, is_small, is_unstored in self._region.heads[position]:
                phi, address = builder.new_phi(block), Address(None, cell)
                path.known[address] = Word(phi) if is_small else path.of_any_kind(phi)
                if is_unstored:
                    path.waiting[address] = path.known[address]
            self._exits.set_exit(path, position)
            self._steps.unfinished.append(Unfinished(path, position))
        return self._head_blocks[position]
