"""Addresses from a counter's newest value, so that the old one need not be kept.

    j2 = j - 1; branch j2 …; load [j + 5]        j2 = j - 1; branch j2 …; load [j2 + 6]

It runs after the last `value_numbering`, which prefers the oldest value and would undo it.
"""

from pdsc.ir.flow import flow_of
from pdsc.ir.instructions import Access
from pdsc.ir.linear import constant_step
from pdsc.ir.model import Block, Jump, Module, Procedure
from pdsc.ir.values import Operand, Value
from pdsc.passes.manager import procedure_pass

_MOST_STEPS = 8


@procedure_pass("offsets")
def offsets(procedure: Procedure, module: Module) -> int:
    flow = flow_of(procedure)
    carried: set[Operand] = set()  # passed on round a loop, perhaps after further steps
    entries = {entry.end for loop in flow.loops for entry in loop.entries}
    for instruction in reversed(flow.instructions()):
        if isinstance(instruction, Jump) and instruction not in entries:
            carried.update(instruction.args)
        elif constant_step(instruction) and instruction.results[0] in carried:
            carried.add(instruction.args[0])

    newer: dict[Operand, tuple[Value, int, Block]] = {}

    def newest(value: Operand, offset: int, block: Block) -> tuple[Operand, int]:
        for _ in range(_MOST_STEPS):
            if value not in newer or not flow.dominates(newer[value][2], block):
                break
            value, step, _ = newer[value]
            offset -= step
        return value, offset

    changes = 0
    for block in flow.dominator_order:
        for instruction in block.code:
            args = instruction.args
            before = args[0] if args else None
            if isinstance(instruction, Access):
                args[0], instruction.offset = newest(args[0], instruction.offset, block)
            elif step := constant_step(instruction):
                if instruction.results[0] in carried:
                    newer[step[0]] = instruction.results[0], step[1], block
                else:
                    args[:] = newest(*step, block)
            if args and args[0] != before:
                changes += 1
    return changes
