"""Adds the instances of the general facts that the present solution breaks."""

from pdsc.mizar.prover import formulas as f
from pdsc.mizar.prover.branches import Branch
from pdsc.mizar.prover.derivations import Step
from pdsc.mizar.prover.instances import candidates, counts_in, instance, opened
from pdsc.mizar.prover.models import Model
from pdsc.mizar.prover.polynomials import normal
from pdsc.mizar.prover.ranges import totals
from pdsc.mizar.prover.stretches import agreements
from pdsc.symbolic.terms import Term

_WITNESSES_A_GENERATION = 4


def instantiate(branch: Branch, model: Model) -> bool:
    """Whether it has added any.

    An instance with a quantifier brings a witness, at which it could be taken again without end.
    So those wait for the others, and are first taken only where their atoms are already there.
    """
    counted = {value for total in totals(branch) for value in total.value}
    witnesses = [each for each in branch.witnesses if each not in counted]
    if branch.effort.is_focused:
        witnesses = []
    general = [each for each in branch.universals if not counts_in(each.formula)]
    nested = [each for each in general if f.has_quantifier(opened(each.formula)[1])]
    plain = [each for each in general if each not in nested]
    return (
        _add(branch, model, plain, witnesses, with_ends=False)
        or _add(branch, model, nested, [], with_ends=False)
        or _add(branch, model, general, witnesses, with_ends=not branch.effort.is_focused)
    )


def instantiate_multisets(branch: Branch, model: Model) -> bool:
    """At the values whose occurrences the branch speaks of."""
    multisets = [each for each in branch.universals if counts_in(each.formula)]
    return _add(branch, model, multisets, [], with_ends=False)


def instantiate_agreements(branch: Branch, model: Model) -> bool:
    """Only the facts that say where two arrays are the same."""
    facts = [each for each in branch.universals if agreements(each.formula)]
    return _add(branch, model, facts, [], with_ends=False)


def _add(
    branch: Branch, model: Model, universals: list[Step], witnesses: list[Term], with_ends: bool
) -> bool:
    """An instance is of a later generation only if it speaks of a new index."""
    if not universals:
        return False
    limit, ages = branch.effort.unfoldings, branch.ages()
    atoms = [
        atom
        for atom in branch.representatives.values()
        if model.is_relevant(atom)
        if max(ages[normal(arg)] for arg in atom.args[1:] or atom.args) <= limit
    ]
    count = len(branch.known)
    for fact in universals:
        for values in candidates(fact.formula, atoms, witnesses, with_ends):
            formula = instance(fact.formula, values)
            if formula in branch.known or model.holds(formula):
                continue
            has_room = len(branch.witnesses) < _WITNESSES_A_GENERATION * limit
            if has_room or not f.has_quantifier(formula):
                age = max(ages.get(normal(value), limit - 1) for value in values)
                branch.add(branch.step(formula, (fact,)), age + 1)
    return len(branch.known) > count
