"""Reads an element that serves as an index only once, while no store can have reached it.

    while left >= w[k] { best[left - w[k]] = …; }        t = w[k]; left >= t; best[left - t] = …

Then `hoist` can take it out of a loop, and what a test has shown about it holds for each use.
A store to an array that may be the same, or any call, ends that.
"""

from collections.abc import Hashable
from typing import NamedTuple

from pdsc.ir.flow import Flow, flow_of
from pdsc.ir.instructions import Access, Call, Copy, Load, Store
from pdsc.ir.linear import forms_of
from pdsc.ir.memory import arrays_written, indexing_values
from pdsc.ir.model import Block, Module, Procedure
from pdsc.ir.values import Operand
from pdsc.passes.manager import Tidy, procedure_pass
from pdsc.targets import Law

_MOST_KEPT = 24


class _Kept(NamedTuple):
    value: Operand
    arrays: int


@procedure_pass("keep elements", needs=Law.ORDERED, wants=Tidy.SIMPLE)
def keep_elements(procedure: Procedure, module: Module) -> int:
    flow = flow_of(procedure)
    loaded = [each.results[0] for each in flow.instructions() if isinstance(each, Load)]
    wanted = indexing_values(flow).intersection(loaded) if loaded else set()
    if not wanted:
        return 0
    forms, replaced = forms_of(flow), 0
    written = {block: arrays_written(block.code) for block in flow.order}
    kept_after: dict[Block, dict[Hashable, _Kept]] = {}
    for block in flow.order:
        kept = kept_after.get(flow.idom[block], {})
        kept = _surviving(kept, _written_on_the_way(flow, block, written)) if kept else {}
        for at, each in enumerate(block.code):
            if isinstance(each, (Store, Call)):
                kept = _surviving(kept, arrays_written([each]))
            if isinstance(each, Access):
                cell = forms[each.args[0]].shifted(each.offset).key()
                if cell not in kept or isinstance(each, Store):
                    held = each.args[1] if isinstance(each, Store) else each.results[0]
                    kept[cell] = _Kept(held, each.arrays)
                elif each.results[0] in wanted:
                    block.code[at] = Copy(each.results, [kept[cell].value], each.source)
                    replaced += 1
        kept_after[block] = kept
    return replaced


def _surviving(kept: dict[Hashable, _Kept], written: int) -> dict[Hashable, _Kept]:
    latest = list(kept.items())[-_MOST_KEPT:]
    return {cell: each for cell, each in latest if not each.arrays & written}


def _written_on_the_way(flow: Flow, block: Block, written: dict[Block, int]) -> int:
    """From the end of its dominator to its start, round any loop too."""
    total = 0
    seen = {flow.idom[block]}
    pending = flow.predecessors[block][:]
    while pending:
        if (each := pending.pop()) not in seen:
            seen.add(each)
            total |= written[each]
            pending += flow.predecessors[each]
    return total
