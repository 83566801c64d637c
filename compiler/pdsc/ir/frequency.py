"""A static guess at how often each block runs, for each run of its procedure."""

from pdsc.graphs.calls import CallGraph
from pdsc.ir.flow import Flow, flow_of
from pdsc.ir.instructions import Call
from pdsc.ir.model import Block, Jump, Module, Stop

TRAP_CHANCE = 1e-4
_MOST = 1e60
_MOST_JUMPS = 3
_ROUNDS_OF_RECURSION = 16
_SIGN_ODDS = (1.0, 0.6, 1.0)  # zero is less common than either sign


def chances(flow: Flow, block: Block) -> dict[Block, float]:
    """How likely each successor is."""
    targets = block.end.targets
    if len(targets) < 2:
        return dict.fromkeys(flow.successors[block], 1.0)
    loop = flow.loop_of.get(block)
    odds: dict[Block, float] = {}
    for target, odd in zip(targets, _SIGN_ODDS, strict=True):
        if target is None:
            continue
        is_fallback = (
            flow.has_fallback and _leads_to_fallback(target) and not _leads_to_fallback(block)
        )
        if is_fallback or isinstance(target.end, Stop):
            odds[target] = TRAP_CHANCE
        elif loop and target not in loop.blocks:
            odds[target] = 1 / loop.header.trips
        elif loop:
            odds[target] = max(odds.get(target, 0.0), odd)
        else:
            odds[target] = odds.get(target, 0.0) + odd
    total = sum(odds.values())
    return {target: odd / total for target, odd in odds.items()}


def _leads_to_fallback(block: Block) -> bool:
    for _ in range(_MOST_JUMPS):
        end = block.end
        if block.is_rare or not isinstance(end, Jump):
            break
        block = end.target
    return block.is_rare


def frequencies(flow: Flow) -> dict[Block, float]:
    if flow.frequencies:
        return flow.frequencies
    frequency = flow.frequencies = dict.fromkeys(flow.order, 0.0)
    frequency[flow.entry] = 1.0
    for block in flow.order:
        loop = flow.loop_of.get(block)
        if loop and loop.header is block:
            frequency[block] = min(frequency[block] * block.trips, _MOST)
        for successor, chance in chances(flow, block).items():
            if flow.index[successor] <= flow.index[block]:
                continue
            if loop and successor not in loop.blocks and not isinstance(successor.end, Stop):
                # Whatever enters a loop leaves it, by one exit or another.
                entered = frequency[loop.header] / loop.header.trips
                frequency[successor] += entered / len(loop.exits)
            else:
                frequency[successor] += frequency[block] * chance
    return frequency


def call_frequencies(module: Module, graph: CallGraph) -> dict[str, float]:
    """How often each procedure runs, in one run of the program."""
    runs = dict.fromkeys(module.procedures, 0.0)
    runs[module.entry.name] = 1.0
    for component in reversed(graph.components):
        if graph.is_recursive(component[0]):
            entered = min(sum(runs[name] for name in component) * _ROUNDS_OF_RECURSION, _MOST)
            runs.update(dict.fromkeys(component, entered))
        for name in component:
            flow = flow_of(module.procedures[name])
            for block, call in flow.placed():
                if isinstance(call, Call) and not graph.closes_cycle(name, call.callee):
                    runs[call.callee] += min(runs[name] * frequencies(flow)[block], _MOST)
    return runs
