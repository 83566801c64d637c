"""Writes the LLVM IR of one step along a path. A jump or a return splits the path."""

from typing import NamedTuple

from scmvm.machines.scmpds import saved_form
from scmvm.native.arithmetic import subtract
from scmvm.native.bounds import ANY_WORD, SHORT_NATURAL, Bounds
from scmvm.native.builder import ALWAYS, NEVER, Builder, Word, pointer_to
from scmvm.native.exits import Exits
from scmvm.native.interpreter import interpreter
from scmvm.native.layout import Row
from scmvm.native.microcode import NEGATIVE, NO_BASE, POSITIVE, ZERO, Micro, Op
from scmvm.native.operations import operate, operate_on_any
from scmvm.native.packed import PackedMemory
from scmvm.native.path import Address, Path
from scmvm.native.region import Region
from scmvm.native.table import LOWEST, Table
from scmvm.native.words import UNSET, word_for

_MOST_WAITING = 10  # more stores than this would not stay in registers
_FEW_RESUMES = 3
_CALL_LENGTH = 2  # the saveIC and the goto

# With both operands within these bounds, the result cannot overflow.
_ROOMY = {
    **dict.fromkeys((Op.INC, Op.ADD, Op.SUB), Bounds(-1 << 61, 1 << 61)),
    Op.MUL: Bounds(-3 << 30, 3 << 30),
}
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


class Unfinished(NamedTuple):
    path: Path
    position: int  # where it goes on
    last: int | None = None  # the step that led there, if the debugger has yet to be told of it


class Steps:
    def __init__(
        self, builder: Builder, exits: Exits, region: Region, table: Table, memory: PackedMemory
    ) -> None:
        self._builder, self._exits = builder, exits
        self._region, self._table = region, table
        self._large = memory.large
        self._reach = memory.reach  # which never shrinks
        self._zero_filled = memory.junk_key is None
        self.unfinished: list[Unfinished] = []

    def write(self, path: Path, position: int) -> int | None:
        """Gives the next position, or None if the path has split or ended."""
        micro = self._table.code[position]
        if len(path.waiting) > _MOST_WAITING:
            self._exits.checkpoint(path, position)
        cells = [self._locate(path, position, index) for index in range(len(micro.operands))]
        words = [Word(None)] * len(cells)
        for index in micro.reads:
            words[index] = self._read(path, position, cells[index])
        if micro.op == Op.RET and len(self._region.successors[position]) > _FEW_RESUMES:
            self._exits.checkpoint(path, position)  # rather than the same stores in every case
        path.trail += (position,)
        if micro.op == Op.GO:
            return self.arrive(path, position, micro.target)
        if micro.op == Op.JUMP:
            return self._jump(path, position, micro, words[0])
        if micro.op == Op.RET:
            return self._return(path, position, micro, *words)
        if micro.op in (Op.PUT, Op.INC):
            cells.append(Address(None, self._table.constant_cells.get(micro.n, 0)))
            words.append(Word(None, word_for(micro.n)))
        self._compute(path, position, cells, words)
        return self.arrive(path, position, position + 1)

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
            self._check(path, position, words)
            results = operate(path, position, micro.op, *words)
        for cell, word in zip(written, results, strict=True):
            path.write(cell, word)
        if is_mixed:
            self._exits.checkpoint(path, position + 1, position)

    def _check(self, path: Path, position: int, words: list[Word]) -> None:
        """Bails out unless the operands are small; or short, if that spares other guards."""
        op = self._table.code[position].op
        for word, size in zip(words, self._region.sizes[position], strict=False):
            if size is None or word.symbol is None:
                continue
            is_free = size == SHORT_NATURAL and word.symbol in path.maybe_odd
            roomy = _ROOMY.get(op, ANY_WORD)
            if is_free or not roomy.covers(path.bounds(word)):
                path.require_short(word, size)
        path.require_small(*words)

    def arrive(self, path: Path, last: int, position: int, base: Word | None = None) -> int:
        """Tells the debugger's stack of calls, if the last step may have changed it."""
        if self._table[last, Row.FOLLOW]:
            builder, follow = self._builder, pointer_to(interpreter().code.address("follow"))
            word = builder.operand(base) if base else 0
            arguments = f"ptr %control, i64 {last}, i64 {position}, i64 {word}"
            has_room = builder.value(f"call zeroext i1 {follow}({arguments})")
            self._exits.checkpoint(path, position, last)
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
            self._exits.checkpoint(path, position)
        may_be_unset = self._zero_filled and bool(self._table[position, Row.READ_UNSET])
        return path.word(address, may_be_unset)

    def _jump(self, path: Path, position: int, micro: Micro, word: Word) -> int | None:
        builder = self._builder
        if position not in self._region.mixed:
            self._check(path, position, [word])
        elif word.symbol in path.maybe_odd:  # a large value's word has its sign
            path.bail_out_if(builder.value(f"icmp eq i64 {word.symbol}, {UNSET}"))
        possible = _signs_within(path.bounds(word))
        if not possible & ~micro.n:
            return self.arrive(path, position, micro.target, word)
        if not possible & micro.n or micro.target == position + 1:
            return self.arrive(path, position, position + 1)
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
            blocks[side] = self.split(onward, side)
        yes, no = blocks[micro.target], blocks[position + 1]
        builder.branch(condition, yes, no, (share + NEVER, ALWAYS - share + NEVER))
        return None

    def _return(
        self, path: Path, position: int, micro: Micro, link: Word, saved: Word
    ) -> int | None:
        """An odd word in `saved` matches no resume point, so it needs no guard of its own."""
        builder = self._builder
        base = self._cell(path, micro.operands[0].base)
        edition = "1999" if micro.n else "mml"
        resumes = {
            word_for(saved_form(resume - _CALL_LENGTH, edition)): resume
            for resume in self._region.successors[position]
        }
        if saved.symbol is None and saved.offset in resumes:  # this path has made the call
            resume = resumes[saved.offset]
            path.write(base, self._guess_link(path, link, path.word(base), resume))
            return self.arrive(path, position, resume)
        here, targets = builder.block, {}
        for word, resume in resumes.items():
            onward = path.fork(builder.new_block())
            targets[word] = resume, onward.block
            builder.block = onward.block
            onward.write(base, self._guess_link(onward, link, onward.word(base), resume))
            builder.jump(self.split(onward, resume))
        builder.block = here
        self.switch(path, builder.operand(saved), targets)
        return None

    def _guess_link(self, path: Path, link: Word, frame: Word, resume: int) -> Word:
        """The link, if possible as a distance from the frame: then nothing waits for its load."""
        builder, drop = self._builder, self._region.drops[resume]
        if drop is None or frame.symbol is None or link.symbol in (None, frame.symbol):
            path.require_small(link)
            return link
        path.require_small(frame)
        guess = subtract(path, frame, Word(None, drop))
        operands = f"{builder.operand(link)}, {builder.operand(guess)}"
        path.bail_out_if(builder.value(f"icmp ne i64 {operands}"))
        return guess

    def switch(self, path: Path, value: str, targets: dict[int, tuple[int, str]]) -> None:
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

    def split(self, path: Path, position: int) -> str:
        """The block where a copy of the path goes on at this position."""
        if position not in self._region.positions:
            return path.exit()
        block = self._builder.new_block()
        last = path.trail[-1] if path.trail else None
        self.unfinished.append(Unfinished(path.fork(block), position, last))
        return block


def _signs_within(bounds: Bounds) -> int:
    return sum(sign for sign, each in _SIGN_BOUNDS.items() if not each.within(bounds).is_empty)


def _bounds_of(signs: int) -> Bounds:
    each = [bounds for sign, bounds in _SIGN_BOUNDS.items() if sign & signs]
    return Bounds(each[0].low, each[-1].high)
