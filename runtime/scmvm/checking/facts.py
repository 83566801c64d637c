"""What is known of the cells at one position, on every path that reaches it."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import dataclass, field

# A number or an address: an unknown that has a name, or None for 0; plus an offset.
Value = tuple[Hashable, int]
FRAME = "frame"  # the address of the present procedure's frame
LINK: Value = "link", 0  # whatever its caller put in RetSP


def number(n: int) -> Value:
    return None, n


def shifted(value: Value, amount: int) -> Value:
    return value[0], value[1] + amount


@dataclass
class Facts:
    values: dict[Value, Value] = field(default_factory=dict)
    surely_set: set[Value] = field(default_factory=set)
    maybe_set: set[Value] = field(default_factory=set)
    has_strayed: bool = False  # something was written at an address that is not known

    def copy(self) -> Facts:
        return Facts(dict(self.values), {*self.surely_set}, {*self.maybe_set}, self.has_strayed)

    def joined(self, other: Facts) -> Facts:
        return Facts(
            {cell: value for cell, value in self.values.items() if other.values.get(cell) == value},
            self.surely_set & other.surely_set,
            self.maybe_set | other.maybe_set,
            self.has_strayed or other.has_strayed,
        )

    def write(self, cell: Value, value: Value | None) -> None:
        self.surely_set.add(cell)
        self.maybe_set.add(cell)
        self.has_strayed |= cell[0] not in (None, FRAME)
        self.values.pop(cell, None)
        if value:
            self.values[cell] = value

    def named(self, cell: Value, name: Hashable) -> Value:
        """The cell's value. If that is unknown it takes the name, from whatever had it before."""
        if cell not in self.values:
            self.values = {c: v for c, v in self.values.items() if name not in (c[0], v[0])}
            self.surely_set = {each for each in self.surely_set if each[0] != name}
            self.values[cell] = name, 0
        return self.values[cell]

    def inside(self, base: int, frame: Value, reach: int) -> Facts:
        """As a callee sees them, whose frame the base cell points at."""

        def seen(cells: set[Value]) -> set[Value]:
            slots = (cell[1] - frame[1] for cell in cells if cell[0] == frame[0])
            fixed = {cell for cell in cells if cell[0] is None}
            return fixed | {(FRAME, slot) for slot in slots if abs(slot) <= reach}

        values = {
            cell: value if value[0] is None else (cell, 0)
            for cell, value in self.values.items()
            if cell[0] is None
        }
        values.update({number(base): (FRAME, 0), (FRAME, 0): LINK})
        return Facts(values, seen(self.surely_set), seen(self.maybe_set), self.has_strayed)

    def after(self, callee: Facts, frame: Value, reach: int) -> Facts:
        """Once such a callee has returned."""

        def seen(cells: set[Value]) -> set[Value]:
            slots = {shifted(frame, cell[1]) for cell in cells if cell[0] == FRAME}
            fixed = {cell for cell in cells if cell[0] is None}
            return fixed | {cell for cell in slots if cell[0] is None or abs(cell[1]) <= reach}

        values = {
            cell: value
            for cell, value in self.values.items()
            if cell[0] is not None and (cell[0] != frame[0] or cell[1] <= frame[1])
        }
        for cell, value in callee.values.items():
            name, offset = value
            origin = frame if value == LINK else name
            outer = self.values.get(origin) if isinstance(origin, tuple) else None
            is_in_frame = frame[0] is None and cell[1] > frame[1]
            if cell[0] is None and not is_in_frame and (name is None or outer):
                values[cell] = shifted(outer, offset) if outer else value
        return Facts(
            values,
            self.surely_set | seen(callee.surely_set),
            self.maybe_set | seen(callee.maybe_set),
            callee.has_strayed,
        )
