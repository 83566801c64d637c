"""What instructions work on, and where in the source they came from."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple


class Value:
    """A variable or a temporary. Values compare by identity, so never iterate over a set."""

    __slots__ = ("name",)

    def __init__(self, name: str = "") -> None:
        self.name = name


Operand = Value | int


@dataclass(eq=False, slots=True)
class Scope:
    """The last variable declared before some point, linked to the earlier ones still visible."""

    name: str
    value: Operand
    length: Operand | None  # arrays only
    outer: Scope | None


class Source(NamedTuple):
    line: int
    procedure: str
    scope: Scope | None = None
