"""The calls that the IR makes."""

from pdsc.graphs.calls import CallGraph
from pdsc.ir.flow import flow_of
from pdsc.ir.instructions import Call
from pdsc.ir.model import Module, Procedure


def calls_in(procedure: Procedure) -> list[Call]:
    return [
        instruction
        for block in flow_of(procedure).order
        for instruction in block.code
        if type(instruction) is Call
    ]


def calls_to(callee: str, procedure: Procedure) -> list[Call]:
    return [call for call in calls_in(procedure) if call.callee == callee]


def call_graph(module: Module) -> CallGraph:
    """Also drops from the module the procedures that nothing calls any more."""
    callees: dict[str, list[str]] = {}
    pending = [module.entry.name]
    while pending:
        if (name := pending.pop()) not in callees:
            callees[name] = [call.callee for call in calls_in(module.procedures[name])]
            pending += callees[name]
    module.procedures = {name: each for name, each in module.procedures.items() if name in callees}
    return CallGraph({name: callees[name] for name in module.procedures})
