"""Translates a region to an LLVM function.

From each head the code is a tree of paths, and each path ends at a head or bails out. The
function takes the memory, the fuel and an entry; it stores the IC where it stopped and returns
the fuel that is left.
"""

from scmvm.machines.scmpds import saved_form
from scmvm.native import arithmetic
from scmvm.native.builder import ALWAYS, NEVER, Builder, Word
from scmvm.native.microcode import NEGATIVE, NO_BASE, POSITIVE, ZERO, Micro, Op
from scmvm.native.packed import PackedMemory
from scmvm.native.path import Address, Path
from scmvm.native.region import Region
from scmvm.native.table import COUNT, LOWEST, READ_UNSET, TAKEN, Table

FUNCTION = "region"
_SIGNATURE = f"i64 @{FUNCTION}(ptr %words, i64 %reach, i64 %fuel, i64 %entry, ptr %ic)"

# More waiting stores than this would not stay in registers.
_MOST_WAITING = 6
# A short loop is unrolled, so that its rounds share stores, loads and checks.
_MOST_EXTRA_ROUNDS, _MOST_UNROLLED_STEPS = 3, 24

_ARITHMETIC = {Op.ADD: arithmetic.add, Op.SUB: arithmetic.subtract, Op.MUL: arithmetic.multiply}
_COMPARISONS = {
    ZERO: "eq",
    POSITIVE: "sgt",
    NEGATIVE | POSITIVE: "ne",
    NEGATIVE | ZERO: "sle",
    ZERO | POSITIVE: "sge",
}


def translate(region: Region, table: Table, memory: PackedMemory) -> str:
    return _Translator(region, table, memory).function()


class _Translator:
    def __init__(self, region: Region, table: Table, memory: PackedMemory) -> None:
        self._region, self._table = region, table
        self._reach = memory.reach  # which never shrinks
        self._zero_filled = memory.junk_key is None
        self._builder = Builder(_SIGNATURE)
        self._leave = self._builder.new_block()
        self._head_blocks: dict[int, str] = {}
        self._extra_rounds: dict[int, int] = {}
        self._profiled_steps = 1 + sum(table[position, COUNT] for position in region.positions)
        self._unfinished: list[tuple[Path, int, bool]] = []

    def function(self) -> str:
        builder = self._builder
        ic, fuel = builder.new_phi(self._leave), builder.new_phi(self._leave)
        # Fuel is checked only at entries, and no path between two is longer than this.
        reserve = len(self._region.positions) + _MOST_UNROLLED_STEPS
        self._enter(builder.value(f"sub i64 %fuel, {reserve}"))
        while self._unfinished:
            self._follow(*self._unfinished.pop())
        builder.block = self._leave
        builder.emit(f"store i64 {ic}, ptr %ic")
        builder.emit(f"ret i64 {builder.value(f'add i64 {fuel}, {reserve}')}")
        return builder.text()

    def _enter(self, fuel: str) -> None:
        builder, region = self._builder, self._region
        builder.emit(f"%span = shl i64 {builder.value(f'sub i64 %reach, {region.floor}')}, 1")
        path = Path(builder, region, fuel, self._exit("%entry", Word(fuel)))
        for cell, word in region.constants.items():
            pointer = builder.value(f"getelementptr i64, ptr %words, i64 {cell}")
            found = builder.value(f"load i64, ptr {pointer}")
            path.bail_out_if(builder.value(f"icmp ne i64 {found}, {word}"))
        self._fan_out(path, "%entry", {entry: entry for entry in sorted(region.entries)})

    def _exit(self, ic: str | int, fuel: Word) -> str:
        """A new block that leaves the function."""
        builder = self._builder
        current, exit_block = builder.block, builder.new_block()
        builder.block = exit_block
        builder.jump(self._leave, str(ic), builder.operand(fuel))
        builder.block = current
        return exit_block

    def _checkpoint(self, path: Path, position: int) -> None:
        path.flush()
        path.bail_out = self._exit(position, Word(path.fuel, -path.steps))

    def _follow(self, path: Path, position: int, starts_here: bool) -> None:
        builder, region = self._builder, self._region
        builder.block = path.block
        if starts_here and position in region.entries:
            path.bail_out_if(builder.value(f"icmp slt i64 {path.fuel}, 0"))
        while starts_here or position not in region.heads or self._unrolls(path, position):
            starts_here = False
            if position not in region.positions:
                builder.jump(path.bail_out)
                return
            onward = self._instruction(path, position)
            if onward is None:
                return
            position = onward
        carried = [path.read(Address(None, cell)) for cell in region.heads[position]]
        path.flush()
        builder.jump(self._head(position), path.fuel_left(), *map(builder.operand, carried))

    def _unrolls(self, path: Path, head: int) -> bool:
        if head != path.head or path.steps > _MOST_UNROLLED_STEPS:
            return False
        if head not in self._extra_rounds:  # by the loop's share of the region's steps
            share = self._table[head, COUNT] * path.steps / self._profiled_steps
            self._extra_rounds[head] = min(int(4 * share), _MOST_EXTRA_ROUNDS)
        self._extra_rounds[head] -= 1
        return self._extra_rounds[head] >= 0

    def _head(self, position: int) -> str:
        if position not in self._head_blocks:
            builder = self._builder
            block = self._head_blocks[position] = builder.new_block()
            fuel = builder.new_phi(block)
            path = Path(builder, self._region, fuel, self._exit(position, Word(fuel))).fork(block)
            path.head = position
            for cell in self._region.heads[position]:
                path.known[Address(None, cell)] = Word(builder.new_phi(block))
            self._unfinished.append((path, position, True))
        return self._head_blocks[position]

    def _instruction(self, path: Path, position: int) -> int | None:
        """Gives the next position, or None if the path has split or ended."""
        micro = self._table.code[position]
        if len(path.waiting) > _MOST_WAITING:
            self._checkpoint(path, position)
        cells = [self._locate(path, position, index) for index in range(len(micro.operands))]
        sources = cells[1:] if micro.op in (Op.PUT, Op.MOV) else cells
        words = [self._read(path, position, address) for address in sources]
        if micro.op == Op.RET and len(self._region.successors[position]) > 3:
            self._checkpoint(path, position)  # rather than the same stores in every case
        path.steps += 1
        match micro.op:
            case Op.GO:
                return micro.target
            case Op.JUMP:
                return self._jump(path, position, micro, words[0])
            case Op.RET:
                self._return(path, position, micro, *words)
                return None
            case Op.PUT:
                path.write(cells[0], Word(None, 2 * micro.n))
            case Op.MOV:
                path.write(cells[0], words[0])
            case Op.INC:
                path.write(cells[0], arithmetic.add(path, words[0], Word(None, 2 * micro.n)))
            case Op.DIV:
                quotient, remainder = arithmetic.divide(path, *words)
                path.write(cells[0], quotient)
                path.write(cells[1], remainder)
            case _:
                path.write(cells[0], _ARITHMETIC[micro.op](path, *words))
        return position + 1

    def _locate(self, path: Path, position: int, index: int) -> Address:
        base, offset = self._table.code[position].operands[index]
        word = Word(None) if base == NO_BASE else self._read(path, position, self._cell(path, base))
        offset += word.offset // 2
        if word.symbol is None:
            return self._cell(path, abs(offset))
        slack = self._table[position, LOWEST + index] - self._region.floor
        return path.indexed(word.symbol, offset, max(slack, 0))

    def _cell(self, path: Path, cell: int) -> Address:
        if cell >= self._reach:
            path.bail_out_if("true")
            cell = 0  # for the code that follows, which never runs
        return Address(None, cell)

    def _read(self, path: Path, position: int, address: Address) -> Word:
        """Only for use before the instruction has any effect, as it may set a checkpoint."""
        if path.is_stale(address):
            self._checkpoint(path, position)
        return path.read(address, self._zero_filled and bool(self._table[position, READ_UNSET]))

    def _jump(self, path: Path, position: int, micro: Micro, word: Word) -> int | None:
        if word.symbol is None:
            sign = NEGATIVE if word.offset < 0 else POSITIVE if word.offset else ZERO
            return micro.target if sign & micro.n else position + 1
        builder = self._builder
        condition = builder.value(f"icmp {_COMPARISONS[micro.n]} i64 {builder.operand(word)}, 0")
        share = self._table[position, TAKEN] * ALWAYS // max(self._table[position, COUNT], 1)
        # The likelier side is split last, so it is followed first and gets the unrolling.
        order = [micro.target, position + 1][:: -1 if 2 * share > ALWAYS else 1]
        blocks = {side: self._split(path, side) for side in dict.fromkeys(order)}
        yes, no = blocks[micro.target], blocks[position + 1]
        builder.branch(condition, yes, no, (share + NEVER, ALWAYS - share + NEVER))
        return None

    def _return(self, path: Path, position: int, micro: Micro, frame: Word, saved: Word) -> None:
        path.write(self._cell(path, micro.operands[0].base), frame)
        edition = "1999" if micro.n else "mml"
        resumes = {2 * saved_form(p - 2, edition): p for p in self._region.successors[position]}
        self._fan_out(path, self._builder.operand(saved), resumes)

    def _fan_out(self, path: Path, value: str, positions: dict[int, int]) -> None:
        """Goes to the position listed for the value, or bails out."""
        counts = {p: self._table[p, COUNT] + 1 for p in positions.values()}
        total = sum(counts.values())
        cases = [
            (constant, self._split(path, p), counts[p] * ALWAYS // total + NEVER)
            for constant, p in positions.items()
        ]
        self._builder.switch(value, path.bail_out, cases)

    def _split(self, path: Path, position: int) -> str:
        """The block where a copy of the path goes on at this position."""
        if position not in self._region.positions:
            return path.bail_out
        block = self._builder.new_block()
        self._unfinished.append((path.fork(block), position, False))
        return block
