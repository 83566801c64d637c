"""What an instruction does, in words, for editors."""

from scmvm.machines import scmpds
from scmvm.machines.model import Instruction, Machine
from scmvm.numerals import abbreviate_integer

_MEANINGS = {
    "Halt": "stops the run",
    "Mov": "copies {y} into {x}",
    "Set": "sets {x} to {n}",
    "Put": "sets {x} to {n}",
    "Inc": "adds {n} to {x}",
    "Add": "adds {y} to {x}",
    "Sub": "subtracts {y} from {x}",
    "Mul": "multiplies {x} by {y}",
    "Div": "divides {x} by {y}, rounding down, and leaves the remainder in {y}; by 0, both are 0",
    "Go": "goes to position {to}",
    "Jeq": "goes to position {to} if {x} is 0",
    "Jne": "goes to position {to} if {x} is not 0",
    "Jgt": "goes to position {to} if {x} is above 0",
    "Jle": "goes to position {to} if {x} is at most 0",
    "Jge": "goes to position {to} if {x} is at least 0",
    "Save": "saves this position in {x}; a return through it comes back two positions on",
    "Ret": "goes two past the position saved in the frame that {x} points at, and restores {x}",
}


def meaning(instruction: Instruction, position: int, machine: Machine) -> str:
    name, operands = instruction.operation.name, instruction.operands
    words = [abbreviate_integer(each) if type(each) is int else "the constant" for each in operands]
    cells, target = [f"dl.{word}" for word in words], words[-1:]
    if machine == scmpds.SCMPDS:
        cells = [scmpds.BASE_NAMES.get(n, cell) for n, cell in zip(operands, cells, strict=True)]
    if machine == scmpds.SCMPDS and name not in ("Set", "Ret"):
        pairs = zip(cells[::2], words[1::2], strict=False)
        cells = [f"the cell numbered {base} + {k}".replace("+ -", "- ") for base, k in pairs]
        target = [abbreviate_integer(scmpds.jump(position, last)) for last in operands[-1:]]
    x, y, *_ = *cells, "", ""
    return _MEANINGS[name].format(x=x, y=y, n="".join(words[-1:]), to="".join(target))
