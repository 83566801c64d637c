"""What cells are known to hold, on a walk that comes to each block after its dominator."""

from collections.abc import Hashable
from functools import cached_property
from typing import NamedTuple

from pdsc.ir.flow import Flow
from pdsc.ir.instructions import ANY_ARRAY
from pdsc.ir.memory import arrays_written
from pdsc.ir.model import Block
from pdsc.ir.values import Operand

_MOST_KEPT = 24  # from one block or store to the next


class _Held(NamedTuple):
    value: Operand
    arrays: int  # a store to one of these may change the cell


class HeldCells:
    """A cell's name is the caller's choice, such as the form of its address."""

    def __init__(self, flow: Flow, past_joins: bool) -> None:
        self._flow = flow
        self._past_joins = past_joins  # which takes a search at each
        self._block = flow.entry
        self._held: dict[Block, dict[Hashable, _Held]] = {flow.entry: {}}  # so far in each block

    def enter(self, block: Block) -> None:
        self._block = block
        self._held[block] = self._held[self._flow.idom[block]]
        if self._held[block]:
            self.overwrite(self._written_on_the_way(block))
        else:
            self._held[block] = {}

    def value_in(self, cell: Hashable) -> Operand | None:
        held = self._held[self._block].get(cell)
        return held.value if held else None

    def note(self, cell: Hashable, value: Operand, arrays: int = ANY_ARRAY) -> None:
        self._held[self._block][cell] = _Held(value, arrays)

    def overwrite(self, arrays: int) -> None:
        latest = list(self._held[self._block].items())[-_MOST_KEPT:]
        self._held[self._block] = {cell: each for cell, each in latest if not each.arrays & arrays}

    def _written_on_the_way(self, block: Block) -> int:
        """From the end of its dominator to its start, round any loop too."""
        flow = self._flow
        if len(flow.predecessors[block]) == 1:
            return 0
        if not self._past_joins:
            return ANY_ARRAY
        total = 0
        seen = {flow.idom[block]}
        pending = flow.predecessors[block][:]
        while pending:
            each = pending.pop()
            if each not in seen:
                seen.add(each)
                total |= self._written[each]
                pending += flow.predecessors[each]
        return total

    @cached_property
    def _written(self) -> dict[Block, int]:
        return {block: arrays_written(block.code) for block in self._flow.order}
