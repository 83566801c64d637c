"""Lets one Divide serve a `/` and a `%` of which neither always comes first.

    if c { x = a / b; }  y = a % b;        q, r = divmod a, b; if c { x = q; }  y = r;

Division is total, so it is safe to do early. `value_numbering` then removes the later ones.
"""

from pdsc.ir.flow import flow_of
from pdsc.ir.frequency import frequencies
from pdsc.ir.instructions import Divide
from pdsc.ir.model import Block, Module, Procedure
from pdsc.ir.values import Operand, Value
from pdsc.passes.manager import procedure_pass
from pdsc.targets import Law


@procedure_pass("pair divides", needs=Law.ORDERED)
def pair_divides(procedure: Procedure, module: Module) -> int:
    flow = flow_of(procedure)
    places: dict[tuple[Operand, ...], list[Block]] = {}
    for block in flow.order:
        for instruction in block.code:
            if isinstance(instruction, Divide):
                places.setdefault(tuple(instruction.args), []).append(block)
    repeated = {operands: blocks for operands, blocks in places.items() if len(blocks) > 1}
    frequency = frequencies(flow) if repeated else {}
    paired = 0
    for operands, blocks in repeated.items():
        above = flow.common_dominator(blocks)
        if above not in blocks and sum(frequency[b] for b in blocks) > 1.01 * frequency[above]:
            source = above.end.source
            above.code.insert(-1, Divide([Value(), Value()], [*operands], source))
            paired += 1
    return paired
