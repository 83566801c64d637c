"""The simplex method takes each monomial for a variable. These facts tie it to its factors."""

from itertools import combinations_with_replacement

from pdsc.mizar.theorem import formulas as f
from pdsc.mizar.theorem.branches import Branch
from pdsc.mizar.theorem.derivations import Step
from pdsc.mizar.theorem.models import Model
from pdsc.mizar.theorem.polynomials import (
    UNIT,
    Monomial,
    Polynomial,
    added,
    as_term,
    multiplied,
    quotient,
    slack,
)
from pdsc.symbolic.terms import ONE, ZERO, Term, number, verbatim

_MOST_CONSTRAINTS, _MOST_AT_ONCE = 260, 24


def wrong_products(branch: Branch, model: Model) -> list[Monomial]:
    products = (each for each in branch.simplex.monomials if len(each) > 1)
    return [each for each in products if model.values[each] != model.product(each)]


def factors(branch: Branch) -> set[Monomial]:
    return {(atom,) for each in branch.simplex.monomials if len(each) > 1 for atom in each}


def _plain(branch: Branch, are_equations: bool) -> list[tuple[Polynomial, Step]]:
    return [
        (total, step)
        for total, is_equation, (step, factor) in branch.simplex.constraints
        if is_equation == are_equations and factor is UNIT and total.keys() - {()}
    ]


def multiply_equations(branch: Branch) -> bool:
    """By whatever turns one of their monomials into a product that is already there."""
    count, constraints = len(branch.simplex.constraints), branch.simplex.constraints
    stated = [total for total, _, (_, factor) in constraints if factor is UNIT]
    degree = max(len(monomial) for total in stated for monomial in total) + 1
    for whole in [each for each in branch.simplex.monomials if len(each) > 1]:
        for total, step in _plain(branch, True):
            for rest in filter(None, (quotient(whole, part) for part in total if part)):
                is_new = (step, rest) not in branch.known and len(constraints) < _MOST_CONSTRAINTS
                is_small = len(rest) + max(map(len, total)) <= degree
                if is_new and is_small:
                    branch.known.add((step, rest))
                    branch.constrain(step, {rest: 1})
    return len(constraints) > count


def multiply_inequalities(branch: Branch, model: Model, wrong: list[Monomial]) -> bool:
    atoms = {atom for monomial in wrong for atom in monomial}
    linear = [
        (total, step)
        for total, step in _plain(branch, False)
        if all(len(monomial) < 2 for monomial in total) and any((a,) in total for a in atoms)
    ]
    count = 0
    for (one, first), (other, second) in combinations_with_replacement(linear, 2):
        product = multiplied(one, other)
        unknown = sum(len(each) > 1 and each not in branch.simplex.monomials for each in product)
        has_room = count < _MOST_AT_ONCE and len(branch.simplex.constraints) < _MOST_CONSTRAINTS
        if has_room and unknown < 2 and model.of(product) < 0:
            premises = _as_sign(first), _as_sign(second)
            claim = f.at_most(ZERO, verbatim("*", *(each.formula.args[1] for each in premises)))
            count += claim not in branch.known
            branch.add(Step(claim, premises, "Times"))
    return count > 0


def added_to(total: Term, factor: Term, relation: Term) -> tuple[Term, str]:
    """That the sum stays at least 0, in the shape of the lemma that says so; and that lemma."""
    gap = verbatim("-", *relation.args[::-1])
    gap = verbatim("-", gap, ONE) if relation.op == "<" else gap
    claim = f.at_most(ZERO, verbatim("+", total, verbatim("*", factor, gap)))
    return claim, {"<=": "Le", "<": "Lt", "=": "Eq"}[relation.op]


def _as_sign(step: Step) -> Step:
    claim, lemma = added_to(ZERO, ONE, step.formula)
    return Step(f.at_most(ZERO, as_term(slack(step.formula))), (Step(claim, (step,), lemma),))


def hidden_equation(branch: Branch, model: Model, wrong: list[Monomial]) -> Step | None:
    """A split on an inequality that cannot be strict, and so is an equation to multiply."""
    atoms = factors(branch)
    for total, step in _plain(branch, False) if wrong else ():
        if model.of(total) or atoms.isdisjoint(total):
            continue
        if (split := _three_ways(branch, as_term(total), ZERO)).formula not in branch.known:
            trial = branch.simplex.copy()
            trial.add(added(total, UNIT, -1), False, (step, UNIT))
            if trial.contradiction():
                return split
    return None


def split_on_a_factor(branch: Branch, model: Model, wrong: list[Monomial]) -> Step | None:
    for atom in (atom for monomial in wrong for atom in monomial):
        for value in 0, int(model.product((atom,))):
            split = _three_ways(branch, atom, number(value))
            if split.formula not in branch.known:
                return split
    return None


def _three_ways(branch: Branch, x: Term, y: Term) -> Step:
    return branch.step(verbatim("or", f.less(x, y), f.less(y, x), f.equal(x, y)), (), "XXREAL_0:1")
