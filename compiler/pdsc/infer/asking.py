"""Asks z3 whether a goal follows from some of the guesses, within one budget for all questions."""

from collections.abc import Container, Sequence

from pdsc.infer.budget import Budget, Spent
from pdsc.infer.goals import Guess, Point
from pdsc.prove.discharge import Attempt, settle
from pdsc.symbolic import terms
from pdsc.symbolic.functions import Functions
from pdsc.symbolic.solver import Answer, Dialogue, Status
from pdsc.symbolic.terms import Term

_LIMIT = 80_000
_COST_OF_A_QUESTION = 2000
_COST_OF_A_FACT = 30
_COST_OF_A_NEW_SOLVER = 15_000
_COST_OF_A_HELPED_FACT = 300
_BRIEF = (
    Attempt(limit=40_000, unfoldings=2),
    Attempt(limit=60_000, unfoldings=1, method="by cases"),
    Attempt(limit=60_000, unfoldings=1, view="no products"),
)
LONGER = (  # for the few goals that the brief attempts leave open
    Attempt(limit=200_000, unfoldings=2),
    Attempt(limit=300_000, unfoldings=2, view="no products"),
    Attempt(limit=500_000, unfoldings=1, method="by cases"),
    Attempt(limit=600_000, unfoldings=1, method="as written", view="bounded"),
)


class Asker:
    """Linear questions with no function share one solver. The others need the prover's help."""

    def __init__(self, functions: Functions, budget: Budget) -> None:
        self.functions = functions
        self._budget = budget
        self._dialogue = Dialogue([], _LIMIT)
        self._hard: set[Term] = set()
        self._seen: set[Term] = set()

    def close(self) -> None:
        self._dialogue.__exit__()

    def is_hard(self, formula: Term) -> bool:
        for term in terms.subterms([formula], self._seen):
            is_call = term.op in ("apply", "library")
            divides = term.op in ("/", "%") and term.args[1].op != "number"
            if (
                is_call
                or divides
                or terms.is_nonlinear(term)
                or not self._hard.isdisjoint(term.args)
            ):
                self._hard.add(term)
        return formula in self._hard

    def can_fail(
        self, point: Point, goal: Term, guesses: Container[Guess], longer: Attempt | None
    ) -> Status:
        """Unsatisfiable if the goal follows. An easy one is first tried without the hard facts."""
        formulas = self._formulas(point, goal, guesses)
        easy = [each for each in formulas if not self.is_hard(each)]
        if not self.is_hard(goal):
            status = self._in_dialogue(easy).status
            if status is Status.UNSATISFIABLE or easy == formulas:
                return status
        return self._with_help(point, formulas, (longer,) if longer else _BRIEF)

    def counter_model(
        self, point: Point, goals: Sequence[Term], guesses: Container[Guess]
    ) -> Answer:
        """A state in which some of the goals are false, with the truth of each."""
        formulas = self._formulas(point, terms.every(*goals), guesses)
        if any(map(self.is_hard, formulas)):
            return Answer(Status.UNKNOWN)
        return self._in_dialogue(formulas, goals)

    def _formulas(self, point: Point, goal: Term, guesses: Container[Guess]) -> list[Term]:
        facts = [fact for fact, guess in point.facts if guess is None or guess in guesses]
        return [*facts, point.path, terms.negation(goal)]

    def _in_dialogue(self, formulas: list[Term], wanted: Sequence[Term] = ()) -> Answer:
        question = terms.every(*formulas)
        if question is terms.FALSE:
            return Answer(Status.UNSATISFIABLE)
        if self._dialogue.last_word:
            self.close()
            self._dialogue = Dialogue([], _LIMIT)
        before = self._dialogue.work
        answer = self._dialogue.ask(question, wanted)
        overhead = _COST_OF_A_QUESTION + _COST_OF_A_FACT * (len(formulas) + len(wanted))
        self._spend(self._dialogue.work - before + overhead, answer)
        return answer

    def _with_help(
        self, point: Point, formulas: list[Term], attempts: tuple[Attempt, ...]
    ) -> Status:
        effects = self.functions.effects
        usable = effects.functions - effects.uses.reaching([point.procedure])
        for attempt in attempts:
            answer = settle(formulas, self.functions, usable, (attempt,))
            overhead = _COST_OF_A_NEW_SOLVER + _COST_OF_A_HELPED_FACT * len(formulas)
            if answer.status in (Status.SATISFIABLE, Status.UNSATISFIABLE):
                self._spend(overhead + attempt.limit // 4, answer)
                return answer.status
            self._spend(overhead + attempt.limit, answer)
        return Status.UNKNOWN

    def _spend(self, work: int, answer: Answer) -> None:
        self._budget.spend(work)
        if answer.status is Status.OUT_OF_TIME:
            raise Spent
