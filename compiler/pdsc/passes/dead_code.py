"""Removes the values of a procedure that nothing depends on, also those that only feed themselves.

    while … { unused += 1; }        while … { }

Branches and calls always stay, since a run that never ends must not be made to.
"""

from pdsc.ir.edit import keep_params
from pdsc.ir.flow import Flow, flow_of
from pdsc.ir.instructions import REMOVABLE, Mul
from pdsc.ir.model import Jump, Module, Procedure
from pdsc.ir.values import Operand
from pdsc.passes.manager import procedure_pass


def endless_products(flow: Flow) -> list[Operand]:
    """These stay though unused, so that `while true { x *= x; }` meets the memory limit."""
    endless = (loop for loop in flow.loops if not loop.exits)
    return [i.results[0] for loop in endless for i in loop.instructions() if isinstance(i, Mul)]


@procedure_pass("dead code", tidies=True)
def dead_code(procedure: Procedure, module: Module) -> int:
    return remove_unused(procedure)


def remove_unused(procedure: Procedure) -> int:
    flow = flow_of(procedure)
    needs: dict[Operand, list[Operand]] = {}
    pending = endless_products(flow)
    for block in flow.order:
        for instruction in block.code:
            if isinstance(instruction, REMOVABLE):
                for result in instruction.results:
                    needs[result] = instruction.args
            elif not isinstance(instruction, Jump):
                pending += instruction.args
        if block.params and block is not flow.entry:
            jumps = [predecessor.end for predecessor in flow.predecessors[block]]
            for index, param in enumerate(block.params):
                needs[param] = [each.args[index] for each in jumps]
    for value in pending:
        if value in needs:
            pending += needs.pop(value)
    dead = needs.keys()  # all that the search above did not take out
    if not dead:
        return 0
    removed = 0
    for block in flow.order:
        if block.params and not dead.isdisjoint(block.params):
            keep = [param not in dead for param in block.params]
            keep_params(flow, block, keep)
            removed += keep.count(False)
        # A division stays while either of its results is wanted.
        code = [
            each
            for each in block.code
            if not (each.results and each.results[0] in dead and each.results[-1] in dead)
        ]
        removed += len(block.code) - len(code)
        block.code = code
    return removed
