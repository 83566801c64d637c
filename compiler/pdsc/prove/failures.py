"""How an input on which the source fails is reported."""

import shlex
from typing import NamedTuple

from pdsc.difftest.endings import TRAPS, format_argument
from pdsc.frontend import tree
from pdsc.frontend.diagnostics import error_at
from pdsc.interpreter import Result
from scmvm.errors import Diagnostic
from scmvm.machines.model import Value

_WHAT = {
    "assert": "this assertion fails",
    "bounds": "this is out of bounds",
    "decreases": "this does not fall, from a value that is not negative,",
}
_ENDLESS = "it comes back to an earlier state; if that may be, write 'decreases *'"


class Failure(NamedTuple):
    procedure: str
    args: list[Value]
    result: Result


def input_text(module: tree.Module, failure: Failure) -> str:
    procedure = next(each for each in module.procedures if each.name == failure.procedure)
    pairs = zip(procedure.parameters, failure.args, strict=True)
    return ", ".join(f"{each.name.text} = {format_argument(None, arg)}" for each, arg in pairs)


def failure_diagnostic(module: tree.Module, failure: Failure) -> Diagnostic:
    result = failure.result
    at, detail = result.at, result.detail
    message = _WHAT.get(result.status, f"this {result.status} is false")
    if result.endless_loop:
        at, message, detail = result.endless_loop.at, "this loop never ends", _ENDLESS
    if failure.args:
        message += f" when {input_text(module, failure)}"
    message = message.rstrip(",")
    return error_at(module, at, f"{message}: {detail}" if detail else message)


def showing_command(path: str, failure: Failure) -> str:
    """For an input of main. Compiled code shows a trap; only the interpreter checks clauses."""
    words = [path, *(format_argument(None, arg) for arg in failure.args)]
    if failure.result.is_endless:
        return shlex.join(["pdsc", "run", *words, "--max-steps", "1000000"])
    return shlex.join(["pdsc", "run" if failure.result.status in TRAPS else "diff", *words])
