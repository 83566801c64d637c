"""Breakpoints and watchpoints."""

import re
from collections.abc import Set
from contextlib import suppress
from typing import NamedTuple

from scmvm.errors import did_you_mean
from scmvm.inspect.debugger.expressions import Expression
from scmvm.inspect.debugger.lines import Goal, always, enters, starts_line
from scmvm.inspect.debugger.values import (
    CommandError,
    Constant,
    Location,
    OptimisedAway,
    OutOfScope,
    Values,
)
from scmvm.inspect.frames import Activation
from scmvm.inspect.programmap import START_UP, ProgramMap
from scmvm.inspect.recorder import Write
from scmvm.inspect.timeline import Timeline
from scmvm.text import quote

_POSITION = re.compile(r"(?:\*|@|position\s)\s*([0-9]{1,9})")
_LINE = re.compile(r"(?:.*:|line\s)?\s*([0-9]{1,9})")


class Breakpoint(NamedTuple):
    """Stops a run that `arrives` at one of the positions, if the condition holds."""

    description: str
    positions: Set[int]
    arrives: Goal = always
    condition: Expression | None = None
    note: str = ""  # what the user should know when it is set

    def stops(self, run: Timeline) -> bool:
        """Raises CommandError if the condition cannot be evaluated."""
        if run.state.ic not in self.positions or not self.arrives(run):
            return False
        return self.condition is None or self.condition.is_true(Activation(run.frame, run.state.ic))

    def __str__(self) -> str:
        return self.description + (f" if {self.condition.text}" if self.condition else "")


def breakpoint_at(program: ProgramMap, text: str) -> Breakpoint:
    """The text is a procedure, a label, a line or `*POSITION`."""
    positions = range(len(program.listing))
    if found := _POSITION.fullmatch(text):
        return _at_position(program, int(found[1]))
    if found := _LINE.fullmatch(text):
        number = int(found[1])
        return _at_line(program, number) if program.source_lines else _at_position(program, number)
    first_positions = {program.author(n): n for n in reversed(positions)} | program.entries
    if program.compiled and text in first_positions:
        position = first_positions[text]
        where = f"{text}, {program.source_name}:{program.line(position)}"
        inlined = {n for n in positions if program.author(n) == text and program.owner(n) != text}
        return Breakpoint(
            where,
            {position, *inlined},
            lambda run: enters(run, text),
            note="" if text == "main" else _caution(program, "call"),
        )
    labels = {**program.entries, **program.program.labels}
    if text in labels:
        return _at_position(program, labels[text], f"{text}, ")
    advice = did_you_mean(text, {*first_positions, *labels}) or "; a line is 12, a position *12"
    raise CommandError(f"there is no procedure or label {quote(text)} in the code{advice}")


def _at_position(program: ProgramMap, position: int, name: str = "") -> Breakpoint:
    if position >= len(program.listing):
        raise CommandError(f"there is no instruction at position {position}")
    return Breakpoint(f"{name}position {position}", {position})


def _at_line(program: ProgramMap, wanted: int) -> Breakpoint:
    """As in gdb, a line without code stands for the next that has some."""
    lines = ((program.line(n), n) for n in range(len(program.listing)))
    later = [(line, position) for line, position in lines if line >= max(wanted, 1)]
    if not later:
        raise CommandError(f"there is no code at or after line {wanted}")
    line, position = min(later)
    where = f"{program.source_name}:{line}"
    if not program.compiled:
        return _at_position(program, position, f"{where}, ")
    positions = {n for n in range(len(program.listing)) if program.line(n) == line}
    return Breakpoint(where, positions, starts_line, note=_caution(program, "round of a loop"))


def _caution(program: ProgramMap, what: str) -> str:
    if not program.is_optimised:
        return ""
    return (
        f"Warning: the code is optimised, so a {what} may be merged with others, unrolled or "
        "removed, and then skips this breakpoint; -O0 stops at every one."
    )


def _nearest(owners: list[str], author: str) -> set[str]:
    """Whose variable a name means: this procedure's, else the global, else anyone's."""
    if author in owners and author != START_UP:
        return {author}
    return {""} if "" in owners else set(owners)


class Watchpoint:
    """Watches a cell, or a variable wherever it is at the time.

    A local variable is that of one call until the call returns: the selected call if it has such a
    variable, declared yet or not, and else the next in which one is seen. So a watchpoint may be
    set before its variable exists, and sees what callees do to it.
    """

    def __init__(self, values: Values, text: str, where: Activation, author: str) -> None:
        self.description = text
        self._expression = expression = Expression(text, values)
        self._location: Location | None = None
        self._depth = where.frame.depth
        self._is_cell = not expression.names
        owners = [""] if self._is_cell else values.procedures_with(expression.names[0])
        self._procedures = _nearest(owners, author)
        self._is_fixed = self._procedures == {""}
        self._has_call = author in self._procedures
        try:
            place = expression.locate(where)
        except OptimisedAway:
            raise
        except OutOfScope:
            return
        if isinstance(place, Constant):
            raise CommandError(f"{text} has no cell to watch")
        self._location = place

    def change(self, run: Timeline) -> tuple[str, Write] | None:
        """What the last step changed of it, and that part's name. Call this after every step."""
        self._follow(run)
        location, last = self._location, run.last()
        if location is None or last is None:
            return None
        if not self._is_cell and run.program.owner(last.position) == START_UP:
            return None  # a global's first value is no change
        for write in run.last_writes():
            if location.holds(write.cell) and (write.old is None or write.old != write.new):
                index = "" if location.length is None else f"[{write.cell - location.cell}]"
                return self.description + index, write
        return None

    def _follow(self, run: Timeline) -> None:
        """Finds where the variable is now. In a callee of its own call, it stays where it was."""
        depth = run.frame.depth
        if self._location and self._is_fixed:
            return
        if self._has_call and depth > self._depth and not self._is_fixed:
            return
        is_owner = run.program.author(run.state.ic) in self._procedures
        self._has_call = is_owner and (self._has_call or depth < self._depth)
        self._depth, self._location = depth, None
        if self._is_fixed or is_owner:
            with suppress(CommandError):
                place = self._expression.locate(Activation(run.frame, run.state.ic))
                self._location = place if isinstance(place, Location) else None
                self._has_call = True
