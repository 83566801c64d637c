"""One instruction set for the native engine, to which all three machines are lowered."""

from enum import IntEnum
from typing import NamedTuple

from scmvm.machines import scmpds
from scmvm.machines.model import Instruction
from scmvm.native.words import is_small
from scmvm.program import Program
from scmvm.state import status_at


class Op(IntEnum):
    """x and y are the operands. interpreter.ll uses these numbers."""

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

_SIGNS = {
    "Jeq": ZERO,
    "Jgt": POSITIVE,
    "Jne": NEGATIVE | POSITIVE,
    "Jle": NEGATIVE | ZERO,
    "Jge": ZERO | POSITIVE,
}
_BINARY = {"Mov": Op.MOV, "Add": Op.ADD, "Sub": Op.SUB, "Mul": Op.MUL, "Div": Op.DIV}


class Operand(NamedTuple):
    """The cell (base,offset), or dl.offset if there is no base."""

    base: int
    offset: int


class Micro(NamedTuple):
    op: Op
    operands: tuple[Operand, ...] = ()
    n: int = 0  # for RET, 1 in the edition that saves addresses and 0 in the other
    target: int = 0  # a position; for the PUT of a saveIC, where its call resumes


def lower(program: Program) -> list[Micro]:
    is_stack_machine = program.machine.name == scmpds.SCMPDS.name
    code = []
    for position, instruction in enumerate(program.code):
        if status_at(program, position):
            micro = Micro(Op.STOP)
        elif is_stack_machine:
            micro = _lower_scmpds(instruction, position, program.edition)
        else:
            micro = _lower_scm(instruction)
        code.append(micro if _fits(micro) else Micro(Op.PYTHON))
    return code


def _lower_scmpds(instruction: Instruction, position: int, edition: str) -> Micro:
    match instruction.operation.name, instruction.operands:
        case "Go", (distance,):
            return Micro(Op.GO, target=scmpds.jump(position, distance))
        case "Ret", (a,):
            slots = Operand(a, scmpds.RET_SP), Operand(a, scmpds.RET_IC)
            return Micro(Op.RET, slots, int(edition == "1999"))
        case "Set", (a, n):
            return Micro(Op.PUT, (Operand(NO_BASE, a),), n)
        case "Save", (a, k):
            saved = scmpds.saved_form(position, edition)
            return Micro(Op.PUT, (Operand(a, k),), saved, scmpds.return_position(saved, edition))
        case "Put", (a, k, n):
            return Micro(Op.PUT, (Operand(a, k),), n)
        case "Inc", (a, k, n):
            return Micro(Op.INC, (Operand(a, k),), n)
        case name, (a, k, distance):
            return Micro(Op.JUMP, (Operand(a, k),), _SIGNS[name], scmpds.jump(position, distance))
    a, k, b, j = instruction.operands
    return Micro(_BINARY[instruction.operation.name], (Operand(a, k), Operand(b, j)))


def _lower_scm(instruction: Instruction) -> Micro:
    """SCM, and SCM(R) over the integers."""
    name = instruction.operation.name
    if name == "Go":
        return Micro(Op.GO, target=instruction.operands[0])
    a, b = instruction.operands
    if name == "Set":
        return Micro(Op.PUT, (Operand(NO_BASE, a),), b)
    if name in _SIGNS:
        return Micro(Op.JUMP, (Operand(NO_BASE, a),), _SIGNS[name], b)
    return Micro(_BINARY[name], (Operand(NO_BASE, a), Operand(NO_BASE, b)))


def _fits(micro: Micro) -> bool:
    for base, offset in micro.operands:
        if base > _LARGEST_OFFSET or abs(offset) > _LARGEST_OFFSET:
            return False
    return is_small(micro.target)
