"""Groups values that should share a cell, most valuable copy first.

Sharing removes the copy on a jump, the copy that starts `z = x + y` when z takes x's cell, and the
copies into a callee's parameters and out of its results.
"""

from __future__ import annotations

from bisect import insort
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from pdsc.backends.cells import Cells
from pdsc.backends.code import Location
from pdsc.backends.frames import Plan
from pdsc.backends.liveness import Span, can_swap, overlap
from pdsc.backends.operands import Element
from pdsc.ir.instructions import Arithmetic, Call, Copy, Instruction
from pdsc.ir.model import Jump, Return
from pdsc.ir.values import Operand, Value


class Slot(NamedTuple):
    number: int
    is_outgoing: bool  # in the callee's frame, which follows this one


Pin = Location | Slot
Wish = tuple[float, Operand, Operand | Pin]  # what it is worth that these two share a cell

# What a wish is worth, beside the step that it saves. They decide which wish is granted first.
_JUMP = 1.2
_CARRIED_OPERAND = 0.9  # of + or *: either operand will do, so wishes with no choice come first
_OTHER_OPERAND = 0.7
_SPLIT = 0.5  # a copy left in SSA form is a split, to be undone only if it is of no use


@dataclass(eq=False, slots=True)
class Group:
    values: list[Value]
    spans: list[Span]
    pin: Pin | None = None
    in_frame: bool = False
    across_calls: bool = False
    is_fixed_param: bool = False
    borrowed: bool = False  # pinned to a cell that any call may overwrite
    base_uses: float = 0.0  # each would cost a copy from a frame, as a base must be a fixed cell


def coalesce(
    plan: Plan, plans: dict[str, Plan], cells: Cells, multiplies_freely: bool
) -> list[Group]:
    groups = _singletons(plan)
    wishes = sorted(_wishes(plan, plans, cells, multiplies_freely), key=lambda wish: -wish[0])
    for weight, one, other in wishes:
        if other not in groups and isinstance(other, Location | Slot):
            groups[other] = Group([], [], other, isinstance(other, Slot), borrowed=True)
        if one in groups and other in groups:
            _try_merge(groups, groups[one], groups[other], weight)
    return [group for group in dict.fromkeys(groups.values()) if group.values]


def _singletons(plan: Plan) -> dict[Operand | Pin, Group]:
    groups: dict[Operand | Pin, Group] = {}
    for value, spans in plan.liveness.spans.items():
        groups[value] = Group(
            [value],
            [(0, plan.liveness.end)] if value in plan.own_cell else spans[:],
            in_frame=value in plan.needs_frame,
            across_calls=value in plan.across_calls,
        )
    for param in plan.procedure.entry.params:
        if param in plan.slots:
            groups[param].pin, groups[param].in_frame = Slot(plan.slots[param], False), True
        else:
            groups[param].is_fixed_param = True
    if plan.framed:
        for block in plan.flow.order:
            for instruction in block.code:
                for operand in (*instruction.args, *instruction.results):
                    if isinstance(operand, Element) and operand.base and operand.base in groups:
                        groups[operand.base].base_uses += plan.frequency[block]
    return groups


def _try_merge(groups: dict[Operand | Pin, Group], a: Group, b: Group, weight: float) -> None:
    if a is b or (a.pin is not None and b.pin is not None):
        return
    for one, other in (a, b), (b, a):
        if one.borrowed and other.across_calls:
            return
        if (
            one.in_frame
            and not other.in_frame
            and (other.is_fixed_param or other.base_uses > weight)
        ):
            return
    if len(a.spans) < len(b.spans):
        a, b = b, a
    if overlap(b.spans, a.spans):
        return
    for span in b.spans:
        insort(a.spans, span)
    a.values += b.values
    for value in b.values:
        groups[value] = a
    if b.pin is not None:
        a.pin, groups[b.pin] = b.pin, a
    a.in_frame |= b.in_frame
    a.across_calls |= b.across_calls
    a.is_fixed_param |= b.is_fixed_param
    a.borrowed |= b.borrowed
    a.base_uses += b.base_uses


def _wishes(
    plan: Plan, plans: dict[str, Plan], cells: Cells, multiplies_freely: bool
) -> Iterator[Wish]:
    carried: set[Operand] = set()  # parameters, and what is computed from them in place
    for block in plan.flow.order:
        weight = plan.frequency[block]
        carried.update(block.params)
        for instruction in block.code:
            args, results = instruction.args, instruction.results
            if isinstance(instruction, Arithmetic) and can_swap(instruction, multiplies_freely):
                for arg in args:
                    if arg in carried and _dies_at(plan, arg, instruction):
                        carried.add(results[0])
                        yield _CARRIED_OPERAND * weight, results[0], arg
                    else:
                        yield _OTHER_OPERAND * weight, results[0], arg
            elif isinstance(instruction, Jump):
                for param, arg in zip(instruction.target.params, args, strict=True):
                    yield _JUMP * weight, param, arg
            elif isinstance(instruction, Return):
                for index, arg in enumerate(args):
                    yield weight, arg, cells.result(index)
            elif isinstance(instruction, Call):
                yield from _call_wishes(plan, instruction, plans[instruction.callee], weight)
                for index, result in enumerate(results):
                    yield weight, result, cells.result(index)
            else:
                for result, arg in zip(results, args, strict=False):
                    if arg in carried:
                        carried.add(result)
                    yield _SPLIT * weight if isinstance(instruction, Copy) else weight, result, arg


def _dies_at(plan: Plan, operand: Operand, instruction: Instruction) -> bool:
    now = plan.liveness.time[instruction]
    spans = plan.liveness.spans.get(operand, []) if isinstance(operand, Value) else []
    return not overlap([(now + 1, now + 2)], spans)


def _call_wishes(plan: Plan, call: Call, callee: Plan, weight: float) -> Iterator[Wish]:
    for param, arg in zip(callee.procedure.entry.params, call.args, strict=False):
        if param in callee.slots:
            if call in plan.adjacent_calls:
                yield weight, arg, Slot(callee.slots[param], True)
        elif callee is plan:
            yield weight, arg, param
        elif param in callee.locations:
            yield weight, arg, callee.locations[param]
