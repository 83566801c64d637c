"""Rebuilds a sum when that takes fewer instructions, or leaves a part for `hoist` to take.

    x + 1 + y - x + 2        y + 3
    a + i + b, in i's loop   i + (a + b)
    s + i + j + k            s + 3 * i + 3, where j = i + 1 and k = j + 1, as in an unrolled loop

Only addition is reordered, and that commutes in every ring.
"""

from pdsc.ir.flow import flow_of
from pdsc.ir.instructions import Copy, Instruction
from pdsc.ir.linear import Linear, constant_step
from pdsc.ir.model import Block, Module, Procedure
from pdsc.ir.sums import Sums, is_linear
from pdsc.ir.values import Operand, Value
from pdsc.passes.manager import Tidy, procedure_pass

_USES_OF_A_STEP = 2  # the sum, and the next step


@procedure_pass("reassociate", wants=Tidy.FULLY)
def reassociate(procedure: Procedure, module: Module) -> int:
    flow = flow_of(procedure)
    sums = Sums(flow)
    inside_a_sum: set[Instruction] = set()
    rebuilt = 0
    for block in reversed(flow.order):
        backward: list[Instruction] = []
        for instruction in reversed(block.code):
            backward.append(instruction)
            if instruction in inside_a_sum or not is_linear(instruction):
                continue
            left, right = instruction.args
            if not sums.is_private(left, block) and not sums.is_private(right, block):
                continue
            total, parts = sums.expand(instruction, block)
            total = min(total, _with_steps_undone(total, sums), key=Linear.cost)
            inside_a_sum.update(parts)
            code: list[Instruction] = []
            fixed = _invariant_part(total, sums, block)
            if fixed.cost() > 0 and fixed.terms != total.terms:
                total = total.plus(fixed, -1).plus(Linear.of(fixed.build(code, instruction.source)))
            cost_now = len(parts)
            if code:
                cost_now -= _hoistable(parts, sums, block)
            if total.cost() < cost_now:
                copied = total.build(code, instruction.source)
                backward[-1] = Copy(instruction.results, [copied], instruction.source)
                backward += code[::-1]
                rebuilt += 1
        block.code = backward[::-1]
    return rebuilt


def _with_steps_undone(total: Linear, sums: Sums) -> Linear:
    """Each term that is another plus a constant is put in terms of that one."""
    earliest: dict[Value, Linear] = {}
    for atom in total.terms:
        value, added = atom, 0
        while (step := constant_step(sums.made_by.get(value))) and step[0] in total.terms:
            if sums.uses[value] > _USES_OF_A_STEP:
                break  # it is computed anyway, and the earlier one would need a cell beside it
            value, added = step[0], added + step[1]
            earliest[atom] = Linear({value: 1}, added)
    return total.substituted(earliest)


def _hoistable(parts: list[Instruction], sums: Sums, block: Block) -> int:
    """How many of a sum's instructions can leave the loop as they are."""
    loop, leaving = sums.flow.loop_of[block], set[Operand]()
    for part in reversed(parts):
        if all(arg in leaving or sums.homes.get(arg) not in loop.blocks for arg in part.args):
            leaving.add(part.results[0])
    return len(leaving)


def _invariant_part(total: Linear, sums: Sums, block: Block) -> Linear:
    loop = sums.flow.loop_of.get(block)
    if loop is None:
        return Linear({})
    varying: list[Value] = [atom for atom in total.terms if sums.homes[atom] in loop.blocks]
    return total.without(varying)
