"""Gives the functions of the .ll files to Python. Each file is loaded once a process."""

from collections.abc import Callable
from ctypes import CFUNCTYPE, c_int64, c_void_p
from functools import cache
from typing import Any

from scmvm.native.llvm import MachineCode, fixed_code, is_x86

# The fields of %Control.
IC = 0
FUEL = 1  # steps that may still be made
PAUSE = 2  # the interpreter returns when the fuel has fallen to this, or to 0
ROWS, LENGTH = 3, 4  # the table's address, and its number of rows
WORDS, REACH = 5, 6  # the packed memory's address, and how many cells native code may address
FILLED, JUNK_KEY = 7, 8  # 1 and the key if unset cells hold junk
PREVIOUS = 9  # the position of the last step, or -1 if that is not known
OPERATIONS, HEAP = 10, 11  # the addresses of large.ll's functions by op, and of its %Heap
CALLS = 12  # the address of calls.ll's %Calls
CONTROL_FIELDS = 13

# What `interpret` returns.
PAUSED, NEEDS_PYTHON, REFUSED = range(3)


def _function(code: MachineCode, name: str, *parameters: Any) -> Callable[..., int]:
    return CFUNCTYPE(c_int64, *parameters)(code.address(name))


class Interpreter:
    def __init__(self) -> None:
        self.code = code = fixed_code("interpreter", "words", "calls")
        self.interpret = _function(code, "interpret", c_void_p)
        self.follow = _function(code, "follow", c_void_p, c_int64, c_int64, c_int64)
        self.count_set = _function(code, "count_set", c_void_p, c_int64, c_int64)
        self.pack = _function(code, "pack", c_void_p, c_int64)
        self.unpack = _function(code, "unpack", c_void_p, c_int64)


class LargeArithmetic:
    def __init__(self) -> None:
        self.code = fixed_code("large", "divide_x86" if is_x86() else "divide_portable")
        self.sweep = _function(self.code, "sweep", c_void_p, c_void_p, c_int64, c_int64)


interpreter = cache(Interpreter)
large_arithmetic = cache(LargeArithmetic)
