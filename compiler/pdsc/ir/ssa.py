"""SSA construction (Cytron and others, pruned by liveness).

It renames only the values that have several definitions, so it also repairs SSA after a pass has
cloned blocks.
"""

from collections import Counter

from pdsc.ir.edit import retarget
from pdsc.ir.flow import Flow, flow_of
from pdsc.ir.model import Block, Branch, Procedure, jump
from pdsc.ir.values import Operand, Value


def build_ssa(procedure: Procedure) -> int:
    """Gives the number of variables renamed."""
    _split_edges(flow_of(procedure))
    flow = flow_of(procedure)
    defined: list[Value] = []
    for block in flow.order:
        defined += block.params
        for instruction in block.code:
            defined += instruction.results
    variables = [value for value, times in Counter(defined).items() if times > 1]
    if variables:
        _add_params(flow, variables)
        _rename(flow, variables)
    return len(variables)


def _split_edges(flow: Flow) -> None:
    for block in flow.order:
        end = block.end
        if isinstance(end, Branch):
            for successor in flow.successors[block]:
                if len(flow.predecessors[successor]) > 1:
                    edge = Block()
                    edge.code.append(jump(successor, [], end.source))
                    retarget(block, successor, edge)


def _frontiers(flow: Flow) -> dict[Block, dict[Block, None]]:
    """Unlike networkx, this stops where an earlier walk has been: 8 to 100 times as fast."""
    frontiers: dict[Block, dict[Block, None]] = {block: {} for block in flow.order}
    idom = flow.idom
    for block in flow.order:
        for runner in flow.predecessors[block]:
            while runner is not idom[block] and block not in frontiers[runner]:
                frontiers[runner][block] = None
                runner = idom[runner]
    return frontiers


def _add_params(flow: Flow, variables: list[Value]) -> None:
    writers: dict[Operand, dict[Block, None]] = {variable: {} for variable in variables}
    readers: dict[Operand, list[Block]] = {variable: [] for variable in variables}
    for block in flow.order:
        for param in block.params:
            if param in writers:
                writers[param][block] = None
        for instruction in block.code:
            for arg in instruction.args:
                if arg in writers and block not in writers[arg]:
                    readers[arg].append(block)
            for result in instruction.results:
                if result in writers:
                    writers[result][block] = None
    frontiers = _frontiers(flow)
    for variable in variables:
        live = _live_in(flow, readers[variable], writers[variable])
        if not live:
            continue
        pending = list(writers[variable])
        while pending:
            for join in frontiers[pending.pop()]:
                if join in live:
                    live.remove(join)
                    pending.append(join)
                    join.params.append(variable)
                    for predecessor in flow.predecessors[join]:
                        predecessor.end.args.append(variable)


def _live_in(flow: Flow, readers: list[Block], writers: dict[Block, None]) -> set[Block]:
    """The same walk as `Flow._loop_at`, and by hand for the same reason."""
    live = set(readers)
    pending = list(live)
    while pending:
        for predecessor in flow.predecessors[pending.pop()]:
            if predecessor not in live and predecessor not in writers:
                live.add(predecessor)
                pending.append(predecessor)
    return live


def _rename(flow: Flow, variables: list[Value]) -> None:
    versions: dict[Operand, list[tuple[Value, Block]]] = {variable: [] for variable in variables}

    def define(variable: Value, block: Block) -> Value:
        if variable not in versions:
            return variable
        version = Value(variable.name)
        versions[variable].append((version, block))
        return version

    def current(variable: Operand, block: Block) -> Value:
        stack = versions[variable]
        while not flow.dominates(stack[-1][1], block):
            stack.pop()
        return stack[-1][0]

    renamed = versions.keys()
    for block in flow.dominator_order:
        block.params = [define(param, block) for param in block.params]
        for instruction in block.code:
            args = instruction.args
            if not renamed.isdisjoint(args):
                instruction.args = [current(arg, block) if arg in renamed else arg for arg in args]
            if not renamed.isdisjoint(instruction.results):
                instruction.results = [define(result, block) for result in instruction.results]
