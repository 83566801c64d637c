"""What each position of a program belongs to: its line, its procedure, and the call it makes.

Compiled code says so in its debug information. In hand-written code a call is a `saveIC` and then
a `goto`, and a procedure is what can be reached from the target of that `goto`.
"""

import re
from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import NamedTuple

from scmvm.debuginfo import AT_TRAP, CallSite, DebugInfo, Place, Procedure, Variable
from scmvm.machines import scmpds
from scmvm.machines.effects import Jump, Return, jump_target
from scmvm.machines.model import Instruction, Value
from scmvm.objectfile.writer import first_labels, format_code
from scmvm.program import Program
from scmvm.rings import format_element
from scmvm.state import ring_of, status_at

START_UP = "(start-up)"
TOP_LEVEL = "(top level)"


class CountedLoops(NamedTuple):
    """The `for` loops that are written on one line. They stop where the counter has its value."""

    heads: set[int]
    lead_ins: set[int]  # what sets the counter and the bound, where nothing else comes before it


class ProgramMap:
    def __init__(self, program: Program) -> None:
        debug = program.debug or DebugInfo("", (), {})
        self.program = program
        self.ring = ring_of(program)
        self.listing = format_code(program)
        self.compiled = bool(debug.procedures)
        self.source_name = debug.source_name
        ends_in_newline = debug.source_lines[-1:] == ("",)
        self.source_lines = debug.source_lines[:-1] if ends_in_newline else debug.source_lines
        self._origins = debug.origins
        self.procedures = {procedure.name: procedure for procedure in debug.procedures}
        self.entries: dict[str, int] = {}
        self.calls = {call.position: call for call in debug.calls}
        self.variables = tuple(each for each in debug.variables if each.procedure != AT_TRAP)
        self.is_optimised = any(each.place is None for each in debug.variables)
        self._outside = START_UP if self.compiled else TOP_LEVEL
        self._owners: dict[int, str] = {}
        if self.compiled:
            self._find_entries(debug.procedures)
        else:
            self._find_calls()
            self._find_owners()
        self.variables += tuple(self._input_variables())

    def line(self, position: int) -> int:
        """0 where there is none."""
        origin = self._origins.get(position)
        return origin.line if origin else 0

    def owner(self, position: int) -> str:
        """The procedure whose code this is."""
        return self._owners.get(position, self._outside)

    def author(self, position: int) -> str:
        """The procedure it was written in, which differs from the owner for inlined code."""
        if self._is_in_procedure(position):
            return self._origins[position].procedure
        return self.owner(position)

    def procedure(self, position: int) -> Procedure | None:
        return self.procedures.get(self.owner(position))

    @cached_property
    def counted_loops(self) -> CountedLoops:
        loops = CountedLoops(set(), set())
        if not self.compiled or self.is_optimised:
            return loops
        starts = {(each.start, each.name) for each in self.variables if each.place is not None}
        for end in range(len(self.listing)):
            head, line = self.target(end), self.line(end)
            if head is None or head > end or not line or end in self.calls:
                continue
            text = self.source_lines[line - 1]
            is_counted = any((head, name) in starts for name in re.findall(r"for\s+(\w+)", text))
            if is_counted and all(self.line(n) == line for n in range(head, end)):
                loops.heads.add(head)
                if re.match(r"\s*for\b", text):
                    loops.lead_ins.update(self._lead_in(head, line))
        return loops

    def _lead_in(self, head: int, line: int) -> range:
        """The line's code before a loop's head, unless that has a jump."""
        first = head
        while self.line(first - 1) == line:
            first -= 1
        is_straight = all(self.target(n) is None for n in range(first, head))
        return range(first, head) if is_straight else range(0)

    def runnable(self) -> dict[int, Instruction]:
        """The instructions at which a run goes on, by position."""
        code = enumerate(self.program.code)
        return {position: each for position, each in code if not status_at(self.program, position)}

    def format(self, value: Value) -> str:
        return format_element(self.ring, value)

    def target(self, position: int) -> int | None:
        """Where the instruction at this position jumps, if it does."""
        return self._targets[position]

    @cached_property
    def _targets(self) -> list[int | None]:
        code = enumerate(self.program.code)
        return [jump_target(instruction.effect_at(position)) for position, instruction in code]

    def _is_in_procedure(self, position: int) -> bool:
        return bool(self.line(position) and self._origins[position].procedure)

    def _find_entries(self, procedures: Iterable[Procedure]) -> None:
        for procedure in procedures:
            # Start-up code stands before main's first line, or in a procedure of its own.
            own_code = filter(self._is_in_procedure, range(procedure.start, procedure.end))
            entry = next(own_code, None)
            if entry is not None:
                self.entries[procedure.name] = entry
                self._owners.update(dict.fromkeys(range(entry, procedure.end), procedure.name))

    def _find_calls(self) -> None:
        code = self.program.code
        labels = first_labels(self.program.labels)
        for position in range(1, len(code)):
            if (code[position - 1].operation, code[position].operation) == (scmpds.SAVE, scmpds.GO):
                entry = scmpds.jump(position, code[position].operands[0])
                if entry < len(code) and not status_at(self.program, position):
                    name = labels.get(entry, f"proc@{entry}")
                    self.entries[name] = entry
                    self.calls[position] = CallSite(position, name, position + 1)

    def _find_owners(self) -> None:
        self._owners.update({entry: name for name, entry in self.entries.items()})
        self._owners.setdefault(0, TOP_LEVEL)
        for entry in sorted(self._owners):
            pending = [entry]
            while pending:
                for position in self._successors(pending.pop()):
                    if position not in self._owners:
                        self._owners[position] = self._owners[entry]
                        pending.append(position)

    def _successors(self, position: int) -> Iterator[int]:
        """Within one procedure: a call goes on where it resumes."""
        if status_at(self.program, position):
            return
        effect = self.program.code[position].effect_at(position)
        target = jump_target(effect)
        if position in self.calls or not isinstance(effect, Jump | Return):
            yield position + 1
        if target is not None and position not in self.calls:
            yield target

    def _input_variables(self) -> Iterator[Variable]:
        """`.input` names cells: for good in hand-written code, else until main takes over."""
        scope = START_UP if self.compiled else ""
        for name, cell, length_cell in self.program.inputs:
            length = None if length_cell is None else Place(length_cell)
            yield Variable(name, scope, 0, len(self.program.code), Place(cell), length)
