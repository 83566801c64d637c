"""Moves what a loop computes anew each time round to before the loop.

    while … { x += n * n; }        t = n * n; while … { x += t; }

The loop may never run, so nothing moves that can trap or that reads memory. Nor does a product of
products: a chain of squarings that was never meant to run could fill all memory.
"""

from pdsc.ir.edit import flow_with_preheaders, home_blocks
from pdsc.ir.flow import flow_of
from pdsc.ir.frequency import frequencies
from pdsc.ir.model import PURE, Module, Operand, Procedure
from pdsc.ir.sums import is_linear
from pdsc.passes.manager import procedure_pass


@procedure_pass("hoist", tidies=True)
def hoist(procedure: Procedure, module: Module) -> int:
    if not flow_of(procedure).loops:
        return 0
    flow = flow_with_preheaders(procedure)
    homes, frequency = home_blocks(flow), frequencies(flow)
    from_products: set[Operand] = set()
    moved = 0
    for loop in reversed(flow.loops):
        (preheader,) = loop.entries
        for block in loop.blocks:
            if frequency[block] <= frequency[preheader] or flow.loop_of[block] is not loop:
                continue
            staying = []
            for instruction in block.code:
                args = instruction.args
                if instruction.op not in PURE or any(homes.get(a) in loop.blocks for a in args):
                    staying.append(instruction)
                    continue
                is_product = instruction.op == "mul" and not is_linear(instruction)
                uses_product = not from_products.isdisjoint(args)
                if is_product and uses_product:
                    staying.append(instruction)
                    continue
                if is_product or uses_product:
                    from_products.update(instruction.results)
                preheader.code.insert(-1, instruction)
                homes.update(dict.fromkeys(instruction.results, preheader))
                moved += 1
            block.code = staying
    return moved
