"""Moves a computation down to the arm that needs it, and a counter's step to just before its use.

    k = j - 1; if … { use j } else { jump loop(k) }
    if … { use j } else { k = j - 1; jump loop(k) }

Stepping last means that the old value is dead by then, so the step happens in place. A sum that is
needed only after a loop with several ways out is repeated where it is needed.
"""

from pdsc.ir.edit import users
from pdsc.ir.flow import Flow, flow_of
from pdsc.ir.frequency import frequencies
from pdsc.ir.instructions import Add, Instruction, Pure, Sub
from pdsc.ir.linear import constant_step
from pdsc.ir.model import Block, Module, Procedure
from pdsc.ir.values import Operand, Value
from pdsc.passes.manager import procedure_pass

_MOST_REPEATS = 3
_CLEARLY_LESS = 0.99  # frequencies that ought to be equal differ by rounding and by traps


@procedure_pass("sink")
def sink(procedure: Procedure, module: Module) -> int:
    flow = flow_of(procedure)
    frequency, readers = frequencies(flow), users(flow)
    if repeated := _repeat_after_loops(flow, readers):
        readers = users(flow)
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
            rarer = frequency[goal] < _CLEARLY_LESS * frequency[block]
            if goal is not block and (rarer or constant_step(instruction)):
                moved_to[instruction] = goal
                arrivals.setdefault(goal, []).append(instruction)
    for block in flow.order:
        staying = [instruction for instruction in block.code if instruction not in moved_to]
        block.code = _steps_last(arrivals.get(block, [])[::-1] + staying)
    return len(moved_to) + repeated


def _repeat_after_loops(flow: Flow, readers: dict[Operand, list[tuple[Block, Instruction]]]) -> int:
    repeated = 0
    for block, loop in flow.loop_of.items():
        if len(loop.exits) < 2:
            continue
        for sum_ in block.code:
            if not isinstance(sum_, (Add, Sub)):
                continue
            uses = readers.get(sum_.results[0], [])
            is_after = all(flow.loop_of.get(place) is loop.parent for place, _ in uses)
            if is_after and 1 < len(uses) <= _MOST_REPEATS:
                for place, user in uses:
                    again = sum_.clone()
                    again.results = [Value(sum_.results[0].name)]
                    place.code.insert(place.code.index(user), again)
                    user.args = [again.results[0] if a in sum_.results else a for a in user.args]
                block.code = [each for each in block.code if each is not sum_]
                repeated += 1
    return repeated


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
