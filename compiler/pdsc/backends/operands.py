"""Turns loads and stores into operands, since any instruction can name an element or a global.

    x = load [p + 1]; y = x + t; store [p + 1] := y        [p + 1] = [p + 1] + t

A load is folded only if every use comes before the next write that may reach its cell.
"""

from collections import Counter
from collections.abc import Iterator

from pdsc.ir.edit import use_counts
from pdsc.ir.flow import Flow
from pdsc.ir.model import ARITHMETIC, READS, Block, Instruction, Operand, Value

_TAKE_MEMORY = ARITHMETIC | {"copy", "branch", "check"}
_MOST_PENDING = 16


class Memory(Value):
    """The global `name`; or, with no name, the cell numbered base + offset."""

    __slots__ = ("base", "offset")

    def __init__(self, name: str = "", base: Operand = 0, offset: int = 0) -> None:
        super().__init__(name)
        self.base: Operand = base if isinstance(base, Value) else 0
        self.offset = offset if isinstance(base, Value) else base + offset

    def may_be(self, other: "Memory") -> bool:
        if self.name or other.name:
            return self.name == other.name
        return self.base is not other.base or self.offset == other.offset


def values_read(instruction: Instruction) -> Iterator[Value]:
    """The values that need cells for this instruction to run."""
    for operand in instruction.args:
        if isinstance(operand, Memory):
            if isinstance(operand.base, Value):
                yield operand.base
        elif isinstance(operand, Value):
            yield operand
    for result in instruction.results:
        if isinstance(result, Memory) and isinstance(result.base, Value):
            yield result.base


def make_copies(flow: Flow) -> None:
    """Every load and store becomes a copy from or to a memory operand."""
    for instruction in flow.instructions():
        args, detail = instruction.args, instruction.detail
        match instruction.op:
            case "load":
                instruction.become_copy(Memory("", args[0], detail))
            case "get":
                instruction.become_copy(Memory(detail))
            case "store":
                instruction.results = [Memory("", args[0], detail)]
                instruction.become_copy(args[1])
            case "set":
                instruction.results = [Memory(detail)]
                instruction.become_copy(args[0])


def fold_memory(flow: Flow) -> int:
    """In place of `make_copies`, for SSA form."""
    uses = use_counts(flow)
    loaded = {each.results[0] for each in flow.instructions() if each.op in READS}
    make_copies(flow)
    stores = sum(_fold_stores(block, uses, loaded) for block in flow.order)
    return stores + _fold_loads(flow, uses)


def _fold_stores(block: Block, uses: Counter[Operand], loaded: set[Value]) -> int:
    computed: dict[Operand, Instruction] = {}
    folded: set[Instruction] = set()
    for instruction in block.code:
        if instruction.op in ARITHMETIC and uses[instruction.results[0]] == 1:
            left, right = instruction.args
            # The cell cannot be filled first if the element to subtract may be that cell.
            if instruction.op != "sub" or left in loaded or right not in loaded:
                computed[instruction.results[0]] = instruction
        elif instruction.op == "call":
            computed.clear()
        elif instruction.op == "copy" and isinstance(instruction.results[0], Memory):
            if arithmetic := computed.get(instruction.args[0]):
                instruction.op, instruction.args = arithmetic.op, arithmetic.args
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
            if pending and instruction.op in _TAKE_MEMORY:
                for arg in instruction.args:
                    if arg in pending:
                        uses[arg] -= 1
                        if not uses[arg]:
                            folds[arg] = pending.pop(arg)
            if instruction.op == "call":
                pending.clear()
            elif instruction.results and isinstance(written := instruction.results[0], Memory):
                pending = {v: cell for v, cell in pending.items() if not cell.may_be(written)}
            elif instruction.op == "copy" and isinstance(read := instruction.args[0], Memory):
                pending[instruction.results[0]] = read
                if len(pending) > _MOST_PENDING:
                    del pending[next(iter(pending))]
        pending_after[block] = pending
    if folds:
        for block in flow.order:
            block.code = [i for i in block.code if not (i.op == "copy" and i.results[0] in folds)]
            for instruction in block.code:
                instruction.args = [folds.get(arg, arg) for arg in instruction.args]
    return len(folds)
