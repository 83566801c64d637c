"""Removes the checks that cannot fail.

    for i in 0..len(a) { check i >= 0; check i - len(a) < 0; … }        for i in 0..len(a) { … }

A proof may go through every call of a procedure, as it must for the bounds that a recursive sort
passes to itself. It may lean on a check that goes too, since that condition still holds.

The pass runs twice. In a large program, a proof that failed is not tried again unless the check's
form, or the number of facts before it, has changed.
"""

from pdsc.ir.facts import inequalities
from pdsc.ir.flow import flow_of
from pdsc.ir.instructions import Check, Instruction
from pdsc.ir.model import Block, Module, Procedure
from pdsc.ir.never_negative import NeverNegative
from pdsc.ir.prover import THOROUGH, Prover
from pdsc.passes.manager import Changes, Tidy, module_pass
from pdsc.targets import Law


@module_pass("bounds checks", needs=Law.ORDERED, wants=Tidy.FULLY)
def bounds_checks(module: Module) -> Changes:
    prover = Prover(module, NeverNegative(module).vouches_for)
    removed = Changes()
    kept: dict[Block, list[Instruction]] = {}
    for procedure in module.procedures.values():
        for block in flow_of(procedure).order:
            code = [each for each in block.code if not _is_needless(each, procedure, prover)]
            removed[procedure] += len(block.code) - len(code)
            kept[block] = code
    for block, code in kept.items():  # only now, as the prover looks into other procedures
        block.code = code
    return removed


def _is_needless(check: Instruction, procedure: Procedure, prover: Prover) -> bool:
    if not isinstance(check, Check):
        return False
    known = prover.knowledge(procedure)
    goals = inequalities(known.forms[check.args[0]], check.signs)
    question = check, *(goal.key() for goal in goals), len(known.before[check])
    if question in prover.module.given_up:
        return False
    holds = all(prover.shows(goal, known, check, THOROUGH) for goal in goals)
    if not holds and prover.is_impatient:
        prover.module.given_up.add(question)
    return holds
