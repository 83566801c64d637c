"""Tells the recursions that are worth more code from those best left as they were written."""

from pdsc.graphs.calls import CallGraph
from pdsc.ir.flow import flow_of
from pdsc.ir.instructions import Call
from pdsc.ir.model import Module, Procedure


def busy_recursions(module: Module, graph: CallGraph) -> list[Procedure]:
    """Those that branch or are called from a loop. One plain descent makes few calls."""
    recursive = [name for name in module.procedures if graph.is_recursive(name)]
    if not recursive:
        return []
    ways_down = dict.fromkeys(recursive, 0)
    for name, procedure in module.procedures.items():
        flow = flow_of(procedure)
        for block, call in flow.placed():
            if isinstance(call, Call) and call.callee in ways_down:
                if block in flow.loop_of:
                    ways_down[call.callee] += 2
                elif graph.closes_cycle(name, call.callee):
                    ways_down[call.callee] += 1
    return [module.procedures[name] for name, ways in ways_down.items() if ways > 1]
