"""Two-address code, common to the machines, with labels still symbolic."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from pdsc.ir.values import Source
from scmvm.contents import Trap
from scmvm.machines.scmpds import GBP, SBP


class Location(NamedTuple):
    """The cell (base,offset). SCM has only fixed cells, whose base is written GBP here."""

    base: int
    offset: int
    arrays: int = 0  # the bits of those that it may be an element of

    @property
    def is_fixed(self) -> bool:
        return self.base == GBP and not self.arrays

    def may_change(self, other: Location) -> bool:
        """Whether writing here can change what `other` reads."""
        if self.arrays:
            may_meet = self.base != other.base or self.offset == other.offset
            return may_meet and bool(self.arrays & other.arrays)
        return self == other or (self.base == GBP and other.base == self.offset != GBP)


def fixed(cell: int) -> Location:
    return Location(GBP, cell)


def in_frame(slot: int) -> Location:
    return Location(SBP, slot)


Datum = Location | int


@dataclass(eq=False, slots=True)
class Line:
    source: Source

    @property
    def length(self) -> int:
        """In machine instructions."""
        return 1


Operator = Literal["mov", "add", "sub", "mul", "div"]


@dataclass(eq=False, slots=True)
class Operate(Line):
    op: Operator
    cell: Location
    operand: Datum


@dataclass(eq=False, slots=True)
class Aimed(Line):
    target: Piece


@dataclass(eq=False, slots=True)
class Test(Aimed):
    """Jump if the cell has one of these signs."""

    cell: Location
    signs: int
    chance: float


@dataclass(eq=False, slots=True)
class Goto(Aimed):
    frequency: float = 0.0


@dataclass(eq=False, slots=True)
class Enter(Aimed):
    """A call."""

    callee: str
    saved: Location | None = None  # SCMPDS: where saveIC writes
    resume: Piece | None = None  # SCM: where the callee jumps back to, told by the number
    number: int = 0

    @property
    def length(self) -> int:
        return 2 if self.saved else 1


@dataclass(eq=False, slots=True)
class Leave(Line):
    """`return` through this base cell."""

    base: int


@dataclass(eq=False, slots=True)
class Halt(Line):
    trap: Trap | None = None
    shown: dict[str, Datum] = field(default_factory=dict)  # the index and length, for its report


class Skip(Line):
    """Jump to the next instruction."""

    __slots__ = ()


@dataclass(eq=False, slots=True)
class Probe(Line):
    items: list[str | tuple[Datum, ...]]

    @property
    def length(self) -> int:
        return 0


@dataclass(eq=False, slots=True)
class Label(Line):
    piece: Piece

    @property
    def length(self) -> int:
        return 0


# Control never goes on to the line after one of these.
TRANSFERS = Goto, Leave, Halt


class Arm(NamedTuple):
    signs: int
    piece: Piece
    chance: float


@dataclass(eq=False, slots=True)
class Piece:
    """Straight-line code. It leaves by its one arm, by its last line, or by a test of `tested`."""

    hint: str
    frequency: float = 1.0
    lines: list[Line] = field(default_factory=list)
    arms: list[Arm] = field(default_factory=list)
    tested: Location | None = None
    source: Source = Source(0, "")  # of the jumps that leave it
    is_entered_from_afar: bool = False  # its label stays, whatever its own procedure needs
