"""Carries the facts along every path, and into each call afresh, until they change no more."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import NamedTuple

from scmvm.checking.facts import FRAME, Facts, Value, number, shifted
from scmvm.machines import scmpds
from scmvm.machines.model import Instruction
from scmvm.numerals import abbreviate_integer
from scmvm.program import Program
from scmvm.state import status_at

_MOST_STEPS = 300_000
_OVERWRITE = ("Mov", "Set", "Put", "Save")  # these do not read their first operand
_NOT_POINTERS = (None, scmpds.GBP, scmpds.SBP)
_FIRST_ARRAY = 100  # from here on, a write at an unknown address may have set any cell


class Problem(NamedTuple):
    position: int
    message: str
    is_certain: bool  # on every path that comes here through some chain of calls


class Report(NamedTuple):
    problems: list[Problem]
    is_complete: bool  # it could follow every path


@dataclass(eq=False)
class _Call:
    """One chain of calls. A recursion joins the call of the same procedure that it is inside."""

    entry: int
    caller: _Call | None
    base: int | None = None  # the cell that points at its frame, if it has one
    resume: int = -1  # on SCM
    extent: range = range(0)
    states: dict[int, Facts] = field(default_factory=dict)
    inner: dict[int, _Call] = field(default_factory=dict)
    waiting: dict[tuple[_Call, int], tuple[Facts, Value | None]] = field(default_factory=dict)
    ending: Facts | None = None

    def __post_init__(self) -> None:
        self.depth: int = self.caller.depth + 1 if self.caller else 0


def check_code(program: Program) -> Report:
    return _Checker(program).report()


class _Checker:
    def __init__(self, program: Program) -> None:
        self.program, self.is_indirect = program, program.machine == scmpds.SCMPDS
        debug = program.debug
        self.extents = {p.name: range(p.start, p.end) for p in debug.procedures} if debug else {}
        self.sites = {c.position: c for c in debug.calls} if debug and not self.is_indirect else {}
        pairs = [pair for each in program.code for pair in self._operands(each)]
        self.bases = {number(base) for base, _ in pairs if base is not None}
        framing = {each.operands[0] for each in program.code if each.operation == scmpds.RET}
        framing.add(scmpds.SBP)  # a recursion that never ends has no return
        self.anchors = {number(base) for base in (scmpds.GBP, *framing)}
        self.reach = max((abs(offset) for base, offset in pairs if base in framing), default=0)
        self.joins = {self._target(position) for position in range(len(program.code))} | {0}
        # An element may then be named on a path that no run takes.
        self.has_arrays = any(trap.kind == "bounds" for trap in program.traps.values()) or any(
            base not in (None, scmpds.GBP, *framing) for base, _ in pairs
        )
        self.pending: dict[tuple[_Call, int], None] = {}
        self.found: dict[tuple[_Call, int], list[tuple[Problem, Value | None]]] = {}
        self.written: set[Value] = set()
        self.steps_left, self.is_complete = _MOST_STEPS, True

    def report(self) -> Report:
        program, facts = self.program, Facts()
        for cell, value in program.data.items():
            is_plain = type(value) is int and (self.is_indirect or value in (0, 1))
            facts.write(number(cell), number(value) if is_plain else None)
        cells = [cell for slot in program.inputs for cell in (slot.cell, slot.length_cell)]
        for given in [*cells, program.heap and program.heap.end_cell]:
            if given is not None:
                facts.write(number(given), None)
        self.call, self.position = _Call(0, None), 0
        self._arrive(self.call, 0, facts)
        while self.pending:
            self.call, self.position = key = min(self.pending, key=lambda x: (-x[0].depth, x[1]))
            del self.pending[key]
            self._follow(self.call.states[self.position].copy())
            if self.steps_left < 0:  # facts that are not final would mislead
                return Report([], False)
        found = (each for problems in self.found.values() for each in problems)
        kept = {problem for problem, cell in found if cell is None or cell in self.written}
        doubtful = {each._replace(is_certain=False) for each in kept if each.is_certain}
        return Report(sorted(kept - doubtful), self.is_complete)

    def _operands(self, instruction: Instruction) -> list[tuple[int | None, int]]:
        """The cells that it names, each as a base cell, if it has one, and an offset."""
        name, operands = instruction.operation.name, instruction.operands
        count = 2 if name in ("Mov", "Add", "Sub", "Mul", "Div") else name not in ("Go", "Halt")
        if name == "Ret":
            return [(operands[0], scmpds.RET_SP), (operands[0], scmpds.RET_IC)]
        if self.is_indirect and name != "Set":
            return [(operands[2 * n], operands[2 * n + 1]) for n in range(count)]
        return [(None, cell) for cell in operands[:count]]

    def _target(self, position: int) -> int | None:
        operation, operands = self.program.code[position]
        if operation.name[0] != "J" and operation.name != "Go":
            return None
        return scmpds.jump(position, operands[-1]) if self.is_indirect else int(operands[-1])

    def _warn(self, message: str, is_certain: bool = True, if_written: Value | None = None) -> None:
        problem = Problem(self.position, message, is_certain)
        self.found.setdefault((self.call, self.position), []).append((problem, if_written))

    def _arrive(self, call: _Call, position: int, facts: Facts) -> None:
        if position >= len(self.program.code):
            self._warn("control leaves the code after this; end it with a halt")
        elif call.resume >= 0 and position not in call.extent:
            if position == call.resume:
                self._end(call, facts)
            else:
                self._warn(f"this returns to position {position}, and not to {call.resume}", False)
        else:
            old = call.states.get(position)
            # With one way in, the latest facts are right, and may have new names for old values.
            is_join = position in self.joins
            call.states[position] = new = old.joined(facts) if old and is_join else facts.copy()
            if new != old:
                self.pending[call, position] = None

    def _follow(self, facts: Facts) -> None:
        while True:
            self.steps_left -= 1
            self.found.pop((self.call, self.position), None)
            if not self._step(facts, self.program.code[self.position]):
                return
            onward = self.position + 1
            if onward in self.joins or onward >= len(self.program.code):
                self._arrive(self.call, onward, facts)
                return
            self.position = onward

    def _read(
        self, facts: Facts, cell: Value, base: int | None = None, verb: str = "reads"
    ) -> None:
        name, offset = cell
        heap = self.program.heap
        if cell in facts.surely_set:
            return
        is_input = bool(heap and offset >= heap.start)
        is_pointed_at = base not in _NOT_POINTERS
        has_arrays = facts.has_strayed or self.has_arrays
        may_be_element = is_input or is_pointed_at or (has_arrays and offset >= _FIRST_ARRAY)
        is_certain = cell not in facts.maybe_set
        if name == FRAME and base == self.call.base:
            what = f"slot {offset} of the frame"
            self._warn(f"this {verb} {what} before it is set", is_certain and not facts.has_strayed)
        elif name is None and not may_be_element:
            message = f"this {verb} dl.{abbreviate_integer(offset)} before it is set"
            self._warn(message, is_certain, cell if facts.has_strayed else None)
        facts.surely_set.add(cell)  # once is enough

    def _locate(self, facts: Facts, base: int | None, offset: int, index: int) -> Value:
        if base is None:
            return number(offset)
        self._read(facts, number(base))
        cell = shifted(facts.named(number(base), f"{self.position} {index}"), offset)
        return number(abs(cell[1])) if cell[0] is None else cell

    def _step(self, facts: Facts, instruction: Instruction) -> bool:
        """Whether control may go on to the next position."""
        name, position = instruction.operation.name, self.position
        if status := status_at(self.program, position):
            for output in self.program.outputs if status == "ok" else ():
                self._read(facts, number(output), verb="halts with the result")
            return False
        operands = self._operands(instruction)
        cells = [self._locate(facts, *each, index) for index, each in enumerate(operands)]
        for cell, (base, _) in list(zip(cells, operands, strict=True))[name in _OVERWRITE :]:
            self._read(facts, cell, None if name == "Ret" and cell[0] is None else base)
        if (target := self._target(position)) is not None:
            return self._jump(facts, name, target, facts.values.get(cells[0]) if cells else None)
        if name == "Ret":
            self._return(facts, instruction.operands[0], *cells)
            return False
        if name != "Save" and self._misses_its_array(facts, cells[0], operands[0][0]):
            self.is_complete = False
            return False
        value = self._value(facts, instruction, cells)
        for cell in cells if name == "Div" else cells[:1]:
            facts.write(cell, value)
            self.written.add(cell)
        return not (name == "Save" and self._call_by_protocol(facts, cells[0], *operands[0]))

    def _misses_its_array(self, facts: Facts, cell: Value, base: int | None) -> bool:
        """Whether a store that may be an element's lands on a cell that calls depend on.

        Only the numbers can tell whether a run gets there: a test may have ruled the index out.
        """
        if cell[0] == FRAME:
            return self.has_arrays and cell[1] in (scmpds.RET_SP, scmpds.RET_IC)
        holds_return = isinstance(facts.values.get(cell, cell)[0], _Call)
        return base not in _NOT_POINTERS and (holds_return or cell in self.anchors)

    def _value(self, facts: Facts, instruction: Instruction, cells: list[Value]) -> Value | None:
        name, last = instruction.operation.name, instruction.operands[-1]
        if name == "Mov" and cells[0] in self.bases:
            return facts.named(cells[1], f"{self.position} copy")
        if name == "Mov":
            return facts.values.get(cells[1])
        if name in ("Set", "Put") and type(last) is int and (self.is_indirect or last in (0, 1)):
            return number(last)
        old = facts.values.get(cells[0])
        return shifted(old, last) if old and name == "Inc" else None

    def _jump(self, facts: Facts, name: str, target: int, tested: Value | None) -> bool:
        if site := self.sites.get(self.position):
            callee = self._callee(target, None)
            callee.resume, callee.extent = site.resume, self.extents.get(site.callee, range(0))
            self._enter(callee, facts, site.resume, None)
            return False
        is_taken = True if name == "Go" else None
        if tested and tested[0] is None and not self.is_indirect:  # a digit of a return number
            is_taken = (tested[1] == 0) == (name == "Jeq")
        if is_taken is not False:
            self._arrive(self.call, target, facts)
        if is_taken is not True:
            self._arrive(self.call, self.position + 1, facts)
        return False

    def _callee(self, entry: int, base: int | None) -> _Call:
        outer: _Call | None = self.call
        while outer and not (outer.caller and outer.entry == entry):
            outer = outer.caller
        return outer or self.call.inner.setdefault(self.position, _Call(entry, self.call, base))

    def _call_by_protocol(self, facts: Facts, saved: Value, base: int | None, offset: int) -> bool:
        onward = self.position + 1
        is_goto = onward < len(self.program.code) and self.program.code[onward][0] == scmpds.GO
        if (
            not is_goto
            or (entry := self._target(onward)) is None
            or entry >= len(self.program.code)
        ):
            self.is_complete = False
            return False
        has_frame = base != scmpds.GBP and offset == scmpds.RET_IC
        callee = self._callee(entry, base if has_frame else None)
        self._enter(callee, facts, onward + 1, saved)
        return True

    def _enter(self, callee: _Call, facts: Facts, resume: int, saved: Value | None) -> None:
        frame, inside = None, facts.copy()
        if saved and callee.base is not None:
            frame = shifted(saved, -scmpds.RET_IC)
            inside, saved = facts.inside(callee.base, frame, self.reach), (FRAME, scmpds.RET_IC)
        if saved:
            inside.values[saved] = callee, 0
        callee.waiting[self.call, resume] = facts.copy(), frame
        self._arrive(callee, callee.entry, inside)
        self._resume(callee, self.call, resume)

    def _return(self, facts: Facts, base: int, link: Value, saved: Value) -> None:
        if facts.values.get(saved) == (self.call, 0):
            facts.write(number(base), facts.values.get(link))
            self._end(self.call, facts)
            return
        self.is_complete = False
        if self.call.base == base and link != (FRAME, 0):
            message = "the base cell of this return no longer points at the procedure's frame"
            self._warn(message, link[0] in (None, FRAME))
        elif self.call.caller:
            self._warn("this returns through a cell that does not hold what saveIC saved", False)

    def _end(self, call: _Call, facts: Facts) -> None:
        old = call.ending
        call.ending = old.joined(facts) if old else facts.copy()
        for caller, resume in list(call.waiting) if call.ending != old else ():
            self._resume(call, caller, resume)

    def _resume(self, callee: _Call, caller: _Call, resume: int) -> None:
        before, frame = callee.waiting[caller, resume]
        if ending := callee.ending:
            self._arrive(
                caller, resume, before.after(ending, frame, self.reach) if frame else ending
            )
