"""The directives that give a program its first state and its interface."""

from collections.abc import Callable

from scmvm.contents import Heap, Input, Trap
from scmvm.errors import did_you_mean
from scmvm.machines.model import Value
from scmvm.machines.scmpds import EDITIONS
from scmvm.numerals import abbreviate_integer
from scmvm.objectfile.operands import Label, read_cell, read_element, read_number, read_target
from scmvm.objectfile.scanner import Mistake, Scanner
from scmvm.objectfile.strings import read_name, read_string
from scmvm.rings.protocol import Ring
from scmvm.text import quote

TRAP_KINDS = ("assert", "bounds")

# What reads the rest of a directive's line, and an example of the directive.
Directive = tuple[Callable[[], None], str]


class Interface:
    """What the directives read so far have said."""

    def __init__(self, scanner: Scanner, ring: Ring | None) -> None:
        self.scanner = scanner
        self.ring = ring
        self.edition: str | None = None
        self.data: dict[int, Value] = {}
        self.inputs: dict[str, Input] = {}
        self.first_array_offset: int | None = None
        self.heap: Heap | None = None
        self.outputs: list[int] = []
        self.traps: list[tuple[int, int | Label, Trap]] = []  # each with its offset
        self.directives: dict[str, Directive] = {
            "edition": (self._edition, ".edition mml"),
            "data": (self._data, ".data dl.3 42"),
            "input": (self._input, ".input n dl.9 or .input a[] dl.4 dl.5"),
            "heap": (self._heap, ".heap 20 or .heap 20 dl.1"),
            "output": (self._output, ".output dl.9"),
            "trap": (self._trap, '.trap 17 bounds "a message"'),
        }

    def check(self) -> None:
        if self.first_array_offset is not None and self.heap is None:
            raise Mistake(
                self.first_array_offset,
                "an array argument needs a place: add a line like '.heap 20'",
            )

    def _edition(self) -> None:
        start = self.scanner.at
        edition = self._choice(EDITIONS)
        if self.edition not in (None, edition):
            raise Mistake(start, f"the edition was already given as {self.edition}")
        self.edition = edition

    def _data(self) -> None:
        scanner = self.scanner
        start = scanner.at
        cell = read_cell(scanner)
        if cell in self.data:
            raise Mistake(start, f"dl.{abbreviate_integer(cell)} already has a first value")
        ring = self.ring
        self.data[cell] = read_number(scanner) if ring is None else read_element(scanner, ring)

    def _input(self) -> None:
        scanner = self.scanner
        start = scanner.at
        if scanner.peek(r"dl\s*\.\s*[0-9]+\s*(?:::|$)"):
            raise scanner.expected("the parameter's name before its cell")
        name = read_name(scanner, "the parameter's name")
        if name in self.inputs:
            raise Mistake(start, f"there is already an input named {quote(name)}")
        if not scanner.take("["):
            self.inputs[name] = Input(name, read_cell(scanner))
            return
        scanner.expect("]")
        if self.ring is not None:
            raise Mistake(start, "SCM(R) takes no arrays: a ring element is no cell's number")
        self.inputs[name] = Input(name, read_cell(scanner), read_cell(scanner))
        if self.first_array_offset is None:
            self.first_array_offset = start

    def _heap(self) -> None:
        scanner = self.scanner
        offset = scanner.at
        if self.ring is not None:
            raise Mistake(offset, "SCM(R) takes no arrays, so it has no heap")
        if self.heap is not None:
            raise Mistake(offset, "the heap was already given")
        start = read_cell(scanner) if scanner.sees(("dl", "intpos")) else read_number(scanner)
        if start < 0:
            raise Mistake(offset, "cells are numbered from 0")
        self.heap = Heap(start, None if scanner.at_end() else read_cell(scanner))

    def _output(self) -> None:
        self.outputs.append(read_cell(self.scanner))

    def _trap(self) -> None:
        scanner = self.scanner
        offset = scanner.at
        position = read_target(scanner)
        kind = self._choice(TRAP_KINDS)
        message = "" if scanner.at_end() else read_string(scanner)
        self.traps.append((offset, position, Trap(kind, message)))

    def _choice(self, words: tuple[str, ...]) -> str:
        word = self.scanner.word()
        if word not in words:
            raise self.scanner.expected(" or ".join(words), did_you_mean(word, words))
        self.scanner.take(word)
        return word
