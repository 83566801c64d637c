"""Laws of division that its defining equation gives only after a guess at the quotient."""

from collections.abc import Iterator
from itertools import permutations, product

from pdsc.mizar.prover import formulas as f
from pdsc.mizar.prover.branches import Branch
from pdsc.mizar.prover.derivations import Step
from pdsc.mizar.prover.models import Model
from pdsc.mizar.prover.polynomials import as_term, divided, polynomial
from pdsc.symbolic.polynomials import UNIT, Polynomial, added
from pdsc.symbolic.terms import Term, verbatim

_MADE_HERE = 100  # a generation that no effort reaches, so that no function is unfolded for it
_MOST_FORMS = 60
_MOST_REPLACED = 2
_SMALL = 16  # cuts settle a quotient by such a numeral in a few steps


def evident_quotient(branch: Branch, model: Model, by_numerals: bool) -> Step | None:
    """A split on a guess at a quotient, of which only the case that it is right is left."""
    for rest in branch.representatives.values():
        if rest.op != "%" or not _is_wanted(rest.args[1], by_numerals):
            continue
        near = (added(each, UNIT, n) for each in _guesses(branch, rest) for n in (0, 1, -1))
        for guess in dict.fromkeys(map(as_term, near)):
            ways = _whole(rest, guess)
            if ways in branch.known or model.holds(ways):
                continue
            too_large, too_small, _ = ways.args
            if not branch.allows(too_large) and not branch.allows(too_small):
                return branch.step(ways, (), "Whole")
    return None


def _is_wanted(divisor: Term, by_numerals: bool) -> bool:
    if divisor.op == "number":
        return by_numerals and divisor.data > _SMALL
    return not by_numerals and bool(polynomial(divisor))


def _guesses(branch: Branch, rest: Term) -> Iterator[Polynomial]:
    """Divides as polynomials, puts an equation into what is left over, and divides again."""
    whole = verbatim("/", *rest.args)
    equations = [
        total
        for total, is_equation, _ in branch.simplex.constraints
        if is_equation and not any(whole in monomial for monomial in total)
    ]
    forms = [polynomial(rest.args[0])]
    for form in forms:
        guess, left = divided(form, polynomial(rest.args[1]))
        yield guess
        for (monomial, count), total in product(left.items(), equations):
            if monomial and total.get(monomial) in (1, -1) and len(forms) < _MOST_FORMS:
                other = added(form, total, -count * total[monomial])
                if other not in forms:
                    forms.append(other)


def _whole(rest: Term, guess: Term) -> Term:
    x, y = rest.args
    low = verbatim("*", guess, y)
    exact = f.both(f.equal(verbatim("/", x, y), guess), f.equal(rest, verbatim("-", x, low)))
    return verbatim("or", f.less(x, low), f.at_most(verbatim("+", low, y), x), exact)


def drop_inner_remainders(branch: Branch, model: Model) -> bool:
    """Adds that `(t*w + z) mod y` stays the same with u for t, if t is `u mod y`."""
    count = len(branch.known)
    ages = {x: branch.generations[x] for x in branch.representatives.values() if x.op == "%"}
    for outer, inner in permutations(ages, 2):
        total = polynomial(outer.args[0])
        age = max(ages[outer] + 1, _MADE_HERE)
        is_young = ages[inner] < _MADE_HERE and age < _MADE_HERE + _MOST_REPLACED
        is_linear = outer.args[1].op == "number" and all(len(each) < 2 for each in total)
        if is_young and not is_linear and inner.args[1] is outer.args[1]:
            for atom in dict.fromkeys(each for monomial in total for each in monomial):
                if model.holds(f.equal(atom, inner)):
                    branch.add(_residue(branch, total, atom, inner), age)
    return len(branch.known) > count


def _residue(branch: Branch, total: Polynomial, atom: Term, inner: Term) -> Step:
    factor, others = map(as_term, divided(total, polynomial(atom)))
    sides = (verbatim("+", verbatim("*", each, factor), others) for each in (atom, inner.args[0]))
    same = f.equal(*(verbatim("%", each, inner.args[1]) for each in sides))
    return branch.step(verbatim("or", f.unequal(atom, inner), same), (), "Residue")
