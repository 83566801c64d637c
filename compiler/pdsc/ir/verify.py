"""Checks the rules of ir/model.py. Tests and fuzzing run it after every pass."""

from pdsc.ir.flow import Flow
from pdsc.ir.model import TERMINATORS, Block, Instruction, Module, Operand, Procedure, Value
from pdsc.targets import Law

# Results and arguments, where the operation fixes their number.
_SHAPES = {
    "copy": (1, 1),
    "add": (1, 2),
    "sub": (1, 2),
    "mul": (1, 2),
    "divmod": (2, 2),
    "load": (1, 1),
    "store": (0, 2),
    "get": (1, 0),
    "set": (0, 1),
    "check": (0, 1),
    "branch": (0, 1),
    "trap": (0, 0),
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
        flow = Flow(procedure.entry)
    except IndexError:
        raise InvalidIR("a block is empty") from None
    cached = procedure.cached_flow
    if cached is not None and (cached.order, cached.shape) == (flow.order, flow.shape):
        flow = cached  # the same graph, perhaps with its dominators already found
    procedure.cached_flow = flow
    _require(not flow.predecessors[procedure.entry], "the entry block has a predecessor")
    for block in flow.order:
        end = block.code[-1]
        _require(end.op in TERMINATORS, "a block has no terminator")
        for instruction in block.code:
            if (len(instruction.results), len(instruction.args)) != _SHAPES.get(instruction.op):
                _verify_variadic(module, procedure, instruction)
            if instruction.op in TERMINATORS and instruction is not end:
                raise InvalidIR(f"{instruction.op} in the middle of a block")
        if end.op == "branch":
            _verify_branch(module, flow, end)
        for successor in flow.successors[block]:
            if flow.index[successor] <= flow.index[block]:
                _require(flow.dominates(successor, block), "a loop has two entries")
    if module.is_ssa:
        _verify_ssa(flow)


def _verify_variadic(module: Module, procedure: Procedure, instruction: Instruction) -> None:
    match instruction.op:
        case "call":
            _require(instruction.detail in module.procedures, "a call to no procedure")
            callee = module.procedures[instruction.detail]
            shape = callee.result_count, len(callee.entry.params)
        case "jump":
            shape = 0, len(instruction.target.params)
        case "print":
            shape = 0, sum(item for item in instruction.detail if isinstance(item, int))
        case "return":
            shape = 0, procedure.result_count
        case _:
            shape = -1, -1
    found = len(instruction.results), len(instruction.args)
    _require(found == shape, f"{instruction.op} has the wrong number of results or arguments")


def _verify_branch(module: Module, flow: Flow, branch: Instruction) -> None:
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
                        raise InvalidIR(f"{instruction.op} uses '{arg.name}' before it is defined")
            if instruction.results:
                define(instruction.results, block)
