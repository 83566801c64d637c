"""Looks for a contradiction that Mizar can follow. Mizar does not search, so every step is stated.

The simplex method gives a solution of the linear facts. Whatever else it breaks is added, or split
into cases, until there is no solution. The search is bounded by a count, and never by the clock.
"""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from pdsc.mizar.prover import formulas as f
from pdsc.mizar.prover import products, remainders
from pdsc.mizar.prover.branches import Branch, Multiple
from pdsc.mizar.prover.derivations import Cases, Refutation, Step, Sum
from pdsc.mizar.prover.instances import candidates, instance
from pdsc.mizar.prover.models import Model
from pdsc.mizar.prover.notation import Names
from pdsc.mizar.prover.polynomials import Monomial, added, as_term, normal, slack
from pdsc.symbolic.terms import ZERO, Term, subterms, verbatim


class Effort(NamedTuple):
    rounds: int
    unfoldings: int  # of functions; and generations of instances
    guesses: int
    work: int  # of the simplex method, which does about half a million in a second
    has_rare_laws: bool = False  # those of remainders and cubes, which lead other searches astray


QUICK = (Effort(rounds=40, unfoldings=0, guesses=0, work=1_000_000),)
MODERATE = (
    Effort(rounds=60, unfoldings=0, guesses=1, work=1_000_000),
    Effort(rounds=1500, unfoldings=1, guesses=3, work=1_000_000),
)
THOROUGH = (
    *MODERATE,
    Effort(rounds=1500, unfoldings=1, guesses=3, work=5_000_000, has_rare_laws=True),
    Effort(rounds=3000, unfoldings=2, guesses=5, work=9_000_000),
    Effort(rounds=3000, unfoldings=4, guesses=6, work=2_000_000),
)
_DEEPEST, _MOST_CUTS, _MOST_EARLY_CUTS = 90, 3, 5


class _GiveUp(Exception):
    pass


def refute(facts: Sequence[Step], names: Names, efforts: Sequence[Effort]) -> Refutation | None:
    for effort in efforts:
        branch = Branch(names, effort.unfoldings)
        for fact in sorted(facts, key=lambda each: not each.defines):
            branch.add(fact)
        try:
            return _Search(effort).close(branch, 0)
        except _GiveUp:
            pass
    return None


class _Search:
    def __init__(self, effort: Effort) -> None:
        self.effort, self.rounds_left = effort, effort.rounds

    def close(self, branch: Branch, depth: int) -> Refutation:
        while not (multiples := branch.simplex.contradiction()):
            self.rounds_left -= 1
            if (
                self.rounds_left < 0
                or depth > _DEEPEST
                or branch.simplex.work.done > self.effort.work
            ):
                raise _GiveUp
            if split := self._advance(branch):
                return self._cases(branch, split, depth)
        return _sum(branch, multiples)

    def _advance(self, branch: Branch) -> Step | None:
        """Adds facts that the present solution breaks, or gives a disjunction to split.

        Splits that leave one case come first, since they do not multiply the search.
        """
        model = Model(branch.simplex.values(), list(branch.generations))
        broken = [each for each in reversed(branch.disjunctions) if not model.holds(each.formula)]
        plain = [each for each in broken if not _has_quantifier(each.formula)]
        clashes = [pair for pair in model.twins if len({model.values[x,] for x in pair}) > 1]
        splits = plain + _congruences(branch, clashes)
        fractions = [m for m in branch.simplex.monomials if model.values[m].denominator > 1]
        cuts = [*_cuts(branch, sorted(fractions, key=len)[:_MOST_CUTS])]
        early = cuts if branch.cuts < _MOST_EARLY_CUTS else []
        if fractions and (split := _quotient(branch, model, are_numerals=True)):
            return split
        if split := _forced(branch, splits + early):
            branch.cuts += split in cuts
            return split
        wrong = products.wrong_products(branch, model) if self.effort.guesses else []
        if wrong and products.multiply_equations(branch):
            return None
        rare = wrong if self.effort.has_rare_laws else []
        if rare and remainders.drop_inner_remainders(branch, model):
            return None
        if rare and (split := _quotient(branch, model, are_numerals=False)):
            return split
        laws, congruences = _unstated_equations(branch, model) if wrong else ([], [])
        if split := _forced(branch, laws + congruences) or products.hidden_equation(
            branch, model, wrong
        ):
            return split
        if choices := laws or splits or broken:
            return min(choices, key=lambda each: _width(branch, each.formula))
        if self._instantiate(branch, model) or products.multiply_inequalities(branch, model, wrong):
            return None
        if products.multiply_three(branch, model, rare):
            return None
        if cuts or congruences:
            return (cuts or congruences)[0]
        branch.guesses += 1
        split = products.split_on_a_factor(branch, model, wrong)
        if not split or branch.guesses > self.effort.guesses:
            raise _GiveUp
        return split

    def _instantiate(self, branch: Branch, model: Model) -> bool:
        """An instance is of a later generation only if it speaks of a new index."""
        ages: dict[Term, int] = {}
        for atom, generation in branch.generations.items():
            for arg in map(normal, atom.args):
                ages[arg] = min(generation, ages.get(arg, generation))
        limit = self.effort.unfoldings
        atoms = [
            atom
            for atom in branch.representatives.values()
            if max(ages[normal(arg)] for arg in atom.args[1:] or atom.args) <= limit
        ]
        count = len(branch.known)
        for general in branch.universals[:] if limit else ():
            for values in candidates(general.formula, atoms, list(branch.witnesses)):
                formula = instance(general.formula, values)
                if formula not in branch.known and not model.holds(formula):
                    age = max(ages.get(normal(value), limit - 1) for value in values)
                    if len(branch.witnesses) < 4 * limit or not _has_quantifier(formula):
                        branch.add(branch.step(formula, (general,)), age + 1)
        return len(branch.known) > count

    def _cases(self, branch: Branch, disjunction: Step, depth: int) -> Refutation:
        """If one case is closed without what it supposes, there is no need to split."""
        if disjunction in branch.disjunctions:
            branch.disjunctions.remove(disjunction)
        branch.known.add(disjunction.formula)
        cases: list[tuple[Step, Refutation]] = []
        rests_on = disjunction.rests_on
        for way in disjunction.formula.args:
            supposed, inner = Step(way, is_supposed=True), branch.copy()
            inner.add(supposed, 1)
            found = self.close(inner, depth + 1)
            if supposed not in found.rests_on:
                return found
            cases.append((supposed, found))
            rests_on |= found.rests_on - {supposed}
        return Cases(disjunction, cases, rests_on)


def _congruences(branch: Branch, twins: list[tuple[Term, Term]]) -> list[Step]:
    found = []
    for one, other in twins:
        pairs = [(x, y) for x, y in zip(one.args, other.args, strict=True) if x is not y]
        same = f.both(*(f.equal(*pair) for pair in pairs), f.equal(one, other))
        ways = verbatim("or", *(f.unequal(*pair) for pair in pairs), same)
        if ways not in branch.known and f.equal(one, other) not in branch.known:
            found.append(branch.step(ways))
    return found


def _unstated_equations(branch: Branch, model: Model) -> tuple[list[Step], list[Step]]:
    """The solution may happen to meet these, but only as facts can they be multiplied."""
    factors = products.factors(branch)
    laws = [
        each
        for each in branch.disjunctions
        if not _has_quantifier(each.formula)
        if any(
            part.op == "=" and any((side,) in factors for side in part.args)
            for way in each.formula.args
            for part in f.parts(way)
        )
    ]
    twins = [(x, y) for x, y in model.twins if (x,) in factors or (y,) in factors]
    return laws, _congruences(branch, twins)


def _cuts(branch: Branch, monomials: list[Monomial]) -> Iterator[Step]:
    for monomial in monomials:
        form = as_term(branch.simplex.cut(monomial))
        if (ways := verbatim("or", f.at_most(form, ZERO), f.less(ZERO, form))) not in branch.known:
            yield branch.step(ways)


def _forced(branch: Branch, splits: list[Step]) -> Step | None:
    return next((each for each in splits if _width(branch, each.formula) < 2), None)


def _quotient(branch: Branch, model: Model, are_numerals: bool) -> Step | None:
    """A split on a guess at a quotient, of which only the case that it is right is left."""
    for split in remainders.evident_quotients(branch, model, are_numerals):
        if not any(_is_possible(branch, way) for way in split.formula.args[:-1]):
            return split
    return None


def _width(branch: Branch, disjunction: Term) -> int:
    """Its cases that the linear facts do not at once rule out."""
    return sum(_is_possible(branch, way) for way in disjunction.args)


def _is_possible(branch: Branch, way: Term) -> bool:
    if way.op == "!=":
        return any(_is_possible(branch, f.less(*args)) for args in (way.args, way.args[::-1]))
    trial = branch.simplex.copy()
    for part in f.parts(way):
        if part.op in ("<", "<=", "="):
            trial.add(slack(part), part.op == "=", (Step(part), {}))
    return not trial.contradiction()


@lru_cache(maxsize=20_000)
def _has_quantifier(formula: Term) -> bool:
    return any(each.op in ("all", "ex") for each in subterms([formula]))


def _sum(branch: Branch, multiples: list[tuple[Multiple, int]]) -> Sum:
    """A factor may name a witness, which must then be chosen before the sum is written."""
    terms = []
    for (step, factor), count in multiples:
        if introducers := branch.introducers(*(atom for each in factor for atom in each)):
            step = Step(step.formula, (step,)).follow(introducers)
        terms.append((step, added({}, factor, count)))
    return Sum(terms, frozenset().union(*(step.rests_on for step, _ in terms)))
