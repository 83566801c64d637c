"""Asks z3 whether formulas have a solution.

Its budget is its own count of work, so that an answer is the same on every machine. Behind that
stands a generous limit by the clock. An answer counts only if every command before it succeeded
and printed exactly what SMT-LIB prescribes: at its limit z3 may refuse a `push` and go on.
"""

import re
import time
from collections.abc import Mapping, Sequence
from enum import Enum
from itertools import count
from types import MappingProxyType
from typing import NamedTuple, Self

from pdsc.symbolic.solver.process import Failed, OutOfTime, Process, running_process
from pdsc.symbolic.solver.smtlib import Script
from pdsc.symbolic.terms import Term
from scmvm.numerals import parse_integer

LEAST_SECONDS = 10.0  # beyond what its budget allows a question; those of a dialogue share them
_SLOWEST_UNITS_A_SECOND = 100_000  # z3 usually spends a few million
_MOST_FAILURES = 3  # of one dialogue
# z3's ready-made strategies switch methods after so many milliseconds, so they are spelt out.
METHODS = {
    "plain": "(then simplify propagate-values solve-eqs smt)",
    "as written": "smt",
    "by cases": "(then simplify blast-term-ite (using-params simplify :som true) solve-eqs smt)",
    "expanded": "(then (using-params simplify :som true) propagate-values solve-eqs"
    " (using-params smt :random_seed 7))",
}


class Status(Enum):
    ERROR = "error"
    OUT_OF_TIME = "out of time"
    UNKNOWN = "unknown"  # it spent its budget, or knows no method
    SATISFIABLE = "sat"
    UNSATISFIABLE = "unsat"


class Answer(NamedTuple):
    status: Status = Status.ERROR
    values: Mapping[Term, int] = MappingProxyType({})  # of the terms asked for; a truth is 0 or 1
    trouble: str = ""  # for the user to read, after an error or a stop by the clock


def solve(
    formulas: Sequence[Term], limit: int, wanted: Sequence[Term] = (), method: str = "plain"
) -> Answer:
    script = Script()
    script.add(formulas)
    names = script.names(wanted)
    session = _Session(limit, LEAST_SECONDS)
    try:
        status = session.check(["\n".join(script.lines)], f"(check-sat-using {METHODS[method]})")
        return Answer(status, session.values(wanted, names) if status is Status.SATISFIABLE else {})
    except Failed as failure:
        return _answer_after(failure)
    finally:
        session.close()


def each_impossible(formulas: Sequence[Term], limit: int) -> list[bool]:
    """For many small questions, which are cheaper to ask together."""
    with Dialogue([], limit) as dialogue:
        return [dialogue.ask(each).status is Status.UNSATISFIABLE for each in formulas]


class Dialogue:
    """Many questions that take the same formulas for granted. `limit` is for each.

    After an error it starts afresh with a new solver, a few times. After a stop by the clock it
    asks no more.
    """

    def __init__(self, granted: Sequence[Term], limit: int) -> None:
        self._limit = limit
        self._script = Script()
        self._script.add(granted)
        self._session = _Session(limit, LEAST_SECONDS)
        self._lines_sent = 0
        self._failures = 0
        self._earlier_work = 0
        self._session_work = 0
        self.last_word: Answer | None = None  # what it answers once it has given up

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self._session.close()

    @property
    def work(self) -> int:
        """So far, in the units of the limit."""
        return self._earlier_work + self._session_work

    def ask(self, formula: Term, wanted: Sequence[Term] = ()) -> Answer:
        if self.last_word:
            return self.last_word
        name, *names = self._script.names([formula, *wanted])
        definitions = "\n".join(self._script.lines[self._lines_sent :])
        self._lines_sent = len(self._script.lines)
        session = self._session
        try:
            status = session.check([definitions, "(push)", f"(assert {name})"], "(check-sat)")
            values = session.values(wanted, names) if status is Status.SATISFIABLE else {}
            self._session_work = session.pop()
        except Failed as failure:
            return self._start_afresh(_answer_after(failure))
        return Answer(status, values)

    def _start_afresh(self, answer: Answer) -> Answer:
        self._session.close()
        self._session = _Session(self._limit, self._session.spare_seconds)
        self._lines_sent = 0
        self._earlier_work += self._session_work + self._limit
        self._session_work = 0
        self._failures += 1
        if answer.status is Status.OUT_OF_TIME or self._failures == _MOST_FAILURES:
            self.last_word = answer
        return answer


def _answer_after(failure: Failed) -> Answer:
    if isinstance(failure, OutOfTime):
        return Answer(Status.OUT_OF_TIME, trouble=str(failure))
    return Answer(Status.ERROR, trouble=f"z3 failed: {failure}")


class _Session:
    """One solver. Whoever gets a `Failed` from it must close it, and ask it nothing more."""

    _numbers = count()

    def __init__(self, limit: int, spare_seconds: float) -> None:
        self.spare_seconds = spare_seconds
        self._number = next(self._numbers)
        self._set_limit = f"(set-option :rlimit {limit})"
        self._seconds = limit / _SLOWEST_UNITS_A_SECOND
        self._process: Process | None = None

    def close(self) -> None:
        if self._process:
            self._process.forget(self._number)

    def check(self, preparations: list[str], question: str) -> Status:
        (output,) = self._run([self._set_limit, *preparations], [question])
        if output not in ("sat", "unsat", "unknown"):
            raise Failed(f"it answered {output[:200]!r}")
        return Status(output)

    def values(self, wanted: Sequence[Term], names: Sequence[str]) -> dict[Term, int]:
        """It leaves out a term whose value is neither a number nor a truth."""
        if not wanted:
            return {}
        questions = [f"(eval {name} :completion true)" for name in names]
        outputs = self._run(["(set-option :rlimit 0)"], questions)
        values = {}
        for term, output in zip(wanted, outputs, strict=True):
            if output in ("true", "false"):
                values[term] = int(output == "true")
            elif output.isdigit():
                values[term] = parse_integer(output)
            elif negative := re.fullmatch(r"\(-\s+(\d+)\)", output):
                values[term] = -parse_integer(negative[1])
        return values

    def pop(self) -> int:
        """Takes back the last question. Gives all the work that this solver has done."""
        (output,) = self._run([self._set_limit, "(pop)"], ["(get-info :rlimit)"])
        work = re.fullmatch(r"\(:rlimit (\d+)\)", output)
        if not work:
            raise Failed(f"it answered {output[:200]!r}")
        return int(work[1])

    def _run(self, silent: list[str], questions: list[str]) -> list[str]:
        """What the questions print. The commands before them must print nothing."""
        if self._process is None:
            self._process = running_process()
        commands, start = [*silent, *questions], time.monotonic()
        try:
            outputs = self._process.run(self._number, commands, self._seconds + self.spare_seconds)
        finally:
            self.spare_seconds -= max(time.monotonic() - start - self._seconds, 0)
        outputs = [each.strip() for each in outputs]
        if any(outputs[: len(silent)]) or len(outputs) != len(commands):
            raise Failed(f"it answered {' '.join(outputs)[:200]!r}")
        return outputs[len(silent) :]
