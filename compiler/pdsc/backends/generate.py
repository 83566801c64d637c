"""The back end's stages, in order. They consume the module."""

from collections.abc import Callable

from pdsc.backends.allocate import allocate
from pdsc.backends.assemble import assemble
from pdsc.backends.cells import Cells
from pdsc.backends.check_allocation import check_allocation
from pdsc.backends.code import Line
from pdsc.backends.emit import Emitter
from pdsc.backends.frames import Plan, plan_procedure
from pdsc.backends.layout import lay_out
from pdsc.backends.peephole import drop_needless_jumps, drop_repeated_copies, drop_unused_labels
from pdsc.backends.scm import RingEmitter, ScmEmitter
from pdsc.backends.scmpds import ScmpdsEmitter
from pdsc.backends.tails import budget_for_tails, duplicate_tails
from pdsc.ir.callgraph import call_graph
from pdsc.ir.model import Module
from pdsc.targets import Law
from scmvm.machines.scmpds import SBP
from scmvm.program import Program

_EMITTERS: dict[str, type[Emitter]] = {
    "scm": ScmEmitter,
    "scm-ring": RingEmitter,
    "scmpds": ScmpdsEmitter,
}

# Told the name of each optimisation, and how many times it applied.
Report = Callable[[str, int], None]


class TooManyCells(Exception):
    """The fixed cells reach the first array: lower the program again with more room."""

    def __init__(self, needed: int) -> None:
        super().__init__(f"the program needs {needed} fixed cells")
        self.needed = needed


def generate_code(module: Module, level: int, verify: bool, report: Report) -> Program:
    graph = call_graph(module)
    cells = Cells(SBP + 1 if module.target.has_stack else 0)
    plans = {name: plan_procedure(module, graph, each) for name, each in module.procedures.items()}
    shared = allocate(plans, graph, cells, Law.COMMUTATIVE in module.target.laws)
    if level:
        for plan in plans.values():
            for name, times in plan.optimisations.items():
                report(name, times)
        report("coalesce", shared)
    if verify:
        check_allocation(plans, graph, cells.results)

    emitter = _EMITTERS[module.target.name](module, graph, plans, cells)
    procedures = {name: _lines(emitter, plan, level, report) for name, plan in plans.items()}
    procedures[module.entry.name][:0] = emitter.prologue()
    program = assemble(emitter, procedures)
    if module.target.has_stack and cells.count > module.static_start:
        raise TooManyCells(cells.count)
    return program


def _lines(emitter: Emitter, plan: Plan, level: int, report: Report) -> list[Line]:
    lines = lay_out(emitter.procedure(plan), emitter.module.target.tests, reorder=level > 0)
    lines = drop_needless_jumps(lines + emitter.epilogue())
    if not level:
        return drop_unused_labels(lines)
    budget = budget_for_tails(lines) if level > 1 else 0
    for _ in range(2):  # a copied tail may end in a goto of its own
        lines, replaced, budget = duplicate_tails(lines, budget)
        report("duplicate tails", replaced)
        if not replaced:
            break
        lines = drop_needless_jumps(lines)
    lines = drop_unused_labels(lines)
    tidied = drop_repeated_copies(lines)
    report("drop repeated copies", len(lines) - len(tidied))
    return tidied
