"""SCM(R): Korniłowicz, The Basic Properties of SCM over Ring (SCMRING2)."""

from scmvm.machines.effects import Assign, Cell, Constant
from scmvm.machines.model import CELL, ELEMENT, HALT, Cells, Instruction, Machine, Operation
from scmvm.machines.scm import ADD, GO, JEQ, MOV, MUL, SUB
from scmvm.rings.protocol import Ring

SET = Operation("Set", 5, "{0} := {1}", (CELL, ELEMENT), Assign(Cell(None, 0), Constant(1)))

SCM_RING = Machine("SCM(R)", ".scmring", (HALT, MOV, ADD, SUB, MUL, SET, GO, JEQ))


def step(ring: Ring, instruction: Instruction, ic: int, dl: Cells) -> int:
    match instruction.operation.name, instruction.operands:
        case "Mov", (a, b):
            dl[a] = dl[b]
        case "Add", (a, b):
            dl[a] = dl[a] + dl[b]
        case "Sub", (a, b):
            dl[a] = dl[a] - dl[b]
        case "Mul", (a, b):
            dl[a] = dl[a] * dl[b]
        case "Set", (a, r):
            dl[a] = ring.from_integer(r) if isinstance(r, int) else r
        case "Go", (target,):
            return int(target)
        case "Jeq", (a, target):
            return int(target) if dl[a] == ring.from_integer(0) else ic + 1
        case "Halt", ():
            return ic
    return ic + 1
