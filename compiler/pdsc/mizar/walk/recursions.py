"""A recursion's lemma: from any time at a procedure's entry, it returns, and keeps its contract."""

from __future__ import annotations

from collections.abc import Callable, Container

from pdsc.lowering import marks
from pdsc.mizar.prover import formulas as f
from pdsc.mizar.prover.induction import Induction
from pdsc.mizar.prover.notation import text
from pdsc.mizar.prover.scope import Scope
from pdsc.mizar.walk.assertions import Assertion, Binding, Goal, goal_of
from pdsc.mizar.walk.facts import CellFact, Unchanged
from pdsc.mizar.walk.frames import FrameContract
from pdsc.mizar.walk.marked import Mark, Marked
from pdsc.mizar.walk.states import MachineState
from pdsc.mizar.walk.summaries import KEPT, VARIES, key_of
from pdsc.mizar.walk.walks import Walk
from scmvm.machines.scmpds import SBP


class Recursion:
    """The procedures of one cycle, as first called. The fixed cells that they keep are listed."""

    def __init__(self, walk: Walk, first: MachineState, name: str) -> None:
        self.walk, self.first = walk, first
        walk.seen.life_span = None
        entries = _entries(walk.marked, walk.marked.effects.calls.component_of[name])
        kept = self._kept_cells()
        self.members = {
            member: FrameContract(walk, first, kept, position, mark)
            for member, (position, mark) in entries.items()
        }
        count = max(len(each.measure) for each in self.members.values())
        self.induction = Induction(first.scope, count, self.members[name].mark.at)
        for member in self.members.values():
            for equation in self.induction.equations(member.measure):
                member.before.claim(equation, "the measure")
            member.before.prepare_as_premise(first.scope)

    def _kept_cells(self) -> list[CellFact]:
        supposed, kept = self.walk.supposed, []
        for address in list(self.first.cells):
            is_fixed = address.op == "number" and address.data < self.walk.marked.first_array
            if not is_fixed or address.data == SBP:
                continue
            key = key_of(self.first.position.data, address)
            is_wanted = supposed.stride(key) == KEPT and supposed.is_listed(key)
            if is_wanted and (found := self.first.recall(address)):
                kept.append(CellFact(address, found[0], key=key))
        return kept

    def prove(self, follow: Callable[[MachineState, Goal, Mark], None]) -> None:
        """`follow` writes the proof from any time at one procedure's entry."""

        def show(scope: Scope, index: int) -> None:
            name, member = list(self.members.items())[index]
            machine = member.before.assumed(self.first, scope)
            machine.entries = {name: member.arguments}
            goal, stack = goal_of(scope, member.after), member.after.cell_facts[-1]
            machine.learn(stack, scope.state(text(stack.at(machine.time))))
            follow(machine, goal, member.mark)

        claims = [
            f"{each.before.quantified('for')} holds {each.after.quantified('ex')}"
            for each in self.members.values()
        ]
        self.induction.prove(claims, show)

    def call(self, machine: MachineState, name: str, is_own: bool) -> None:
        """The state becomes that of the return. A call is its own if made inside the proof."""
        member, scope, induction = self.members[name], machine.scope, self.induction
        values = member.before.match(machine, {})
        sizes = induction.padded([f.replaced(each, values) for each in member.measure])
        values.update(zip(induction.sizes, sizes, strict=True))
        there = member.before.given(values)
        cell_labels = _show_cell_facts(self.walk, machine, there, is_own)
        reasons = []
        if not self.walk.is_dry_run:
            lemma = induction.smaller(scope, sizes) if is_own else induction.always(scope, sizes)
            reasons = [lemma, *there.show(machine, cell_labels, "at a call")]

        new = [member.after.time, *member.after.variables]
        fresh: Binding = {each: scope.names.fresh(each.data, each.sort) for each in new}
        after = member.after.given(values | fresh)
        returns = scope.state(after.quantified("ex"), *reasons)
        labels = scope.consider_all(list(fresh.values()), after.conjuncts(), returns)
        # What it says of the stack carries the caller's facts across, as a step's conclusion does.
        stack_label = labels.pop(len(after.cell_facts))
        stack = after.cell_facts.pop()
        machine.history.append(Unchanged(after.time, stack.guard, stack_label))
        after.enter(machine, labels)


def leave(walk: Walk, machine: MachineState, goal: Goal) -> None:
    """A path of the lemma's proof has returned."""
    values = goal.assertion.match(machine, {})
    there = goal.assertion.given(values)
    cell_labels = _show_cell_facts(walk, machine, there, is_own=True)
    if not walk.is_dry_run:
        goal.reach(machine, values, there.show(machine, cell_labels, "at a return"))


def _entries(marked: Marked, cycle: Container[str]) -> dict[str, tuple[int, Mark]]:
    """The position and the mark at which each is entered. A copy that was inlined is no entry."""
    entries = {}
    for position, here in marked.marks.items():
        for mark in here:
            if mark.kind == marks.ENTRY:
                name = marked.procedures[mark.at].name
                if name in cycle and position in marked.frames.get(name, ()):
                    entries[name] = position, mark
    return entries


def _show_cell_facts(
    walk: Walk, machine: MachineState, assertion: Assertion, is_own: bool
) -> list[str]:
    labels = assertion.show_cell_facts(machine, is_own)
    for fact, label in zip(assertion.cell_facts, labels, strict=True):
        if fact.key and not label:
            walk.revise(fact.key, VARIES)
    return labels
