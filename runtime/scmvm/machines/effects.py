"""What an instruction does, as data, for the tools that reason about code and do not run it.

Each operation states its effect with the numbers of its operands, as it does its notation:

    AddTo({0},{1},{2})    Update(Cell(0, 1), "+", Constant(2))

`Instruction.effect_at` puts the operands in their places:

    AddTo(SBP,4,-1)       Update(Cell(SBP, 4), "+", Constant(-1))

The `step` functions are the definition, and tests/machines holds these effects against them.
"""

from collections.abc import Sequence
from typing import Any, Literal, NamedTuple

RET_SP, RET_IC = 0, 1  # the slots of a frame that `return` reads

Operator = Literal["+", "-", "*"]
Relation = Literal["==", "!=", ">", "<=", ">=", "<"]  # of a value to 0

# The signs of the values that are in each relation to 0.
SIGNS: dict[Relation, tuple[int, ...]] = {
    "==": (0,),
    "!=": (-1, 1),
    ">": (1,),
    "<=": (-1, 0),
    ">=": (0, 1),
    "<": (-1,),
}


class Cell(NamedTuple):
    """The cell (base,offset), which is dl.|dl.base + offset|; or dl.offset if there is no base."""

    base: int | None
    offset: int


class Constant(NamedTuple):
    value: Any  # an integer, or in SCM(R) an element of the ring


class Halt(NamedTuple):
    """IC stays where it is."""


class Assign(NamedTuple):
    """cell := source"""

    cell: Cell
    source: Cell | Constant


class Update(NamedTuple):
    """cell := cell operator source"""

    cell: Cell
    operator: Operator
    source: Cell | Constant


class Divide(NamedTuple):
    """The quotient goes to the dividend's cell, and then the remainder to the divisor's."""

    dividend: Cell
    divisor: Cell


class Jump(NamedTuple):
    target: int  # a position


class Branch(NamedTuple):
    """Jumps if the cell is in this relation to 0."""

    cell: Cell
    relation: Relation
    target: int  # a position


class SaveIC(NamedTuple):
    """cell := this position, in the form that `scmpds.saved_form` gives"""

    cell: Cell


class Return(NamedTuple):
    """dl.base := link, and IC := the `scmpds.return_position` of what is saved"""

    base: int

    @property
    def link(self) -> Cell:
        return Cell(self.base, RET_SP)

    @property
    def saved(self) -> Cell:
        return Cell(self.base, RET_IC)


Effect = Halt | Assign | Update | Divide | Jump | Branch | SaveIC | Return


def named_cells(effect: Effect) -> tuple[Cell, ...]:
    """The cells that the operands stand for, in their order."""
    if isinstance(effect, Return):
        return effect.link, effect.saved
    return tuple([part for part in effect if isinstance(part, Cell)])


def reads(effect: Effect) -> tuple[Cell, ...]:
    """The cells whose values it uses. It also reads the base of each named cell, to find it."""
    if isinstance(effect, (Assign, SaveIC)):
        return named_cells(effect)[1:]
    return named_cells(effect)


def writes(effect: Effect) -> tuple[Cell, ...]:
    """The cells that it sets, in order. It finds them all before it sets any."""
    match effect:
        case Assign(cell, _) | Update(cell, _, _) | SaveIC(cell):
            return (cell,)
        case Divide(dividend, divisor):
            return dividend, divisor
        case Return(base):
            return (Cell(None, base),)
    return ()


def jump_target(effect: Effect) -> int | None:
    return effect.target if isinstance(effect, (Jump, Branch)) else None


def opposite(relation: Relation) -> Relation:
    """What holds when a branch is not taken."""
    others = tuple(sign for sign in (-1, 0, 1) if sign not in SIGNS[relation])
    return next(each for each, signs in SIGNS.items() if signs == others)


def with_operands(effect: Effect, operands: Sequence[Any]) -> Effect:
    """An operation's effect, with each operand in the place of its number."""

    def cell_at(cell: Cell) -> Cell:
        base = None if cell.base is None else operands[cell.base]
        return Cell(base, operands[cell.offset])

    def source_at(source: Cell | Constant) -> Cell | Constant:
        return cell_at(source) if isinstance(source, Cell) else Constant(operands[source.value])

    match effect:
        case Assign(cell, source):
            return Assign(cell_at(cell), source_at(source))
        case Update(cell, operator, source):
            return Update(cell_at(cell), operator, source_at(source))
        case Branch(cell, relation, target):
            return Branch(cell_at(cell), relation, operands[target])
        case Jump(target):
            return Jump(operands[target])
        case Divide(dividend, divisor):
            return Divide(cell_at(dividend), cell_at(divisor))
        case SaveIC(cell):
            return SaveIC(cell_at(cell))
        case Return(base):
            return Return(operands[base])
        case Halt():
            return effect
