"""Looks for an input on which the interpreter really fails. Every candidate is run."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from random import Random
from typing import NamedTuple

from pdsc.difftest.endings import FAILURES
from pdsc.difftest.inputs import Chooser, shrink_arguments
from pdsc.frontend import tree
from pdsc.frontend.effects import Effects
from pdsc.interpreter import Interpreter, Result
from pdsc.prove.discharge import counter_formulas
from pdsc.prove.models import small_model, value_in
from pdsc.prove.obligations import Obligation
from pdsc.prove.unrolling import Unrolled
from pdsc.symbolic import terms
from pdsc.symbolic.execution import TooLarge
from pdsc.symbolic.expressions import Array
from pdsc.symbolic.functions import Functions
from pdsc.symbolic.terms import Term
from scmvm.machines.model import Value

_STEPS_FOR_A_TEST, _STEPS_FOR_ALL_TESTS, _STEPS_FOR_A_MODEL = 20_000, 800_000, 2_000_000
_MEMORY, _VALUE_BYTES = 256 << 20, 1 << 16
_TESTS, _DEPTHS = 600, (1, 3, 6)
_MOST_MODELS, _MOST_SOLVED_INPUTS = 4, 20


class Failure(NamedTuple):
    args: list[Value]
    result: Result


class Search:
    def __init__(self, functions: Functions) -> None:
        self.functions, self.effects = functions, functions.effects
        self.interpreter = Interpreter(self.effects.module)
        self.endless: list[Value] | None = None  # an input that is seen never to end

    def by_testing(self) -> Failure | None:
        kinds = ["array" if each.is_array else "free" for each in self.interpreter.code.parameters]
        chooser = Chooser(Random(1), None, "\n".join(self.effects.module.source_lines))
        steps = 0
        for args in chooser.survey(kinds, _TESTS):
            result = self._run(args, _STEPS_FOR_A_TEST)
            if result.status in FAILURES:
                return self._shrunk(args, result)
            if (steps := steps + result.steps) > _STEPS_FOR_ALL_TESTS:
                break
        return None

    def by_solving(self, obligations: Sequence[tuple[Obligation, list[Term]]]) -> Failure | None:
        """Each open obligation of main comes with the terms of main's inputs there."""
        for formulas, inputs in self._questions(obligations):
            args = solved_arguments(self.functions, formulas, inputs)
            if (
                args is not None
                and (result := self._run(args, _STEPS_FOR_A_MODEL)).status in FAILURES
            ):
                return self._shrunk(args, result)
        return None

    def _questions(
        self, obligations: Sequence[tuple[Obligation, list[Term]]]
    ) -> Iterator[tuple[list[Term], list[Term]]]:
        for obligation, inputs in obligations[:_MOST_MODELS]:
            yield counter_formulas(obligation, obligation.goals[0]), inputs
        asked = None
        with suppress(TooLarge):
            for depth in _DEPTHS:
                runs = Unrolled(self.functions, depth)
                runs.run()
                if len(runs.failures) != asked:  # else nothing was left to unroll
                    yield [runs.counts, terms.some(*runs.failures)], runs.inputs
                asked = len(runs.failures)

    def _run(self, args: list[Value], steps: int) -> Result:
        result = self.interpreter.run(args, steps, _MEMORY, _VALUE_BYTES)
        if result.is_endless and self.endless is None:
            self.endless = args
        return result

    def _shrunk(self, args: list[Value], result: Result) -> Failure:
        smallest, steps = Failure(args, result), 2 * result.steps + _STEPS_FOR_A_TEST
        left = _STEPS_FOR_A_MODEL

        def fails(candidate: list[Value]) -> bool:
            nonlocal smallest, left
            if left < 0:
                return False
            found = self._run(candidate, steps)
            left -= found.steps
            smallest = Failure(candidate, found) if found.status in FAILURES else smallest
            return found.status in FAILURES

        shrink_arguments(args, None, fails)
        return smallest


def solved_arguments(
    functions: Functions, formulas: list[Term], inputs: list[Term]
) -> list[Value] | None:
    values = list(functions.parameters("main", inputs).values())
    model = small_model(formulas, values, functions, functions.effects.functions)
    return None if model is None else [value_in(model, each) for each in values]


def inputs_that_count(module: tree.Module) -> Iterator[list[Value]]:
    """Different ones that meet main's `requires`, for when chance finds too few."""
    functions = Functions(Effects(module))
    with suppress(TooLarge):
        start = Unrolled(functions, 0)
        values = functions.parameters("main", start.inputs).values()
        formulas = [start.counts]
        for _ in range(_MOST_SOLVED_INPUTS):
            if (args := solved_arguments(functions, formulas, start.inputs)) is None:
                return
            yield args
            formulas.append(terms.some(*map(_differs, values, args)))


def _differs(value: Term | Array, arg: Value) -> Term:
    if isinstance(value, Term):
        return terms.compare("!=", value, terms.number(arg))
    elements = (terms.select(value.contents, terms.number(n)) for n in range(len(arg)))
    return terms.some(_differs(value.length, len(arg)), *map(_differs, elements, arg))
