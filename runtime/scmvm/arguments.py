"""Checks a run's arguments and puts them in memory, as the program's directives say."""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from operator import index

from scmvm.contents import Input
from scmvm.errors import ArgumentError
from scmvm.machines.model import Value
from scmvm.memory import Storage
from scmvm.numerals import abbreviate_integer
from scmvm.program import Program
from scmvm.rings import Ring, to_element
from scmvm.text import counted

_LONG_ARRAY = 10_000


def check_count(value: object, what: str) -> int:
    """The value, if it is an integer and not negative."""
    if not isinstance(value, int):
        raise ArgumentError(f"{what} must be a whole number, not {_kind(value)}")
    if value < 0:
        raise ArgumentError(f"{what} cannot be negative: {abbreviate_integer(value)}")
    return int(value)


def check_list(items: object, what: str) -> list[Value]:
    if isinstance(items, str | bytes) or not isinstance(items, Iterable):
        raise ArgumentError(f"{what} must be a list, not {_kind(items)}")
    return list(items)


def check_arguments(program: Program, ring: Ring | None, args: Iterable[Value]) -> list[Value]:
    """One value or sequence of values for each of the program's inputs."""
    args = check_list(args, "the arguments")
    if len(args) != len(program.inputs):
        given = "1 was" if len(args) == 1 else f"{len(args)} were"
        raise ArgumentError(f"{_signature(program)}, but {given} given")
    return [
        _check_argument(program, ring, slot, arg)
        for slot, arg in zip(program.inputs, args, strict=True)
    ]


def set_first_values(
    memory: Storage,
    program: Program,
    ring: Ring | None,
    args: Sequence[Value],
    cells: Mapping[int, Value] | None,
) -> None:
    """Sets `.data`, then the checked arguments, then `cells`; the later wins."""
    for cell, value in program.data.items():
        memory[cell] = _value(ring, value, "a .data value")
    free = program.heap.start if program.heap else 0
    for slot, arg in zip(program.inputs, args, strict=True):
        if slot.length_cell is None:
            memory[slot.cell] = arg
        else:
            memory.write_array(free, arg)
            memory[slot.cell] = _value(ring, free, "an array's address")
            memory[slot.length_cell] = _value(ring, len(arg), "an array's length")
            free += len(arg)
    if program.heap and program.heap.end_cell is not None:
        memory[program.heap.end_cell] = _value(ring, free, "the end of the heap")
    if not isinstance(cells, Mapping | None):
        raise ArgumentError(f"cells must map cell numbers to values, not be {_kind(cells)}")
    for cell, value in (cells or {}).items():
        cell = check_count(cell, "a cell's number")
        memory[cell] = _value(ring, value, f"the value of dl.{abbreviate_integer(cell)}")


def array_extents(program: Program, args: Sequence[Value]) -> dict[str, tuple[int, int]]:
    """The first cell and the length of each array argument, by name."""
    extents = {}
    free = program.heap.start if program.heap else 0
    for slot, arg in zip(program.inputs, args, strict=True):
        if slot.length_cell is not None:
            extents[slot.name] = free, len(arg)
            free += len(arg)
    return extents


def _check_argument(program: Program, ring: Ring | None, slot: Input, arg: Value) -> Value:
    is_array = isinstance(arg, Iterable) and not isinstance(arg, str | bytes | Mapping)
    if slot.length_cell is None:
        if is_array and ring is None:
            raise ArgumentError(f"{_signature(program)}: {slot.name} is a number, not an array")
        return _value(ring, arg, f"the argument {slot.name}")
    if not is_array:
        raise ArgumentError(f"{_signature(program)}: {slot.name} is an array, such as [3,1,2]")
    if program.heap is None:
        raise ArgumentError(f"the program has no .heap to hold the array {slot.name}")
    elements = arg if type(arg) is list else list(arg)
    if ring is None and len(elements) > _LONG_ARRAY:
        from struct import error

        with suppress(error):
            return _packed(elements)
    if ring is None and set(map(type, elements)) <= {int}:
        return elements
    return [_value(ring, x, f"each element of {slot.name}") for x in elements]


def _packed(elements: list[Value]) -> Sequence[int]:
    """The quickest way to check them, and what native code needs. Pieces stay in the cache."""
    from array import array
    from struct import pack

    packed = array("q")
    for start in range(0, len(elements), _LONG_ARRAY):
        piece = elements[start : start + _LONG_ARRAY]
        packed.frombytes(pack(f"{len(piece)}q", *piece))
    return packed


def _value(ring: Ring | None, value: Value, what: str) -> Value:
    if ring is not None:
        try:
            return to_element(ring, value)
        except ValueError as error:
            raise ArgumentError(f"{what}: {error}") from None
    try:
        return int(index(value))
    except TypeError:
        raise ArgumentError(f"{what} must be an integer, not {_kind(value)}") from None


def _signature(program: Program) -> str:
    names = [slot.name + ("" if slot.length_cell is None else "[]") for slot in program.inputs]
    if not names:
        return "the program takes no arguments"
    return f"the program takes {counted(len(names), 'argument')} ({', '.join(names)})"


def _kind(value: object) -> str:
    return "None" if value is None else f"a value of type {type(value).__name__}"
