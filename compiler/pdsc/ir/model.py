"""The IR: procedures made of blocks, whose parameters play the part of φ-functions.

An array is two integers: the number of its first cell, and its length. Local arrays are cut from a
stack; see convention.py.

Lowering assigns a variable many times. In SSA form each value has one definition, and a branch's
targets have no other predecessor, so only jumps carry arguments and every edge has a block of its
own for copies and for the facts that hold along it.
"""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import dataclass, field
from itertools import count
from operator import attrgetter
from typing import NamedTuple

from pdsc.ir.instructions import Instruction
from pdsc.ir.values import Operand, Source, Value
from pdsc.targets import Target
from scmvm.contents import Trap


@dataclass(eq=False, slots=True)
class Terminator(Instruction):
    targets: tuple[Block | None, ...] = ()


class Jump(Terminator):
    """To its one target, whose parameters take the arguments."""

    __slots__ = ()

    @property
    def target(self) -> Block:
        (block,) = self.targets
        if block is None:
            raise ValueError("a jump needs a target")
        return block


class Branch(Terminator):
    """To targets[0], [1] or [2] as a is negative, zero or positive; None where it cannot be."""

    __slots__ = ()


class Return(Terminator):
    """From the entry procedure, this ends the run."""

    __slots__ = ()


@dataclass(eq=False, slots=True, kw_only=True)
class Stop(Terminator):
    trap: Trap


def jump(target: Block, args: list[Operand], source: Source) -> Jump:
    return Jump([], args, source, (target,))


USUAL_TRIPS = 8.0
_serials = count()


class Block:
    __slots__ = ("params", "code", "hint", "serial", "trips", "is_rare")

    def __init__(self, hint: str = "") -> None:
        self.params: list[Value] = []
        self.code: list[Instruction] = []  # the terminator is last
        self.hint = hint  # a word for its label
        self.trips = USUAL_TRIPS  # if it heads a loop, a guess at how often that goes round
        self.is_rare = False  # part of a fallback, which most runs never enter
        self.stamp()

    def stamp(self) -> None:
        """Put this block after all others in source order."""
        self.serial = next(_serials)

    @property
    def end(self) -> Terminator:
        return self.code[-1]  # type: ignore[return-value]  # verify.py sees to this

    def end_in_jump(self, target: Block, args: list[Operand] | None = None) -> None:
        """In place of its terminator."""
        self.code[-1] = jump(target, args or [], self.code[-1].source)

    def successors(self) -> list[Block]:
        """In source order."""
        targets = self.end.targets
        if len(targets) == 1 and targets[0]:
            return [targets[0]]
        return sorted({block for block in targets if block}, key=attrgetter("serial"))


@dataclass(eq=False)
class Procedure:
    """Its blocks are those that `entry` reaches, and its parameters are those of `entry`."""

    name: str
    entry: Block
    result_count: int


class Input(NamedTuple):
    name: str
    is_array: bool


@dataclass(eq=False)
class Module:
    """A whole program. The entry procedure's parameters are the inputs, then the stack's top."""

    target: Target
    procedures: dict[str, Procedure]
    entry: Procedure
    inputs: list[Input]
    globals: list[str]  # the scalar ones
    constants: dict[str, int]  # for the debugger
    global_arrays: dict[str, tuple[int, int]]  # first cell and length
    static_start: int  # global arrays start here; fixed cells must stay below
    heap_start: int
    source_name: str
    source_lines: tuple[str, ...] = field(repr=False)
    input_arrays: int  # the bits of the array arguments; see lowering/aliases.py
    is_for_proof: bool = False  # it has marks; see lowering/marks.py
    is_ssa: bool = False
    growth_left: int = 0  # how many instructions passes may still add
    growth_for_loops: int = 0  # and how many more once loops are unrolled
    given_up: set[Hashable] = field(default_factory=set)  # see passes/bounds_checks.py

    def may_grow(self, instructions: int) -> bool:
        """Take this much from the size budget, if it is there."""
        if instructions > max(self.growth_left, 0):
            return False
        self.growth_left -= instructions
        return True
