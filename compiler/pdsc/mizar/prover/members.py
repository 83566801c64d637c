"""What held of all elements holds after a permutation.

An element occurs in its range. So it occurs, at some index, in a range with the same multiset.
"""

from pdsc.mizar.prover import formulas as f
from pdsc.mizar.prover.branches import Branch
from pdsc.mizar.prover.instances import counts_in
from pdsc.mizar.prover.models import Model
from pdsc.mizar.prover.polynomials import normal
from pdsc.mizar.prover.ranges import Total, elements, totals
from pdsc.symbolic.terms import ZERO


def follow(branch: Branch, model: Model) -> bool:
    """Whether it has added a fact."""
    if not branch.effort.has_members:
        return False
    return find_indices(branch, model, of_any_value=False) or _count_elements(branch, model)


def _count_elements(branch: Branch, model: Model) -> bool:
    """States that an element occurs, in each range of which a general fact gives the multiset."""
    count, ages = len(branch.known), branch.ages()
    for fact in branch.universals.copy():
        for counted in counts_in(fact.formula):
            _, array, low, high, _ = counted.args
            for element in filter(model.is_relevant, elements(branch, array)):
                index = element.args[1]
                law = branch.library["occurrences_member"].at((array, low, high, index))
                age = ages[normal(index)]
                is_new = model.holds(law.premise) and not model.holds(law.conclusion)
                if is_new and age < branch.effort.unfoldings:
                    branch.cite(law, age)
    return len(branch.known) > count


def find_indices(branch: Branch, model: Model, of_any_value: bool) -> bool:
    """States that an element which occurs has an index, where the solution shows none."""
    count = len(branch.known)
    for total in totals(branch):
        generation = branch.generations[total.atom]
        is_wanted = total.value and (of_any_value or f.is_element(total.value[0]))
        is_counted = is_wanted and model.holds(f.less(ZERO, total.atom))
        is_young = generation <= branch.effort.unfoldings
        if is_counted and is_young and not _has_index(branch, model, total):
            branch.cite(branch.library["occurrences_witness"].at(total.atom.args[1:]), generation)
    return len(branch.known) > count


def _has_index(branch: Branch, model: Model, total: Total) -> bool:
    for element in filter(model.is_relevant, elements(branch, total.array)):
        index = element.args[1]
        is_inside = f.both(f.at_most(total.low, index), f.less(index, total.high))
        if model.holds(f.both(is_inside, f.equal(element, total.value[0]))):
            return True
    return False
