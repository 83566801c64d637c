"""The simplex method takes each monomial for a variable. These facts tie it to its factors."""

from collections.abc import Iterable, Sequence
from functools import reduce
from itertools import combinations_with_replacement

from pdsc.mizar.prover import formulas as f
from pdsc.mizar.prover.branches import Branch
from pdsc.mizar.prover.derivations import Step
from pdsc.mizar.prover.models import Model
from pdsc.mizar.prover.polynomials import as_term, multiplied, quotient, slack
from pdsc.symbolic.polynomials import UNIT, Monomial, Polynomial, added
from pdsc.symbolic.terms import ONE, ZERO, Term, number, verbatim

_MOST_CONSTRAINTS = 260
_MOST_AT_ONCE = 24
_MOST_FOR_TRIPLES = 8
_MOST_DIGITS = 4


def wrong_products(branch: Branch, model: Model) -> list[Monomial]:
    products = (each for each in branch.simplex.monomials if len(each) > 1)
    return [each for each in products if model.values[each] != model.product(each)]


def factors(branch: Branch) -> set[Monomial]:
    return {(atom,) for each in branch.simplex.monomials if len(each) > 1 for atom in each}


def _plain(branch: Branch, are_equations: bool) -> list[tuple[Polynomial, Step]]:
    """The constraints that are no multiples of others, and speak of more than numbers."""
    return [
        (total, step)
        for total, is_equation, (step, factor) in branch.simplex.constraints
        if is_equation == are_equations and factor is UNIT and total.keys() - {()}
    ]


def multiply_equations(branch: Branch) -> bool:
    """By whatever turns one of their monomials into a product that is already there."""
    constraints = branch.simplex.constraints
    count = len(constraints)
    stated = [total for total, _, (_, factor) in constraints if factor is UNIT]
    highest_degree = max(len(monomial) for total in stated for monomial in total) + 1
    for whole in [each for each in branch.simplex.monomials if len(each) > 1]:
        for total, step in _plain(branch, are_equations=True):
            for factor in [quotient(whole, part) for part in total if part]:
                if not factor or (step, factor) in branch.known:
                    continue
                degree = len(factor) + max(map(len, total))
                if degree <= highest_degree and len(constraints) < _MOST_CONSTRAINTS:
                    branch.known.add((step, factor))
                    branch.constrain(step, {factor: 1})
    return len(constraints) > count


def _bounds(branch: Branch, monomials: list[Monomial]) -> list[tuple[Polynomial, Step]]:
    """The linear inequalities that speak of one of their factors."""
    atoms = {atom for monomial in monomials for atom in monomial}
    return [
        (total, step)
        for total, step in _plain(branch, are_equations=False)
        if all(len(monomial) < 2 for monomial in total) and any((a,) in total for a in atoms)
    ]


def multiply_inequalities(branch: Branch, model: Model, wrong: list[Monomial]) -> bool:
    pairs = combinations_with_replacement(_bounds(branch, wrong), 2)
    return _multiply(branch, model, pairs, most_new=1)


def multiply_three(branch: Branch, model: Model, wrong: list[Monomial]) -> bool:
    """No product of two shows that a cube has the sign of its root."""
    bounds = _bounds(branch, [each for each in wrong if len(each) > 2])
    shortest = sorted(bounds, key=lambda each: len(each[0]))[:_MOST_FOR_TRIPLES]
    return _multiply(branch, model, combinations_with_replacement(shortest, 3), most_new=0)


def _multiply(
    branch: Branch, model: Model, groups: Iterable[Sequence[tuple[Polynomial, Step]]], most_new: int
) -> bool:
    """Adds the products that the solution breaks, if they bring few new monomials."""
    count = 0
    for group in groups:
        if count >= _MOST_AT_ONCE or len(branch.simplex.constraints) >= _MOST_CONSTRAINTS:
            break
        product = reduce(multiplied, (total for total, _ in group))
        new = sum(len(each) > 1 and each not in branch.simplex.monomials for each in product)
        if new <= most_new and model.of(product) < 0:
            step = reduce(_times, (_as_sign(step) for _, step in group))
            if step.formula not in branch.known:
                count += 1
            branch.add(step)
    return count > 0


def _times(*signs: Step) -> Step:
    claim = f.at_most(ZERO, verbatim("*", *(each.formula.args[1] for each in signs)))
    return Step(claim, signs, "Times")


def added_to(total: Term, factor: Term, relation: Term) -> tuple[Term, str]:
    """That the sum stays at least 0, in the shape of the lemma that says so; and that lemma."""
    left, right = relation.args
    gap = verbatim("-", right, left)
    if relation.op == "<":
        gap = verbatim("-", gap, ONE)
    claim = f.at_most(ZERO, verbatim("+", total, verbatim("*", factor, gap)))
    return claim, {"<=": "Le", "<": "Lt", "=": "Eq"}[relation.op]


def _as_sign(step: Step) -> Step:
    claim, lemma = added_to(ZERO, ONE, step.formula)
    return Step(f.at_most(ZERO, as_term(slack(step.formula))), (Step(claim, (step,), lemma),))


def hidden_equation(branch: Branch, model: Model) -> Step | None:
    """A split on an inequality that cannot be strict, and so is an equation to multiply."""
    atoms = factors(branch)
    for total, step in _plain(branch, are_equations=False):
        if model.of(total) or atoms.isdisjoint(total):
            continue
        split = _three_ways(branch, as_term(total), ZERO)
        if split.formula not in branch.known:
            trial = branch.simplex.copy()
            trial.add(added(total, UNIT, -1), False, (step, UNIT))
            if trial.contradiction():
                return split
    return None


def split_on_a_digit(branch: Branch, model: Model, wrong: list[Monomial]) -> Step | None:
    """A remainder by a small numeral has few values, and with each the product is linear."""
    for atom in (atom for monomial in wrong for atom in monomial):
        if atom.op == "%" and atom.args[1].op == "number" and 0 < atom.args[1].data <= _MOST_DIGITS:
            split = _three_ways(branch, atom, number(int(model.product((atom,)))))
            if split.formula not in branch.known:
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
