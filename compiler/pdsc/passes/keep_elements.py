"""Reads an element that serves as an index only once, while no store can have reached it.

    while left >= w[k] { best[left - w[k]] = …; }        t = w[k]; left >= t; best[left - t] = …

Then `hoist` can take it out of a loop, and what a test has shown about it holds for each use.
A store to an array that may be the same, or any call, ends that.
"""

from pdsc.ir.flow import flow_of
from pdsc.ir.held_cells import HeldCells
from pdsc.ir.instructions import Access, Call, Copy, Load, Store
from pdsc.ir.linear import forms_of
from pdsc.ir.memory import arrays_written, indexing_values
from pdsc.ir.model import Module, Procedure
from pdsc.passes.manager import Tidy, procedure_pass
from pdsc.targets import Law


@procedure_pass("keep elements", needs=Law.ORDERED, wants=Tidy.SIMPLE)
def keep_elements(procedure: Procedure, module: Module) -> int:
    flow = flow_of(procedure)
    loaded = [each.results[0] for each in flow.instructions() if isinstance(each, Load)]
    wanted = indexing_values(flow).intersection(loaded) if loaded else set()
    if not wanted:
        return 0
    forms, cells = forms_of(flow), HeldCells(flow, past_joins=True)
    replaced = 0
    for block in flow.order:
        cells.enter(block)
        for at, each in enumerate(block.code):
            if isinstance(each, (Store, Call)):
                cells.overwrite(arrays_written([each]))
            if not isinstance(each, Access):
                continue
            cell = forms[each.args[0]].shifted(each.offset).key()
            held = cells.value_in(cell)
            if isinstance(each, Store):
                cells.note(cell, each.args[1], each.arrays)
            elif held is None:
                cells.note(cell, each.results[0], each.arrays)
            elif each.results[0] in wanted:
                block.code[at] = Copy(each.results, [held], each.source)
                replaced += 1
    return replaced
