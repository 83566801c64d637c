"""SCM: Nakamura and Trybulec, On a Mathematical Model of Programs (AMI_2), and AMI_3."""

from scmvm.machines.effects import Assign, Branch, Cell, Divide, Jump, Update
from scmvm.machines.model import (
    CELL,
    HALT,
    POSITION,
    Cells,
    Instruction,
    Machine,
    Operation,
    divide,
)

_A = Cell(None, 0)  # the cell that operand 0 names
_B = Cell(None, 1)

MOV = Operation("Mov", 1, "{0} := {1}", (CELL, CELL), Assign(_A, _B))
ADD = Operation("Add", 2, "AddTo({0},{1})", (CELL, CELL), Update(_A, "+", _B))
SUB = Operation("Sub", 3, "SubFrom({0},{1})", (CELL, CELL), Update(_A, "-", _B))
MUL = Operation("Mul", 4, "MultBy({0},{1})", (CELL, CELL), Update(_A, "*", _B))
DIV = Operation("Div", 5, "Divide({0},{1})", (CELL, CELL), Divide(_A, _B))
GO = Operation("Go", 6, "goto {0}", (POSITION,), Jump(target=0))
JEQ = Operation("Jeq", 7, "{0} =0_goto {1}", (CELL, POSITION), Branch(_A, "==", target=1))
JGT = Operation("Jgt", 8, "{0} >0_goto {1}", (CELL, POSITION), Branch(_A, ">", target=1))

SCM = Machine("SCM", ".scm", (HALT, MOV, ADD, SUB, MUL, DIV, GO, JEQ, JGT))


def step(instruction: Instruction, ic: int, dl: Cells) -> int:
    match instruction.operation.name, instruction.operands:
        case "Mov", (a, b):
            dl[a] = dl[b]
        case "Add", (a, b):
            dl[a] = dl[a] + dl[b]
        case "Sub", (a, b):
            dl[a] = dl[a] - dl[b]
        case "Mul", (a, b):
            dl[a] = dl[a] * dl[b]
        case "Div", (a, b):
            dl[a], dl[b] = divide(dl[a], dl[b])
        case "Go", (target,):
            return int(target)
        case "Jeq", (a, target):
            return int(target) if dl[a] == 0 else ic + 1
        case "Jgt", (a, target):
            return int(target) if dl[a] > 0 else ic + 1
        case "Halt", ():
            return ic
    return ic + 1
