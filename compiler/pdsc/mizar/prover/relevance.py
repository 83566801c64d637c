"""Which elements and calls bear on the goal, on one branch.

After a few stores and calls there are many arrays and many indices, and to take each general fact
at each of them splits the search on orders of indices that do not matter.
"""

from collections.abc import Iterator
from functools import lru_cache

from pdsc.mizar.prover import formulas as f
from pdsc.mizar.prover.branches import Branch
from pdsc.mizar.prover.instances import fixed_elements
from pdsc.mizar.prover.models import Model
from pdsc.mizar.prover.ranges import totals
from pdsc.symbolic.terms import Term, subterms


def relevant_atoms(branch: Branch, model: Model, goal: Term) -> set[Term]:
    """Those of the goal or of a witness, and those that a chain of facts joins to them."""
    groups = [atoms for atoms in _groups(branch, model) if atoms]
    reached = set(_atoms_in(goal))
    for atoms in groups:
        reached.update(x for x in atoms if not f.variables_of(x).isdisjoint(branch.witnesses))
    while True:
        joined = [atoms for atoms in groups if not reached.isdisjoint(atoms)]
        groups = [atoms for atoms in groups if reached.isdisjoint(atoms)]
        joined = joined or list(_same_elements(branch, model, reached))
        if not joined:
            return reached
        reached.update(*joined)


def _same_elements(branch: Branch, model: Model, reached: set[Term]) -> Iterator[frozenset[Term]]:
    """One that is reached and one that is not, whose indices are shown to be equal."""
    for one, other in model.twins:
        is_open = f.is_element(one) and (one in reached) != (other in reached)
        if is_open and branch.entails(f.equal(one.args[1], other.args[1])):
            yield frozenset([one, other])


def _groups(branch: Branch, model: Model) -> Iterator[frozenset[Term]]:
    """The atoms that each fact joins. A variable that names a value of elements joins them too."""
    for relation in branch.relations:
        atoms = _atoms_in(relation)
        if atoms and relation.op == "=":
            atoms |= {side for side in relation.args if side.op == "variable"}
        yield atoms
    for disjunction in branch.disjunctions:
        ways = [_atoms_in(way) for way in disjunction.formula.args if model.holds(way)]
        if all(ways):  # else it holds by its indices alone
            yield from ways
    for universal in branch.universals:
        yield from (frozenset([each]) for each in fixed_elements(universal.formula))
    for total in totals(branch):
        yield frozenset([total.atom, f.element(total.array, total.low)])


@lru_cache(maxsize=20_000)
def _atoms_in(formula: Term) -> frozenset[Term]:
    return frozenset(each for each in subterms([formula]) if each.op == "apply")
