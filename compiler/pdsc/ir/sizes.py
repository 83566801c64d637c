"""Which values may be huge. A product of two such may fill all memory, so no pass computes one
that the source would not have.
"""

from collections.abc import Iterable
from functools import cached_property

import networkx as nx

from pdsc.ir.flow import Flow
from pdsc.ir.instructions import Instruction, Mul, Pure
from pdsc.ir.model import Jump
from pdsc.ir.sums import is_linear
from pdsc.ir.values import Operand


class Sizes:
    def __init__(self, flow: Flow) -> None:
        self.flow = flow

    def may_all_be_huge(self, operands: Iterable[Operand]) -> bool:
        return all(not isinstance(each, int) and each in self._unbounded for each in operands)

    @cached_property
    def _unbounded(self) -> set[Operand]:
        """All but those made from constants by steps that add a few digits, such as counters."""
        sources: list[Operand] = [*self.flow.entry.params]
        edges: list[tuple[Operand, Operand]] = []
        for instruction in self.flow.instructions():
            args, results = instruction.args, instruction.results
            if isinstance(instruction, Jump):
                edges += zip(args, instruction.target.params, strict=True)
            elif isinstance(instruction, Pure) and not is_product(instruction):
                edges += [(arg, result) for arg in args for result in results]
            else:
                sources += results
        feeds: nx.DiGraph[Operand] = nx.DiGraph()
        feeds.add_edges_from(edges)
        feeds.add_nodes_from(sources)
        return {value for layer in nx.bfs_layers(feeds, sources) for value in layer}


def is_product(instruction: Instruction) -> bool:
    return isinstance(instruction, Mul) and not is_linear(instruction)
