"""Asks z3. Its work is bounded by its own count of resources, and never by the clock."""

import re
from collections.abc import Sequence
from importlib import import_module
from threading import Thread
from typing import Any, NamedTuple

from pdsc.symbolic.smtlib import Script
from pdsc.symbolic.terms import Term, subterms
from scmvm.numerals import parse_integer

UNSATISFIABLE, SATISFIABLE, UNKNOWN = "unsat", "sat", "unknown"
_MOST_MEGABYTES = 4000
_HIGHEST_DEGREE = 14  # z3 tries every way to factor a monomial, and does not count that as work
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
    if _degree(formulas) > _HIGHEST_DEGREE:
        return Answer(UNKNOWN, {})
    script = Script()
    script.add(formulas)
    names = script.names(wanted)
    with _Session(limit) as session:
        status = session.status("\n".join([*script.lines, f"(check-sat-using {METHODS[method]})"]))
        if status != SATISFIABLE or not wanted:
            return Answer(status, {})
        commands = (f"(eval {name} :completion true)" for name in names)
        lines = session.run("(set-option :rlimit 0)" + "".join(commands)).split("\n")
    found = [re.fullmatch(r"(true|false)|(\(- )?(\d+)\)?", line) for line in lines[: len(wanted)]]
    return Answer(
        status, {t: _value(match) for t, match in zip(wanted, found, strict=False) if match}
    )


def each_impossible(formulas: Sequence[Term], limit: int) -> list[bool]:
    """For many small questions, which are cheaper to ask together."""
    if _degree(formulas) > _HIGHEST_DEGREE:
        return [False] * len(formulas)
    script = Script()
    names = script.names(formulas)
    with _Session(limit) as session:
        session.run("\n".join(script.lines))
        question = "(push)(assert {})(check-sat)(pop)"
        return [session.status(question.format(name)) == UNSATISFIABLE for name in names]


def _degree(formulas: Sequence[Term]) -> int:
    degrees: dict[Term, int] = {}
    for term in subterms(formulas):
        parts = [degrees[arg] for arg in term.args]
        if term.op in ("*", "+", "-", "ite", "abs", "min", "max"):
            degrees[term] = sum(parts) if term.op == "*" else max(parts)
        else:
            degrees[term] = term.op != "number"
    return max(degrees.values(), default=0)


def _value(match: re.Match[str]) -> int:
    if match[1]:
        return int(match[1] == "true")
    return parse_integer(match[3]) * (-1 if match[2] else 1)


class _Session:
    def __init__(self, limit: int) -> None:
        self._z3: Any = import_module("z3")
        self._z3.set_param("ctrl_c", False, "memory_max_size", _MOST_MEGABYTES)
        self._context = self._z3.Context()
        self.run(f"(set-option :rlimit {limit})")

    def __enter__(self) -> "_Session":
        return self

    def __exit__(self, *exception: object) -> None:
        del self._context

    def status(self, text: str) -> str:
        """Anything but a clean answer counts as unknown: a formula may have been left out."""
        output = self.run(text).strip()
        if re.search(r"unknown (constant|function|sort)|invalid|expected|mismatch", output):
            raise SolverError(output[:300])
        return output if output in (UNSATISFIABLE, SATISFIABLE) else UNKNOWN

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
