"""Chooses instances of the laws of `sum` and `occurrences`, which total a range of an array.

A total is carried to an older array over the stretch on which the two agree, and across a store.
Where it cannot be carried whole, or the array has a total over a part of it, it is split. A range
of one element is that element. Equal multisets are equal occurrences, for all values.
"""

from collections.abc import Iterator
from itertools import combinations
from typing import NamedTuple

from pdsc.mizar.prover import formulas as f
from pdsc.mizar.prover.branches import Branch
from pdsc.mizar.prover.derivations import Step
from pdsc.mizar.prover.laws import Law
from pdsc.mizar.prover.models import Model
from pdsc.mizar.prover.polynomials import constant_gap, normal, polynomial, tidy
from pdsc.mizar.prover.stretches import Agreement, agreements, bounds
from pdsc.symbolic.terms import ZERO, Term

_MOST_TOTALS = 80


class Total(NamedTuple):
    atom: Term
    function: str
    array: Term
    low: Term
    high: Term
    value: tuple[Term, ...]  # that is counted; a sum has none


def totals(branch: Branch) -> list[Total]:
    found = []
    for atom in branch.representatives.values():
        if f.library_name(atom) in ("sum", "occurrences"):
            _, array, low, high, *value = atom.args
            found.append(Total(atom, f.library_name(atom), array, low, high, tuple(value)))
    return found[:_MOST_TOTALS]


def relate(branch: Branch, model: Model, may_guess: bool) -> bool:
    """Whether it has added a fact. A guess is an order of indices that the facts leave open."""
    count = len(branch.known)
    wanted = [each for each in totals(branch) if _is_wanted(branch, each, may_guess)]
    singles = [each for each in wanted if _is_single(branch, model, each, may_guess)]
    _relate_singles(branch, model, singles)
    stuck = []
    for total in wanted:
        if total in singles:
            _carry(branch, model, total, may_guess=False, is_single=True)
        elif not _is_empty(branch, model, total) and not _carry(
            branch, model, total, may_guess, is_single=False
        ):
            stuck.append(total)
        if may_guess and len(branch.known) > count:
            return True
    if len(branch.known) > count:
        return True
    return any(_split(branch, model, each, may_guess) for each in stuck) or any(
        _join(branch, each, wanted) for each in stuck if any(_agreements(branch, each.array))
    )


def _is_wanted(branch: Branch, total: Total, may_guess: bool) -> bool:
    """The occurrences of an element are there for members.py, which seldom needs these laws."""
    if any(map(f.is_element, total.value)):
        return may_guess and not branch.effort.is_focused
    return True


def _law(branch: Branch, total: Total, name: str, *values: Term) -> Law:
    """The two functions have their laws in pairs, such as sum_split and occurrences_split."""
    return branch.library[f"{total.function}_{name}"].at((*values, *total.value))


def _agreements(branch: Branch, array: Term) -> Iterator[tuple[Step, Agreement]]:
    for fact in branch.universals.copy():
        for agreement in agreements(fact.formula):
            if agreement.array is array:
                yield fact, agreement


def _carry(branch: Branch, model: Model, total: Total, may_guess: bool, is_single: bool) -> bool:
    """Whether, in the present solution, a law gives it by a total of another array."""
    array, low, high = total.array, total.low, total.high
    is_carried = False
    for fact, (_, stretch, other, shift) in _agreements(branch, array):
        if shift is ZERO:
            law = _law(branch, total, "untouched", other, array, low, high)
        else:
            law = _law(branch, total, "moved", array, other, low, high, shift)
        ways = [(law, stretch.covers(low, high))]
        if shift is ZERO and len(stretch.holes) == 1 and not is_single:
            hole = stretch.holes[0]
            name = "store" if total.function == "sum" else "replace"
            law = _law(branch, total, name, other, array, low, high, hole)
            ways.append((law, stretch.covers(low, high, but=hole)))
        for law, conditions in ways:
            is_carried |= _apply(branch, model, total, law, fact, conditions, may_guess)
    return is_carried


def _apply(
    branch: Branch,
    model: Model,
    total: Total,
    law: Law,
    fact: Step,
    conditions: list[Term],
    may_guess: bool = True,
) -> bool:
    """States a law with a general premise, which the fact gives on these conditions.

    Gives whether the present solution meets them; if not, nothing is stated.
    """
    plain = [each for each in f.parts(law.premise) if not f.has_quantifier(each)]
    general = f.both(*(each for each in f.parts(law.premise) if f.has_quantifier(each)))
    condition = f.both(*conditions, *plain)
    if not model.holds(condition):
        return False
    formula = f.implies(condition, law.conclusion)
    if formula in branch.known:
        return True
    if not may_guess and not branch.entails(condition):
        return False
    premise = branch.step(f.implies(f.both(*conditions), general), (fact,))
    premise.needs_search = True
    instance = branch.step(law.formula, (), law.label)
    conclusion = branch.step(formula, (premise, instance))
    branch.add(conclusion, branch.generations[total.atom])
    return True


def _is_empty(branch: Branch, model: Model, total: Total) -> bool:
    """If the facts show that it is, then that it is 0 is stated."""
    law = _law(branch, total, "none", total.array, total.low, total.high)
    if model.holds(law.premise) and branch.entails(law.premise):
        branch.cite(law, branch.generations[total.atom])
        return True
    return False


def _is_single(branch: Branch, model: Model, total: Total, may_guess: bool) -> bool:
    if constant_gap(total.high, total.low) == 1:
        return True
    is_single = f.equal(total.high, tidy("+", total.low, 1))
    return model.holds(is_single) and (may_guess or branch.entails(is_single))


def _relate_singles(branch: Branch, model: Model, singles: list[Total]) -> None:
    """Equal elements count alike. That spares the cases of whether each is the counted value."""
    for total in singles:
        generation = branch.generations[total.atom]
        if total.function == "sum":
            branch.cite(_law(branch, total, "one", total.array, total.low), generation)
        else:
            branch.meet(f.element(total.array, total.low), generation)
    for law, generation in _equalities(branch, model, singles):
        if branch.entails(law.premise):
            branch.cite(law, generation)


def _equalities(branch: Branch, model: Model, singles: list[Total]) -> Iterator[tuple[Law, int]]:
    for one, other in combinations(singles, 2):
        if one.value and one.value == other.value:
            law = _law(branch, one, "equal", one.array, other.array, one.low, other.low)
            if law.formula not in branch.known and model.holds(law.premise):
                yield law, branch.generations[one.atom]


def compare_singles(branch: Branch, model: Model) -> bool:
    """Where the solution has two elements equal, and counts them differently."""
    singles = [each for each in totals(branch) if _is_single(branch, model, each, may_guess=False)]
    for law, generation in _equalities(branch, model, singles):
        if not model.holds(law.conclusion):
            branch.cite(law, generation)
            return True
    return False


def count_singles(branch: Branch, model: Model, may_guess: bool) -> bool:
    """States those cases, where they are needed after all."""
    count = len(branch.known)
    for total in totals(branch):
        if _is_wanted(branch, total, may_guess) and _is_single(branch, model, total, may_guess):
            law = _law(branch, total, "one", total.array, total.low)
            if not model.holds(law.conclusion):
                branch.cite(law, branch.generations[total.atom])
    return len(branch.known) > count


def _split(branch: Branch, model: Model, total: Total, may_guess: bool) -> bool:
    """At the lowest point that serves, if it is not yet split at one."""
    low, high = total.low, total.high
    if constant_gap(high, low) in (0, 1):
        return False
    points = dict.fromkeys(map(normal, _points(branch, total, may_guess)))
    inside = [
        point
        for point in points
        if point not in (normal(low), normal(high))
        if model.holds(f.both(f.at_most(low, point), f.at_most(point, high)))
    ]
    laws = []
    for point in sorted(inside, key=lambda each: model.of(polynomial(each))):
        law = _law(branch, total, "split", total.array, low, point, high)
        is_strict = model.holds(f.both(f.less(low, point), f.less(point, high)))
        if (may_guess and is_strict) or branch.entails(law.premise):
            laws.append(law)
    is_split = any(law.formula in branch.known for law in laws)
    laws = [law for law in laws if law.formula not in branch.known]
    if not laws or (is_split and not may_guess):
        return False
    branch.cite(laws[0], branch.generations[total.atom])
    return True


def _join(branch: Branch, total: Total, others: list[Total]) -> bool:
    """With its neighbour, since a store may be known to lie in the two but not in which."""
    for other in others:
        is_alike = (other.function, other.array, other.value) == (
            total.function,
            total.array,
            total.value,
        )
        for first, second in (total, other), (other, total):
            if is_alike and other is not total and normal(first.high) is normal(second.low):
                law = _law(branch, total, "split", total.array, first.low, first.high, second.high)
                is_new = not branch.has(law.conclusion.args[0])
                if is_new and branch.entails(law.premise):
                    branch.cite(law, branch.generations[total.atom])
                    return True
    return False


def _points(branch: Branch, total: Total, may_guess: bool) -> Iterator[Term]:
    for other in totals(branch):
        is_alike = other.function == total.function and other.value == total.value
        if is_alike and other.array is total.array:
            yield from (other.low, other.high)
    for _, agreement in _agreements(branch, total.array):
        yield from agreement.stretch.ends()
    if may_guess:
        for element in elements(branch, total.array):
            yield from (element.args[1], tidy("+", element.args[1], 1))


def elements(branch: Branch, array: Term) -> list[Term]:
    return [each for each in branch.representatives.values() if each.args[0] is array]


def estimate(branch: Branch, model: Model) -> bool:
    """States what follows for a sum from a bound on the elements, or from a permutation."""
    count = len(branch.known)
    for total in totals(branch):
        if total.function != "sum":
            continue
        array, low, high = total.array, total.low, total.high
        for fact in branch.universals.copy():
            for bound in bounds(fact.formula):
                if bound.array is array:
                    name = "at_least" if bound.is_lower else "at_most"
                    law = _law(branch, total, name, array, low, high, bound.limit)
                    _apply(branch, model, total, law, fact, bound.stretch.covers(low, high))
            if (permuted := _permuted(fact.formula)) and array in permuted[:2]:
                _apply(branch, model, total, _law(branch, total, "permuted", *permuted), fact, [])
    return len(branch.known) > count


def _permuted(universal: Term) -> tuple[Term, ...] | None:
    """Two arrays, and the range over which it says that their multisets are equal."""
    claim = universal.args[1]
    if claim.op != "=" or any(f.library_name(side) != "occurrences" for side in claim.args):
        return None
    (_, one, *range_of_one), (_, other, *range_of_other) = (side.args for side in claim.args)
    if range_of_one != range_of_other or range_of_one[-1] is not universal.args[0]:
        return None
    return other, one, *range_of_one[:-1]
