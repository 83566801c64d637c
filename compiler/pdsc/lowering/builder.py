"""Appends instructions to the block being written."""

from pdsc.ir.instructions import Instruction, Pure
from pdsc.ir.model import Block, Branch, Terminator, jump
from pdsc.ir.values import Operand, Scope, Source, Value
from pdsc.targets.signs import SIGNS


class Builder:
    def __init__(self, procedure_name: str) -> None:
        self.block = Block()
        self.source = Source(0, procedure_name)

    def at_line(self, line: int) -> None:
        if line != self.source.line:
            self.source = self.source._replace(line=line)

    def set_scope(self, scope: Scope | None) -> None:
        self.source = self.source._replace(scope=scope)

    def start(self, block: Block) -> None:
        block.stamp()
        self.block = block

    def emit(self, instruction: Instruction) -> None:
        self.block.code.append(instruction)

    def compute(self, kind: type[Pure], *args: Operand, name: str = "") -> Value:
        result = Value(name)
        self.assign(result, kind, *args)
        return result

    def assign(self, variable: Value, kind: type[Pure], *args: Operand) -> None:
        self.emit(kind([variable], list(args), self.source))

    def finish(self, end: Terminator) -> None:
        """End the block. Whatever follows is unreachable until the next `start`."""
        self.emit(end)
        self.block = Block()

    def jump(self, target: Block) -> None:
        self.finish(jump(target, [], self.source))

    def fall_into(self, target: Block) -> None:
        self.jump(target)
        self.start(target)

    def branch(self, value: Operand, signs: int, yes: Block, no: Block) -> None:
        targets = tuple(yes if sign & signs else no for sign in SIGNS)
        self.finish(Branch([], [value], self.source, targets))
