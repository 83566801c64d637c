"""Which values may be huge. A product of two such may fill all memory, so no pass computes one
that the source would not have.
"""

import networkx as nx

from pdsc.ir.flow import Flow
from pdsc.ir.instructions import Instruction, Mul, Pure
from pdsc.ir.model import Jump
from pdsc.ir.sums import is_linear
from pdsc.ir.values import Operand


def unbounded_values(flow: Flow) -> set[Operand]:
    """All but those made from constants by steps that each add a few digits, such as counters."""
    sources: list[Operand] = [*flow.entry.params]
    feeds: nx.DiGraph[Operand] = nx.DiGraph()
    for instruction in flow.instructions():
        args, results = instruction.args, instruction.results
        if isinstance(instruction, Jump):
            feeds.add_edges_from(zip(args, instruction.target.params, strict=True))
        elif isinstance(instruction, Pure) and not is_product(instruction):
            feeds.add_edges_from((arg, result) for arg in args for result in results)
        else:
            sources += results
    feeds.add_nodes_from(sources)
    return {value for layer in nx.bfs_layers(feeds, sources) for value in layer}


def is_product(instruction: Instruction) -> bool:
    return isinstance(instruction, Mul) and not is_linear(instruction)
