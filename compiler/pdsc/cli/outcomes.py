"""Printing how a run ended: its values on standard output, and all else on standard error."""

import sys
from collections.abc import Iterable, Mapping

from pdsc.cli import exits
from pdsc.cli.options import format_size
from pdsc.cli.terminal import complain
from scmvm.machines.model import Value
from scmvm.machines.scmpds import SCMPDS
from scmvm.numerals import abbreviate_integer, format_integer
from scmvm.outcome import Outcome
from scmvm.program import Program
from scmvm.rings import Ring, format_element, json_value
from scmvm.text import counted, printable

_CHECKS = {"assert": "assertion failed", "bounds": "bounds check failed"}
_SOURCE_WIDTH = 120


def print_outcome(
    program: Program,
    outcome: Outcome,
    *,
    as_json: bool = False,
    max_memory: int | None = None,
    detail: str = "",
) -> int:
    """Gives the exit status. `detail` ends the message of a failure."""
    if as_json:
        print(format_json(outcome_fields(program.ring, outcome)))
    else:
        sys.stdout.write("".join(line + "\n" for line in value_lines(program.ring, outcome)))
    sys.stdout.flush()
    if outcome.status != "ok":
        _report_failure(program, outcome.ic, failure_message(program, outcome, max_memory) + detail)
    return exits.STATUS_OF_OUTCOME[outcome.status]


def value_lines(ring: Ring | None, outcome: Outcome) -> Iterable[str]:
    for result in outcome.results:
        yield format_element(ring, result)
    for name, elements in outcome.arrays.items():
        yield f"{printable(name)} = [{', '.join(map(format_integer, elements))}]"
    for cell, value in outcome.cells.items():
        yield f"dl.{format_integer(cell)} = {format_element(ring, value)}"


def outcome_fields(ring: Ring | None, outcome: Outcome) -> dict[str, Value]:
    return {
        "status": outcome.status,
        "machine": outcome.machine,
        "steps": outcome.steps,
        "ic": outcome.ic,
        "results": [json_value(ring, result) for result in outcome.results],
        "arrays": outcome.arrays,
        "cells": {f"dl.{format_integer(k)}": json_value(ring, v) for k, v in outcome.cells.items()},
        "printed": outcome.printed,
    }


def format_json(value: Value) -> str:
    """As `json.dumps`, which refuses integers of more than a few thousand digits."""
    if hasattr(value, "bit_length") and not isinstance(value, bool):
        return format_integer(value)
    if isinstance(value, Mapping):
        pairs = (f"{format_json(key)}: {format_json(item)}" for key, item in value.items())
        return "{" + ", ".join(pairs) + "}"
    if isinstance(value, list | tuple):
        return "[" + ", ".join(map(format_json, value)) + "]"
    from json import dumps

    return dumps(value)


def failure_message(program: Program, outcome: Outcome, max_memory: int | None = None) -> str:
    """Why a run whose status is not "ok" ended."""
    when = f"at position {abbreviate_integer(outcome.ic)} after {counted(outcome.steps, 'step')}"
    if outcome.status in _CHECKS:
        check = _CHECKS[outcome.status]
        return f"{check}: {outcome.message}" if outcome.message else f"{check} {when}"
    if outcome.status == "outside":
        return f"IC went outside the program, {when}: {_extent(program, outcome.ic)}"
    if outcome.status == "step-limit":
        return f"step limit reached {when}; --max-steps sets it"
    limit = "" if max_memory is None else f" of {format_size(max_memory)}"
    return f"memory limit{limit} reached {when}; --max-memory sets it"


def _report_failure(program: Program, position: int, message: str) -> None:
    """As FILE:LINE: with that line, where the program knows its source."""
    debug = program.debug
    origin = debug.origins.get(position) if debug else None
    if debug is None or origin is None or not 0 < origin.line <= len(debug.source_lines):
        complain(message)
        return
    complain(message, f"{debug.source_name}:{origin.line}")
    line = debug.source_lines[origin.line - 1].strip()
    if len(line) > _SOURCE_WIDTH:
        line = line[:_SOURCE_WIDTH] + "..."
    print(f"    {printable(line)}", file=sys.stderr)


def _extent(program: Program, ic: int) -> str:
    if not program.code:
        return "it has no instruction"
    advice = "; is a halt missing?" if ic == len(program.code) else ""
    if advice and program.machine == SCMPDS:
        advice += " A program from the library has none: write stop (...) around it"
    return f"its last position is {len(program.code) - 1}{advice}"
