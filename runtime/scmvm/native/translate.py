"""Translates a region to an LLVM function.

From each head the code is a tree of paths, and each path ends at a head or bails out. The
function takes the memory, the fuel and an entry; it stores the IC where it stopped and returns
the fuel that is left.
"""

from functools import cache
from itertools import compress
from typing import NamedTuple

from scmvm.machines.scmpds import saved_form
from scmvm.native.arithmetic import subtract
from scmvm.native.bounds import ANY_WORD, Bounds
from scmvm.native.builder import ALWAYS, NEVER, Builder, Word, pointer_to
from scmvm.native.interpreter import interpreter
from scmvm.native.layout import Control, Row
from scmvm.native.microcode import NEGATIVE, NO_BASE, POSITIVE, ZERO, Micro, Op
from scmvm.native.operations import operate, operate_on_any
from scmvm.native.packed import PackedMemory
from scmvm.native.path import Address, Path
from scmvm.native.region import Region
from scmvm.native.table import LOWEST, Table
from scmvm.native.words import UNSET, word_for

FUNCTION, COUNTERS = "region", "counters"
_SIGNATURE = f"i64 @{FUNCTION}(ptr %words, i64 %reach, i64 %fuel, i64 %entry, ptr %control)"

# More waiting stores than this would not stay in registers.
_MOST_WAITING, _MOST_KEPT = 10, 6
# A short loop is unrolled, so that its rounds share stores, loads and checks.
_MOST_EXTRA_ROUNDS, _MOST_UNROLLED_STEPS = 3, 24
_FEW_RESUMES = 3
_CALL_LENGTH = 2  # the saveIC and the goto

_SIGN_BOUNDS = {
    NEGATIVE: Bounds(ANY_WORD.low, -1),
    ZERO: Bounds(0, 0),
    POSITIVE: Bounds(1, ANY_WORD.high),
}
_COMPARISONS = {
    ZERO: "eq",
    POSITIVE: "sgt",
    NEGATIVE | POSITIVE: "ne",
    NEGATIVE | ZERO: "sle",
    ZERO | POSITIVE: "sge",
}


class Translated(NamedTuple):
    ir: str
    trails: list[tuple[int, ...]]  # when counting, the positions that each counter stands for


def translate(region: Region, table: Table, memory: PackedMemory, counting: bool) -> Translated:
    return _Translator(region, table, memory, counting).function()


class _Translator:
    def __init__(self, region: Region, table: Table, memory: PackedMemory, counting: bool) -> None:
        self._region, self._table, self._large = region, table, memory.large
        self._reach = memory.reach  # which never shrinks
        self._zero_filled = memory.junk_key is None
        self._counting = counting
        self._trails: list[tuple[int, ...]] = []
        self._builder = Builder(_SIGNATURE)
        self._leave = self._builder.new_block()
        self._head_blocks: dict[int, str] = {}
        self._extra_rounds: dict[int, int] = {}
        self._profiled_steps = 1 + sum(table[position, Row.COUNT] for position in region.positions)
        # Each with where it goes on, and the step that led there if that has yet to be followed.
        self._unfinished: list[tuple[Path, int, int | None]] = []

    def function(self) -> Translated:
        builder = self._builder
        ic, fuel = builder.new_phi(self._leave), builder.new_phi(self._leave)
        # Fuel is checked only at entries, and no path between two is longer than this.
        reserve = len(self._region.positions) + _MOST_UNROLLED_STEPS
        self._enter(builder.value(f"sub i64 %fuel, {reserve}"))
        while self._unfinished:
            self._follow(*self._unfinished.pop())
        builder.block = self._leave
        builder.emit(f"store i64 {ic}, ptr %control")
        builder.emit(f"ret i64 {builder.value(f'add i64 {fuel}, {reserve}')}")
        counters = f"@{COUNTERS} = global [{len(self._trails)} x i64] zeroinitializer\n"
        return Translated(builder.text(counters if self._trails else ""), self._trails)

    def _enter(self, fuel: str) -> None:
        builder, region = self._builder, self._region
        builder.emit(f"%span = shl i64 {builder.value(f'sub i64 %reach, {region.floor}')}, 1")
        path = Path(builder, region, fuel)
        self._set_exit(path, "%entry")
        differences = "0"
        for cell, word in region.constants.items():
            pointer = builder.value(f"getelementptr i64, ptr %words, i64 {cell}")
            found = builder.value(f"load i64, ptr {pointer}")
            difference = builder.value(f"xor i64 {found}, {word}")
            differences = builder.value(f"or i64 {differences}, {difference}")
        path.bail_out_if(builder.value(f"icmp ne i64 {differences}, 0"))
        targets = {entry: (entry, self._split(path, entry)) for entry in sorted(region.entries)}
        self._switch(path, "%entry", targets)

    def _checkpoint(self, path: Path, position: int, previous: int | None = None) -> None:
        path.flush(
            but=[address for address in path.waiting if path.is_fixed(address)][-_MOST_KEPT:]
        )
        self._set_exit(path, position, previous)

    def _set_exit(self, path: Path, ic: str | int, previous: int | None = None) -> None:
        """The block that leaves the function in the present state is written once it is needed."""
        builder, waiting, fuel, trail = (
            self._builder,
            dict(path.waiting),
            path.fuel_left(),
            path.trail,
        )

        def exit_block() -> str:
            current = builder.block
            builder.block = block = builder.new_block()
            path.store(waiting)
            self._count(trail)
            if previous is not None:
                field = builder.value(f"getelementptr i64, ptr %control, i64 {Control.PREVIOUS:d}")
                builder.emit(f"store i64 {previous}, ptr {field}")
            builder.jump(self._leave, str(ic), builder.operand(fuel))
            builder.block = current
            return block

        path.exit = cache(exit_block)

    def _count(self, trail: tuple[int, ...]) -> None:
        if self._counting and trail:
            value = self._builder.value
            counter = value(f"getelementptr i64, ptr @{COUNTERS}, i64 {len(self._trails)}")
            more = value(f"add i64 {value(f'load i64, ptr {counter}')}, 1")
            self._builder.emit(f"store i64 {more}, ptr {counter}")
            self._trails.append(trail)

    def _follow(self, path: Path, position: int, last: int | None) -> None:
        builder, region = self._builder, self._region
        builder.block = path.block
        if last is not None:
            self._arrive(path, last, position)
        starts_here = position == path.head and not path.trail
        if starts_here and position in region.entries:
            path.bail_out_if(builder.value(f"icmp slt i64 {path.fuel}, 0"))
        while starts_here or position not in region.heads or self._unrolls(path, position):
            starts_here = False
            if position not in region.positions:
                builder.jump(path.exit())
                return
            onward = self._instruction(path, position)
            if onward is None:
                return
            position = onward
        self._go_to_head(path, position)

    def _go_to_head(self, path: Path, position: int) -> None:
        builder, carried = self._builder, self._region.heads[position]
        words = [path.word(Address(None, each.cell)) for each in carried]
        path.require_small(*compress(words, (each.is_small for each in carried)))
        path.flush(but=[Address(None, each.cell) for each in carried if each.is_unstored])
        self._count(path.trail)
        builder.jump(self._head(position), *map(builder.operand, (path.fuel_left(), *words)))

    def _unrolls(self, path: Path, head: int) -> bool:
        steps = len(path.trail)
        if head != path.head or steps > _MOST_UNROLLED_STEPS:
            return False
        if head not in self._extra_rounds:  # by the loop's share of the region's steps
            share = self._table[head, Row.COUNT] * steps / self._profiled_steps
            is_plain = self._region.mixed.isdisjoint(path.trail)
            self._extra_rounds[head] = min(int(4 * share), _MOST_EXTRA_ROUNDS) if is_plain else 0
        self._extra_rounds[head] -= 1
        return self._extra_rounds[head] >= 0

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
            self._set_exit(path, position)
            self._unfinished.append((path, position, None))
        return self._head_blocks[position]

    def _instruction(self, path: Path, position: int) -> int | None:
        """Gives the next position, or None if the path has split or ended."""
        micro = self._table.code[position]
        if len(path.waiting) > _MOST_WAITING:
            self._checkpoint(path, position)
        cells = [self._locate(path, position, index) for index in range(len(micro.operands))]
        words = [Word(None)] * len(cells)
        for index in micro.reads:
            words[index] = self._read(path, position, cells[index])
        if micro.op == Op.RET and len(self._region.successors[position]) > _FEW_RESUMES:
            self._checkpoint(path, position)  # rather than the same stores in every case
        path.trail += (position,)
        if micro.op == Op.GO:
            return self._arrive(path, position, micro.target)
        if micro.op == Op.JUMP:
            return self._jump(path, position, micro, words[0])
        if micro.op == Op.RET:
            self._return(path, position, micro, *words)
            return None
        if micro.op in (Op.PUT, Op.INC):
            cells.append(Address(None, self._table.constant_cells.get(micro.n, 0)))
            words.append(Word(None, word_for(micro.n)))
        self._compute(path, position, cells, words)
        return self._arrive(path, position, position + 1)

    def _compute(self, path: Path, position: int, cells: list[Address], words: list[Word]) -> None:
        micro = self._table.code[position]
        written = [cells[index] for index in micro.writes]
        is_mixed = position in self._region.mixed and not any(map(path.is_constant, written))
        if is_mixed:
            results = operate_on_any(path, position, micro, cells, words, self._large)
        else:
            if words[1].offset & 1:  # a large constant
                path.bail_out()
                words[1] = Word(None)
            path.require_small(*words)
            results = operate(path, position, micro.op, *words)
        for cell, word in zip(written, results, strict=True):
            path.write(cell, word)
        if is_mixed:
            self._checkpoint(path, position + 1, position)

    def _arrive(self, path: Path, last: int, position: int, base: Word | None = None) -> int:
        """Tells the debugger's stack of calls, if the last step may have changed it."""
        if self._table[last, Row.FOLLOW]:
            builder, follow = self._builder, pointer_to(interpreter().code.address("follow"))
            word = builder.operand(base) if base else 0
            arguments = f"ptr %control, i64 {last}, i64 {position}, i64 {word}"
            has_room = builder.value(f"call zeroext i1 {follow}({arguments})")
            self._checkpoint(path, position, last)
            path.bail_out_if(builder.value(f"xor i1 {has_room}, true"))
        return position

    def _locate(self, path: Path, position: int, index: int) -> Address:
        base, offset = self._table.code[position].operands[index]
        word = Word(None) if base == NO_BASE else self._read(path, position, self._cell(path, base))
        path.require_small(word)
        offset += word.offset // 2
        if word.symbol is None:
            return self._cell(path, abs(offset))
        slack = self._table[position, LOWEST[index]] - self._region.floor
        return path.indexed(word.symbol, offset, max(slack, 0))

    def _cell(self, path: Path, cell: int) -> Address:
        if cell >= self._reach:
            path.bail_out()
            cell = 0  # for the code that follows, which never runs
        return Address(None, cell)

    def _read(self, path: Path, position: int, address: Address) -> Word:
        """Only for use before the instruction has any effect, as it may set a checkpoint."""
        if path.is_stale(address):
            self._checkpoint(path, position)
        may_be_unset = self._zero_filled and bool(self._table[position, Row.READ_UNSET])
        return path.word(address, may_be_unset)

    def _jump(self, path: Path, position: int, micro: Micro, word: Word) -> int | None:
        builder = self._builder
        if position not in self._region.mixed:
            path.require_small(word)
        elif word.symbol in path.maybe_odd:  # a large value's word has its sign
            path.bail_out_if(builder.value(f"icmp eq i64 {word.symbol}, {UNSET}"))
        possible = _signs_within(path.bounds(word))
        if not possible & ~micro.n:
            return self._arrive(path, position, micro.target, word)
        if not possible & micro.n or micro.target == position + 1:
            return self._arrive(path, position, position + 1)
        condition = path.compare(_COMPARISONS[micro.n], word, 0)
        count = max(self._table[position, Row.COUNT], 1)
        share = self._table[position, Row.TAKEN] * ALWAYS // count
        sides = [(micro.target, possible & micro.n), (position + 1, possible & ~micro.n)]
        if 2 * share > ALWAYS:
            sides.reverse()  # the side that is split last is followed first, and gets the unrolling
        blocks = {}
        for side, signs in sides:
            onward = path.fork(path.block)
            onward.learn(word, _bounds_of(signs))
            blocks[side] = self._split(onward, side)
        yes, no = blocks[micro.target], blocks[position + 1]
        builder.branch(condition, yes, no, (share + NEVER, ALWAYS - share + NEVER))
        return None

    def _return(self, path: Path, position: int, micro: Micro, link: Word, saved: Word) -> None:
        """An odd word in `saved` matches no resume point, so it needs no guard of its own."""
        builder = self._builder
        base = self._cell(path, micro.operands[0].base)
        edition = "1999" if micro.n else "mml"
        here, targets = builder.block, {}
        for resume in self._region.successors[position]:
            onward = path.fork(builder.new_block())
            targets[word_for(saved_form(resume - _CALL_LENGTH, edition))] = resume, onward.block
            builder.block = onward.block
            onward.write(base, self._guess_link(onward, link, onward.word(base), resume))
            builder.jump(self._split(onward, resume))
        builder.block = here
        self._switch(path, builder.operand(saved), targets)

    def _guess_link(self, path: Path, link: Word, frame: Word, resume: int) -> Word:
        """The link, if possible as a distance from the frame: then nothing waits for its load."""
        builder, drop = self._builder, self._region.drops[resume]
        if drop is None or frame.symbol is None or link.symbol in (None, frame.symbol):
            path.require_small(link)
            return link
        guess = subtract(path, frame, Word(None, drop))
        operands = f"{builder.operand(link)}, {builder.operand(guess)}"
        path.bail_out_if(builder.value(f"icmp ne i64 {operands}"))
        return guess

    def _switch(self, path: Path, value: str, targets: dict[int, tuple[int, str]]) -> None:
        """Goes to the position and the block that are listed for the value, or bails out."""
        counts = {
            position: self._table[position, Row.COUNT] + 1 for position, _ in targets.values()
        }
        total = sum(counts.values())
        cases = [
            (constant, block, counts[position] * ALWAYS // total + NEVER)
            for constant, (position, block) in targets.items()
        ]
        self._builder.switch(value, path.exit(), cases)

    def _split(self, path: Path, position: int) -> str:
        """The block where a copy of the path goes on at this position."""
        if position not in self._region.positions:
            return path.exit()
        block = self._builder.new_block()
        last = path.trail[-1] if path.trail else None
        self._unfinished.append((path.fork(block), position, last))
        return block


def _signs_within(bounds: Bounds) -> int:
    return sum(sign for sign, each in _SIGN_BOUNDS.items() if not each.within(bounds).is_empty)


def _bounds_of(signs: int) -> Bounds:
    each = [bounds for sign, bounds in _SIGN_BOUNDS.items() if sign & signs]
    return Bounds(each[0].low, each[-1].high)
