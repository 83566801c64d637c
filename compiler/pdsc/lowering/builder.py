"""Appends instructions to the block being written."""

from typing import Any

from pdsc.ir.model import Block, Instruction, Operand, Scope, Source, Value
from pdsc.ir.signs import SIGNS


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

    def emit(self, op: str, results: list[Value], args: list[Operand], detail: Any = None) -> None:
        self.block.code.append(Instruction(op, results, args, self.source, detail))

    def compute(self, op: str, *args: Operand, detail: Any = None, name: str = "") -> Value:
        result = Value(name)
        self.emit(op, [result], list(args), detail)
        return result

    def finish(
        self, op: str, args: list[Operand], targets: tuple[Block, ...] = (), detail: Any = None
    ) -> None:
        """End the block. Whatever follows is unreachable until the next `start`."""
        self.block.code.append(Instruction(op, [], args, self.source, detail, targets))
        self.block = Block()

    def jump(self, target: Block) -> None:
        self.finish("jump", [], (target,))

    def fall_into(self, target: Block) -> None:
        self.jump(target)
        self.start(target)

    def branch(self, value: Operand, signs: int, yes: Block, no: Block) -> None:
        self.finish("branch", [value], tuple(yes if sign & signs else no for sign in SIGNS))
