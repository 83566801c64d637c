"""The chain of calls that led to a trap, read from the links in a run's final memory."""

from collections import deque
from collections.abc import Iterator, Mapping
from itertools import groupby, islice

from scmvm.debuginfo import AT_TRAP, CallSite, Place, Procedure
from scmvm.inspect.programmap import ProgramMap
from scmvm.machines import scmpds
from scmvm.machines.model import Value
from scmvm.numerals import abbreviate_integer
from scmvm.outcome import Outcome
from scmvm.program import Program
from scmvm.text import printable

MOST_CALLS_FOLLOWED = 2_000_000
_INNERMOST_SHOWN, _OUTERMOST_SHOWN = 8, 4


def trap_values(program: Program, outcome: Outcome) -> str:
    """The end of a bounds trap's message: the index and the length, where the code has them."""
    if program.debug is None or outcome.status != "bounds":
        return ""
    values = []
    for variable in program.debug.variables:
        is_about_this_trap = variable.procedure == AT_TRAP and variable.start == outcome.ic
        if is_about_this_trap and variable.place is not None:
            value = _value_at(variable.place, outcome.memory)
            values.append(f"the {variable.name.strip('()')} is {abbreviate_integer(value)}")
    return f": {', and '.join(values)}" if values else ""


def _value_at(place: Place | int, memory: Mapping[int, Value]) -> Value:
    if not isinstance(place, Place):
        return place
    base = memory[scmpds.SBP] if place.in_frame else 0
    return memory[abs(base + place.offset)]


def trap_chain(program: Program, outcome: Outcome) -> list[str]:
    """A line for each call, innermost first. Only calls that the code still makes appear."""
    program_map = ProgramMap(program)
    if program_map.procedure(outcome.ic) is None:
        return []
    calls = pending_calls(program_map, outcome.ic, outcome.memory)
    # Each position with how many times in a row it comes, as in a recursion.
    runs = (
        (position, sum(1 for _ in repeats))
        for position, repeats in groupby(islice(calls, MOST_CALLS_FOLLOWED))
    )
    innermost = list(islice(runs, _INNERMOST_SHOWN))
    outermost: deque[tuple[int, int]] = deque()
    hidden = 0
    for run in runs:
        outermost.append(run)
        if len(outermost) > _OUTERMOST_SHOWN:
            hidden += outermost.popleft()[1]

    def called_from(position: int, times: int) -> str:
        repeated = f" ({times:,} times)" if times > 1 else ""
        return f"  called from {_place(program_map, position)}{repeated}"

    lines = [f"  in {_place(program_map, outcome.ic)}"]
    lines += [called_from(*run) for run in innermost]
    if hidden:
        lines.append(f"  ... {hidden:,} more ...")
    lines += [called_from(*run) for run in outermost]
    if next(calls, None):
        lines.append("  ... and deeper calls, which were not followed")
    return lines


def _place(program: ProgramMap, position: int) -> str:
    return printable(
        f"{program.author(position)} at {program.source_name}:{program.line(position)}"
    )


def pending_calls(program: ProgramMap, ic: int, memory: Mapping[int, Value]) -> Iterator[int]:
    """The position of each call that has not returned, but for the one that started main."""
    edition = program.program.edition
    saves_ic = program.program.machine == scmpds.SCMPDS
    by_resume = {call.resume: call for call in program.calls.values()}
    by_number = {(call.callee, call.number): call for call in program.calls.values()}
    procedure, base = program.procedure(ic), memory[scmpds.SBP]
    while procedure:
        call: CallSite | None
        if saves_ic and procedure.framed:
            saved = memory[abs(base + scmpds.RET_IC)]
            base = memory[abs(base + scmpds.RET_SP)]
            call = by_resume.get(scmpds.return_position(saved, edition))
        elif saves_ic and procedure.link:
            call = by_resume.get(scmpds.return_position(memory[procedure.link[0]], edition))
        else:
            call = by_number.get((procedure.name, _return_number(program, procedure, memory)))
        if call is None:
            return
        procedure = program.procedure(call.position)
        if procedure:
            yield call.position


def _return_number(program: ProgramMap, procedure: Procedure, memory: Mapping[int, Value]) -> int:
    zero = 0 if program.ring is None else program.ring.from_integer(0)
    return sum(1 << digit for digit, cell in enumerate(procedure.link) if memory[cell] != zero)
