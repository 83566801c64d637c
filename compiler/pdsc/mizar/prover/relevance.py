"""Which elements and calls bear on the goal, on one branch.

After a few stores and calls there are many arrays and many indices, and to take each general fact
at each of them splits the search on orders of indices that do not matter.
"""

from functools import lru_cache

from pdsc.mizar.prover import formulas as f
from pdsc.mizar.prover.branches import Branch
from pdsc.mizar.prover.models import Model
from pdsc.symbolic.terms import Term, subterms


def relevant_atoms(branch: Branch, model: Model, goal: Term) -> set[Term]:
    """Those of the goal or of a witness, and those that a chain of relations joins to them."""
    groups = [atoms for atoms in map(_atoms_in, branch.relations) if atoms]
    for disjunction in branch.disjunctions:
        ways = [_atoms_in(way) for way in disjunction.formula.args if model.holds(way)]
        if all(ways):  # else it holds by its indices alone
            groups += ways
    reached = set(_atoms_in(goal))
    for atoms in groups:
        reached.update(x for x in atoms if not f.variables_of(x).isdisjoint(branch.witnesses))
    while joined := [atoms for atoms in groups if not reached.isdisjoint(atoms)]:
        groups = [atoms for atoms in groups if reached.isdisjoint(atoms)]
        reached.update(*joined)
    return reached


@lru_cache(maxsize=20_000)
def _atoms_in(formula: Term) -> frozenset[Term]:
    return frozenset(each for each in subterms([formula]) if each.op == "apply")
