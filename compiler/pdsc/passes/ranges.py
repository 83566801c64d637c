"""Marks the signs that a branch cannot see. With one sign left, `simplify` removes the branch.

    j = n; while j > 0 { j -= 1; }, where n >= 0        while j != 0 { … }

A mark lets the back end pick an instruction that the machine has.
"""

from pdsc.ir.flow import flow_of
from pdsc.ir.model import Branch, Module, Procedure
from pdsc.ir.prover import QUICK, Prover
from pdsc.passes.manager import procedure_pass
from pdsc.targets import Law
from pdsc.targets.signs import SIGNS


@procedure_pass("ranges", needs=Law.ORDERED)
def ranges(procedure: Procedure, module: Module) -> int:
    branches = [block.end for block in flow_of(procedure).order if isinstance(block.end, Branch)]
    if not branches:
        return 0
    prover = Prover(module)
    known, marked = prover.knowledge(procedure), 0
    for branch in branches:
        signs = prover.signs(known.forms[branch.args[0]], known, branch, QUICK)
        targets = tuple(
            t if s & signs else None for s, t in zip(SIGNS, branch.targets, strict=True)
        )
        if any(targets) and targets != branch.targets:
            branch.targets = targets
            marked += 1
    return marked
