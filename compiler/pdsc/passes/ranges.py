"""Removes the checks that cannot fail, and marks the signs that a branch cannot see.

    for i in 0..len(a) { check i >= 0; check i - len(a) < 0; … }        for i in 0..len(a) { … }

A mark lets the back end pick an instruction that exists: if x >= 0, then x > 0 is x != 0.
"""

from pdsc.ir.branches import Outcomes
from pdsc.ir.callgraph import drop_uncalled
from pdsc.ir.facts import inequalities
from pdsc.ir.model import Instruction, Module, Procedure
from pdsc.ir.prover import QUICK, THOROUGH, Prover
from pdsc.ir.signs import SIGNS
from pdsc.passes.manager import Changes, module_pass
from pdsc.targets import Law


@module_pass("ranges", needs=Law.ORDERED)
def ranges(module: Module) -> Changes:
    drop_uncalled(module)
    prover = Prover(module)
    # Every proof is made before anything changes.
    proved = {procedure: _prove(procedure, prover) for procedure in module.procedures.values()}
    changes = Changes()
    for procedure, (safe, narrowed) in proved.items():
        for block in prover.knowledge(procedure).flow.order if safe else ():
            block.code = [instruction for instruction in block.code if instruction not in safe]
        for branch, targets in narrowed.items():
            branch.targets = targets
        changes[procedure] = len(safe) + len(narrowed)
    return changes


def _prove(
    procedure: Procedure, prover: Prover
) -> tuple[set[Instruction], dict[Instruction, Outcomes]]:
    known = prover.knowledge(procedure)
    safe, narrowed = set(), {}
    for test in known.before:
        if test.op == "check":
            goals = inequalities(known.forms[test.args[0]], test.detail.signs)
            if all(prover.shows(goal, known, test, THOROUGH) for goal in goals):
                safe.add(test)
        elif test.op == "branch":
            signs = prover.signs(known.forms[test.args[0]], known, test, QUICK)
            targets = tuple(
                t if s & signs else None for s, t in zip(SIGNS, test.targets, strict=True)
            )
            if any(targets) and targets != test.targets:
                narrowed[test] = targets
    return safe, narrowed
