"""Reading one instruction, by the notation that its machine's Operation states."""

import re
from collections.abc import Callable, Iterator
from functools import cache
from typing import Any

from scmvm.errors import did_you_mean
from scmvm.machines import scm, scm_ring, scmpds
from scmvm.machines.effects import Branch
from scmvm.machines.model import (
    CELL,
    DISTANCE,
    ELEMENT,
    HALT,
    NUMBER,
    POSITION,
    Instruction,
    Machine,
    Operation,
    Value,
)
from scmvm.objectfile.operands import cell_advice, read_cell, read_element, read_number, read_target
from scmvm.objectfile.scanner import NAME, NAME_START, PROGRAM_NAME, Mistake, Scanner
from scmvm.rings.protocol import Ring
from scmvm.text import quote

_MIZAR_HALT_SUFFIX = r"(?:SCMPDS|SCM(?:[ \t]*\(R\)|[ \t]+R)?)(?![^\s:;,')%^+’‘]|[ \t]*(?:-|:(?!:)))"

# Notations that begin alike share a path. A key is a token or a kind of operand, and the key
# None holds the Operation that ends there.
Trie = dict[str | None, Any]


class InstructionReader:
    def __init__(self, scanner: Scanner, machine: Machine, ring: Ring | None) -> None:
        self.scanner = scanner
        self.machine = machine
        self.operand_readers: dict[str, Callable[[Scanner], Value]] = {
            CELL: read_cell,
            NUMBER: read_number,
            POSITION: read_target,
            DISTANCE: read_target,
            ELEMENT: (lambda s: read_element(s, ring)) if ring else read_number,
        }

    def read(self) -> Instruction:
        """A jump's operand may be a Label. On a Mistake the scanner stays where it was."""
        scanner = self.scanner
        last = scanner.last
        try:
            if scanner.sees("SCM"):
                scanner.match(r"SCM\s*-\s*(?=goto)")
            instruction = self._follow(_trie(self.machine), ())
        except Mistake:
            scanner.move_to(last)
            raise
        if instruction.operation == HALT and scanner.sees("SCM"):
            scanner.match(_MIZAR_HALT_SUFFIX)
        return instruction

    def explain(self, mistake: Mistake) -> Mistake:
        """A better account, if there is one, of why no instruction could be read here."""
        scanner = self.scanner
        start, word = scanner.at, scanner.word()
        if foreign := self._foreign():
            return Mistake(start, foreign, scanner.end)
        if mistake.reach > start:
            forms = " or ".join(_forms(self.machine, word))
            usage = f" (the form is {forms})" if forms else ""
            return Mistake(mistake.offset, mistake.message + usage, mistake.reach)
        if not scanner.peek(NAME):
            return Mistake(start, f"expected an instruction, found {quote(word)}")
        if scanner.peek(rf"{NAME}[ \t]*(?::=|[<>=]+[ \t]*0)"):
            return Mistake(
                start, f"expected a cell such as dl.3, found {quote(word)}{cell_advice(word)}"
            )
        return Mistake(
            start, f"{self.machine.name} has no instruction {quote(word)}{self._advice(word)}"
        )

    def _advice(self, word: str) -> str:
        if word in ("proc", "var", "const"):
            return "; source code belongs in a file named .pds"
        keywords = [key for key in _trie(self.machine) if key and key[0].isalpha()]
        keywords = [key for key in keywords if key not in self.operand_readers]
        if advice := did_you_mean(word, keywords):
            return advice
        if self.scanner.peek(rf"{NAME}[ \t]*(?:\n|::|\Z)") and self.scanner.on_new_line():
            return "; a label ends with ':'"
        if self.scanner.peek(rf"{PROGRAM_NAME}\s*(?:['’‘),]|::|\n|\Z)"):
            return "; a program gets its name from .let"
        return f"; it has {', '.join(keywords)}, := and conditional jumps"

    def _follow(self, node: Trie, operands: tuple[Value, ...]) -> Instruction:
        if None in node:
            return Instruction(node[None], operands)
        scanner = self.scanner
        last = scanner.last
        mistakes = []
        for key, child in node.items():
            try:
                if key in self.operand_readers:
                    return self._follow(child, (*operands, self.operand_readers[key](scanner)))
                if key and self._take_token(key):
                    return self._follow(child, operands)
            except Mistake as mistake:
                mistakes.append(mistake)
                scanner.move_to(last)
        if mistakes:
            raise max(mistakes, key=lambda mistake: mistake.reach)
        *others, final = (f"'{_spelling(key, node[key])}'" for key in node)
        raise scanner.expected(f"{', '.join(others)} or {final}" if others else final)

    def _take_token(self, token: str) -> bool:
        scanner = self.scanner
        if not scanner.sees(token):
            return False
        after = scanner.at + len(token)
        if token[-1].isalpha() and re.match(NAME_START, scanner.text[after : after + 1]):
            return False
        return scanner.take(token)

    def _foreign(self) -> str | None:
        """What to say if this is an instruction of another machine."""
        last = self.scanner.last
        for machine in (scm.SCM, scmpds.SCMPDS):
            try:
                operation = InstructionReader(self.scanner, machine, None).read().operation
            except Mistake:
                continue
            self.scanner.move_to(last)
            if operation == scmpds.SET and self.machine == scm_ring.SCM_RING:
                return None  # only the start of an element was read
            return (
                f"this is an {machine.name} instruction, but the file is for {self.machine.name}"
                + _counterpart(operation, self.machine)
            )
        return None


def _counterpart(operation: Operation, machine: Machine) -> str:
    if operation == scmpds.SET:
        return ", which has no constants: give a cell its first value with .data"
    for other in machine.operations:
        if other.name == operation.name:
            return f", which writes {_form(other)}"
    if machine == scm_ring.SCM_RING and operation in (scm.DIV, scm.JGT):
        return f": a ring has no {'division' if operation == scm.DIV else 'order'}"
    if isinstance(operation.effect, Branch):
        branches = [other for other in machine.operations if isinstance(other.effect, Branch)]
        return ", which has " + ", ".join(map(_form, branches))
    return ""


@cache
def _trie(machine: Machine) -> Trie:
    root: Trie = {}
    for operation in machine.operations:
        node = root
        for token in re.findall(r"\{\d\}|[A-Za-z_]+|[:<>=]+|\S", operation.notation):
            key = operation.kinds[int(token[1])] if token[0] == "{" else token
            node = node.setdefault(key, {})
        node[None] = operation
    return root


def _spelling(token: str | None, rest: Trie) -> str:
    return f"{token}0_goto" if "0" in rest else f"{token}"


def _forms(machine: Machine, keyword: str) -> Iterator[str]:
    for operation in machine.operations:
        if keyword.isalpha() and re.match(rf"{keyword}\b", operation.notation):
            yield _form(operation)


def _form(operation: Operation) -> str:
    """The notation with the letters that the manual uses."""
    letters = {CELL: iter("ab"), POSITION: iter("l"), DISTANCE: iter("n"), ELEMENT: iter("r")}
    letters[NUMBER] = iter("kj" if operation.kinds.count(CELL) == 2 else "kn")
    if operation == scmpds.SET:
        letters[NUMBER] = iter("n")
    return operation.notation.format(*(next(letters[kind]) for kind in operation.kinds))
