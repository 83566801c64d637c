"""The kinds of warning.

To add one, write a function that yields its message, and give it a row in RULES and in the manual.
It is then asked before each instruction, both on all paths and on the runs that confirm it.
"""

from collections.abc import Callable, Iterator

from scmvm.checking.reports import Problem
from scmvm.checking.situation import Situation
from scmvm.machines.effects import Cell, Return, reads

Rule = Callable[[Situation], Iterator[str]]


def _unset_read(here: Situation) -> Iterator[str]:
    bases = [Cell(None, cell.base) for cell in here.named_cells if cell.base is not None]
    for cell in (*bases, *reads(here.effect)):
        if here.is_unset(cell):
            yield f"this reads {here.name_of(cell)} before it is set"


def _unset_result(here: Situation) -> Iterator[str]:
    if here.status == "ok":
        for output in here.program.outputs:
            cell = Cell(None, output)
            if here.is_unset(cell):
                yield f"this halts with the result {here.name_of(cell)} before it is set"


def _leaves_code(here: Situation) -> Iterator[str]:
    if any(position >= len(here.program.code) for position in here.next_positions()):
        yield "control leaves the code after this; end it with a halt"


def _lost_frame(here: Situation) -> Iterator[str]:
    if isinstance(here.effect, Return) and here.has_lost_return() and here.has_left_frame():
        yield "the base cell of this return no longer points at the procedure's frame"


def _overwritten_return(here: Situation) -> Iterator[str]:
    if isinstance(here.effect, Return) and here.has_lost_return() and not here.has_left_frame():
        yield "this returns through a cell that does not hold what saveIC saved"


def _wrong_return(here: Situation) -> Iterator[str]:
    """SCM has no `return`. A procedure there jumps back, by the number that its caller left."""
    if call := here.declared_call():
        for position in here.next_positions():
            if position not in call.extent and position != call.resume:
                yield f"this returns to position {position}, and not to {call.resume}"


RULES: dict[str, Rule] = {
    "unset-read": _unset_read,
    "unset-result": _unset_result,
    "leaves-code": _leaves_code,
    "lost-frame": _lost_frame,
    "overwritten-return": _overwritten_return,
    "wrong-return": _wrong_return,
}


def problems_in(here: Situation) -> list[Problem]:
    return [
        Problem(here.position, kind, message)
        for kind, rule in RULES.items()
        for message in rule(here)
    ]
