"""Gives the functions of the .ll files to Python. Each file is loaded once a process."""

from collections.abc import Callable
from ctypes import CFUNCTYPE, c_int64, c_void_p
from functools import cache
from typing import Any

from scmvm.native.llvm import MachineCode, fixed_code, is_x86


def _function(code: MachineCode, name: str, *parameters: Any) -> Callable[..., int]:
    return CFUNCTYPE(c_int64, *parameters)(code.address(name))


class Interpreter:
    def __init__(self) -> None:
        self.code = code = fixed_code("interpreter", "fields", "far", "words", "calls")
        self.interpret = _function(code, "interpret", c_void_p)
        self.follow = _function(code, "follow", c_void_p, c_int64, c_int64, c_int64)
        self.far_entry = _function(code, "far_entry", c_void_p, c_int64)
        self.far_refill = _function(code, "far_refill", c_void_p, c_void_p, c_int64)
        self.far_move = _function(code, "far_move", c_void_p, c_int64, c_void_p, c_int64)
        self.count_set = _function(code, "count_set", c_void_p, c_int64, c_int64)
        self.pack = _function(code, "pack", c_void_p, c_int64)
        self.unpack = _function(code, "unpack", c_void_p, c_int64)


class LargeArithmetic:
    def __init__(self) -> None:
        divide = "divide_x86" if is_x86() else "divide_portable"
        self.code = code = fixed_code("large", "fields", "slots", "numbers", "long", divide)
        self.number_to_set = _function(code, "number_to_set", c_void_p, c_void_p, c_int64)
        self.free_numbers = _function(code, "free_numbers", c_void_p, c_int64)
        self.sweep = _function(code, "sweep", c_void_p, c_void_p, c_int64)


interpreter = cache(Interpreter)
large_arithmetic = cache(LargeArithmetic)
