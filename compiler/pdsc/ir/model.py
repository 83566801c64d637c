"""The IR: procedures made of blocks, whose parameters play the part of φ-functions.

    copy    r = a                 load   r = the cell numbered a + detail
    add     r = a + b             store  the cell numbered a + detail := b
    sub     r = a - b             get    r = the global named detail
    mul     r = a * b             set    the global named detail := a
    divmod  q, r = a div b, a mod b
    check   trap, unless the sign of a is one of detail.signs
    print   a line; detail lists its items: a text, 1 for the next argument, or 2 for an array
    call    results = the procedure named detail, applied to args

Each block ends in one of:

    jump    to targets[0], whose parameters take args
    branch  to targets[0], [1] or [2] as a is negative, zero or positive; None where it cannot be
    return  args; from the entry procedure, this ends the run
    trap    stop with the trap in detail

An array is two integers: the number of its first cell, and its length. Local arrays are cut from a
stack whose top is an ordinary value, handed to every procedure that needs it as a last parameter.
A recursive procedure always keeps that parameter, since its frame starts there.

Lowering assigns a variable many times. In SSA form each value has one definition, and a branch's
targets have no other predecessor, so only jumps carry arguments and every edge has a block of its
own for copies and for the facts that hold along it.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import count, islice
from operator import attrgetter
from typing import Any, NamedTuple, TypeVar

from pdsc.targets import Target
from scmvm.program import Trap

T = TypeVar("T")

ARITHMETIC = frozenset({"add", "sub", "mul"})
# These have no effect and cannot fail, so they may be moved or dropped.
PURE = ARITHMETIC | {"copy", "divmod"}
READS = frozenset({"load", "get"})
WRITES = frozenset({"store", "set", "call"})
TERMINATORS = frozenset({"jump", "branch", "return", "trap"})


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


class Check(NamedTuple):
    signs: int
    trap: Trap
    shown: dict[str, Operand]  # for the trap's report; they have cells only without optimisation


class Instruction:
    __slots__ = ("op", "results", "args", "source", "detail", "targets")

    def __init__(
        self,
        op: str,
        results: list[Value],
        args: list[Operand],
        source: Source,
        detail: Any = None,
        targets: tuple[Block | None, ...] = (),
    ) -> None:
        self.op = op
        self.results = results
        self.args = args
        self.source = source
        self.detail = detail
        self.targets = targets

    @property
    def target(self) -> Block:
        """Where a jump goes."""
        (block,) = self.targets
        if block is None:
            raise ValueError("a jump needs a target")
        return block

    def become_jump(self, target: Block, args: list[Operand] | None = None) -> None:
        self.op, self.args, self.detail, self.targets = "jump", args or [], None, (target,)

    def become_copy(self, operand: Operand) -> None:
        self.op, self.args, self.detail = "copy", [operand], None


def jump(target: Block, args: list[Operand], source: Source) -> Instruction:
    return Instruction("jump", [], args, source, None, (target,))


def printed_items(detail: Sequence[str | int], args: Iterable[T]) -> list[str | tuple[T, ...]]:
    """A print's items: a text, a number alone, or an array's first cell and length."""
    rest = iter(args)
    return [item if isinstance(item, str) else tuple(islice(rest, item)) for item in detail]


USUAL_TRIPS = 8.0
_serials = count()


class Block:
    __slots__ = ("params", "code", "hint", "serial", "trips")

    def __init__(self, hint: str = "") -> None:
        self.params: list[Value] = []
        self.code: list[Instruction] = []  # the terminator is last
        self.hint = hint  # a word for its label
        self.trips = USUAL_TRIPS  # if it heads a loop, a guess at how often that goes round
        self.stamp()

    def stamp(self) -> None:
        """Put this block after all others in source order."""
        self.serial = next(_serials)

    def successors(self) -> list[Block]:
        """In source order."""
        targets = self.code[-1].targets
        if len(targets) == 1 and targets[0]:
            return [targets[0]]
        return sorted({block for block in targets if block}, key=attrgetter("serial"))


@dataclass(eq=False)
class Procedure:
    """Its blocks are those that `entry` reaches, and its parameters are those of `entry`."""

    name: str
    entry: Block
    result_count: int
    cached_flow: Any = None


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
    is_for_proof: bool = False  # it has marks; see lowering/marks.py
    is_ssa: bool = False
    growth_left: int = 0  # how many instructions passes may still add

    def may_grow(self, instructions: int) -> bool:
        """Take this much from the size budget, if it is there."""
        if instructions > max(self.growth_left, 0):
            return False
        self.growth_left -= instructions
        return True
