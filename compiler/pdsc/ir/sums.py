"""Reads a tree of additions back as one sum over its leaves."""

from pdsc.ir.edit import definitions, home_blocks, use_counts
from pdsc.ir.flow import Flow
from pdsc.ir.instructions import Add, Arithmetic, Instruction, Mul
from pdsc.ir.linear import MOST_BITS, Linear
from pdsc.ir.model import Block
from pdsc.ir.values import Operand

_MOST_INSTRUCTIONS = 32


def is_linear(instruction: Instruction) -> bool:
    if isinstance(instruction, Mul):
        return any(isinstance(arg, int) for arg in instruction.args)
    return isinstance(instruction, Arithmetic)


class Sums:
    def __init__(self, flow: Flow) -> None:
        self.flow = flow
        self.made_by = definitions(flow)
        self.uses = use_counts(flow)
        self.homes = home_blocks(flow)

    def is_private(self, operand: Operand, block: Block) -> bool:
        """Whether it is made for one use alone, in this block, and not outside that one's loop."""
        loop_of = self.flow.loop_of
        return (
            operand in self.made_by
            and self.uses[operand] == 1
            and loop_of.get(self.homes[operand]) is loop_of.get(block)
        )

    def expand(self, root: Instruction, block: Block) -> tuple[Linear, list[Instruction]]:
        """A linear instruction's sum, and the instructions that serve only to compute it."""
        total, parts = Linear({}), list[Instruction]()
        pending: list[tuple[Operand, int]] = [(root.results[0], 1)]
        while pending:
            operand, factor = pending.pop()
            made = self.made_by.get(operand)
            opens = made is root or (
                made is not None
                and is_linear(made)
                and self.is_private(operand, block)
                and len(parts) < _MOST_INSTRUCTIONS
                and factor.bit_length() < MOST_BITS
            )
            if made is None or not opens:
                total = total.plus(Linear.of(operand), factor)
                continue
            parts.append(made)
            left, right = made.args
            if not isinstance(made, Mul):
                pending += [(right, factor if isinstance(made, Add) else -factor), (left, factor)]
            elif isinstance(right, int):
                pending.append((left, factor * right))
            elif isinstance(left, int):
                pending.append((right, factor * left))
        return total, parts
