"""A procedure's control-flow graph, with its dominators and loops."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from weakref import WeakKeyDictionary

import networkx as nx

from pdsc.ir.instructions import Get, Instruction, Load
from pdsc.ir.model import Block, Jump, Procedure, Stop

_FREE = frozenset((Jump, Load, Get))


@dataclass(eq=False)
class Loop:
    header: Block
    latches: list[Block]  # these jump back to the header
    entries: list[Block]  # and these enter it from outside
    blocks: dict[Block, None] = field(default_factory=dict)  # in order, inner loops included
    parent: Loop | None = None
    children: list[Loop] = field(default_factory=list)
    depth: int = 1
    height: int = 0  # 0 for an innermost loop

    def instructions(self) -> Iterator[Instruction]:
        for block in self.blocks:
            yield from block.code

    def size(self) -> int:
        return sum(map(block_size, self.blocks))

    @cached_property
    def exits(self) -> list[tuple[Block, Block]]:
        """The edges that leave the loop, other than to a trap."""
        return [
            (block, successor)
            for block in self.blocks
            for successor in block.successors()
            if successor not in self.blocks and not isinstance(successor.end, Stop)
        ]


def block_size(block: Block) -> int:
    """Roughly its machine instructions: most jumps become falls, most loads become operands."""
    return len([each for each in block.code if type(each) not in _FREE])


class Flow:
    """Good until a block's successors change; `flow_of` notices when they have."""

    def __init__(self, entry: Block) -> None:
        self.entry = entry
        self.successors: dict[Block, list[Block]] = {}
        self._depth: dict[Block, int] = {entry: 0}  # in the search that finds the order
        self.frequencies: dict[Block, float] = {}  # kept here by `frequency.py`
        self.order = self._reverse_postorder()
        self.index = {block: number for number, block in enumerate(self.order)}
        self.predecessors: dict[Block, list[Block]] = {block: [] for block in self.order}
        for block in self.order:
            for successor in self.successors[block]:
                self.predecessors[successor].append(block)
        self.shape = [block.end.targets for block in self.order]

    def _reverse_postorder(self) -> list[Block]:
        """By hand: with networkx it takes 1.4 to 2.5 times as long, after every edit."""
        successors, finished = self.successors, []
        successors[self.entry] = self.entry.successors()
        stack = [(self.entry, reversed(successors[self.entry]))]
        while stack:
            for block in stack[-1][1]:
                if block not in successors:
                    successors[block] = following = block.successors()
                    self._depth[block] = len(stack)
                    stack.append((block, reversed(following)))
                    break
            else:
                finished.append(stack.pop()[0])
        return finished[::-1]

    def is_current(self) -> bool:
        """A branch whose arms were only swapped or narrowed leaves the graph as it was."""
        shape = [block.code[-1].targets for block in self.order]  # type: ignore[attr-defined]
        if shape != self.shape:
            for block, now, before in zip(self.order, shape, self.shape, strict=True):
                if now != before and block.successors() != self.successors[block]:
                    return False
            self.shape, self.frequencies = shape, {}
        return True

    def instructions(self) -> list[Instruction]:
        return [instruction for block in self.order for instruction in block.code]

    def placed(self) -> list[tuple[Block, Instruction]]:
        return [(block, instruction) for block in self.order for instruction in block.code]

    def size(self) -> int:
        return sum(map(block_size, self.order))

    @cached_property
    def has_fallback(self) -> bool:
        return any(block.is_rare for block in self.order)

    @cached_property
    def graph(self) -> nx.DiGraph[Block]:
        graph: nx.DiGraph[Block] = nx.DiGraph()
        graph.add_node(self.entry)
        for block in self.order:
            graph.add_edges_from((block, successor) for successor in self.successors[block])
        return graph

    @cached_property
    def idom(self) -> dict[Block, Block]:
        """Each block's immediate dominator; the entry's is itself.

        By hand: a reducible graph needs one sweep, and with networkx it takes 10 times as long.
        """
        idom, index = {self.entry: self.entry}, self.index
        for block in self.order[1:]:
            ways_in = self.predecessors[block]
            if len(ways_in) > 1:
                # Deepest first: that keeps this linear where many arms meet.
                forward = [each for each in ways_in if index[each] < index[block]]
                ways_in = sorted(forward, key=self._depth.__getitem__, reverse=True)
            common = ways_in[0]
            for other in ways_in:
                while other is not common:
                    if index[other] > index[common]:
                        other = idom[other]
                    else:
                        common = idom[common]
            idom[block] = common
        return idom

    @cached_property
    def _spans(self) -> dict[Block, tuple[int, int]]:
        """The numbers of each block's subtree, in a preorder of the dominator tree."""
        idom, sizes = self.idom, dict.fromkeys(self.order, 1)
        for block in reversed(self.order[1:]):
            sizes[idom[block]] += sizes[block]
        spans = {self.entry: (0, len(self.order))}
        free = {self.entry: 1}  # the number for each block's next child
        for block in self.order[1:]:
            first = free[idom[block]]
            last = first + sizes[block]
            spans[block] = first, last
            free[idom[block]] = last
            free[block] = first + 1
        return spans

    @cached_property
    def dominator_order(self) -> list[Block]:
        """Each block, then all that it dominates."""
        return sorted(self.order, key=self._spans.__getitem__)

    def dominates(self, above: Block, below: Block) -> bool:
        first, last = self._spans[above]
        return first <= self._spans[below][0] < last

    def common_dominator(self, blocks: list[Block]) -> Block:
        lowest = min(blocks, key=self.index.__getitem__)
        for block in blocks:
            while not self.dominates(lowest, block):
                lowest = self.idom[lowest]
        return lowest

    def reached_from(self, blocks: list[Block]) -> set[Block]:
        """These blocks, and all that can follow one of them."""
        return {block for layer in nx.bfs_layers(self.graph, blocks) for block in layer}

    def reaching(self, blocks: list[Block]) -> set[Block]:
        """These blocks, and all that can lead to one of them."""
        layers = nx.bfs_layers(self.graph.reverse(copy=False), blocks)
        return {block for layer in layers for block in layer}

    def is_header(self, block: Block) -> bool:
        """The graph is reducible, so an edge that runs backward in the order closes a loop."""
        predecessors = self.predecessors[block]
        return bool(predecessors) and self.index[predecessors[-1]] >= self.index[block]

    @cached_property
    def loops(self) -> list[Loop]:
        """Outer loops before the loops inside them."""
        loops = [self._loop_at(block) for block in self.order if self.is_header(block)]
        innermost: dict[Block, Loop] = {}
        for loop in loops:
            if parent := innermost.get(loop.header):
                loop.parent, loop.depth = parent, parent.depth + 1
                parent.children.append(loop)
            innermost.update(dict.fromkeys(loop.blocks, loop))
        for loop in reversed(loops):
            if loop.parent:
                loop.parent.height = max(loop.parent.height, loop.height + 1)
        return loops

    @cached_property
    def loop_of(self) -> dict[Block, Loop]:
        """The innermost loop of each block that is in one."""
        return {block: loop for loop in self.loops for block in loop.blocks}

    def _loop_at(self, header: Block) -> Loop:
        """By hand: `ancestors`, on a view without the header, takes 7 times as long."""
        start = self.index[header]
        latches = [block for block in self.predecessors[header] if self.index[block] >= start]
        entries = [block for block in self.predecessors[header] if self.index[block] < start]
        inside, pending = {header}, list(latches)
        while pending:
            block = pending.pop()
            if block not in inside:
                inside.add(block)
                pending += self.predecessors[block]
        blocks = dict.fromkeys(sorted(inside, key=self.index.__getitem__))
        return Loop(header, latches, entries, blocks)


_flows: WeakKeyDictionary[Procedure, Flow] = WeakKeyDictionary()


def flow_of(procedure: Procedure) -> Flow:
    """Ask again after any edit: this looks for changes itself, so no pass has to report them."""
    flow = _flows.get(procedure)
    if flow is None or flow.entry is not procedure.entry or not flow.is_current():
        flow = _flows[procedure] = Flow(procedure.entry)
    return flow
