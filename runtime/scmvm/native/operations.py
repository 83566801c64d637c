"""What an instruction computes: on small values, or on values that may be large."""

from collections.abc import Sequence

from scmvm.native.arithmetic import add, multiply, subtract
from scmvm.native.builder import ALWAYS, Word, pointer_to
from scmvm.native.division import divide
from scmvm.native.large import LargeValues
from scmvm.native.layout import address_of
from scmvm.native.microcode import Micro, Op
from scmvm.native.path import Address, Path
from scmvm.native.words import UNSET

_ARITHMETIC = {Op.INC: add, Op.ADD: add, Op.SUB: subtract, Op.MUL: multiply}


def operate(path: Path, position: int, op: Op, a: Word, b: Word) -> Sequence[Word]:
    """The new words of the instruction's first operand, and for a division of its second."""
    if op in (Op.PUT, Op.MOV):
        return [b]
    if op == Op.DIV:
        return divide(path, a, b, path.region.divisions[position])
    return [_ARITHMETIC[op](path, a, b)]


def operate_on_any(
    path: Path,
    position: int,
    micro: Micro,
    cells: Sequence[Address],
    words: Sequence[Word],
    large: LargeValues,
) -> Sequence[Word]:
    """The usual code if the values are small, and else a call of large.ll.

    The call changes slots at once, so a checkpoint must follow before any guard.
    """
    builder, value = path.builder, path.builder.value
    slow, join = builder.new_block(), builder.new_block()
    results = [path.of_any_kind(builder.new_phi(join)) for _ in micro.writes]
    if any(word.offset & 1 for word in words):  # a large constant
        builder.jump(slow)
    else:
        attempt = path.fork(builder.block)
        attempt.exit = lambda: slow
        attempt.require_small(*words, exit_weight=ALWAYS)
        builder.jump(join, *map(builder.operand, operate(attempt, position, micro.op, *words)))

    builder.block = slow
    aside = path.fork(slow)  # what it works out is not there on the other way
    operands = [
        f"i64 {aside.cell_number(cell)}, i64 {builder.operand(word)}"
        for cell, word in zip(cells, words, strict=True)
    ]
    function, heap = pointer_to(large.operations[micro.op]), pointer_to(address_of(large.heap))
    pair = value(f"call {{i64, i64}} {function}(ptr {heap}, {', '.join(operands)})")
    new = [value(f"extractvalue {{i64, i64}} {pair}, {index}") for index in micro.writes]
    path.bail_out_if(value(f"icmp eq i64 {new[0]}, {UNSET}"))
    builder.jump(join, *new)
    builder.block = join
    return results
