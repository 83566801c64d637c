"""Puts a copy of a procedure's code in place of a call."""

from collections.abc import Callable

from pdsc.ir.edit import clone_blocks, substitute
from pdsc.ir.flow import flow_of
from pdsc.ir.instructions import Call
from pdsc.ir.model import Block, Procedure, Return, jump
from pdsc.ir.values import Operand, Value


def expand_calls(
    procedure: Procedure, body_for: Callable[[Call], Procedure | None], deeply: bool
) -> int:
    """`deeply` goes on into the code that was copied. Gives the number of calls replaced."""
    pending = list(flow_of(procedure).order)
    inlined = 0
    while pending:
        block = pending.pop()
        code, block.code = block.code, []
        for instruction in code:
            callee = body_for(instruction) if isinstance(instruction, Call) else None
            if callee is None:
                block.code.append(instruction)
                continue
            after = Block("back")
            after.params = instruction.results
            body = _copied_blocks(callee)
            for each in body:
                if isinstance(each.end, Return):
                    each.end_in_jump(after, each.end.args)
            block.code.append(jump(body[0], instruction.args, instruction.source))
            if deeply:
                pending += body
            block = after
            inlined += 1
    return inlined


def copied(procedure: Procedure) -> Procedure:
    return Procedure(procedure.name, _copied_blocks(procedure)[0], procedure.result_count)


def _copied_blocks(callee: Procedure) -> list[Block]:
    """Entry first, with new values."""
    blocks = list(clone_blocks(flow_of(callee).order).values())
    fresh: dict[Operand, Operand] = {}

    def renamed(values: list[Value]) -> list[Value]:
        new = [Value(value.name) for value in values]
        fresh.update(zip(values, new, strict=True))
        return new

    for block in blocks:
        block.params = renamed(block.params)
        for instruction in block.code:
            instruction.results = renamed(instruction.results)
    substitute(blocks, fresh)
    return blocks
