"""A short cut for lines spelt exactly as the writer spells them, which are most lines.

One split takes the operands out of the line, and what is left names the operation. Any other
line is left to the InstructionReader.
"""

import re

from scmvm.machines.model import CELL, DISTANCE, POSITION, Instruction, Machine, Operation, Value
from scmvm.objectfile.operands import CELL_NAMES, NUMBER_NAMES, Label

_OPERAND = re.compile(
    r"((?<=goto )[A-Za-z_][A-Za-z0-9_.]*|(?:dl\.|-)?[0-9]{1,18}(?!_)|[GS]BP|Ret(?:SP|IC))"
)


class PlainLines:
    def __init__(self, machine: Machine) -> None:
        self.by_shape: dict[tuple[str, ...], list[Operation]] = {}
        for operation in machine.operations:
            blanks = ["\n"] * len(operation.kinds)
            shape = tuple(operation.notation.format(*blanks).split("\n"))
            self.by_shape.setdefault(shape, []).append(operation)
        self.seen: dict[str, Instruction] = {}

    def read(self, line: str, offset: int) -> Instruction | None:
        if line in self.seen:
            return self.seen[line]
        parts = _OPERAND.split(line)
        for operation in self.by_shape.get(tuple(parts[::2]), ()):
            operands = tuple(map(_operand, operation.kinds, parts[1::2]))
            if None in operands:
                continue
            if operands and isinstance(name := operands[-1], str):
                label = Label(name, offset + len(line) - len(name))
                return Instruction(operation, (*operands[:-1], label))
            self.seen[line] = instruction = Instruction(operation, operands)
            return instruction
        return None


def _operand(kind: str, word: str) -> Value:
    """The operand's value, a label's name, or None if the word is of another kind."""
    if kind == CELL:
        return int(word[3:]) if word.startswith("dl.") else CELL_NAMES.get(word)
    if word[0] in "-0123456789":
        return int(word)
    return word if kind in (POSITION, DISTANCE) else NUMBER_NAMES.get(word)
