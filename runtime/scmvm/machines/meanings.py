"""What an instruction does, in words, for editors."""

from scmvm.machines import scmpds
from scmvm.machines.effects import (
    Assign,
    Branch,
    Cell,
    Constant,
    Divide,
    Halt,
    Jump,
    Operator,
    Relation,
    Return,
    SaveIC,
    Update,
)
from scmvm.machines.model import Instruction, Machine
from scmvm.numerals import abbreviate_integer

_UPDATES: dict[Operator, str] = {
    "+": "adds {source} to {cell}",
    "-": "subtracts {source} from {cell}",
    "*": "multiplies {cell} by {source}",
}
_RELATIONS: dict[Relation, str] = {
    "==": "0",
    "!=": "not 0",
    ">": "above 0",
    "<=": "at most 0",
    ">=": "at least 0",
    "<": "below 0",
}


def meaning(instruction: Instruction, position: int, machine: Machine) -> str:
    def words(operand: Cell | Constant) -> str:
        return _operand_in_words(operand, machine)

    match instruction.effect_at(position):
        case Halt():
            return "stops the run"
        case Assign(cell, Constant() as constant):
            return f"sets {words(cell)} to {words(constant)}"
        case Assign(cell, source):
            return f"copies {words(source)} into {words(cell)}"
        case Update(cell, operator, source):
            return _UPDATES[operator].format(cell=words(cell), source=words(source))
        case Divide(dividend, divisor):
            return (
                f"divides {words(dividend)} by {words(divisor)}, rounding down, "
                f"and leaves the remainder in {words(divisor)}; by 0, both are 0"
            )
        case Jump(target):
            return f"goes to position {abbreviate_integer(target)}"
        case Branch(cell, relation, target):
            condition = f"{words(cell)} is {_RELATIONS[relation]}"
            return f"goes to position {abbreviate_integer(target)} if {condition}"
        case SaveIC(cell):
            return (
                f"saves this position in {words(cell)}; "
                "a return through it comes back two positions on"
            )
        case Return(base):
            pointer = words(Cell(None, base))
            return (
                f"goes two past the position saved in the frame that {pointer} points at, "
                f"and restores {pointer}"
            )


def _operand_in_words(operand: Cell | Constant, machine: Machine) -> str:
    if isinstance(operand, Constant):
        return abbreviate_integer(operand.value) if type(operand.value) is int else "the constant"
    if operand.base is None:
        return _cell_name(operand.offset, machine)
    address = f"{_cell_name(operand.base, machine)} + {abbreviate_integer(operand.offset)}"
    return f"the cell numbered {address.replace('+ -', '- ')}"


def _cell_name(cell: int, machine: Machine) -> str:
    if machine == scmpds.SCMPDS and cell in scmpds.BASE_NAMES:
        return scmpds.BASE_NAMES[cell]
    return f"dl.{abbreviate_integer(cell)}"
