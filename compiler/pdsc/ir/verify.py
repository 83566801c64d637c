"""Checks the rules of ir/model.py. Tests and fuzzing run it after every pass."""

from pdsc.ir.flow import Flow, flow_of
from pdsc.ir.instructions import (
    Add,
    Call,
    Check,
    Copy,
    Divide,
    Get,
    Instruction,
    Load,
    Mul,
    Print,
    Set,
    Store,
    Sub,
)
from pdsc.ir.model import Block, Branch, Jump, Module, Procedure, Return, Stop, Terminator
from pdsc.ir.values import Operand, Value
from pdsc.targets import Law

# Results and arguments, where the kind fixes their number.
_SHAPES: dict[type[Instruction], tuple[int, int]] = {
    Copy: (1, 1),
    Add: (1, 2),
    Sub: (1, 2),
    Mul: (1, 2),
    Divide: (2, 2),
    Load: (1, 1),
    Store: (0, 2),
    Get: (1, 0),
    Set: (0, 1),
    Check: (0, 1),
    Branch: (0, 1),
    Stop: (0, 0),
}


class InvalidIR(Exception):
    """The compiler broke its own rules."""


def verify(module: Module) -> None:
    for name, procedure in module.procedures.items():
        try:
            _verify_procedure(module, procedure)
        except InvalidIR as fault:
            raise InvalidIR(f"in {name}: {fault}") from None


def _require(condition: object, fault: str) -> None:
    if not condition:
        raise InvalidIR(fault)


def _verify_procedure(module: Module, procedure: Procedure) -> None:
    try:
        flow = flow_of(procedure)
    except IndexError:
        raise InvalidIR("a block is empty") from None
    except AttributeError:
        raise InvalidIR("a block has no terminator") from None
    _require(not flow.predecessors[procedure.entry], "the entry block has a predecessor")
    for block in flow.order:
        end = block.end
        for instruction in block.code:
            if (len(instruction.results), len(instruction.args)) != _SHAPES.get(type(instruction)):
                _verify_variadic(module, procedure, instruction)
            if isinstance(instruction, Terminator) and instruction is not end:
                raise InvalidIR(f"{instruction.kind} in the middle of a block")
        if isinstance(end, Branch):
            _verify_branch(module, flow, end)
        for successor in flow.successors[block]:
            if flow.index[successor] <= flow.index[block]:
                _require(flow.dominates(successor, block), "a loop has two entries")
    if module.is_ssa:
        _verify_ssa(flow)


def _verify_variadic(module: Module, procedure: Procedure, instruction: Instruction) -> None:
    match instruction:
        case Call():
            _require(instruction.callee in module.procedures, "a call to no procedure")
            callee = module.procedures[instruction.callee]
            shape = callee.result_count, len(callee.entry.params)
        case Jump():
            shape = 0, len(instruction.target.params)
        case Print():
            shape = 0, sum(item for item in instruction.items if isinstance(item, int))
        case Return():
            shape = 0, procedure.result_count
        case _:
            shape = -1, -1
    found = len(instruction.results), len(instruction.args)
    if found != shape:
        raise InvalidIR(f"{instruction.kind} has the wrong number of results or arguments")


def _verify_branch(module: Module, flow: Flow, branch: Branch) -> None:
    _require(len(branch.targets) == 3 and any(branch.targets), "a branch needs three targets")
    if Law.ORDERED not in module.target.laws:
        _require(branch.targets[0] is branch.targets[2], "a branch tests order in a ring")
    for target in branch.targets:
        if target is not None:
            _require(not target.params, "a branch goes to a block with parameters")
            shared = module.is_ssa and len(flow.predecessors[target]) > 1
            _require(not shared, "a branch shares its target with another block")


def _verify_ssa(flow: Flow) -> None:
    homes: dict[Operand, Block] = {}

    def define(values: list[Value], block: Block) -> None:
        for value in values:
            _require(value not in homes, f"the value '{value.name}' is defined twice")
            homes[value] = block

    for block in flow.order:
        define(block.params, block)
        for instruction in block.code:
            for arg in instruction.args:
                if isinstance(arg, Value):
                    home = homes.get(arg)
                    if home is not block and (home is None or not flow.dominates(home, block)):
                        raise InvalidIR(
                            f"{instruction.kind} uses '{arg.name}' before it is defined"
                        )
            if instruction.results:
                define(instruction.results, block)
