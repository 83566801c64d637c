"""Adds the instances of the general facts that the present solution breaks."""

from pdsc.mizar.prover import formulas as f
from pdsc.mizar.prover.branches import Branch
from pdsc.mizar.prover.derivations import Step
from pdsc.mizar.prover.instances import candidates, instance, opened
from pdsc.mizar.prover.models import Model
from pdsc.mizar.prover.polynomials import normal
from pdsc.symbolic.terms import Term

_WITNESSES_A_GENERATION = 4


def instantiate(branch: Branch, model: Model) -> bool:
    """Whether it has added any.

    An instance with a quantifier brings a witness, at which it could be taken again without end.
    So those wait for the others, and are first taken only where their atoms are already there.
    """
    if not branch.unfoldings:
        return False
    witnesses = list(branch.witnesses)
    nested = [each for each in branch.universals if f.has_quantifier(opened(each.formula)[1])]
    plain = [each for each in branch.universals if each not in nested]
    return (
        _add(branch, model, plain, witnesses, with_ends=False)
        or _add(branch, model, nested, [], with_ends=False)
        or _add(branch, model, branch.universals.copy(), witnesses, with_ends=True)
    )


def _add(
    branch: Branch, model: Model, universals: list[Step], witnesses: list[Term], with_ends: bool
) -> bool:
    """An instance is of a later generation only if it speaks of a new index."""
    if not universals:
        return False
    limit, ages = branch.unfoldings, _ages(branch)
    atoms = [
        atom
        for atom in branch.representatives.values()
        if max(ages[normal(arg)] for arg in atom.args[1:] or atom.args) <= limit
    ]
    count = len(branch.known)
    for general in universals:
        for values in candidates(general.formula, atoms, witnesses, with_ends):
            formula = instance(general.formula, values)
            if formula in branch.known or model.holds(formula):
                continue
            has_room = len(branch.witnesses) < _WITNESSES_A_GENERATION * limit
            if has_room or not f.has_quantifier(formula):
                age = max(ages.get(normal(value), limit - 1) for value in values)
                branch.add(branch.step(formula, (general,)), age + 1)
    return len(branch.known) > count


def _ages(branch: Branch) -> dict[Term, int]:
    """For each argument, the generation of the first atom that had it."""
    ages: dict[Term, int] = {}
    for atom, generation in branch.generations.items():
        for arg in map(normal, atom.args):
            ages[arg] = min(generation, ages.get(arg, generation))
    return ages
