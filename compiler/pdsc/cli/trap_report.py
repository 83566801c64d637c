"""What led to a trap, as the source has it: the index and the length, and the chain of calls.

The optimiser inlines calls, and keeps pointers in place of indices. Every level gives the same
outcome, so the run is repeated at -O0, where all of these are in memory.
"""

from collections.abc import Iterable
from itertools import product
from time import monotonic
from typing import NamedTuple

import scmvm
from pdsc import compile_source
from scmvm.errors import FileError
from scmvm.inspect.backtrace import trap_chain, trap_values
from scmvm.machines.model import Value

_TARGETS = {"SCM": "scm", "SCMPDS": "scmpds", "SCM(R)": "scm-ring"}
_MOST_MEMORY = 512 << 20
# The repeated run may take this long, and a little more for each step of the first.
_SECONDS = 5
_SECONDS_A_STEP = 5e-9
_GIVEN_UP = "  (run with -O0 to see the values and calls; finding them here would cost too much)"


class TrapReport(NamedTuple):
    values: str  # the end of the trap's message
    chain: list[str]


class _OutOfTime(Exception):
    pass


def plain_report(program: scmvm.Program, outcome: scmvm.Outcome) -> TrapReport:
    """What the run's own memory shows."""
    return TrapReport(trap_values(program, outcome), trap_chain(program, outcome))


def source_report(
    program: scmvm.Program, args: Iterable[Value], outcome: scmvm.Outcome, checked: bool | None
) -> TrapReport:
    """`checked` is how the program was compiled; None for an object file, which may be edited."""
    report, debug = plain_report(program, outcome), program.debug
    if debug is None or not debug.procedures or report.values:
        return report
    text, target = "\n".join(debug.source_lines), _TARGETS[program.machine.name]

    def compiled(opt: int, checked: bool) -> scmvm.Program:
        ring = program.ring or "Z"
        return compile_source(text, target, opt, checked, ring=ring, name=debug.source_name)

    def is_origin(opt: int, checked: bool) -> bool:
        twin = compiled(opt, checked)
        return twin._replace(edition=program.edition, debug=debug, labels=program.labels) == program

    if checked is None:
        try:
            checked = next(c for c, opt in product((True, False), (2, 1)) if is_origin(opt, c))
        except (StopIteration, FileError):
            return report
    plain = compiled(0, checked)
    makes_no_call = plain.debug and not plain.debug.calls
    if plain.code == program.code or (makes_no_call and outcome.status == "assert"):
        return report
    deadline = monotonic() + _SECONDS + outcome.steps * _SECONDS_A_STEP

    def check_time(_: int) -> None:
        if monotonic() > deadline:
            raise _OutOfTime

    try:
        repeated = scmvm.run(plain, args, max_memory=_MOST_MEMORY, progress=check_time, output=len)
    except _OutOfTime:
        return TrapReport("", [_GIVEN_UP])
    if repeated.status != outcome.status:
        return TrapReport("", [_GIVEN_UP])
    return plain_report(plain, repeated)
