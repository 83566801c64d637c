"""Removes copies, parameters that are always one value, decided branches and needless blocks.

    branch d: != 0 to A, == 0 to C
    A: branch d: > 0 to B, <= 0 to D          branch d: < 0 to D, == 0 to C, > 0 to B

It runs after most other passes, which may then leave such things behind.
"""

from collections.abc import Hashable
from functools import partial

from pdsc.ir.branches import known_sign_index
from pdsc.ir.edit import keep_params, resolve, substitute, use_counts
from pdsc.ir.flow import Flow, flow_of
from pdsc.ir.instructions import Check, Copy, Instruction
from pdsc.ir.model import Block, Branch, Jump, Module, Procedure, Stop
from pdsc.ir.values import Operand
from pdsc.passes.manager import procedure_pass
from pdsc.targets import Law
from pdsc.targets.signs import SIGNS, sign_index


@procedure_pass("simplify", tidies=True)
def simplify(procedure: Procedure, module: Module) -> int:
    flow, total = flow_of(procedure), 0
    steps = (partial(_settle_tests, laws=module.target.laws), _merge_blocks, _bypass_empty_joins)
    while True:
        total += _forward_values(flow)
        before = total
        for step in steps:
            if changes := step(flow):
                flow, total = flow_of(procedure), total + changes
        if total == before:
            return total


def _forward_values(flow: Flow) -> int:
    same: dict[Operand, Operand] = {}
    for block in flow.order:
        for instruction in block.code:
            if type(instruction) is Copy:
                same.update((i.results[0], i.args[0]) for i in block.code if isinstance(i, Copy))
                block.code = [each for each in block.code if not isinstance(each, Copy)]
                break
    joins = [block for block in flow.order[1:] if block.params]
    while sum(_drop_settled_params(flow, block, same) for block in joins):
        pass
    substitute(flow.order, same)
    return len(same)


def _drop_settled_params(flow: Flow, block: Block, same: dict[Operand, Operand]) -> int:
    jumps = [predecessor.end for predecessor in flow.predecessors[block]]
    keep = []
    for index, param in enumerate(block.params):
        passed = {each.args[index] for each in jumps}
        if not same.keys().isdisjoint(passed):
            passed = {resolve(arg, same) for arg in passed}
        passed.discard(param)
        keep.append(len(passed) != 1)
        if not keep[-1]:
            same[param] = passed.pop()
    if not all(keep):
        keep_params(flow, block, keep)
    return keep.count(False)


def _settle_tests(flow: Flow, laws: Law) -> int:
    """From the end back, so that a whole chain of empty arms folds in one sweep."""
    changes = 0
    for block in reversed(flow.order):
        for instruction in block.code:
            if type(instruction) is Check and isinstance(instruction.args[0], int):
                changes += _settle_checks(block)
                break
        end = block.end
        if type(end) is not Branch:
            continue
        tested, targets = end.args[0], end.targets
        if _is_settled(tested, flow.successors[block]):
            continue
        if isinstance(tested, int) and (index := known_sign_index(tested, laws)) is not None:
            # A sign that cannot be means that no run comes here, so any target will do.
            targets = (targets[index] or block.successors()[0],) * 3
        else:
            first_going: dict[Hashable, Block] = {}
            onward: list[Block | None] = []
            for index, target in enumerate(targets):
                if target:
                    target = _past_same_test(target, tested, index)
                if target:  # arms that do the same become one
                    target = first_going.setdefault(_destination(target), target)
                onward.append(target)
            targets = tuple(onward)
        distinct = [target for target in dict.fromkeys(targets) if target is not None]
        if len(distinct) <= 1:
            only = (distinct or block.successors())[0]
            if len(block.code) == 1 and isinstance(first := only.code[0], Jump):
                block.end_in_jump(first.target, first.args[:])
            else:
                block.end_in_jump(only)
            changes += 1
        elif targets != end.targets:
            end.targets = targets
            changes += 1
    return changes


def _is_settled(tested: Operand, arms: list[Block]) -> bool:
    """A quick look that passes most branches."""
    if isinstance(tested, int) or len(arms) != 2:
        return False
    one, other = arms[0].code[0], arms[1].code[0]
    if isinstance(one, Jump) and isinstance(other, Jump):
        return False
    return not _branches_on(one, tested) and not _branches_on(other, tested)


def _branches_on(instruction: Instruction, tested: Operand) -> bool:
    return type(instruction) is Branch and instruction.args[0] is tested


def _settle_checks(block: Block) -> int:
    code, settled = list[Instruction](), 0
    for instruction in block.code:
        if isinstance(instruction, Check) and isinstance(tested := instruction.args[0], int):
            settled += 1
            if SIGNS[sign_index(tested)] & instruction.signs:
                continue
            code.append(Stop([], [], instruction.source, trap=instruction.trap))
            break
        code.append(instruction)
    block.code = code
    return settled


def _past_same_test(block: Block, tested: Operand, index: int) -> Block | None:
    first = block.code[0]
    return first.targets[index] if isinstance(first, Branch) and first.args[0] is tested else block


def _destination(block: Block) -> Hashable:
    first = block.code[0]
    return (first.target, *first.args) if isinstance(first, Jump) else block


def _merge_blocks(flow: Flow) -> int:
    merged = set()
    same: dict[Operand, Operand] = {}
    for block in flow.order:
        while type(end := block.code[-1]) is Jump and block not in merged:
            following = end.target
            if len(flow.predecessors[following]) > 1:
                break
            same.update(zip(following.params, end.args, strict=True))
            block.code[-1:] = following.code
            merged.add(following)
    substitute((block for block in flow.order if block not in merged), same)
    return len(merged)


def _bypass_empty_joins(flow: Flow) -> int:
    """A loop's header is never bypassed: an empty endless loop must stay one."""
    empty = [
        block
        for block in reversed(flow.order)
        if isinstance(block.code[0], Jump) and len(flow.predecessors[block]) > 1
        if not flow.is_header(block)
    ]
    uses = use_counts(flow) if any(block.params for block in empty) else {}
    bypassed = 0
    for block in empty:
        onward = block.end
        if isinstance(onward, Jump) and all(
            uses.get(param, 0) == onward.args.count(param) for param in block.params
        ):
            bypassed += 1
            for predecessor in flow.predecessors[block]:
                end = predecessor.end
                passed: dict[Operand, Operand] = dict(zip(block.params, end.args, strict=True))
                predecessor.end_in_jump(
                    onward.target, [passed.get(arg, arg) for arg in onward.args]
                )
    return bypassed
