"""Looks for an input on which the interpreter really fails. Every candidate is run."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from random import Random
from typing import NamedTuple

from pdsc.difftest.endings import FAILURES
from pdsc.difftest.inputs import Chooser, shrink_arguments
from pdsc.frontend import tree
from pdsc.frontend.effects import Effects
from pdsc.interpreter import Interpreter, Result
from pdsc.prove.failures import Failure
from pdsc.symbolic import terms
from pdsc.symbolic.execution import TooLarge
from pdsc.symbolic.expressions import Array
from pdsc.symbolic.functions import Functions
from pdsc.symbolic.models import small_models, value_in
from pdsc.symbolic.solver import Status
from pdsc.symbolic.terms import Term
from pdsc.symbolic.unrolling import Unrolled
from scmvm.machines.model import Value

_TESTS = 600
_STEPS_FOR_A_TEST = 20_000
_STEPS_FOR_ALL_TESTS = 800_000
_STEPS_FOR_A_MODEL = 2_000_000
_MEMORY = 256 << 20
_VALUE_BYTES = 1 << 16
_DEPTHS = (1, 3, 6)
_MOST_SOLVED_INPUTS = 20


class Question(NamedTuple):
    """Formulas whose solutions may fail, and the terms of the inputs in them."""

    formulas: list[Term]
    inputs: list[Term]


def fails(result: Result) -> bool:
    if result.endless_loop:
        return not tree.may_not_end(result.endless_loop.clauses)
    return result.status in FAILURES


class Search:
    """Among the inputs of one procedure."""

    def __init__(
        self, functions: Functions, interpreter: Interpreter, procedure: str, is_brief: bool = False
    ) -> None:
        """A brief one stops at the first question that the solver cannot settle."""
        self.functions = functions
        self.interpreter = interpreter
        self.procedure = procedure
        self._is_code = procedure in functions.effects.executed
        self._is_brief = is_brief
        self._is_out_of_time = False
        self.is_cut_short = False

    def by_testing(self) -> Failure | None:
        chooser = Chooser(Random(1), None, "\n".join(self.functions.effects.module.source_lines))
        steps = 0
        for args in chooser.survey(self.interpreter.kinds(self.procedure), _TESTS):
            result = self._run(args, _STEPS_FOR_A_TEST)
            if fails(result):
                return self._shrunk(args, result)
            steps += result.steps
            if steps > _STEPS_FOR_ALL_TESTS:
                break
        return None

    def by_solving(self, questions: Iterable[Question]) -> Failure | None:
        for question in questions:
            if self._is_out_of_time or self.is_cut_short:
                break
            args = self.solved_arguments(question)
            if args is None:
                continue
            result = self._run(args, _STEPS_FOR_A_TEST)
            if result.status == "step-limit" and not result.is_endless:
                result = self._run(args, _STEPS_FOR_A_MODEL)
            if fails(result):
                return self._shrunk(args, result)
        return None

    def short_runs(self) -> Iterator[Question]:
        """That some run fails whose loops and recursions stay short."""
        if not self._is_code:
            return
        asked = None
        with suppress(TooLarge):
            for depth in _DEPTHS:
                runs = Unrolled(self.functions, self.procedure, depth)
                runs.run()
                if len(runs.failures) != asked:  # else nothing was left to unroll
                    yield Question([runs.counts, terms.some(*runs.failures)], runs.inputs)
                asked = len(runs.failures)

    def solved_arguments(self, question: Question) -> list[Value] | None:
        functions = self.functions
        values = list(functions.parameters(self.procedure, question.inputs).values())
        for answer in small_models(
            question.formulas, values, functions, functions.effects.functions
        ):
            if answer.status is Status.SATISFIABLE:
                return [value_in(answer.values, each) for each in values]
            self._is_out_of_time = answer.status is Status.OUT_OF_TIME
            if self._is_brief and answer.status is Status.UNKNOWN:
                self.is_cut_short = True
                break
        return None

    def _run(self, args: list[Value], steps: int) -> Result:
        return self.interpreter.run(
            args, steps, _MEMORY, _VALUE_BYTES, self.procedure, as_in_clause=not self._is_code
        )

    def _shrunk(self, args: list[Value], result: Result) -> Failure:
        smallest = Failure(self.procedure, args, result)
        steps = result.steps if result.is_endless else 2 * result.steps + _STEPS_FOR_A_TEST
        left = _STEPS_FOR_ALL_TESTS if result.is_endless else _STEPS_FOR_A_MODEL

        def still_fails(candidate: list[Value]) -> bool:
            nonlocal smallest, left
            if left < 0:
                return False
            found = self._run(candidate, steps)
            left -= found.steps
            if fails(found):
                smallest = Failure(self.procedure, candidate, found)
            return fails(found)

        shrink_arguments(args, None, still_fails)
        return smallest


def inputs_that_count(module: tree.Module, procedure: str = "main") -> Iterator[list[Value]]:
    """Different ones that meet its `requires`, for when chance finds too few."""
    functions = Functions(Effects(module))
    search = Search(functions, Interpreter(module), procedure)
    with suppress(TooLarge):
        start = Unrolled(functions, procedure, 0)
        values = functions.parameters(procedure, start.inputs).values()
        formulas = [start.counts]
        for _ in range(_MOST_SOLVED_INPUTS):
            args = search.solved_arguments(Question(formulas, start.inputs))
            if args is None:
                return
            yield args
            formulas.append(terms.some(*map(_differs, values, args)))


def _differs(value: Term | Array, arg: Value) -> Term:
    if isinstance(value, Term):
        return terms.compare("!=", value, terms.number(arg))
    elements = (terms.select(value.contents, terms.number(n)) for n in range(len(arg)))
    return terms.some(_differs(value.length, len(arg)), *map(_differs, elements, arg))
