"""Runs several trips of a counted loop for one test and one step of the counter.

    while i < n { B(i); i += 1; }
    while i + 3 < n { B(i); B(i + 1); B(i + 2); B(i + 3); i += 4; }  then the loop as it was

A loop with a few trips, known now, is written out. One that has another way out is left alone, as
it often ends before the extra test has paid. This comes after `induction`, so that the two loops
share their pointers.
"""

from typing import NamedTuple

from pdsc.ir.branches import can_jump_to, variants
from pdsc.ir.edit import chain_copies, flow_with_preheaders, home_blocks, retarget
from pdsc.ir.flow import Flow, Loop, flow_of
from pdsc.ir.frequency import frequencies
from pdsc.ir.instructions import Call, Copy
from pdsc.ir.linear import Forms, Linear, forms_of
from pdsc.ir.model import USUAL_TRIPS, Block, Branch, Module, Procedure, jump
from pdsc.ir.rotation import rotation_period
from pdsc.ir.ssa import build_ssa
from pdsc.ir.values import Operand, Value
from pdsc.passes.manager import procedure_pass
from pdsc.targets import Law, Target

_LARGEST_RESULT = 32
_LEAST_GROWTH = 8
_MOST_TRIPS_WRITTEN_OUT = 8


class _Count(NamedTuple):
    """The loop goes on from `block` to `onward` if `left` >= 0; a trip takes `step` from that."""

    block: Block
    onward: Block
    left: Linear
    step: int


@procedure_pass("unroll counted loops", needs=Law.ORDERED)
def unroll_counted(procedure: Procedure, module: Module) -> int:
    if module.growth_left < _LEAST_GROWTH or not any(map(_is_candidate, flow_of(procedure).loops)):
        return 0
    flow = flow_with_preheaders(procedure)
    forms, homes, frequency = forms_of(flow), home_blocks(flow), frequencies(flow)
    loops = sorted(filter(_is_candidate, flow.loops), key=lambda loop: -frequency[loop.header])
    counts = [(loop, _count(loop, flow, forms, homes)) for loop in loops]
    unrolled = sum(_unroll(loop, count, forms, module) for loop, count in counts if count)
    if unrolled:
        build_ssa(procedure)
    return unrolled


def _is_candidate(loop: Loop) -> bool:
    return (
        not loop.height
        and loop.header.trips >= USUAL_TRIPS
        and 2 * loop.size() <= _LARGEST_RESULT
        and len(loop.exits) == 1
        and not any(isinstance(instruction, Call) for instruction in loop.instructions())
    )


def _count(loop: Loop, flow: Flow, forms: Forms, homes: dict[Operand, Block]) -> _Count | None:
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
    _, zero, onward = test.targets if step < 0 else test.targets[::-1]
    if onward is None or onward not in loop.blocks:
        return None
    left = tested if step < 0 else tested.times(-1)
    return _Count(block, onward, left if zero is onward else left.shifted(-1), abs(step))


def _unroll(loop: Loop, count: _Count, forms: Forms, module: Module) -> bool:
    (preheader,) = loop.entries
    body_size = max(loop.size() - 3, 1)  # without its test and the counter's step
    at_first = forms.on_arrival(count.left, loop.header, preheader.end)
    trips = None if at_first.terms else at_first.constant // count.step + 1
    if trips is not None and trips <= _MOST_TRIPS_WRITTEN_OUT:
        if trips < 1 or trips * body_size > _LARGEST_RESULT:
            return False
        if not module.may_grow(max(trips * body_size - loop.size(), 0)):
            return False
        # The next test stays, to be folded: `i != 7` still holds if i has stepped over 7.
        (last,) = chain_copies(loop, 1, loop.header)
        retarget(preheader, loop.header, _without_tests(loop, count, trips, last[loop.header]))
        return True

    for factor in (3,) if rotation_period(loop) == 3 else (4, 2):
        if factor * loop.size() <= _LARGEST_RESULT and module.may_grow(factor * body_size + 6):
            break
    else:
        return False
    _add_fast_loop(loop, count, factor, module.target)
    loop.header.trips = (factor + 1) / 2
    return True


def _add_fast_loop(loop: Loop, count: _Count, factor: int, target: Target) -> None:
    """It counts with a value of its own, which stands in for the old counter where it can."""
    test, params = count.block.end, loop.header.params
    source = test.source
    enter, header, many, few, again = (Block(hint) for hint in ("", "unrolled", "do", "rest", ""))
    enough = count.left.shifted((1 - factor) * count.step)
    form, targets = min(
        variants(enough, (few, many, many), target.laws),
        key=lambda variant: (not can_jump_to(variant[1], many, target), variant[0].cost()),
    )
    counter = Value()
    (first, scale), *others = form.terms.items()
    replaced = first if abs(scale) == 1 and not others else None
    kept = [param for param in params if param is not replaced]
    header.params = [counter, *kept]
    if replaced:
        old = Linear.of(counter).shifted(-form.constant).times(scale)
        value = old.build(header.code, source)
        header.code.append(Copy([replaced], [value], source))
    header.code.append(Branch([], [counter], source, targets))

    enter.params, again.params = params[:], params[:]
    enter.code.append(jump(header, [form.build(enter.code, source), *kept], source))
    stride = -factor * count.step if form.terms == enough.terms else factor * count.step
    stepped = Linear({counter: 1}, stride).build(again.code, source)
    again.code.append(jump(header, [stepped, *kept], source))
    many.code.append(jump(_without_tests(loop, count, factor, again), [*params], source))
    few.code.append(jump(loop.header, [*params], source))
    retarget(loop.entries[0], loop.header, enter)


def _without_tests(loop: Loop, count: _Count, trips: int, then: Block) -> Block:
    copies = chain_copies(loop, trips, then)
    for copy in copies:
        copy[count.block].end_in_jump(copy[count.onward])
    return copies[0][loop.header]
