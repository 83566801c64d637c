"""One site with the states seen there, and the values of terms in them."""

from collections.abc import Iterable, Mapping
from functools import cache
from typing import Any

from pdsc.frontend import tree
from pdsc.infer.budget import Budget
from pdsc.infer.guessing.phrases import Phrases
from pdsc.infer.runs import Record, State
from pdsc.infer.sites import Site
from pdsc.interpreter import Interpreter, Result
from pdsc.symbolic.evaluation import Contents, Evaluation, Undecided
from pdsc.symbolic.terms import Term

_STATES_FOR_A_TEST = 150
_STEPS_FOR_A_CALL = 5000
_STEPS_FOR_ALL_CALLS = 3_000_000
_MEMORY = 64 << 20
_COST_OF_A_VALUE = 40


class RememberingInterpreter(Interpreter):
    """For the calls in guesses, which are short, and come again and again."""

    def __init__(self, module: tree.Module) -> None:
        super().__init__(module)
        self._steps_left = _STEPS_FOR_ALL_CALLS
        self._called = cache(self._call)

    def run(self, args: Any = (), *limits: Any, procedure: str = "main", **_: Any) -> Result:
        return self._called(procedure, *(tuple(a) if type(a) is list else a for a in args))

    def _call(self, procedure: str, *args: Any) -> Result:
        steps = min(_STEPS_FOR_A_CALL, max(self._steps_left, 0))
        result = super().run(args, steps, _MEMORY, 1024, procedure, as_in_clause=True)
        self._steps_left -= result.steps
        return result


class Evidence:
    def __init__(
        self,
        site: Site,
        record: Record,
        phrases: Phrases,
        interpreter: RememberingInterpreter,
        budget: Budget,
    ) -> None:
        self.site = site
        self.record = record
        self.states = record.states
        self.phrases = phrases
        self.budget = budget
        self._interpreter = interpreter

    def value(self, term: Term, state: Mapping[Term, int | Contents]) -> int | None:
        """None if it is unspecified there, or too costly."""
        self.budget.spend(_COST_OF_A_VALUE)
        evaluation = Evaluation(self._interpreter, state)
        try:
            value = evaluation.value(term)
        except (Undecided, RecursionError):
            return None
        return None if evaluation.stray else int(value)

    def always_true(self, formulas: Iterable[Term]) -> list[Term]:
        """Those that say something new, and hold in the states."""
        states = self.states[:_STATES_FOR_A_TEST]
        return [
            formula
            for formula in dict.fromkeys(formulas)
            if self.site.is_new(formula) and all(self.value(formula, each) for each in states)
        ]


def column(variable: Term, states: list[State]) -> list[int]:
    """The values of a number."""
    values = (state[variable] for state in states)
    return [each for each in values if isinstance(each, int)]
