"""Replaces calls by the callee's code: when it has one call or is small, or while the budget lasts.

Each cycle of calls keeps one procedure, so inlining ends, and a pair that call each other become
one that calls itself. Sizes are summed before anything is copied: a chain in which each procedure
calls the next twice stops growing after a few links.
"""

import networkx as nx

from pdsc.ir.callgraph import call_graph
from pdsc.ir.flow import flow_of
from pdsc.ir.inlining import expand_calls
from pdsc.ir.instructions import Call
from pdsc.ir.model import Module, Procedure
from pdsc.passes.manager import Changes, module_pass

_LARGEST_COPIED = 40
_LARGEST_MOVED = 1500  # later passes are slower on one huge procedure than on its parts
_DEEPEST_LOOPS = 12
_CALL_STEPS = 3  # besides arguments and results


@module_pass("inline", grows=True)
def inline(module: Module) -> Changes:
    chosen = _choose(module)
    if not chosen:
        return Changes()
    kept = [procedure for name, procedure in module.procedures.items() if name not in chosen]
    inlined = Changes()
    for procedure in kept:
        inlined[procedure] = expand_calls(procedure, lambda c: chosen.get(c.callee), deeply=True)
    module.procedures = {procedure.name: procedure for procedure in kept}
    return inlined


def _choose(module: Module) -> dict[str, Procedure]:
    graph = call_graph(module)
    sites: dict[str, list[tuple[str, int]]] = {name: [] for name in module.procedures}
    for name, procedure in module.procedures.items():
        flow = flow_of(procedure)
        for block in flow.order:
            depth = flow.loop_of[block].depth if block in flow.loop_of else 0
            for instruction in block.code:
                if isinstance(instruction, Call):
                    sites[instruction.callee].append((name, depth))

    sizes = {name: flow_of(procedure).size() for name, procedure in module.procedures.items()}
    depths = {
        name: max((loop.depth for loop in flow_of(procedure).loops), default=0)
        for name, procedure in module.procedures.items()
    }
    chosen: dict[str, Procedure] = {}
    finished = set()
    for name in nx.dfs_postorder_nodes(graph.graph, module.entry.name):
        finished.add(name)
        procedure, calls = module.procedures[name], sites[name]
        closes_cycle = any(caller in finished for caller, _ in calls)
        if not calls or closes_cycle or depths[name] > _DEEPEST_LOOPS:
            continue
        saved = _CALL_STEPS + len(procedure.entry.params) + procedure.result_count
        growth = (len(calls) - 1) * sizes[name] - len(calls) * (saved // 2)
        # Beside a loop's steps, those of the call matter less.
        largest = _LARGEST_COPIED // 2 if depths[name] else _LARGEST_COPIED
        if len(calls) == 1:
            worthwhile = sizes[name] <= _LARGEST_MOVED
        else:
            worthwhile = sizes[name] <= largest and module.may_grow(max(growth, 0))
        if worthwhile:
            chosen[name] = procedure
            for caller, depth in calls:
                sizes[caller] += sizes[name]
                depths[caller] = max(depths[caller], depth + depths[name])
    return chosen
