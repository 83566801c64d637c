"""The records that Python and native code share. Each is an array of 64-bit fields.

In a .ll file, `$Row.COUNT` stands for that field's index, and `$Row` for the number of fields.
"""

import re
from array import array
from enum import IntEnum, auto

from scmvm.limits import SMALL
from scmvm.native import microcode, words

PAGE_BITS = 6
PAGE_SLOTS = 1 << PAGE_BITS  # slots come in pages
LOG_LENGTH = 64


class _FromZero(IntEnum):
    @staticmethod
    def _generate_next_value_(name: str, start: int, count: int, last_values: list[int]) -> int:
        return count


class Control(_FromZero):
    """All that the interpreter is given."""

    IC = auto()
    FUEL = auto()  # steps that may still be made
    PAUSE = auto()  # the interpreter returns when the fuel has fallen to this, or to 0
    PREVIOUS = auto()  # the position of the last step, or -1 if that is not known
    ROWS = auto()  # the address of the table
    LENGTH = auto()  # of the program
    WORDS = auto()  # the address of the array of cells
    REACH = auto()  # how many cells of it native code may address
    HAS_JUNK = auto()  # 1 if unset cells hold junk
    JUNK_KEY = auto()
    OPERATIONS = auto()  # the address of the functions on large values, listed by op
    HEAP = auto()  # the addresses of these three records
    FAR = auto()
    CALLS = auto()


class Task(_FromZero):
    """Why the interpreter has returned."""

    PAUSED = auto()  # or the run is over
    NEEDS_PYTHON = auto()  # for the step at IC
    REFUSED = auto()  # the step at IC is on large values, and Heap.LACK says what it needs


class Row(_FromZero):
    """An instruction of the table, and its profile."""

    OP = auto()
    X_BASE = auto()
    X_OFFSET = auto()
    Y_BASE = auto()
    Y_OFFSET = auto()
    N = auto()
    TARGET = auto()
    X_LOWEST = auto()  # the lowest base + offset so far
    Y_LOWEST = auto()
    ENTRY = auto()  # the address of translated code that can start here, or 0
    ENTERED = auto()  # how often it did
    COUNT = auto()  # how often it was interpreted
    TAKEN = auto()  # JUMP: how often it jumped. RET: bit p % 64 is set if it went to position p.
    READ_UNSET = auto()  # 1 if it read an unset cell
    AWKWARD = auto()  # grows when it needs Python or a far cell, which translated code cannot use
    LARGE = auto()  # grows when it reads or makes a large value
    # Each pair holds the least and the greatest word so far.
    X_LEAST = auto()
    X_GREATEST = auto()
    Y_LEAST = auto()
    Y_GREATEST = auto()
    DROP_LEAST = auto()  # by how much a return to this position has lowered its base
    DROP_GREATEST = auto()
    RECORDS = auto()  # how often one of those pairs has moved apart
    STOPS = auto()  # 1 if the run pauses on arriving here
    FOLLOW = auto()  # these three are for calls.py
    OWNER = auto()
    RESUME = auto()


class Far(_FromZero):
    """The hash table of far.py. An entry is a cell's number and its word, or twice UNSET."""

    ENTRIES = auto()
    BITS = auto()  # there are 2 ** BITS entries
    VACANCIES = auto()  # how many more may be taken
    VISITS = auto()  # how often a far cell was looked up
    NEAR = auto()  # a cell below this is not far: Python grows the array to cover it


class Heap(_FromZero):
    """The storage of large values, which large.py owns."""

    DIRECTORY = auto()  # the address of the entry for cell 0's page of slots
    NEXT_PAGE = auto()  # native code asks for more pages when this reaches the last
    LAST_PAGE = auto()
    SPARE = auto()  # the first of the numbers that no slot holds
    BLOCKS = auto()  # the first of the blocks that numbers come in; each starts with the next
    LOG = auto()  # the address of the changes in holders that have yet to be counted
    LOGGED = auto()  # how many there are
    EFFORT = auto()  # limbs that may still be worked on before Python has a turn
    ROOM = auto()  # bytes that long values may still take before a sweep
    MOST_LIMBS = auto()  # of one value
    LACK = auto()  # why an operation was refused
    WANTED = auto()  # for want of room, how many bytes
    # The addresses of functions, in the order of gmp.py.
    CALLOC = auto()
    FREE = auto()
    MPZ_ADD = auto()
    MPZ_SUB = auto()
    MPZ_MUL = auto()
    MPZ_FDIV_QR = auto()
    MPZ_REALLOC = auto()
    MPZ_CLEAR = auto()


class Lack(_FromZero):
    TURN = auto()  # of Python's, for Ctrl-C, the memory limit or more pages
    PYTHON = auto()  # must make the step
    OVERSIZED = auto()  # the result would be longer than any value may be
    ROOM = auto()


class Hold(_FromZero):
    """A slot's hold on a Number. A slot has two: its value is the first less any second.

    For a wide value, the first two fields of the slot are its magnitude instead.
    """

    LEAD = auto()  # the 64 highest bits of the magnitude, which settle most comparisons
    BITS = auto()  # the length of the magnitude; 0 until these two are needed
    NUMBER = auto()  # its address, or 0


class Number(_FromZero):
    """The first two fields are GMP's mpz."""

    LENGTHS = auto()  # two of 32 bits: limbs allocated, and limbs used with the value's sign
    LIMBS = auto()
    HOLDERS = auto()  # how many holds point here
    NEXT_SPARE = auto()


class Calls(_FromZero):
    """The stack of calls.py."""

    ENTRIES = auto()
    DEPTH = auto()
    MOST = auto()  # the depth at which to pause for more room
    LOWEST_DEPTH = auto()  # since Python last looked
    LAST_DEPTH = auto()  # before the last step that was followed


class Follow(_FromZero):
    """What a step may do to the stack of calls."""

    NOTHING = auto()
    CALL = auto()
    RETURN = auto()
    LEAVE = auto()


_ENUMS: list[type[IntEnum]] = [*_FromZero.__subclasses__(), microcode.Op]
_NAMES: dict[str, dict[str, int]] = {
    **{enum.__name__: {each.name: each.value for each in enum} for enum in _ENUMS},
    "Sign": {
        "NEGATIVE": microcode.NEGATIVE,
        "ZERO": microcode.ZERO,
        "POSITIVE": microcode.POSITIVE,
    },
    "Block": {"NUMBERS": 128},
    "Log": {"LENGTH": LOG_LENGTH},
    "Page": {"BITS": PAGE_BITS, "SLOTS": PAGE_SLOTS},
    "Word": {"UNSET": words.UNSET, "WIDE": words.WIDE, "LONG": words.LONG},
    "Limit": {"SMALL": SMALL},
}


def new_record(fields: type[IntEnum]) -> "array[int]":
    return array("q", [0] * len(fields))


def address_of(record: "array[int]") -> int:
    return record.buffer_info()[0]


def describe() -> str:
    """All that `with_numbers` depends on."""
    return repr(_NAMES)


def with_numbers(ir: str) -> str:
    """The text of a .ll file, with a number in the place of each name."""

    def number(match: re.Match[str]) -> str:
        names = _NAMES[match[1]]
        return str(names[match[2]] if match[2] else len(names))

    return re.sub(r"\$([A-Z]\w+)(?:\.(\w+))?", number, ir)
