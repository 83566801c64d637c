"""One branch of the search: the facts that hold on it, sorted by what can be done with them."""

from __future__ import annotations

from copy import copy

from pdsc.mizar.prover import formulas as f
from pdsc.mizar.prover import operators
from pdsc.mizar.prover.derivations import Step
from pdsc.mizar.prover.efforts import Effort
from pdsc.mizar.prover.instances import fixed_elements, law_at
from pdsc.mizar.prover.laws import Law, Laws
from pdsc.mizar.prover.names import Names
from pdsc.mizar.prover.polynomials import Gap, gap_of, multiplied, normal, slack
from pdsc.mizar.prover.simplex import Simplex
from pdsc.symbolic.polynomials import UNIT, Polynomial
from pdsc.symbolic.terms import Term, verbatim

Multiple = tuple[Step, Polynomial]  # a relation, and what both its sides are multiplied by


class Branch:
    """Atoms have generations: those of the given facts are 0, and a law's new ones are one more."""

    def __init__(self, names: Names, library: Laws, effort: Effort) -> None:
        self.names, self.library, self.effort = names, library, effort
        self.simplex: Simplex[Multiple] = Simplex()
        self.known: set[object] = set()  # formulas, and multiples, that are not to be added again
        self.disjunctions: list[Step] = []
        self.universals: list[Step] = []
        self.laws: list[Step] = []  # of defined functions
        self.generations: dict[Term, int] = {}
        self.representatives: dict[Term, Term] = {}  # by an atom's normal form
        self.witnesses: dict[Term, Step] = {}
        self.relations: list[Term] = []  # that are known to hold
        self.unequal: set[Gap] = set()  # differences that are known not to be 0
        self.cuts = 0
        self.guesses = 0  # splits that nothing but the present solution suggested

    def copy(self) -> Branch:
        other = copy(self)
        for name, value in vars(self).items():
            if isinstance(value, list | set | dict | Simplex):
                setattr(other, name, value.copy())
        return other

    def introducers(self, *terms: Term) -> list[Step]:
        """The steps that choose the witnesses which these name."""
        if not self.witnesses:
            return []
        variables = f.variables_in(*terms)
        return [self.witnesses[each] for each in variables if each in self.witnesses]

    def step(self, formula: Term, premises: tuple[Step, ...] = (), theorem: str = "") -> Step:
        return Step(formula, premises, theorem).follow(self.introducers(formula))

    def add(self, step: Step, generation: int = 0) -> None:
        formula = step.formula
        if formula in self.known:
            return
        self.known.add(formula)
        if formula.op in f.RELATIONS:
            self.relations.append(formula)
        if formula.op == "and":
            for part in formula.args:
                self.add(Step(part, (step,)), generation)
        elif formula.op == "ex":
            variable, body = formula.args
            witness = self.names.fresh(variable.data)
            chosen = Step(f.replaced(body, {variable: witness}), (step,), witness=witness)
            self.witnesses[witness] = chosen
            self.add(chosen, generation)
        elif formula.op == "all":
            if step.defines:
                self.laws.append(step)
            else:
                self.universals.append(step)
                for element in fixed_elements(formula):
                    self.meet(element, generation)
        elif formula.op == "!=":
            left, right = formula.args
            self.unequal.add(gap_of(formula))
            ways = verbatim("or", f.less(left, right), f.less(right, left))
            self.add(Step(ways, (step,), "XXREAL_0:1"), generation)
        else:
            if formula.op == "or":
                self.disjunctions.append(step)
            else:
                self.constrain(step, UNIT)
            self._meet_atoms(formula, generation)

    def cite(self, law: Law, generation: int) -> None:
        self.add(self.step(law.formula, (), law.label), generation)

    def meet(self, atom: Term, generation: int) -> None:
        """So that general facts are taken at it, though no fact yet speaks of it."""
        self.known.add(atom)
        self._meet_atoms(atom, generation)

    def has(self, atom: Term) -> bool:
        return _form(atom) in self.representatives

    def ages(self) -> dict[Term, int]:
        """For each argument, the generation of the first atom that had it."""
        ages: dict[Term, int] = {}
        for atom, generation in self.generations.items():
            for arg in map(normal, atom.args):
                ages[arg] = min(generation, ages.get(arg, generation))
        return ages

    def constrain(self, step: Step, factor: Polynomial) -> None:
        total = multiplied(slack(step.formula), factor)
        self.simplex.add(total, step.formula.op == "=", (step, factor))

    def _meet_atoms(self, term: Term, generation: int) -> None:
        """States the laws of each new atom, or that it equals an old one of the same form."""
        if term.op in ("all", "ex") or term in self.generations or not term.args:
            return
        for arg in term.args:
            self._meet_atoms(arg, generation)
        if term.op != "apply" and term.op not in operators.LAWS:
            return
        self.generations[term] = generation
        first = self.representatives.setdefault(_form(term), term)
        if first is not term:
            pairs = zip(first.args, term.args, strict=True)
            same = self.step(f.both(*(f.equal(x, y) for x, y in pairs if x is not y)))
            self.add(self.step(f.equal(first, term), (same,)))
            return
        if term.op in operators.LAWS:
            for law, lemma in operators.LAWS[term.op](*term.args):
                self.add(self.step(law, (), lemma), generation)
        elif generation < self.effort.unfoldings:
            function, *args = term.args
            for general in self.laws:
                if general.defines is function:
                    self.add(self.step(law_at(general.formula, args), (general,)), generation + 1)

    def width(self, disjunction: Term) -> int:
        """How many of its cases the linear facts do not at once rule out."""
        return sum(self.allows(way) for way in disjunction.args)

    def entails(self, formula: Term) -> bool:
        """By the linear facts alone."""
        return not any(self.allows(f.negated(part)) for part in f.parts(formula))

    def allows(self, way: Term) -> bool:
        if way.op == "!=":
            left, right = way.args
            return self.allows(f.less(left, right)) or self.allows(f.less(right, left))
        if any(part.op == "=" and gap_of(part) in self.unequal for part in f.parts(way)):
            return False
        trial = self.simplex.copy()
        for part in f.parts(way):
            if part.op in ("<", "<=", "="):
                trial.add(slack(part), part.op == "=", (Step(part), {}))
        return not trial.contradiction()


def _form(atom: Term) -> Term:
    return verbatim(atom.op, *map(normal, atom.args))
