"""Compiles interpreter.ll, once a process, and gives its functions to Python."""

import os
from collections.abc import Callable
from ctypes import CFUNCTYPE, c_int64, c_void_p
from functools import cache

from scmvm.native.llvm import MachineCode

# The fields of %Control.
IC = 0
FUEL = 1  # steps that may still be made
PAUSE = 2  # the interpreter returns when the fuel has fallen to this
X, Y = 3, 4  # the cells of an operation left to Python
ROWS, LENGTH = 5, 6  # the table's address, and its number of rows
WORDS, REACH = 7, 8  # the packed memory's address, and how many cells native code may address
FILLED, JUNK_KEY = 9, 10  # 1 and the key if unset cells hold junk
CONTROL_FIELDS = 11


class Interpreter:
    def __init__(self) -> None:
        path = os.path.join(os.path.dirname(__file__), "interpreter.ll")
        with open(path, encoding="utf-8") as source:
            self._code = MachineCode(source.read())
        self.interpret: Callable[[c_void_p], int] = CFUNCTYPE(c_int64, c_void_p)(
            self._code.address("interpret")
        )
        self.count_set: Callable[[int, int, int], int] = CFUNCTYPE(
            c_int64, c_void_p, c_int64, c_int64
        )(self._code.address("count_set"))


@cache
def interpreter() -> Interpreter:
    return Interpreter()
