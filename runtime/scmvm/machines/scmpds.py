"""SCMPDS: Chen, A Small Computer Model with Push-Down Stack (SCMPDS_1); notation of SCMPDS_2."""

from scmvm.machines import effects
from scmvm.machines.effects import (
    Assign,
    Branch,
    Cell,
    Constant,
    Divide,
    Jump,
    Return,
    SaveIC,
    Update,
)
from scmvm.machines.model import (
    CELL,
    DISTANCE,
    HALT,
    NUMBER,
    Cells,
    Instruction,
    Machine,
    Operation,
    divide,
    position_address,
)
from scmvm.machines.model import jump as jump

GBP, SBP = 0, 1
BASE_NAMES = {GBP: "GBP", SBP: "SBP"}
RET_SP, RET_IC = effects.RET_SP, effects.RET_IC
EDITIONS = ("1999", "mml")

_ONE = (CELL, NUMBER)
_TWO = (CELL, NUMBER, CELL, NUMBER)
_TEST = (CELL, NUMBER, DISTANCE)
_X = Cell(base=0, offset=1)  # the cell ({0},{1})
_Y = Cell(base=2, offset=3)  # the cell ({2},{3})

GO = Operation("Go", 0, "goto {0}", (DISTANCE,), Jump(target=0))
RET = Operation("Ret", 1, "return {0}", (CELL,), Return(base=0))
SET = Operation("Set", 2, "{0} := {1}", _ONE, Assign(Cell(None, 0), Constant(1)))
SAVE = Operation("Save", 3, "saveIC({0},{1})", _ONE, SaveIC(_X))
JNE = Operation("Jne", 4, "({0},{1}) <>0_goto {2}", _TEST, Branch(_X, "!=", target=2))
JLE = Operation("Jle", 5, "({0},{1}) <=0_goto {2}", _TEST, Branch(_X, "<=", target=2))
JGE = Operation("Jge", 6, "({0},{1}) >=0_goto {2}", _TEST, Branch(_X, ">=", target=2))
PUT = Operation("Put", 7, "({0},{1}) := {2}", (*_ONE, NUMBER), Assign(_X, Constant(2)))
INC = Operation("Inc", 8, "AddTo({0},{1},{2})", (*_ONE, NUMBER), Update(_X, "+", Constant(2)))
ADD = Operation("Add", 9, "AddTo({0},{1},{2},{3})", _TWO, Update(_X, "+", _Y))
SUB = Operation("Sub", 10, "SubFrom({0},{1},{2},{3})", _TWO, Update(_X, "-", _Y))
MUL = Operation("Mul", 11, "MultBy({0},{1},{2},{3})", _TWO, Update(_X, "*", _Y))
DIV = Operation("Div", 12, "Divide({0},{1},{2},{3})", _TWO, Divide(_X, _Y))
MOV = Operation("Mov", 13, "({0},{1}) := ({2},{3})", _TWO, Assign(_X, _Y))

SCMPDS = Machine(
    "SCMPDS",
    ".scmpds",
    (HALT, GO, RET, SET, SAVE, JNE, JLE, JGE, PUT, INC, ADD, SUB, MUL, DIV, MOV),
)


def numeric_code(operation: Operation, edition: str) -> int:
    """Today's library gave code 0 to `halt` and moved `goto` to 14."""
    return 14 if operation == GO and edition == "mml" else operation.code


def halts(instruction: Instruction, edition: str) -> bool:
    """In the article as published, `halt` is a name for `goto 0`."""
    return instruction.operation == HALT or (edition == "1999" and instruction == GO(0))


def saved_form(position: int, edition: str) -> int:
    """What `saveIC` stores at this position."""
    return position_address(position) if edition == "1999" else position


def return_position(saved: int, edition: str) -> int:
    """Where `return` goes with this value in the RetIC slot."""
    return abs(saved) // 2 + 1 if edition == "1999" else abs(saved) + 2


def step(edition: str, instruction: Instruction, ic: int, dl: Cells) -> int:
    match instruction.operation.name, instruction.operands:
        case "Mov", (a, k, b, j):
            dl[abs(dl[a] + k)] = dl[abs(dl[b] + j)]
        case "Inc", (a, k, n):
            dl[abs(dl[a] + k)] += n
        case "Add", (a, k, b, j):
            dl[abs(dl[a] + k)] += dl[abs(dl[b] + j)]
        case "Sub", (a, k, b, j):
            dl[abs(dl[a] + k)] -= dl[abs(dl[b] + j)]
        case "Mul", (a, k, b, j):
            dl[abs(dl[a] + k)] *= dl[abs(dl[b] + j)]
        case "Div", (a, k, b, j):
            x, y = abs(dl[a] + k), abs(dl[b] + j)
            dl[x], dl[y] = divide(dl[x], dl[y])
        case "Put", (a, k, n):
            dl[abs(dl[a] + k)] = n
        case "Set", (a, n):
            dl[a] = n
        case "Jne", (a, k, n):
            return jump(ic, n) if dl[abs(dl[a] + k)] != 0 else ic + 1
        case "Jle", (a, k, n):
            return jump(ic, n) if dl[abs(dl[a] + k)] <= 0 else ic + 1
        case "Jge", (a, k, n):
            return jump(ic, n) if dl[abs(dl[a] + k)] >= 0 else ic + 1
        case "Go", (n,):
            return jump(ic, n)
        case "Save", (a, k):
            dl[abs(dl[a] + k)] = saved_form(ic, edition)
        case "Ret", (a,):
            frame = dl[a]
            saved = dl[abs(frame + RET_IC)]
            dl[a] = dl[abs(frame + RET_SP)]
            return int(return_position(saved, edition))
        case "Halt", ():
            return ic
    return ic + 1
