"""Moves the one use of a join's parameter up into the arms, where the value need not be copied.

    if c { t = 1; } else { t = 0; }  n += t;            if c { n += 1; }
    if c { t = a[i]; } else { t = b[i]; }  r[i] = t;    if c { r[i] = a[i]; } else { r[i] = b[i]; }

Only the join's first instructions can go, as they must keep their order with loads and stores.
"""

from collections import Counter
from itertools import takewhile

from pdsc.ir.edit import definitions, use_counts
from pdsc.ir.flow import flow_of
from pdsc.ir.instructions import READS, REMOVABLE, Add, Instruction, Load, Store
from pdsc.ir.model import Block, Module, Procedure
from pdsc.ir.values import Operand, Value
from pdsc.passes.manager import Tidy, procedure_pass

_MOST_ARMS = 4
_FURTHEST = 4  # instructions


@procedure_pass("split joins", wants=Tidy.FULLY)
def split_joins(procedure: Procedure, module: Module) -> int:
    flow = flow_of(procedure)
    joins = [
        block
        for block in flow.order
        if block.params and 1 < len(flow.predecessors[block]) <= _MOST_ARMS
        if not (flow.is_header(block) or block.is_rare)
    ]
    if not joins or not module.growth_left:
        return 0
    uses, made_by, moved = use_counts(flow), definitions(flow), 0

    def needs_a_copy(operand: Operand) -> bool:
        return isinstance(operand, int) or isinstance(made_by.get(operand), READS)

    for join in joins:
        arms = flow.predecessors[join]
        for index, param in enumerate(join.params):
            if uses[param] == 1 and any(needs_a_copy(arm.end.args[index]) for arm in arms):
                code = _with_its_inputs(join, param, uses)
                if code and module.may_grow((len(arms) - 1) * len(code)):
                    _move_up(code, join, arms)
                    moved += 1
                    break
    return moved


def _with_its_inputs(join: Block, param: Value, uses: Counter[Operand]) -> list[Instruction]:
    """The parameter's use, after what the join computes for it alone; none if it cannot move."""
    start = list(takewhile(lambda each: isinstance(each, REMOVABLE), join.code[:_FURTHEST]))
    start += join.code[len(start) : len(start) + 1]
    user = next((each for each in start if param in each.args), None)
    if not (isinstance(user, Add) or (isinstance(user, Store) and user.args[1] is param)):
        return []
    code: list[Instruction] = [user]
    for each in reversed(start[: start.index(user)]):
        if any(result in later.args for later in code for result in each.results):
            if len(each.results) > 1 or uses[each.results[0]] > 1:
                return []
            code.insert(0, each)
        elif isinstance(user, Store) and isinstance(each, Load):
            return []
    return code


def _move_up(code: list[Instruction], join: Block, arms: list[Block]) -> None:
    for arm in arms:
        passed: dict[Operand, Operand] = dict(zip(join.params, arm.end.args, strict=True))
        for original in code:
            copy = original.clone()
            copy.args = [passed.get(arg, arg) for arg in copy.args]
            copy.results = [Value(result.name) for result in copy.results]
            passed.update(zip(original.results, copy.results, strict=True))
            arm.code.insert(-1, copy)
        arm.end.args += [passed[result] for result in code[-1].results]
    join.params += code[-1].results
    join.code = [each for each in join.code if each not in code]
