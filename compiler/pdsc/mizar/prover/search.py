"""Looks for a contradiction that Mizar can follow. Mizar does not search, so every step is stated.

The simplex method gives a solution of the linear facts. Whatever else it breaks is added, or split
into cases, until there is no solution.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress

from pdsc.mizar.prover import formulas as f
from pdsc.mizar.prover import instantiation, products, remainders
from pdsc.mizar.prover.branches import Branch
from pdsc.mizar.prover.closing import closing
from pdsc.mizar.prover.derivations import Cases, Refutation, Step
from pdsc.mizar.prover.efforts import Effort
from pdsc.mizar.prover.laws import Laws
from pdsc.mizar.prover.models import Model
from pdsc.mizar.prover.names import Names
from pdsc.mizar.prover.polynomials import as_term
from pdsc.mizar.prover.relevance import relevant_atoms
from pdsc.symbolic.polynomials import Monomial
from pdsc.symbolic.terms import ZERO, Term, verbatim

_DEEPEST = 90
_MOST_CUTS = 3  # that are weighed at once
_MOST_EARLY_CUTS = 5  # on a branch, while there are other things to try


class _GiveUp(Exception):
    pass


def refute(
    facts: Sequence[Step], names: Names, library: Laws, efforts: Sequence[Effort]
) -> Refutation | None:
    """The last fact is the denial of the goal, if there is one."""
    has_general_facts = any(f.has_quantifier(each.formula) and not each.defines for each in facts)
    goal = facts[-1].formula if facts else f.FALSE
    for effort in efforts:
        if effort.is_focused and not has_general_facts:
            continue
        branch = Branch(names, library, effort)
        for fact in sorted(facts, key=lambda each: not each.defines):
            branch.add(fact)
        with suppress(_GiveUp):
            return _Search(effort, goal).close(branch, 0)
    return None


class _Search:
    def __init__(self, effort: Effort, goal: Term) -> None:
        self.effort, self.goal = effort, goal
        self.rounds_left = effort.rounds

    def close(self, branch: Branch, depth: int) -> Refutation:
        while not (multiples := branch.simplex.contradiction()):
            self.rounds_left -= 1
            is_spent = self.rounds_left < 0 or branch.simplex.work.done > self.effort.work
            if is_spent or depth > _DEEPEST:
                raise _GiveUp
            found = self._advance(branch)
            if isinstance(found, Step):
                return self._cases(branch, found, depth)
            if not found:
                raise _GiveUp
        return closing(branch, multiples)

    def _advance(self, branch: Branch) -> Step | bool:
        """A disjunction to split, or else whether facts were added that the solution breaks.

        The ways are tried in order. Splits that leave one case come first, since they do not
        multiply the search, and guesses come last.
        """
        model = Model(branch.simplex.values(), list(branch.generations), branch.unequal)
        if self.effort.is_focused:
            model.focus = relevant_atoms(branch, model, self.goal)
        broken = [each for each in reversed(branch.disjunctions) if not model.holds(each.formula)]
        splits = [each for each in broken if not f.has_quantifier(each.formula)]
        twins = _congruences(branch, model.clashes())
        splits += twins
        fractions = [m for m in branch.simplex.monomials if model.values[m].denominator > 1]
        cuts = list(_cuts(branch, sorted(fractions, key=len)[:_MOST_CUTS]))

        if fractions and (split := remainders.evident_quotient(branch, model, by_numerals=True)):
            return split
        if split := _forced(branch, splits + cuts if branch.cuts < _MOST_EARLY_CUTS else splits):
            if split in cuts:
                branch.cuts += 1
            return split

        if instantiation.state_evident(branch, model):
            return True

        wrong = products.wrong_products(branch, model) if self.effort.guesses else []
        laws: list[Step] = []
        congruences: list[Step] = []
        if wrong:
            if found := self._mend_products(branch, model):
                return found
            laws, congruences = _unstated_equations(branch, model)
            if split := _forced(branch, laws + congruences):
                return split
            if split := products.hidden_equation(branch, model):
                return split
            if split := products.split_on_a_digit(branch, model, wrong):
                return split

        # Solutions make many indices and elements equal by chance, and an instance may part them.
        postponed = []
        if branch.universals and not wrong:
            postponed = [each for each in splits if each in twins or _is_inequation(each)]
        for choices in laws, splits, broken:
            if split := _narrowest(branch, [each for each in choices if each not in postponed]):
                return split
        if instantiation.state_likely(branch, model):
            return True
        if split := _narrowest(branch, postponed):
            return split
        if instantiation.state_guessed(branch, model):
            return True

        if products.multiply_inequalities(branch, model, wrong):
            return True
        if self.effort.has_rare_laws and products.multiply_three(branch, model, wrong):
            return True
        if choices := cuts or congruences:
            return choices[0]
        branch.guesses += 1
        if branch.guesses > self.effort.guesses:
            return False
        return products.split_on_a_factor(branch, model, wrong) or False

    def _mend_products(self, branch: Branch, model: Model) -> Step | bool:
        if products.multiply_equations(branch):
            return True
        if not self.effort.has_rare_laws:
            return False
        if remainders.drop_inner_remainders(branch, model):
            return True
        return remainders.evident_quotient(branch, model, by_numerals=False) or False

    def _cases(self, branch: Branch, disjunction: Step, depth: int) -> Refutation:
        """If one case is closed without what it supposes, there is no need to split."""
        if disjunction in branch.disjunctions:
            branch.disjunctions.remove(disjunction)
        branch.known.add(disjunction.formula)
        cases: list[tuple[Step, Refutation]] = []
        rests_on = disjunction.rests_on
        for way in disjunction.formula.args:
            supposed, inner = Step(way, case_of=disjunction), branch.copy()
            inner.add(supposed, 1)
            found = self.close(inner, depth + 1)
            if supposed not in found.rests_on:
                return found
            cases.append((supposed, found))
            rests_on |= found.rests_on - {supposed}
        return Cases(disjunction, cases, rests_on)


def _congruences(branch: Branch, twins: list[tuple[Term, Term]]) -> list[Step]:
    """For each pair of atoms: their arguments differ, or they are equal."""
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
    laws = []
    for each in branch.disjunctions:
        equations = [part for way in each.formula.args for part in f.parts(way) if part.op == "="]
        gives_a_factor = any((side,) in factors for part in equations for side in part.args)
        if gives_a_factor and not f.has_quantifier(each.formula):
            laws.append(each)
    twins = [(x, y) for x, y in model.twins if (x,) in factors or (y,) in factors]
    return laws, _congruences(branch, twins)


def _cuts(branch: Branch, monomials: list[Monomial]) -> Iterator[Step]:
    """Splits that rule out the fractions which these now are."""
    for monomial in monomials:
        form = as_term(branch.simplex.cut(monomial))
        ways = verbatim("or", f.at_most(form, ZERO), f.less(ZERO, form))
        if ways not in branch.known:
            yield branch.step(ways)


def _is_inequation(disjunction: Step) -> bool:
    """Whether it is the two ways of an `x <> y`."""
    return bool(disjunction.premises) and disjunction.premises[0].formula.op == "!="


def _narrowest(branch: Branch, splits: list[Step]) -> Step | None:
    return min(splits, key=lambda each: branch.width(each.formula), default=None)


def _forced(branch: Branch, splits: list[Step]) -> Step | None:
    """The first that leaves at most one case."""
    return next((each for each in splits if branch.width(each.formula) < 2), None)
