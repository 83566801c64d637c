"""Turns loads and stores into operands, since any instruction can name an element or a global.

    x = load [p + 1]; y = x + t; store [p + 1] := y        [p + 1] = [p + 1] + t

A load is folded only if every use comes before the next write that may reach its cell.
"""

from collections import Counter
from collections.abc import Iterator

from pdsc.ir.edit import home_blocks, use_counts
from pdsc.ir.flow import Flow
from pdsc.ir.frequency import frequencies
from pdsc.ir.instructions import (
    READS,
    Access,
    Arithmetic,
    Call,
    Check,
    Copy,
    GlobalAccess,
    Instruction,
    Sub,
)
from pdsc.ir.model import Block, Branch, Jump, Return
from pdsc.ir.values import Operand, Value

_TAKE_MEMORY = Arithmetic, Copy, Branch, Check
_MOST_PENDING = 16
_LARGEST_SHARE = 0.75  # of a load's runs


class Global(Value):
    __slots__ = ()

    def may_be(self, other: "Memory") -> bool:
        return isinstance(other, Global) and self.name == other.name


class Element(Value):
    """The cell numbered base + offset; with no base, the cell numbered offset."""

    __slots__ = ("base", "offset", "arrays")

    def __init__(self, access: Access) -> None:
        super().__init__()
        address, self.arrays = access.args[0], access.arrays
        self.base = address if isinstance(address, Value) else None
        self.offset = access.offset + (0 if isinstance(address, Value) else address)

    def may_be(self, other: "Memory") -> bool:
        if not isinstance(other, Element) or not self.arrays & other.arrays:
            return False
        return self.base is not other.base or self.offset == other.offset


Memory = Global | Element


def values_read(instruction: Instruction) -> Iterator[Value]:
    """The values that need cells for this instruction to run."""
    for operand in instruction.args:
        if type(operand) is Value:
            yield operand
        elif isinstance(operand, Element) and operand.base:
            yield operand.base
    for result in instruction.results:
        if isinstance(result, Element) and result.base:
            yield result.base


def make_copies(flow: Flow) -> None:
    """Every load and store becomes a copy from or to a memory operand."""
    for block in flow.order:
        for at, each in enumerate(block.code):
            if isinstance(each, (Access, GlobalAccess)):
                cell = Element(each) if isinstance(each, Access) else Global(each.name)
                if each.results:
                    block.code[at] = Copy(each.results, [cell], each.source)
                else:
                    block.code[at] = Copy([cell], each.args[-1:], each.source)


def fold_memory(flow: Flow) -> int:
    """In place of `make_copies`, for SSA form."""
    uses = use_counts(flow)
    loaded = {each.results[0] for each in flow.instructions() if isinstance(each, READS)}
    if loaded:
        _copy_before_jumps(flow, loaded, uses)
        _copy_bases_where_needed(flow, loaded, uses)
    make_copies(flow)
    stores = sum(_fold_stores(block, uses, loaded) for block in flow.order)
    return stores + _fold_loads(flow, uses)


def _copy_before_jumps(flow: Flow, loaded: set[Value], uses: Counter[Operand]) -> None:
    """A jump cannot take an element, but a copy before it can: `if x[i] > m { m = x[i]; }`."""
    for block in flow.order:
        end = block.end
        if not isinstance(end, (Jump, Return)):
            continue
        for index, arg in enumerate(end.args):
            if isinstance(arg, Value) and arg in loaded and uses[arg] > 1:
                end.args[index] = copied = Value(arg.name)
                block.code.insert(-1, Copy([copied], [arg], end.source))


def _copy_bases_where_needed(flow: Flow, loaded: set[Value], uses: Counter[Operand]) -> None:
    """An element that only some arms use as an address is fetched into a cell in those arms."""
    accesses: dict[Value, dict[Block, list[Access]]] = {}
    for block, each in flow.placed():
        if isinstance(each, Access) and isinstance(base := each.args[0], Value) and base in loaded:
            accesses.setdefault(base, {}).setdefault(block, []).append(each)
    if not accesses:
        return
    frequency, homes = frequencies(flow), home_blocks(flow)
    for base, by_block in accesses.items():
        if sum(frequency[block] for block in by_block) > _LARGEST_SHARE * frequency[homes[base]]:
            continue
        for block, here in by_block.items():
            copied = Value(base.name)
            block.code.insert(block.code.index(here[0]), Copy([copied], [base], here[0].source))
            for access in here:
                access.args[0] = copied
            uses[base] -= len(here) - 1
            uses[copied] = len(here)


def _fold_stores(block: Block, uses: Counter[Operand], loaded: set[Value]) -> int:
    computed: dict[Operand, Instruction] = {}
    folded: set[Instruction] = set()
    for at, instruction in enumerate(block.code):
        if isinstance(instruction, Arithmetic) and uses[instruction.results[0]] == 1:
            left, right = instruction.args
            # The cell cannot be filled first if the element to subtract may be that cell.
            if not isinstance(instruction, Sub) or left in loaded or right not in loaded:
                computed[instruction.results[0]] = instruction
        elif isinstance(instruction, Call):
            computed.clear()
        elif isinstance(instruction, Copy) and isinstance(instruction.results[0], Memory):
            if arithmetic := computed.get(instruction.args[0]):
                block.code[at] = type(arithmetic)(
                    instruction.results, arithmetic.args, instruction.source
                )
                folded.add(arithmetic)
            computed.clear()
    block.code = [instruction for instruction in block.code if instruction not in folded]
    return len(folded)


def _fold_loads(flow: Flow, uses: Counter[Operand]) -> int:
    """Follows each load down the blocks that have one way in."""
    folds: dict[Operand, Memory] = {}
    pending_after: dict[Block, dict[Operand, Memory]] = {}
    for block in flow.order:
        predecessors = flow.predecessors[block]
        pending = dict(pending_after[predecessors[0]]) if len(predecessors) == 1 else {}
        for instruction in block.code:
            if pending and isinstance(instruction, _TAKE_MEMORY):
                for arg in instruction.args:
                    if arg in pending:
                        uses[arg] -= 1
                        if not uses[arg]:
                            folds[arg] = pending.pop(arg)
            if isinstance(instruction, Call):
                pending.clear()
            elif instruction.results and isinstance(written := instruction.results[0], Memory):
                pending = {v: cell for v, cell in pending.items() if not cell.may_be(written)}
            elif isinstance(instruction, Copy) and isinstance(read := instruction.args[0], Memory):
                pending[instruction.results[0]] = read
                if len(pending) > _MOST_PENDING:
                    del pending[next(iter(pending))]
        pending_after[block] = pending
    if folds:
        for block in flow.order:
            block.code = [
                i for i in block.code if not (isinstance(i, Copy) and i.results[0] in folds)
            ]
            for instruction in block.code:
                instruction.args = [folds.get(arg, arg) for arg in instruction.args]
    return len(folds)
