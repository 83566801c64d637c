"""A static guess at how often each block runs, for each run of its procedure."""

from pdsc.ir.flow import Flow
from pdsc.ir.model import Block, Stop

TRAP_CHANCE = 1e-4
_MOST = 1e60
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
        if isinstance(target.end, Stop):
            odds[target] = TRAP_CHANCE
        elif loop and target not in loop.blocks:
            odds[target] = 1 / loop.header.trips
        elif loop:
            odds[target] = max(odds.get(target, 0.0), odd)
        else:
            odds[target] = odds.get(target, 0.0) + odd
    total = sum(odds.values())
    return {target: odd / total for target, odd in odds.items()}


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
