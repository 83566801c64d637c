"""The chain of calls that led to a trap, as the source has it.

The optimiser inlines calls and turns them into loops. Every level gives the same outcome, so the
run is repeated at -O0, where each call leaves its link in memory.
"""

from collections.abc import Iterable
from time import monotonic

import scmvm
from pdsc import compile_source
from pdsc.targets import TARGETS
from scmvm.inspect.backtrace import trap_chain
from scmvm.machines.model import Value

_TARGETS = {target.machine.name: name for name, target in TARGETS.items()}
_MOST_MEMORY = 512 << 20
# The repeated run may take this long, and a little more for each step of the first.
_SECONDS, _SECONDS_A_STEP = 5, 5e-9
_GIVEN_UP = "  (run with -O0 to see the chain of calls; finding it here would cost too much)"


class _OutOfTime(Exception):
    pass


def call_chain(
    text: str,
    program: scmvm.Program,
    args: Iterable[Value],
    outcome: scmvm.Outcome,
    ring: scmvm.Ring | str = "Z",
    checked: bool = True,
) -> list[str]:
    """`program` was compiled from `text`, and its run on `args` ended in a trap."""
    name = program.debug.source_name if program.debug else "<source>"
    plain = compile_source(text, _TARGETS[program.machine.name], 0, checked, ring=ring, name=name)
    if plain.code == program.code:
        return trap_chain(program, outcome)
    if plain.debug and len(plain.debug.procedures) == 1 and len(plain.debug.calls) == 0:
        return trap_chain(program, outcome)
    deadline = monotonic() + _SECONDS + outcome.steps * _SECONDS_A_STEP

    def check_time(_: int) -> None:
        if monotonic() > deadline:
            raise _OutOfTime

    try:
        repeated = scmvm.run(plain, args, max_memory=_MOST_MEMORY, progress=check_time)
    except _OutOfTime:
        return [_GIVEN_UP]
    return trap_chain(plain, repeated) if repeated.status == outcome.status else [_GIVEN_UP]
