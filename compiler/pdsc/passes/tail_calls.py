"""Turns a procedure's tail calls to itself into a loop.

    proc gcd(x, y) { … return gcd(y, x % y); }        loop(x, y): … jump loop(y, x % y)

The call may be handed an array of the activation that it replaces. That is safe, since the top of
the stack is an argument like any other: the array stays below it.
"""

from pdsc.ir.flow import flow_of
from pdsc.ir.instructions import Call, Instruction
from pdsc.ir.model import Block, Jump, Module, Procedure, Return, jump
from pdsc.ir.values import Operand, Value
from pdsc.passes.manager import Tidy, procedure_pass

_MOST_JUMPS = 8


@procedure_pass("tail calls", wants=Tidy.SIMPLE)
def tail_calls(procedure: Procedure, module: Module) -> int:
    start = procedure.entry
    blocks = [block for block in flow_of(procedure).order if _ends_in_tail_call(block, procedure)]
    for block in blocks:
        call = block.code[-2]
        block.code[-2:] = [jump(start, call.args, call.source)]
    if blocks:
        start.hint = "again"
        procedure.entry = Block()
        procedure.entry.params = [Value(param.name) for param in start.params]
        procedure.entry.code = [jump(start, list(procedure.entry.params), start.code[0].source)]
    return len(blocks)


def _ends_in_tail_call(block: Block, procedure: Procedure) -> bool:
    if len(block.code) < 2:
        return False
    call, end = block.code[-2:]
    return (
        isinstance(call, Call) and call.callee == procedure.name and _returned(end) == call.results
    )


def _returned(end: Instruction) -> list[Operand] | None:
    """What is returned, if only jumps lie between here and the return."""
    passed: dict[Operand, Operand] = {}
    for _ in range(_MOST_JUMPS):
        args = [passed.get(arg, arg) for arg in end.args]
        if not isinstance(end, Jump):
            return args if isinstance(end, Return) else None
        passed.update(zip(end.target.params, args, strict=True))
        end = end.target.code[0]
    return None
