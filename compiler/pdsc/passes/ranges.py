"""Removes the checks that cannot fail, and marks the signs that a branch cannot see.

    for i in 0..len(a) { check i >= 0; check i - len(a) < 0; … }        for i in 0..len(a) { … }

A mark lets the back end pick an instruction that exists: if x >= 0, then x > 0 is x != 0.
"""

from pdsc.ir.callgraph import drop_uncalled
from pdsc.ir.facts import inequalities
from pdsc.ir.model import Instruction, Module
from pdsc.ir.prover import QUICK, THOROUGH, Prover
from pdsc.ir.signs import SIGNS
from pdsc.passes.manager import module_pass
from pdsc.targets import Law


@module_pass("ranges", needs=Law.ORDERED)
def ranges(module: Module) -> int:
    drop_uncalled(module)
    prover = Prover(module)
    safe: set[Instruction] = set()
    narrowed: dict[Instruction, int] = {}
    for procedure in module.procedures.values():
        known = prover.knowledge(procedure)
        for test in known.before:
            if test.op == "check":
                goals = inequalities(known.forms[test.args[0]], test.detail.signs)
                if all(prover.shows(goal, known, test, THOROUGH) for goal in goals):
                    safe.add(test)
            elif test.op == "branch":
                narrowed[test] = prover.signs(known.forms[test.args[0]], known, test, QUICK)

    changes = len(safe)
    for procedure in module.procedures.values() if safe else ():
        for block in prover.knowledge(procedure).flow.order:
            block.code = [instruction for instruction in block.code if instruction not in safe]
    for branch, signs in narrowed.items():
        targets = tuple(
            t if s & signs else None for s, t in zip(SIGNS, branch.targets, strict=True)
        )
        if any(targets) and targets != branch.targets:
            branch.targets = targets
            changes += 1
    return changes
