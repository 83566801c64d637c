"""Compiles the .ll files, once a process, and gives their functions to Python."""

import os
from collections.abc import Callable
from ctypes import CFUNCTYPE, c_int64, c_void_p
from functools import cache
from typing import Any

from scmvm.native.llvm import MachineCode

# The fields of %Control.
IC = 0
FUEL = 1  # steps that may still be made
PAUSE = 2  # the interpreter returns when the fuel has fallen to this, or to 0
ROWS, LENGTH = 3, 4  # the table's address, and its number of rows
WORDS, REACH = 5, 6  # the packed memory's address, and how many cells native code may address
FILLED, JUNK_KEY = 7, 8  # 1 and the key if unset cells hold junk
OPERANDS = slice(9, 13)  # for an operation left to Python: its two cells, then their words
CONTROL_FIELDS = 13


class Interpreter:
    def __init__(self) -> None:
        self._code = MachineCode(_source("interpreter.ll") + _source("words.ll"))
        self.interpret = self._function("interpret", c_void_p)
        self.count_set = self._function("count_set", c_void_p, c_int64, c_int64)
        self.pack = self._function("pack", c_void_p, c_int64)
        self.unpack = self._function("unpack", c_void_p, c_int64)

    def _function(self, name: str, *parameters: Any) -> Callable[..., int]:
        return CFUNCTYPE(c_int64, *parameters)(self._code.address(name))


def _source(name: str) -> str:
    with open(os.path.join(os.path.dirname(__file__), name), encoding="utf-8") as file:
        return file.read()


@cache
def interpreter() -> Interpreter:
    return Interpreter()
