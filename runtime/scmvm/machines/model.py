"""What the three machines have in common."""

from collections.abc import Callable
from typing import NamedTuple, Protocol

from scmvm.machines.effects import Effect, Halt, with_operands
from scmvm.rings.protocol import Value as Value

# The kinds of operand.
CELL = "cell"  # the number k of dl.k
NUMBER = "number"  # an integer: an offset or a constant
POSITION = "position"  # an absolute jump's target
DISTANCE = "distance"  # a relative jump's length
ELEMENT = "element"  # a ring element; a plain int n stands for n·1


class Operation(NamedTuple):
    """The one statement of an instruction, shared by all that read, write or analyse code."""

    name: str
    code: int
    notation: str  # {0}, {1}, … stand for the operands
    kinds: tuple[str, ...]
    effect: Effect  # here too 0, 1, … stand for the operands

    def __call__(self, *operands: Value) -> "Instruction":
        return Instruction(self, operands)


class Instruction(NamedTuple):
    operation: Operation
    operands: tuple[Value, ...]

    def effect_at(self, position: int) -> Effect:
        """What it does when it stands at this position. A jump's target is then a position."""
        operation, operands = self
        if DISTANCE in operation.kinds:  # always the last operand
            operands = (*operands[:-1], jump(position, operands[-1]))
        return with_operands(operation.effect, operands)


class Cells(Protocol):
    """Data memory, by cell number."""

    def __getitem__(self, cell: int, /) -> Value: ...

    def __setitem__(self, cell: int, value: Value, /) -> None: ...


# Executes the instruction at position IC and gives the next IC.
Step = Callable[[Instruction, int, Cells], int]


class Machine(NamedTuple):
    name: str
    extension: str
    operations: tuple[Operation, ...]


HALT = Operation("Halt", 0, "halt", (), Halt())

IC_ADDRESS = 0


def cell_address(cell: int) -> int:
    """Where the articles put dl.k in their single address space."""
    return 2 * cell + 1


def position_address(position: int) -> int:
    """Where the articles put the instruction at this position."""
    return 2 * position + 2


def jump(ic: int, distance: int) -> int:
    """Where a relative jump lands."""
    return abs(ic + distance)


def divide(x: int, y: int) -> tuple[int, int]:
    """Mizar's `div` and `mod`: rounded down, and both 0 when y is 0."""
    return divmod(x, y) if y else (0, 0)
