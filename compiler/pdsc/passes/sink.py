"""Moves a computation down to the arm that needs it, and a counter's step to just before its use.

    k = j - 1; if … { use j } else { jump loop(k) }
    if … { use j } else { k = j - 1; jump loop(k) }

Stepping last means that the old value is dead by then, so the step happens in place.
"""

from pdsc.ir.edit import users
from pdsc.ir.flow import Flow, flow_of
from pdsc.ir.frequency import frequencies
from pdsc.ir.instructions import Instruction, Pure
from pdsc.ir.linear import constant_step
from pdsc.ir.model import Block, Module, Procedure
from pdsc.ir.values import Operand
from pdsc.passes.manager import procedure_pass


@procedure_pass("sink")
def sink(procedure: Procedure, module: Module) -> int:
    flow = flow_of(procedure)
    frequency, readers = frequencies(flow), users(flow)
    moved_to: dict[Instruction, Block] = {}
    arrivals: dict[Block, list[Instruction]] = {}
    for block in reversed(flow.order):
        for instruction in reversed(block.code):
            if not isinstance(instruction, Pure):
                continue
            places = [
                moved_to.get(user, place)
                for result in instruction.results
                for place, user in readers.get(result, ())
            ]
            if not places or block in places:
                continue
            goal = _outside_other_loops(flow, flow.common_dominator(places), block)
            rarer = frequency[goal] < 0.99 * frequency[block]
            if goal is not block and (rarer or constant_step(instruction)):
                moved_to[instruction] = goal
                arrivals.setdefault(goal, []).append(instruction)
    for block in flow.order:
        staying = [instruction for instruction in block.code if instruction not in moved_to]
        block.code = _steps_last(arrivals.get(block, [])[::-1] + staying)
    return len(moved_to)


def _outside_other_loops(flow: Flow, goal: Block, origin: Block) -> Block:
    while (loop := flow.loop_of.get(goal)) and origin not in loop.blocks:
        goal = flow.idom[loop.header]
    return goal


def _steps_last(code: list[Instruction]) -> list[Instruction]:
    if len(code) < 3:
        return code
    waiting: dict[Operand, Instruction] = {}
    ordered: list[Instruction] = []

    def release(operand: Operand) -> None:
        chain = []
        while operand in waiting:
            chain.append(waiting.pop(operand))
            operand = chain[-1].args[0]
        ordered.extend(reversed(chain))

    for instruction in code[:-1]:
        if constant_step(instruction):
            waiting[instruction.results[0]] = instruction
            continue
        for arg in instruction.args:
            release(arg)
        ordered.append(instruction)
    return [*ordered, *waiting.values(), code[-1]]
