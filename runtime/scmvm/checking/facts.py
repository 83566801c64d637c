"""What is known of the cells at one position, on every path that reaches it."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import dataclass, field
from typing import NamedTuple

from scmvm.machines.scmpds import RET_IC


class Value(NamedTuple):
    """A number or an address: an unknown that has a name, plus an offset."""

    unknown: Hashable  # None for a plain number
    offset: int

    @property
    def is_number(self) -> bool:
        return self.unknown is None

    def plus(self, amount: int) -> Value:
        return Value(self.unknown, self.offset + amount)


FRAME = "frame"  # the unknown that is the address of the present procedure's frame
HEAP_END = "heap end"  # the unknown that is the first address after the arguments' arrays


def number(n: int) -> Value:
    return Value(None, n)


def slot(n: int) -> Value:
    return Value(FRAME, n)


@dataclass
class Facts:
    values: dict[Value, Value] = field(default_factory=dict)  # by address
    surely_set: set[Value] = field(default_factory=set)
    # Below RetIC lies the caller's frame, so this tells how much of that may have changed.
    lowest_slot_written: int = RET_IC
    has_strayed: bool = False  # the checker has lost track of what a pointer has stored

    def copy(self) -> Facts:
        return Facts(
            dict(self.values), set(self.surely_set), self.lowest_slot_written, self.has_strayed
        )

    def joined(self, other: Facts) -> Facts:
        """What holds on the paths of both."""
        return Facts(
            dict(self.values.items() & other.values.items()),
            self.surely_set & other.surely_set,
            min(self.lowest_slot_written, other.lowest_slot_written),
            self.has_strayed or other.has_strayed,
        )

    def write(self, address: Value, value: Value | None) -> None:
        self.surely_set.add(address)
        if address.unknown == FRAME:
            self.lowest_slot_written = min(self.lowest_slot_written, address.offset)
        if value is None:
            self.values.pop(address, None)
        else:
            self.values[address] = value

    def value_or_new_unknown(self, address: Value, name: Hashable) -> Value:
        """The cell's value. If none is known it takes the name, from whatever had it before."""
        if address not in self.values:
            self.forget(name)
            self.values[address] = Value(name, 0)
        return self.values[address]

    def forget(self, unknown: Hashable) -> None:
        self.values = {
            address: value
            for address, value in self.values.items()
            if unknown not in (address.unknown, value.unknown)
        }
        self.surely_set = {each for each in self.surely_set if each.unknown != unknown}
