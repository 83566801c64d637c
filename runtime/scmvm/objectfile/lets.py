"""`.let`: names for numbers, cells and programs. A definition is read when it is first needed."""

import re
from collections.abc import Mapping
from typing import Any, NamedTuple

from scmvm.machines.model import Machine
from scmvm.objectfile.code import CodeReader, Expansion
from scmvm.objectfile.operands import CELL_NAMES, NUMBER_NAMES, read_cell, read_number
from scmvm.objectfile.scanner import PROGRAM_NAME, FinalMistake, Mistake, Scanner
from scmvm.rings.protocol import Ring
from scmvm.text import quote

EXAMPLE = ".let n = 30"
MAX_FORWARD_NAMES = 20  # definitions that wait for a later one, which bounds the recursion
_HEAD = rf"\.[ \t]*let[ \t]+({PROGRAM_NAME})[ \t]*="
_TAKEN = frozenset(
    {*CELL_NAMES, *NUMBER_NAMES, "dl", "intpos", "card", "halt", "goto", "return", "saveIC"}
    | {"AddTo", "SubFrom", "MultBy", "Divide", "Load", "Goto", "Stop", "stop"}
)


class _Definition(NamedTuple):
    kind: str
    value: Any
    end: int


class Lets:
    def __init__(
        self, scanner: Scanner, machine: Machine, ring: Ring | None, given: Mapping[str, int]
    ) -> None:
        self.expansion = Expansion()
        self.unused = set(given)
        self._scanner = scanner
        self._machine = machine
        self._ring = ring
        self._given = given
        self._starts: dict[str, int] = {}  # just past each name's first `=`
        if "let" in scanner.text:  # which is quicker than the search, and seldom true
            for found in re.finditer(rf"(?m)^[ \t]*{_HEAD}", scanner.text):
                if found[1] not in _TAKEN:
                    self._starts.setdefault(found[1], found.end())
        self._definitions: dict[str, _Definition] = {}
        self._waiting: list[str] = []
        if self._starts or given:
            scanner.names = self

    def __contains__(self, name: str) -> bool:
        return name in self._starts or name in self._given

    def meaning(self, name: str, offset: int) -> tuple[str, Any] | None:
        if name in self._given:
            self.unused.discard(name)
            return "number", self._given[name]
        if name not in self._starts:
            return None
        definition = self._definition(name, offset)
        return definition.kind, definition.value

    def read_directive(self) -> None:
        """Pass over the `.let` that the scanner is at, which may take several lines."""
        scanner = self._scanner
        found = scanner.peek(_HEAD)
        if found is None:
            has_parameters = scanner.peek(rf"\.[ \t]*let[ \t]+{PROGRAM_NAME}[ \t]*\(")
            advice = "; a name has no parameters: name each with a .let" if has_parameters else ""
            raise Mistake(scanner.at, f"write it like {EXAMPLE}, or .let Body = halt{advice}")
        name, offset = found[1], found.start(1)
        if name in _TAKEN or name.startswith("dl."):
            raise Mistake(offset, f"{quote(name)} has a meaning already; choose another name")
        if self._starts[name] != found.end():
            raise Mistake(offset, f"{quote(name)} is already defined")
        self.unused.discard(name)
        kind, _, end = self._definition(name, offset)
        if kind != "number" and name in self._given:
            raise Mistake(offset, f"{quote(name)} is a {kind}, so --let cannot make it a number")
        if kind != "program" and "-" in name:
            raise Mistake(offset, f"the name of a {kind} has no '-', which would read as a minus")
        scanner.move_to(end)

    def _definition(self, name: str, offset: int) -> _Definition:
        if name in self._waiting:
            raise FinalMistake(Mistake(offset, f"{quote(name)} is defined through itself"))
        if name not in self._definitions:
            if len(self._waiting) == MAX_FORWARD_NAMES:
                message = f"over {MAX_FORWARD_NAMES} names wait for later ones; define this earlier"
                raise FinalMistake(Mistake(offset, message))
            self._waiting.append(name)
            try:
                self._definitions[name] = self._read(self._starts[name])
            except Mistake as mistake:
                raise FinalMistake(mistake) from None
            except RecursionError:
                raise FinalMistake(Mistake(offset, "brackets and names nest too deep")) from None
            finally:
                self._waiting.pop()
        return self._definitions[name]

    def _read(self, start: int) -> _Definition:
        from copy import copy  # slow to import, and most files have no .let

        scanner = copy(self._scanner)
        scanner.end = len(scanner.text)
        mistakes = []
        for kind, read in ("number", read_number), ("cell", read_cell):
            scanner.move_to(start)
            try:
                value = read(scanner)
                scanner.match(r";(?=[ \t]*(?:\n|::|\Z))")
                if scanner.at_end() or (scanner.on_new_line() and not scanner.sees(":=")):
                    return _Definition(kind, value, scanner.last)
                raise scanner.expected("the end of the line")
            except Mistake as mistake:
                mistakes.append(mistake)
        scanner.move_to(start)
        reader = CodeReader(scanner, self._machine, self._ring, self.expansion)
        try:
            reader.read_one_program()
        except Mistake as mistake:
            if reader.code or reader.labels:
                raise
            raise max([mistakes[0], mistake], key=lambda each: each.reach) from None
        return _Definition("program", reader, scanner.last)
