"""The obligations of the program and of the guesses, with each guess a fact to take or leave."""

from collections.abc import Mapping
from typing import NamedTuple

from pdsc.frontend import tree
from pdsc.infer.sites import Site
from pdsc.prove.generator import Generator
from pdsc.prove.guesses import Measure
from pdsc.prove.obligations import Unit
from pdsc.symbolic import terms
from pdsc.symbolic.expressions import ClauseEvaluator, Values
from pdsc.symbolic.functions import Functions
from pdsc.symbolic.states import Activation
from pdsc.symbolic.terms import Term


class Guess(NamedTuple):
    site: Site
    formula: Term


class Point(NamedTuple):
    """A place on the paths of one procedure, with what is known there."""

    procedure: str
    path: Term
    facts: list[tuple[Term, Guess | None]]  # each with the guess that it rests on


class Checkpoint(NamedTuple):
    """Where the guesses of a site must hold."""

    point: Point
    goals: dict[Guess, Term]


class GuessingGenerator(Generator):
    def __init__(
        self,
        functions: Functions,
        unit: Unit,
        guesses: Mapping[Site, list[Term]],
        measures: Mapping[tree.Position, list[Measure]],
    ) -> None:
        self._guesses = guesses
        self._measures = measures
        self._sites = {(site.kind, id(site.node.clauses)): site for site in guesses}
        self._rests_on: dict[int, Guess] = {}  # by the place among the facts
        self._results: list[Term] = []  # of the latest return
        self.checkpoints: list[Checkpoint] = []
        super().__init__(functions, unit)

    def point(self, path: Term, facts: list[Term]) -> Point:
        """The facts are the first so many of all."""
        resting = [(fact, self._rests_on.get(index)) for index, fact in enumerate(facts)]
        return Point(self.unit.name, path, resting)

    def at_return(self, activation: Activation, results: list[Term]) -> Values:
        self._results = results
        return super().at_return(activation, results)

    def _assume_all(
        self, evaluator: ClauseEvaluator, clauses: list[tree.Clause], kind: str
    ) -> None:
        super()._assume_all(evaluator, clauses, kind)
        for guess, formula in self._formulas(evaluator, clauses, kind).items():
            self._rests_on[len(self.facts)] = guess
            self.assume(formula)

    def _demand_all(
        self, evaluator: ClauseEvaluator, clauses: list[tree.Clause], kind: str, occasion: str
    ) -> None:
        super()._demand_all(evaluator, clauses, kind, occasion)
        if goals := self._formulas(evaluator, clauses, kind):
            self.checkpoints.append(Checkpoint(self.point(self.state.path, self.facts), goals))

    def _formulas(
        self, evaluator: ClauseEvaluator, clauses: list[tree.Clause], kind: str
    ) -> dict[Guess, Term]:
        site = self._sites.get((kind, id(clauses)))
        if site is None or self.state.path is terms.FALSE:
            return {}
        now = {**evaluator.now, **dict(zip(site.results, self._results, strict=False))}
        meanings = site.meanings(now, evaluator.old)

        def meant(term: Term) -> Term:
            if term.op == "apply":
                return self.functions.apply(term.data[0], list(term.args))
            return meanings.get(term, term)

        formulas = self._guesses[site]
        guesses = (Guess(site, formula) for formula in formulas)
        return dict(zip(guesses, terms.rewritten(formulas, meant), strict=True))

    def loop_guesses(self, loop: tree.While) -> list[Measure]:
        return super().loop_guesses(loop) + self._measures.get(loop.at, [])

    def recursion_guesses(self, cycle: list[tree.Procedure]) -> list[dict[str, Measure]]:
        more = self._measures.get(cycle[0].at, [])
        return super().recursion_guesses(cycle) + [{cycle[0].name: each} for each in more]
