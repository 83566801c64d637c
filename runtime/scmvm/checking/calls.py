"""Carries the facts into a procedure and back out. Inside, addresses count from its own frame."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import NamedTuple

from scmvm.checking.facts import FRAME, HEAP_END, Facts, Value, number, slot
from scmvm.checking.situation import DeclaredCall
from scmvm.machines.scmpds import RET_SP

_LINK = Value("link", 0)  # whatever the caller put in RetSP


class _OnEntry(NamedTuple):
    """The unknown that is what this fixed cell held when the procedure began."""

    cell: Value


class Waiting(NamedTuple):
    """A caller, as it was when it made the call."""

    facts: Facts
    frame: Value | None  # the callee's, as the caller counts; None if it has none


@dataclass(eq=False)
class Call:
    """One chain of calls. A recursion joins the call of the same procedure that it is inside."""

    entry: int
    caller: Call | None = None
    depth: int = 0
    base: int | None = None  # the cell that points at its frame, if it has one
    declared: DeclaredCall | None = None
    states: dict[int, Facts] = field(default_factory=dict)  # by position
    callees: dict[int, Call] = field(default_factory=dict)  # by the position of the call
    waiting: dict[tuple[Call, int], Waiting] = field(default_factory=dict)  # by caller and resume
    ending: Facts | None = None  # what holds whenever it returns

    @property
    def return_address(self) -> Value:
        """What saveIC stores for this call."""
        return Value(self, 0)

    def enclosing(self, entry: int) -> Call | None:
        """The call in this chain of the procedure that starts there."""
        call = self
        while call.caller is not None:
            if call.entry == entry:
                return call
            call = call.caller
        return None


def facts_inside(outside: Facts, base: int, frame: Value, reach: int) -> Facts:
    """The facts as a callee sees them. Slots further than `reach` from its frame are left out."""
    inside = Facts(has_strayed=outside.has_strayed)
    for address in outside.surely_set:
        if address.is_number:
            inside.surely_set.add(address)
        if address.unknown == frame.unknown and abs(address.offset - frame.offset) <= reach:
            inside.surely_set.add(slot(address.offset - frame.offset))
    for address, value in outside.values.items():
        if address.is_number:
            inside.values[address] = value if value.is_number else Value(_OnEntry(address), 0)
    if frame.unknown not in (None, FRAME, HEAP_END) and slot(RET_SP) not in inside.surely_set:
        # An earlier call may have linked this frame, when its computed address had another name.
        inside.has_strayed = True
    inside.values[number(base)] = slot(0)
    inside.values[slot(RET_SP)] = _LINK
    return inside


def facts_after(before: Facts, ending: Facts, frame: Value, reach: int) -> Facts:
    """The caller's facts, once a callee with this frame has returned."""
    after = Facts({}, set(before.surely_set), before.lowest_slot_written, ending.has_strayed)
    for address in ending.surely_set:
        if address.is_number:
            after.surely_set.add(address)
        elif address.unknown == FRAME:
            outer = frame.plus(address.offset)
            if outer.is_number or abs(outer.offset) <= reach:
                after.surely_set.add(outer)

    # From here on lie the callee's frame and those of its own callees.
    first_changed = frame.plus(ending.lowest_slot_written)
    if frame.unknown == FRAME and frame.offset >= 0:  # a stack that grows down is in doubt anyway
        after.lowest_slot_written = min(after.lowest_slot_written, first_changed.offset)

    def has_survived(address: Value) -> bool:
        return address.unknown != frame.unknown or address.offset < first_changed.offset

    for address, value in before.values.items():
        if not address.is_number and has_survived(address):
            after.values[address] = value
    for address, value in ending.values.items():
        outer_value = _value_outside(value, before, frame)
        if outer_value and address.is_number and has_survived(address):
            after.values[address] = outer_value
    return after


def _value_outside(value: Value, before: Facts, frame: Value) -> Value | None:
    """A callee's value in its caller's terms."""
    if value.is_number:
        return value
    if value == _LINK:
        return before.values.get(frame.plus(RET_SP))
    if isinstance(value.unknown, _OnEntry) and value.unknown.cell in before.values:
        return before.values[value.unknown.cell].plus(value.offset)
    return None
