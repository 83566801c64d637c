"""A machine program with its first state and its interface: what an object file holds."""

from collections.abc import Mapping
from types import MappingProxyType
from typing import Any, NamedTuple

from scmvm.debuginfo import DebugInfo
from scmvm.machines.effects import Cell as Cell
from scmvm.machines.model import Instruction, Machine, Value


class Input(NamedTuple):
    name: str
    cell: int  # for an array, the cell that gets the number of element 0's cell
    length_cell: int | None = None  # arrays only


class Heap(NamedTuple):
    start: int
    end_cell: int | None = None  # gets the number of the first cell past the array arguments


class Trap(NamedTuple):
    kind: str  # "assert" or "bounds"
    message: str = ""


class Array(NamedTuple):
    first_cell: Cell | int
    length: Cell | int


Item = str | int | Cell | Array
Print = tuple[Item, ...]  # one line


class Contents(NamedTuple):
    machine: Machine
    code: tuple[Instruction, ...]
    edition: str = "1999"  # SCMPDS only
    ring: Any = None  # SCM(R) only
    data: Mapping[int, Value] = MappingProxyType({})
    inputs: tuple[Input, ...] = ()
    heap: Heap | None = None
    outputs: tuple[int, ...] = ()
    traps: Mapping[int, Trap] = MappingProxyType({})  # by position
    labels: Mapping[str, int] = MappingProxyType({})
    debug: DebugInfo | None = None
    prints: Mapping[int, tuple[Print, ...]] = MappingProxyType({})  # by position
