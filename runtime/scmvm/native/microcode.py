"""One instruction set for the native engine, to which all three machines are lowered."""

from enum import IntEnum
from typing import NamedTuple

from scmvm.machines import effects, scmpds
from scmvm.native.words import is_small
from scmvm.program import Program
from scmvm.state import status_at


class Op(IntEnum):
    """x and y are the operands."""

    STOP = 0
    PYTHON = 1  # an address in the instruction is too large
    GO = 2
    PUT = 3  # x := n
    JUMP = 4  # if the sign of x is among the bits of n
    INC = 5  # x += n
    MOV = 6
    ADD = 7
    SUB = 8
    MUL = 9
    DIV = 10
    RET = 11  # the base cell := x, and IC := where y says


NEGATIVE, ZERO, POSITIVE = 1, 2, 4
ANY_SIGN = NEGATIVE | ZERO | POSITIVE
NO_BASE = -1
# Offsets stay far from overflow when added to anything that is an address.
_LARGEST_OFFSET = 1 << 40

_SIGN_BITS = {-1: NEGATIVE, 0: ZERO, 1: POSITIVE}
_UPDATES = {"+": Op.ADD, "-": Op.SUB, "*": Op.MUL}


class Operand(NamedTuple):
    """The cell (base,offset), or dl.offset if there is no base."""

    base: int
    offset: int


class Micro(NamedTuple):
    op: Op
    operands: tuple[Operand, ...] = ()
    n: int = 0  # for RET, 1 in the edition that saves addresses and 0 in the other
    target: int = 0  # a position; for the PUT of a saveIC, where its call resumes

    @property
    def reads(self) -> range:
        """The indices of the operands whose values it uses."""
        first = 1 if self.op in (Op.PUT, Op.MOV) else 0
        return range(first, len(self.operands))

    @property
    def writes(self) -> range:
        """The indices of the operands that it sets. A return sets their base instead."""
        if self.op in (Op.GO, Op.JUMP, Op.RET):
            return range(0)
        return range(2 if self.op == Op.DIV else 1)


def lower(program: Program) -> list[Micro]:
    code = []
    for position, instruction in enumerate(program.code):
        if status_at(program, position):
            micro = Micro(Op.STOP)
        else:
            micro = _lower(instruction.effect_at(position), position, program.edition)
        code.append(micro if _fits(micro) else Micro(Op.PYTHON))
    return code


def _lower(effect: effects.Effect, position: int, edition: str) -> Micro:
    operands = tuple(map(_operand, effects.named_cells(effect)))
    match effect:
        case effects.Assign(_, effects.Constant(n)):
            return Micro(Op.PUT, operands, n)
        case effects.Assign():
            return Micro(Op.MOV, operands)
        case effects.Update(_, "+", effects.Constant(n)):
            return Micro(Op.INC, operands, n)
        case effects.Update(_, operator, effects.Cell()):
            return Micro(_UPDATES[operator], operands)
        case effects.Branch(_, relation, target):
            signs = sum(_SIGN_BITS[sign] for sign in effects.SIGNS[relation])
            return Micro(Op.JUMP, operands, signs, target)
        case effects.Jump(target):
            return Micro(Op.GO, target=target)
        case effects.Divide():
            return Micro(Op.DIV, operands)
        case effects.SaveIC():
            saved = scmpds.saved_form(position, edition)
            return Micro(Op.PUT, operands, saved, scmpds.return_position(saved, edition))
        case effects.Return():
            return Micro(Op.RET, operands, int(edition == "1999"))
    return Micro(Op.PYTHON)  # which can make any step


def _operand(cell: effects.Cell) -> Operand:
    return Operand(NO_BASE if cell.base is None else cell.base, cell.offset)


def _fits(micro: Micro) -> bool:
    for base, offset in micro.operands:
        if base > _LARGEST_OFFSET or abs(offset) > _LARGEST_OFFSET:
            return False
    return is_small(micro.target)
