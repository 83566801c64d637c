"""Gives every value a cell. Groups whose lives do not meet share one."""

import heapq

from pdsc.backends.cells import Cells
from pdsc.backends.coalesce import Group, Slot, coalesce
from pdsc.backends.code import Location, in_frame
from pdsc.backends.frames import FIRST_SLOT, Plan
from pdsc.graphs.calls import CallGraph


def allocate(
    plans: dict[str, Plan], graph: CallGraph, cells: Cells, multiplies_freely: bool
) -> int:
    """Callees first: a procedure's cells lie above those of all that it can call.

    Gives the number of values that were put with another.
    """
    shared = 0
    for component in graph.components:
        members = [plans[name] for name in component]
        callees = [plans[call.callee] for plan in members for call in plan.calls]
        end = max((callee.locals_end for callee in callees), default=0)
        level = max((callee.level for callee in callees), default=0) + 1
        for plan in members:
            groups = coalesce(plan, plans, cells, multiplies_freely)
            end = _place(plan, groups, cells, end)
            shared += len(plan.locations) - len(groups)
        for plan in members:
            plan.locals_end, plan.level = end, level
    return shared


def _place(plan: Plan, groups: list[Group], cells: Cells, first_local: int) -> int:
    free = [group for group in groups if group.pin is None]
    slots, plan.frame_size = _scan([g for g in free if g.in_frame], FIRST_SLOT + len(plan.slots))
    indices, end = _scan([g for g in free if not g.in_frame], first_local)
    places = {group: in_frame(slot) for group, slot in slots.items()}
    places.update((group, cells.local(index)) for group, index in indices.items())
    for group in groups:
        if isinstance(group.pin, Slot):
            start = plan.frame_size if group.pin.is_outgoing else 0
            places[group] = in_frame(start + group.pin.number)
        elif isinstance(group.pin, Location):
            places[group] = group.pin
        plan.locations.update(dict.fromkeys(group.values, places[group]))
    return end


def _scan(groups: list[Group], first: int) -> tuple[dict[Group, int], int]:
    """Linear scan: numbers from `first`, and the first number left unused."""
    numbers: dict[Group, int] = {}
    busy: list[tuple[int, int]] = []
    idle: list[int] = []
    for group in sorted(groups, key=lambda group: group.spans[0]):
        while busy and busy[0][0] <= group.spans[0][0]:
            heapq.heappush(idle, heapq.heappop(busy)[1])
        if idle:
            numbers[group] = heapq.heappop(idle)
        else:
            numbers[group], first = first, first + 1
        heapq.heappush(busy, (group.spans[-1][1], numbers[group]))
    return numbers, first
