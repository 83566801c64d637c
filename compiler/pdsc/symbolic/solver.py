"""Asks z3. Its work is bounded by its own count of resources, and never by the clock."""

import re
from collections.abc import Sequence
from importlib import import_module
from threading import Thread
from typing import Any, NamedTuple, Self

from pdsc.symbolic.smtlib import Script
from pdsc.symbolic.terms import Term, subterms
from scmvm.numerals import parse_integer

UNSATISFIABLE, SATISFIABLE, UNKNOWN = "unsat", "sat", "unknown"
_MOST_MEGABYTES = 4000
_HIGHEST_DEGREE = 14  # z3 tries every way to factor a monomial, and does not count that as work
_LONG_NUMBER = 512  # bits. Nor does it count multiplying such out, so each is as an unknown
# z3's ready-made strategies switch methods after so many milliseconds, so they are spelt out.
METHODS = {
    "plain": "(then simplify propagate-values solve-eqs smt)",
    "as written": "smt",
    "by cases": "(then simplify blast-term-ite (using-params simplify :som true) solve-eqs smt)",
    "expanded": "(then (using-params simplify :som true) propagate-values solve-eqs"
    " (using-params smt :random_seed 7))",
}


class Answer(NamedTuple):
    status: str
    values: dict[Term, int]  # of the terms asked for, if satisfiable; a truth is 0 or 1


class SolverError(Exception):
    """z3 could not read a formula: a fault in pdsc."""


def solver_obstacle() -> str:
    """Why z3 cannot be used, or nothing."""
    try:
        import_module("z3")
    except ModuleNotFoundError:
        return "it is not installed (pip install z3-solver)"
    except Exception as error:
        return f"it fails to load ({' '.join(str(error).split())[:200]})"
    return ""


def solve(
    formulas: Sequence[Term], limit: int, wanted: Sequence[Term] = (), method: str = "plain"
) -> Answer:
    if _degree(formulas, {}) > _HIGHEST_DEGREE:
        return Answer(UNKNOWN, {})
    script = Script()
    script.add(formulas)
    names = script.names(wanted)
    with _Session(limit) as session:
        status = session.status("\n".join([*script.lines, f"(check-sat-using {METHODS[method]})"]))
        if status != SATISFIABLE or not wanted:
            return Answer(status, {})
        return Answer(status, session.values(wanted, names))


def each_impossible(formulas: Sequence[Term], limit: int) -> list[bool]:
    """For many small questions, which are cheaper to ask together."""
    with Dialogue([], limit) as dialogue:
        return [dialogue.ask(each).status == UNSATISFIABLE for each in formulas]


def _degree(formulas: Sequence[Term], degrees: dict[Term, int]) -> int:
    """The highest of the terms that are new to `degrees`."""
    highest = 0
    for term in subterms(formulas, set(degrees)):
        parts = [degrees[arg] for arg in term.args]
        if term.op in ("*", "+", "-", "ite", "abs", "min", "max"):
            degrees[term] = sum(parts) if term.op == "*" else max(parts)
        else:
            degrees[term] = term.op != "number" or term.data.bit_length() > _LONG_NUMBER
        highest = max(highest, degrees[term])
    return highest


def _value(match: re.Match[str]) -> int:
    if match[1]:
        return int(match[1] == "true")
    return parse_integer(match[3]) * (-1 if match[2] else 1)


class _Session:
    def __init__(self, limit: int) -> None:
        self._z3: Any = import_module("z3")
        self._z3.set_param("ctrl_c", False, "memory_max_size", _MOST_MEGABYTES)
        self._context = self._z3.Context()
        self._limit = f"(set-option :rlimit {limit})"
        self.run(self._limit)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        del self._context

    def status(self, text: str) -> str:
        """Anything but a clean answer counts as unknown: a formula may have been left out."""
        output = self.run(text).strip()
        if re.search(r"unknown (constant|function|sort)|invalid|expected|mismatch", output):
            raise SolverError(output[:300])
        return output if output in (UNSATISFIABLE, SATISFIABLE) else UNKNOWN

    def values(self, wanted: Sequence[Term], names: Sequence[str]) -> dict[Term, int]:
        commands = "".join(f"(eval {name} :completion true)" for name in names)
        lines = self.run(f"(set-option :rlimit 0){commands}{self._limit}").split("\n")
        found = (re.fullmatch(r"(true|false)|(\(- )?(\d+)\)?", line) for line in lines)
        return {term: _value(match) for term, match in zip(wanted, found, strict=False) if match}

    def run(self, text: str) -> str:
        """In a thread, so that this one can take Ctrl-C."""
        outputs: list[str] = []
        context = self._context

        def work() -> None:
            try:
                outputs.append(self._z3.Z3_eval_smtlib2_string(context.ref(), text))
            except self._z3.Z3Exception as error:
                outputs.append(f"error: {error}")

        thread = Thread(target=work, daemon=True)
        thread.start()
        try:
            while thread.is_alive():
                thread.join(0.1)
        except KeyboardInterrupt:
            context.interrupt()
            thread.join(2)
            raise
        return "".join(outputs)


class Dialogue(_Session):
    """Many questions that take the same formulas for granted. `limit` is for each."""

    def __init__(self, granted: Sequence[Term], limit: int) -> None:
        super().__init__(limit)
        self._script, self._degrees = Script(), dict[Term, int]()
        self._is_too_steep = _degree(granted, self._degrees) > _HIGHEST_DEGREE
        self._script.add(granted)

    def ask(self, formula: Term, wanted: Sequence[Term] = ()) -> Answer:
        self._is_too_steep |= _degree([formula], self._degrees) > _HIGHEST_DEGREE
        if self._is_too_steep:
            return Answer(UNKNOWN, {})
        name, *names = self._script.names([formula, *wanted])
        lines, self._script.lines = self._script.lines, []
        status = self.status("\n".join([*lines, f"(push)(assert {name})(check-sat)"]))
        values = self.values(wanted, names) if wanted and status == SATISFIABLE else {}
        self.run("(pop)")
        return Answer(status, values)

    def work(self) -> int:
        """So far, in the units of the limit."""
        return int(re.sub(r"\D", "", self.run("(get-info :rlimit)")) or 0)
