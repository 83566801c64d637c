"""Carries the facts along every path, and into each call afresh, until they change no more."""

from scmvm.checking.calls import Call, Waiting, facts_after, facts_inside
from scmvm.checking.facts import HEAP_END, Facts, Value, number, slot
from scmvm.checking.outline import Outline, is_in_frame
from scmvm.checking.paths import AllPaths
from scmvm.checking.reports import Problem, Report
from scmvm.checking.rules import problems_in
from scmvm.checking.stack import Stack
from scmvm.machines.effects import (
    Assign,
    Cell,
    Constant,
    Jump,
    Return,
    SaveIC,
    Update,
    writes,
)
from scmvm.machines.scmpds import RET_IC
from scmvm.program import Program

_MOST_STEPS = 300_000


def check_code(program: Program, first_array: int | None = None) -> Report:
    """The problems on all paths, even those that no input takes.

    With `first_array`, the code's author promises that pointers stay at that cell or above.
    """
    if not program.code:
        return Report([Problem(0, "leaves-code", "there is no instruction, not even a halt")], [])
    return _Walk(program, first_array).report()


class _Walk:
    def __init__(self, program: Program, first_array: int | None) -> None:
        self.program = program
        self.first_array = first_array
        self.outline = Outline(program)
        self.stack = Stack()
        self.pending: dict[tuple[Call, int], None] = {}  # a set that keeps its order
        self.problems: dict[tuple[Call, int], list[Problem]] = {}  # by the latest facts there
        self.doubts: set[int] = set()
        self.steps = 0

    def report(self) -> Report:
        self._arrive(Call(entry=0), 0, self._first_facts())
        while self.pending:
            # Callees first, and in the order of the code, which takes the fewest rounds.
            call, position = min(self.pending, key=lambda each: (-each[0].depth, each[1]))
            del self.pending[call, position]
            self._follow(call, position)
            if self.steps > _MOST_STEPS:  # facts that are not final would mislead
                return Report([], [position])
        problems = {each for found in self.problems.values() for each in found}
        return Report(sorted(problems), sorted(self.doubts | self.stack.doubts()))

    def _first_facts(self) -> Facts:
        program, facts = self.program, Facts()
        for cell, value in program.data.items():
            is_under_arguments = program.heap is not None and cell >= program.heap.start
            facts.write(number(cell), None if is_under_arguments else self._constant(value))
        for given in program.inputs:
            facts.write(number(given.cell), None)
            if given.length_cell is not None:
                facts.write(number(given.length_cell), None)
        if program.heap and program.heap.end_cell is not None:
            facts.write(number(program.heap.end_cell), Value(HEAP_END, 0))
        return facts

    def _constant(self, value: object) -> Value | None:
        """In a ring, only 0 and 1 are sure to differ."""
        if type(value) is int and (self.outline.holds_integers or value in (0, 1)):
            return number(value)
        return None

    def _arrive(self, call: Call, position: int, facts: Facts) -> None:
        if position >= len(self.program.code):
            return
        if call.declared and position not in call.declared.extent:
            if position == call.declared.resume:
                self._end(call, facts)
            return
        old = call.states.get(position)
        # With one way in, the latest facts are right, and may have new names for old values.
        new = old.joined(facts) if old and position in self.outline.joins else facts.copy()
        if new != old:
            call.states[position] = new
            self.pending[call, position] = None

    def _follow(self, call: Call, position: int) -> None:
        """Goes on while there is one way out of an instruction, and one way into the next."""
        facts = call.states[position].copy()
        while True:
            onward = self._step(call, position, facts)
            position += 1
            if onward != [position] or not self.outline.only_follows(position):
                break
        for successor in onward:
            self._arrive(call, successor, facts)

    def _step(self, call: Call, position: int, facts: Facts) -> list[int]:
        """Judges one instruction, and applies it. Gives the next positions in the same call."""
        self.steps += 1
        effect, call_sites = self.outline.effects[position], self.outline.declared_calls
        here = AllPaths(self.program, position, effect, call, facts, self.first_array, call_sites)
        problems = problems_in(here)
        if problems and facts.has_strayed:
            here.is_in_doubt = True
            problems = []
        self.problems[call, position] = problems
        if call.caller is not None:
            self.stack.note_uses(position, call, here.addresses)
        onward = self._apply(here)
        if here.is_in_doubt:
            self.doubts.add(position)
        return onward

    def _apply(self, here: AllPaths) -> list[int]:
        match here.effect:
            case Return() as effect:
                self._return(here, effect)
                return []
            case SaveIC(cell) if here.position in self.outline.entries:
                self._call_by_protocol(here, cell)
                return []
            case Jump(entry) if here.position in self.outline.declared_calls:
                self._call_as_declared(here, entry)
                return []
        value = self._result(here)
        for cell in writes(here.effect):
            here.write(cell, value)
        return here.next_positions()

    def _result(self, here: AllPaths) -> Value | None:
        """What the instruction stores. Only copies and constant steps are followed."""
        match here.effect:
            case Assign(_, Constant(value)):
                return self._constant(value)
            case Assign(cell, Cell() as source):
                if here.address_of(cell) in self.outline.bases:
                    # A frame is filled through one pointer, which is then copied to SBP.
                    here.name_value(source)
                return here.value_of(source)
            case Update(cell, "+", Constant(amount)):
                old = here.value_of(cell)
                return old.plus(amount) if old else None
        return None

    def _call_by_protocol(self, here: AllPaths, saved: Cell) -> None:
        """`saveIC`, and then `goto`."""
        here.write(saved, None)
        callee = self._callee(here, self.outline.entries[here.position])
        if not callee.waiting and is_in_frame(saved):
            callee.base = saved.base
        frame = None
        if callee.base is None:
            inside = here.facts.copy()
            inside.values[here.address_of(saved)] = callee.return_address
        else:
            if saved != Cell(callee.base, RET_IC):  # a recursion that changes its protocol
                here.is_in_doubt = True
                return
            frame = here.facts.values.get(number(callee.base))
            if frame is None:  # the saveIC has overwritten its own base
                here.is_in_doubt = True
                return
            self.stack.note_call(here.position, here.call, callee, frame)
            inside = facts_inside(here.facts, callee.base, frame, self.outline.reach)
            inside.values[slot(RET_IC)] = callee.return_address
        self._enter(callee, inside, here, here.position + 2, frame)

    def _call_as_declared(self, here: AllPaths, entry: int) -> None:
        callee = self._callee(here, entry)
        callee.declared = self.outline.declared_calls[here.position]
        self._enter(callee, here.facts, here, callee.declared.resume, None)

    def _callee(self, here: AllPaths, entry: int) -> Call:
        caller = here.call
        if recursion := caller.enclosing(entry):
            return recursion
        return caller.callees.setdefault(here.position, Call(entry, caller, caller.depth + 1))

    def _enter(
        self, callee: Call, inside: Facts, here: AllPaths, resume: int, frame: Value | None
    ) -> None:
        if resume >= len(self.program.code) and callee.ending:
            here.is_in_doubt = True  # its return was judged before this caller was known
        callee.waiting[here.call, resume] = Waiting(here.facts.copy(), frame)
        self._arrive(callee, callee.entry, inside)
        self._resume(callee, here.call, resume)

    def _return(self, here: AllPaths, effect: Return) -> None:
        if not here.holds_return_address():
            here.is_in_doubt = True  # it could go anywhere
            return
        facts = here.facts
        facts.write(number(effect.base), facts.values.get(here.address_of(effect.link)))
        # In a recursion, the outer call must not pass the inner one's address off as its own.
        facts.forget(here.call)
        self._end(here.call, facts)

    def _end(self, call: Call, facts: Facts) -> None:
        ending = call.ending.joined(facts) if call.ending else facts.copy()
        if ending != call.ending:
            call.ending = ending
            for caller, resume in list(call.waiting):
                self._resume(call, caller, resume)

    def _resume(self, callee: Call, caller: Call, resume: int) -> None:
        if callee.ending is None:
            return
        before, frame = callee.waiting[caller, resume]
        if frame is None:
            after = callee.ending
        else:
            after = facts_after(before, callee.ending, frame, self.outline.reach)
        self._arrive(caller, resume, after)
