"""Recognises a loop whose one way out is a counter reaching a bound."""

from typing import NamedTuple

from pdsc.ir.flow import Flow, Loop
from pdsc.ir.instructions import Call
from pdsc.ir.linear import Forms, Linear
from pdsc.ir.model import Block
from pdsc.ir.values import Operand

LARGEST_UNROLLED = 44


class Count(NamedTuple):
    """The loop goes on from `block` to `onward` if `left` >= 0; a trip takes `step` from that."""

    block: Block
    onward: Block
    left: Linear
    step: int


def count_of(loop: Loop, flow: Flow, forms: Forms, homes: dict[Operand, Block]) -> Count | None:
    if len(loop.exits) != 1:
        return None
    ((block, _),) = loop.exits
    if not all(flow.dominates(block, latch) for latch in loop.latches):
        return None
    test = block.end
    tested = forms[test.args[0]]
    if any(homes[a] in loop.blocks and a not in loop.header.params for a in tested.terms):
        return None
    next_time = [forms.on_arrival(tested, loop.header, latch.end) for latch in loop.latches]
    changes = [form.plus(tested, -1) for form in next_time]
    step = changes[0].constant
    if not step or any(change.terms or change.constant != step for change in changes):
        return None
    left, targets = tested, test.targets
    if step > 0:  # it counts up to zero
        left, targets = tested.times(-1), targets[::-1]
    _, at_zero, onward = targets
    if onward is None or onward not in loop.blocks:
        return None
    if at_zero is not onward:
        left = left.shifted(-1)
    return Count(block, onward, left, abs(step))


def is_worth_unrolling(loop: Loop) -> bool:
    return (
        not loop.height
        and not loop.header.is_rare
        and 2 * loop.size() <= LARGEST_UNROLLED
        and len(loop.exits) == 1
        and not any(isinstance(instruction, Call) for instruction in loop.instructions())
    )
