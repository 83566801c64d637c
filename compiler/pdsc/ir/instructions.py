"""The kinds of instruction. Each has results and arguments, and the fields of its kind.

Those that end a block are in model.py, beside the blocks that they name.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import islice
from typing import ClassVar, Self, TypeVar

from pdsc.ir.values import Operand, Source, Value
from scmvm.contents import Trap

T = TypeVar("T")
ANY_ARRAY = -1


@dataclass(eq=False, slots=True)
class Instruction:
    results: list[Value]
    args: list[Operand]
    source: Source

    @property
    def kind(self) -> str:
        """For messages."""
        return type(self).__name__.lower()

    def clone(self) -> Self:
        twin = object.__new__(type(self))
        for name in self.__dataclass_fields__:
            setattr(twin, name, getattr(self, name))
        twin.results, twin.args = self.results[:], self.args[:]
        return twin


class Pure(Instruction):
    """It has no effect and cannot fail, so it may be moved or dropped."""

    __slots__ = ()


class Copy(Pure):
    """r = a"""

    __slots__ = ()


class Arithmetic(Pure):
    """r = a `symbol` b"""

    __slots__ = ()
    symbol: ClassVar[str]


class Add(Arithmetic):
    __slots__ = ()
    symbol = "+"


class Sub(Arithmetic):
    __slots__ = ()
    symbol = "-"


class Mul(Arithmetic):
    __slots__ = ()
    symbol = "*"


class Divide(Pure):
    """q, r = a div b, a mod b"""

    __slots__ = ()


@dataclass(eq=False, slots=True)
class Access(Instruction):
    """Of the cell numbered a + offset."""

    offset: int
    arrays: int  # as bits: two accesses that have none in common never meet


class Load(Access):
    """r = the cell"""

    __slots__ = ()


class Store(Access):
    """the cell := b"""

    __slots__ = ()


@dataclass(eq=False, slots=True)
class GlobalAccess(Instruction):
    name: str


class Get(GlobalAccess):
    """r = the global"""

    __slots__ = ()


class Set(GlobalAccess):
    """the global := a"""

    __slots__ = ()


@dataclass(eq=False, slots=True)
class Check(Instruction):
    """Trap, unless the sign of a is one of `signs`."""

    signs: int
    trap: Trap
    shown: dict[str, Operand]  # for the trap's report; they have cells only without optimisation


@dataclass(eq=False, slots=True)
class Print(Instruction):
    items: tuple[str | int, ...]  # a text, 1 for the next argument, or 2 for an array

    @property
    def shows_an_array(self) -> bool:
        return 2 in self.items

    def filled(self, args: Iterable[T]) -> Iterator[str | tuple[T, ...]]:
        """Each a text, a number alone, or an array's first cell and length."""
        rest = iter(args)
        return (item if isinstance(item, str) else (*islice(rest, item),) for item in self.items)


@dataclass(eq=False, slots=True)
class Call(Instruction):
    callee: str


READS = Load, Get
WRITES = Store, Set, Call
REMOVABLE = Pure, Load, Get  # when nothing uses their results
