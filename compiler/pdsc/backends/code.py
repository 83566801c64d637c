"""Two-address code, common to the machines, with labels still symbolic."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any, NamedTuple

from pdsc.ir.model import Source
from scmvm.machines.scmpds import GBP, SBP


class Location(NamedTuple):
    """The cell (base,offset). SCM has only fixed cells, whose base is written GBP here."""

    base: int
    offset: int
    is_element: bool = False  # of an array, so other locations may be the same cell

    @property
    def is_fixed(self) -> bool:
        return self.base == GBP and not self.is_element

    def may_change(self, other: Location) -> bool:
        """Whether writing here can change what `other` reads."""
        if self.is_element:
            return other.is_element and (self.base != other.base or self.offset == other.offset)
        return self == other or (self.base == GBP and other.base == self.offset != GBP)


def fixed(cell: int) -> Location:
    return Location(GBP, cell)


def in_frame(slot: int) -> Location:
    return Location(SBP, slot)


Datum = Location | int

# Control never goes on to the line after one of these.
TRANSFERS = ("goto", "return", "halt")


@dataclass(eq=False, slots=True)
class Line:
    """One of:

    mov, add, sub, mul, div   on a and b
    test    jump to `target` if the sign of a is in `detail`
    goto    jump to `target`
    skip    jump to the next instruction
    call    saveIC into a, unless that is unused, then jump to `target`; `detail` is a Call
    return  through the base cell a
    halt    with the trap in `detail`, if any, and in a where its index and length are
    print   no instruction, but a probe of the items in `detail`
    label   marks where `target` starts
    """

    op: str
    source: Source
    a: Any = None
    b: Any = None
    target: Any = None
    detail: Any = None
    weight: float = 0.0  # test: the chance that it jumps; goto: how often it runs

    def length(self) -> int:
        """In machine instructions."""
        if self.op in ("label", "print"):
            return 0
        return 2 if self.op == "call" and self.a is not None else 1


class Call(NamedTuple):
    callee: str
    resume: Piece | None = None  # SCM: where the callee jumps back to
    number: int = 0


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
