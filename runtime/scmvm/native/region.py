"""Guesses from the profile what translated code may assume.

The translator guards every guess, so a wrong one costs time and never changes a result.
"""

from collections import Counter
from collections.abc import Mapping, Set
from typing import NamedTuple

from scmvm.native.bounds import SHORT_SIZES, Bounds
from scmvm.native.flow import (
    Successors,
    find_entries,
    find_joins,
    find_successors,
    live_sets,
    nearby,
)
from scmvm.native.layout import Row
from scmvm.native.microcode import NO_BASE, Op
from scmvm.native.packed import PackedMemory
from scmvm.native.table import LEAST, LOWEST, Table
from scmvm.native.words import UNSET, word_for

_MOST_CONSTANTS = 32
_MOST_CARRIED = 9  # cells in registers at a head
_MOST_WITH_DEAD = 4  # dead ones are added only while there are fewer
_MOST_UNSTORED = 4  # with more, the words that a failed guard needs would crowd the registers
_SELDOM = 8  # a cell that is read once in so many arrivals is not worth a register
_SHORT_STRIDE = 32  # a word that grows by less at each step stays short for a long time
_LOOKAHEAD = 60  # instructions after a head that have a say in what it carries


class Carried(NamedTuple):
    """A fixed cell that arrives at a head in a register."""

    cell: int
    is_small: bool
    is_unstored: bool  # memory may still hold an older word


class Division(NamedTuple):
    divisor: int | None  # its word, if that has always been the same
    is_natural: bool  # no dividend has been negative, and every divisor positive


class Region(NamedTuple):
    successors: Successors
    entries: frozenset[int]  # where the interpreter may enter, and where fuel is checked
    # Cells below the floor are "fixed": only addresses known when translating may reach them.
    floor: int
    constants: Mapping[int, int]  # fixed cells that keep these words
    # Where paths meet, with what arrives there in registers.
    heads: Mapping[int, tuple[Carried, ...]]
    mixed: frozenset[int]  # the positions that take large values too
    divisions: Mapping[int, Division]
    sizes: Mapping[int, tuple[Bounds | None, ...]]  # of each operand that has always been short
    drops: Mapping[int, int | None]  # by resume point, what a return takes from its base's word

    @property
    def positions(self) -> Set[int]:
        return self.successors.keys()


class _Uses(NamedTuple):
    """The cells with known addresses that an instruction uses."""

    reads: list[int]
    writes: list[int]
    changes: list[int]  # the writes that may store another word than the cell has now
    lowest_unknown: int  # the lowest address seen among its other operands


def plan_region(
    table: Table,
    memory: PackedMemory,
    positions: Set[int],
    landings: Set[int],
    changing: Set[int],
    mixed: Set[int],
) -> Region:
    """`landings` must be entries, and the `changing` cells must not be constants."""
    successors = find_successors(table, positions)
    entries = find_entries(table, successors) | landings
    anchors, floor, uses = _find_fixed_cells(table, memory, positions, changing)
    constants, variables = _sort_fixed_cells(table, memory, uses, floor, anchors, changing)
    mixed = frozenset(mixed & positions)
    maybe_odd = {cell for p in mixed for cell in uses[p].reads + uses[p].writes}
    maybe_odd.update(cell for cell in variables if memory.words[cell] & 1)
    starts = entries | find_joins(successors)
    heads = _choose_carried(table, successors, starts, uses, variables, maybe_odd)
    divisions = {p: _division(table, p) for p in positions if table.code[p].op == Op.DIV}
    resumes = (resume for p in positions if table.code[p].op == Op.RET for resume in successors[p])
    drops = {resume: table.only_word(resume, Row.DROP_LEAST) for resume in resumes}
    sizes = {p: _sizes(table, p) for p in positions}
    return Region(
        successors, frozenset(entries), floor, constants, heads, mixed, divisions, sizes, drops
    )


def _sort_fixed_cells(
    table: Table,
    memory: PackedMemory,
    uses: Mapping[int, _Uses],
    floor: int,
    anchors: Set[int],
    changing: Set[int],
) -> tuple[dict[int, int], list[int]]:
    """The constants with their words, and the variables."""
    weight = Counter[int]()
    for position, use in uses.items():
        weight.update(dict.fromkeys(use.reads, table[position, Row.COUNT]))
    changed = {cell for use in uses.values() for cell in use.changes}.union(changing)
    read = [cell for cell, _ in weight.most_common() if cell < floor]
    # A stack pointer will move, even if this code has so far run in one frame.
    moving = changed.union(micro.operands[0].base for micro in table.code if micro.op == Op.RET)
    steady = [cell for cell in read if cell not in moving and _is_known(memory, cell)]
    constants = {cell: memory.words[cell] for cell in sorted({*anchors, *steady[:_MOST_CONSTANTS]})}
    used = sorted({*read, *changed})
    return constants, [cell for cell in used if cell < floor and cell not in constants]


def _division(table: Table, position: int) -> Division:
    dividends, divisors = (table.seen(position, column) for column in LEAST)
    is_natural = not dividends.is_empty and dividends.low >= 0 and divisors.low > 0
    return Division(table.only_word(position, Row.Y_LEAST), is_natural)


def _sizes(table: Table, position: int) -> tuple[Bounds | None, ...]:
    """A value that keeps breaking records by long strides, like a sum, will not stay short."""
    count = table[position, Row.COUNT]
    is_growing = 2 * table[position, Row.RECORDS] > count
    sizes: list[Bounds | None] = []
    for column in LEAST:
        seen = table.seen(position, column)
        if seen.is_empty or (is_growing and seen.high - seen.low > _SHORT_STRIDE * count):
            sizes.append(None)
        else:
            sizes.append(next((each for each in SHORT_SIZES if each.covers(seen)), None))
    return tuple(sizes)


def _is_known(memory: PackedMemory, cell: int) -> bool:
    word = memory.words[cell]
    return word % 2 == 0 or (word == UNSET and memory.junk_key is None)


def _find_fixed_cells(
    table: Table, memory: PackedMemory, positions: Set[int], changing: Set[int]
) -> tuple[set[int], int, dict[int, _Uses]]:
    """The anchors, the floor, and each position's uses.

    An anchor is a base that keeps its own number, like GBP or a procedure's link cell.
    """
    bases = {base for p in positions for base, _ in table.code[p].operands} - changing
    anchors = {
        cell
        for cell in bases
        if 0 <= cell < memory.reach and _is_known(memory, cell) and memory[cell] == cell
    }
    while True:
        uses = {p: _uses(table, memory, p, anchors) for p in sorted(positions)}
        ceiling = min(memory.reach, *(use.lowest_unknown for use in uses.values()))
        lost = anchors.intersection(cell for use in uses.values() for cell in use.changes)
        if not lost:
            lost = {cell for cell in anchors if cell >= ceiling}
        if not lost:
            used = (cell for use in uses.values() for cell in use.reads + use.writes)
            return anchors, max((cell + 1 for cell in used if cell < ceiling), default=0), uses
        anchors -= lost


def _uses(table: Table, memory: PackedMemory, position: int, anchors: Set[int]) -> _Uses:
    micro = table.code[position]
    op, operands, n, _ = micro
    reads, writes, lowest_unknown = [], [], memory.reach
    for index, (base, offset) in enumerate(operands):
        if base != NO_BASE:
            reads.append(base)
            if base not in anchors:
                lowest_unknown = min(lowest_unknown, table[position, LOWEST[index]])
                continue
        cell = abs(max(base, 0) + offset)
        if index in micro.reads:
            reads.append(cell)
        if index in micro.writes:
            writes.append(cell)
    if op == Op.RET and operands[0].base not in anchors:
        writes.append(operands[0].base)
    changes = [
        cell
        for cell in writes
        if not (op == Op.PUT and cell < memory.reach and memory.words[cell] == word_for(n))
    ]
    return _Uses(reads, writes, changes, max(lowest_unknown, 0))


def _choose_carried(
    table: Table,
    successors: Successors,
    heads: Set[int],
    uses: Mapping[int, _Uses],
    variables: list[int],
    maybe_odd: Set[int],
) -> dict[int, tuple[Carried, ...]]:
    """For each head, the variables that the code after it uses most.

    A dead one is worth a register too if each round writes it, as that spares the store.
    """
    bit = {cell: 1 << index for index, cell in enumerate(variables)}
    reads = {p: sum(bit.get(cell, 0) for cell in set(use.reads)) for p, use in uses.items()}
    writes = {p: sum(bit.get(cell, 0) for cell in set(use.writes)) for p, use in uses.items()}
    live = live_sets(successors, reads, writes)
    carried = {}
    for head in sorted(heads):
        read, written = Counter[int](), Counter[int]()
        for position in nearby(successors, head, _LOOKAHEAD):
            read.update(dict.fromkeys(uses[position].reads, table[position, Row.COUNT]))
            written.update(dict.fromkeys(uses[position].writes, table[position, Row.COUNT]))
        often = table[head, Row.COUNT] // 2
        wanted = [
            cell for cell, count in read.most_common() if _SELDOM * count > table[head, Row.COUNT]
        ]
        alive = [cell for cell in wanted if live[head] & bit.get(cell, 0)]
        is_small = {cell: cell not in maybe_odd for cell in alive[:_MOST_CARRIED]}
        for cell, count in written.most_common():
            if len(is_small) < _MOST_WITH_DEAD and cell in bit and count > often:
                is_small.setdefault(cell, False)
        has_room = len(is_small) <= _MOST_UNSTORED
        carried[head] = tuple(
            Carried(cell, is_small[cell], is_unstored=has_room and written[cell] > often)
            for cell in sorted(is_small)
        )
    return carried
