"""How an input on which the source fails is reported."""

import shlex
from collections.abc import Sequence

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


def input_text(module: tree.Module, args: Sequence[Value]) -> str:
    main = next(each for each in module.procedures if each.name == "main")
    pairs = zip(main.parameters, args, strict=True)
    return ", ".join(f"{each.name.text} = {format_argument(None, arg)}" for each, arg in pairs)


def failure_diagnostic(module: tree.Module, args: Sequence[Value], result: Result) -> Diagnostic:
    what = _WHAT.get(result.status, f"this {result.status} is false")
    when = f" when {input_text(module, args)}" if args else ""
    detail = f": {result.detail}" if result.detail else ""
    return error_at(module, result.at, (what + when).rstrip(",") + detail)


def showing_command(path: str, args: Sequence[Value], result: Result) -> str:
    """Compiled code shows a trap. Only the interpreter checks clauses."""
    command = "run" if result.status in TRAPS else "diff"
    return shlex.join(["pdsc", command, path, *(format_argument(None, arg) for arg in args)])
