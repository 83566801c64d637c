"""Moves what a loop computes anew each time round to before the loop.

    while … { x += n + k; }        t = n + k; while … { x += t; }
    while c { x += n * n; }        if c { t = n * n; while c { x += t; } }

The loop may never run, so nothing moves that can trap. A product of two values that may be huge can
meet the memory limit, and a load may be out of bounds: these move only if every round starts by
computing them, and from the body only behind a copy of the loop's test.
"""

from collections.abc import Iterator
from itertools import takewhile

from pdsc.ir.edit import clone_blocks, flow_with_preheaders, home_blocks, retarget
from pdsc.ir.flow import Flow, Loop, block_size, flow_of
from pdsc.ir.frequency import frequencies
from pdsc.ir.instructions import ANY_ARRAY, REMOVABLE, Call, Check, Instruction, Load, Print, Pure
from pdsc.ir.memory import arrays_written, indexing_values
from pdsc.ir.model import Block, Branch, Module, Procedure, jump
from pdsc.ir.sizes import Sizes, is_product
from pdsc.ir.ssa import build_ssa
from pdsc.ir.values import Operand
from pdsc.passes.manager import Tidy, procedure_pass

_LONGEST_TEST = 4


@procedure_pass("hoist", wants=Tidy.SIMPLE, tidies=True)
def hoist(procedure: Procedure, module: Module) -> int:
    if not flow_of(procedure).loops:
        return 0
    flow = flow_with_preheaders(procedure)
    homes, frequency = home_blocks(flow), frequencies(flow)
    sizes = Sizes(flow)
    indices = indexing_values(flow) if any(type(i) is Load for i in flow.instructions()) else set()
    moved = 0
    guarded: list[tuple[Loop, Block]] = []
    for loop in reversed(flow.loops):
        (preheader,) = loop.entries
        inside = loop.blocks.keys()
        certain, after_test = set(_certain_work(loop, flow)), Block("enter")
        start = takewhile(lambda each: isinstance(each, REMOVABLE), loop.header.code)
        at_once: set[Instruction] = {each for each in start if isinstance(each, Load)}
        written = arrays_written(loop.instructions()) if indices else ANY_ARRAY
        for block in loop.blocks:
            if frequency[block] <= frequency[preheader] or flow.loop_of[block] is not loop:
                continue
            staying = []
            for instruction in block.code:
                is_movable = isinstance(instruction, Pure) or (
                    isinstance(instruction, Load)
                    and instruction.results[0] in indices
                    and not instruction.arrays & written
                )
                if not is_movable or not inside.isdisjoint(map(homes.get, instruction.args)):
                    staying.append(instruction)
                elif instruction in at_once or not _is_risky(instruction, sizes, homes, after_test):
                    preheader.code.insert(-1, instruction)
                    homes.update(dict.fromkeys(instruction.results, preheader))
                elif instruction in certain:
                    after_test.code.append(instruction)
                    homes.update(dict.fromkeys(instruction.results, after_test))
                else:
                    staying.append(instruction)
            moved += len(block.code) - len(staying)
            block.code = staying
        if after_test.code:
            guarded.append((loop, after_test))
            # To the loops around it, these are still made inside.
            homes.update((r, loop.header) for each in after_test.code for r in each.results)
    for loop, after_test in guarded:
        _enter_through(after_test, loop)
    if guarded:
        build_ssa(procedure)
    return moved


def _is_risky(
    instruction: Instruction, sizes: Sizes, homes: dict[Operand, Block], after: Block
) -> bool:
    if isinstance(instruction, Load):
        return True
    if is_product(instruction) and sizes.may_all_be_huge(instruction.args):
        return True
    return any(homes.get(arg) is after for arg in instruction.args)


def _certain_work(loop: Loop, flow: Flow) -> Iterator[Instruction]:
    """What is sure to run once the header's test has passed, if that test can be repeated."""
    *test, branch = loop.header.code
    inside = [block for block in flow.successors[loop.header] if block in loop.blocks]
    if not isinstance(branch, Branch) or len(inside) != 1 or len(flow.successors[loop.header]) == 1:
        return
    if block_size(loop.header) > _LONGEST_TEST or not all(isinstance(i, REMOVABLE) for i in test):
        return
    for block in loop.blocks:
        if block is loop.header:
            continue
        leaves = any(s not in loop.blocks or s is loop.header for s in flow.successors[block])
        if flow.loop_of[block] is not loop:  # an inner loop may never end
            return
        is_certain = all(flow.dominates(block, latch) for latch in loop.latches)
        for instruction in block.code:
            if isinstance(instruction, (Call, Check, Print)):
                return
            if is_certain:
                yield instruction
        if leaves:
            return


def _enter_through(block: Block, loop: Loop) -> None:
    """Put the block before the loop, behind a copy of the header."""
    (preheader,) = loop.entries
    header = loop.header
    test = clone_blocks([header])[header]
    test.hint = ""
    (inside,) = (target for target in header.successors() if target in loop.blocks)
    retarget(test, inside, block)
    enter = preheader.end
    block.code.append(jump(header, enter.args[:], enter.source))
    retarget(preheader, header, test)
