"""An instruction whose values may be large: the usual code if they are small, else a call."""

from collections.abc import Sequence

from scmvm.native.arithmetic import operate
from scmvm.native.builder import Word
from scmvm.native.large import LargeValues
from scmvm.native.microcode import Op
from scmvm.native.path import Address, Path
from scmvm.native.words import UNSET


def operate_on_any(
    path: Path, op: Op, cells: Sequence[Address], words: Sequence[Word], large: LargeValues
) -> list[Word]:
    """The call changes slots at once, so a checkpoint must follow before any guard."""
    builder, value = path.builder, path.builder.value
    slow, join = builder.new_block(), builder.new_block()
    results = [path.of_any_kind(builder.new_phi(join)) for _ in range(1 + (op == Op.DIV))]
    if any(word.offset & 1 for word in words):  # a large constant
        builder.jump(slow)
    else:
        if doubtful := [word.symbol for word in words if word.symbol in path.maybe_odd]:
            either = value(f"or i64 {doubtful[0]}, {doubtful[-1]}")
            fast = builder.new_block()
            builder.branch(value(f"trunc i64 {either} to i1"), slow, fast, (1, 1))
            builder.block = fast
        attempt = path.fork(builder.block)
        attempt.exit = lambda: slow
        builder.jump(join, *map(builder.operand, operate(attempt, op, *words)))

    builder.block = slow
    operands = [
        f"i64 {path.cell_number(cell)}, i64 {builder.operand(word)}"
        for cell, word in zip(cells, words, strict=True)
    ]
    function, heap = map(pointer_to, (large.operations[op], large.heap.buffer_info()[0]))
    pair = value(f"call {{i64, i64}} {function}(ptr {heap}, {', '.join(operands)})")
    new = [value(f"extractvalue {{i64, i64}} {pair}, {index}") for index in range(len(results))]
    path.bail_out_if(value(f"icmp eq i64 {new[0]}, {UNSET}"))
    builder.jump(join, *new)
    builder.block = join
    return results


def pointer_to(address: int) -> str:
    return f"inttoptr (i64 {address} to ptr)"
