"""A recursion's lemma: from any time at a procedure's entry, it returns, and keeps its contract."""

from __future__ import annotations

from collections.abc import Callable
from itertools import combinations
from typing import NamedTuple

from pdsc.frontend import tree
from pdsc.lowering import marks
from pdsc.mizar.prover import formulas as f
from pdsc.mizar.prover.induction import Induction
from pdsc.mizar.prover.notation import text, typed
from pdsc.mizar.prover.polynomials import tidy
from pdsc.mizar.prover.scope import Scope
from pdsc.mizar.walk.assertions import Assertion, Binding, Goal, goal_of
from pdsc.mizar.walk.marked import Mark
from pdsc.mizar.walk.states import EACH, CellFact, MachineState, Unchanged, array_fact, cell
from pdsc.mizar.walk.summaries import key_of
from pdsc.mizar.walk.walks import Walk
from pdsc.symbolic.expressions import Array
from pdsc.symbolic.terms import ARRAY, ZERO, Term, number, verbatim
from scmvm import contents as probes
from scmvm.machines.scmpds import SBP

_LAYOUT = "the places of the arrays and the stack"


class _Member(NamedTuple):
    mark: Mark
    before: Assertion
    after: Assertion
    measure: list[Term]
    arguments: dict[tree.Symbol, Term | Array]


class Recursion:
    """The procedures of one cycle, as first called. The fixed cells that they keep are listed."""

    def __init__(self, walk: Walk, first: MachineState, name: str) -> None:
        self.walk, self.first, marked = walk, first, walk.marked
        self.cut = first.position.data
        walk.seen.life_span = None
        cycle = marked.effects.calls.component_of[name]
        entries = {
            procedure.name: (position, mark)
            for position, here in marked.marks.items()
            for mark in here
            if mark.kind == marks.ENTRY and (procedure := marked.procedures[mark.at]).name in cycle
            if position in marked.frames.get(procedure.name, ())
        }
        used = marked.effects.globals_used[name]
        self.globals = [
            each for each in marked.wanted.changing_globals(used) if each.kind == "scalar"
        ]
        self.global_arrays = [
            s for s in used if s.kind == "array" and s.name in marked.global_arrays
        ]
        self.kept = self._kept_cells()
        self.members = {each: _Builder(self, *entry).member() for each, entry in entries.items()}
        count = max(len(each.measure) for each in self.members.values())
        self.induction = Induction(first.scope, count, entries[name][1].at)
        for member in self.members.values():
            padded = self.induction.padded(member.measure)
            for size, value in zip(self.induction.sizes, padded, strict=True):
                member.before.claim(f.equal(size, value), "the measure")

    def _kept_cells(self) -> list[CellFact]:
        marked, supposed, kept = self.walk.marked, self.walk.supposed, []
        for address in list(self.first.cells):
            key = key_of(self.cut, address)
            is_fixed = address.op == "number" and SBP != address.data < marked.first_array
            is_wanted = is_fixed and supposed.stride(key) == 0 and supposed.is_listed(key)
            if is_wanted and (found := self.first.recall(address)):
                kept.append(CellFact(address, found[0], key=key))
        return kept

    def prove(self, follow: Callable[[MachineState, Goal, Mark], None]) -> None:
        """`follow` writes the proof from any time at one procedure's entry."""

        def show(scope: Scope, index: int) -> None:
            name, member = list(self.members.items())[index]
            machine = member.before.assumed(self.first, scope)
            machine.entries = {name: member.arguments}
            goal, below = goal_of(scope, member.after), member.after.cell_facts[-1]
            machine.learn(below, scope.state(text(below.at(machine.time))))
            follow(machine, goal, member.mark)

        claims = [
            f"{each.before.quantified('for')} holds {each.after.quantified('ex')}"
            for each in self.members.values()
        ]
        self.induction.prove(claims, show)

    def call(self, machine: MachineState, name: str, is_own: bool) -> None:
        """The machine becomes that of the return. A call is its own if made inside the proof."""
        member, scope, induction = self.members[name], machine.scope, self.induction
        values = member.before.match(machine, {})
        sizes = induction.padded([f.replaced(each, values) for each in member.measure])
        values.update(zip(induction.sizes, sizes, strict=True))
        there = member.before.given(values)
        cell_facts, reasons = _shown(self.walk, machine, there, is_own), ["dry run"]
        if not self.walk.is_dry_run:
            reasons = [(induction.smaller if is_own else induction.always)(scope, sizes)]
            reasons += there.show(machine, cell_facts, "at a call")
        new = [member.after.time, *member.after.variables]
        fresh: Binding = {each: scope.names.fresh(each.data, each.sort) for each in new}
        after = member.after.given(values | fresh)
        returns = scope.state(after.quantified("ex"), *reasons)
        opening = f"consider {typed(fresh.values())} such that"
        labels = scope.labelled(opening, after.conjuncts(), returns)
        below = after.cell_facts.pop()
        machine.unchanged.append(
            Unchanged(after.time, below.guard, labels.pop(1 + len(after.cell_facts)))
        )
        after.enter(machine, labels)


def leave(walk: Walk, machine: MachineState, goal: Goal) -> None:
    values = goal.assertion.match(machine, {})
    there = goal.assertion.given(values)
    cell_facts = _shown(walk, machine, there, is_own=True)
    if not walk.is_dry_run:
        goal.reach(machine, values, there.show(machine, cell_facts, "at a return"))


def _shown(walk: Walk, machine: MachineState, assertion: Assertion, is_own: bool) -> list[str]:
    labels = assertion.show_cell_facts(machine, is_own)
    for fact, label in zip(assertion.cell_facts, labels, strict=True):
        if fact.key and not label:
            walk.revise(fact.key, None)
    return labels


class _Builder:
    """Of the two assertions for one procedure."""

    def __init__(self, recursion: Recursion, position: int, mark: Mark) -> None:
        self.recursion, self.mark, self.marked = recursion, mark, recursion.walk.marked
        self.scope, self.procedure = recursion.first.scope, self.marked.procedures[mark.at]
        time, later = (self.scope.names.fresh(each, f.NATURAL) for each in "kj")
        self.before = before = Assertion(time, number(position), mark.at, recursion.cut)
        before.cell_facts += recursion.kept
        self.cells = {each.address: each.value for each in recursion.kept}
        self.frame = self._cell(number(SBP), "frame")
        link, back = self._cell(self.frame, "link"), self._cell(tidy("+", self.frame, 1), "back")
        self.after = Assertion(later, tidy("+", back, 2), mark.at, recursion.cut)
        self.after.cell_facts += [*recursion.kept, CellFact(number(SBP), link)]
        self.low = number(self.marked.first_array)
        before.claim(f.both(f.at_most(self.low, self.frame), f.at_most(ZERO, back)), _LAYOUT)
        self.arrays: dict[Term, Array] = {}
        self.written: dict[Term, Array] = {}  # as they are at the return

    def _cell(self, address: Term, wish: str) -> Term:
        if address not in self.cells:
            self.cells[address] = self.before.variable(self.scope, wish)
            self.before.cell_facts.append(CellFact(address, self.cells[address]))
        else:
            self.recursion.walk.used.add(key_of(self.recursion.cut, address))
        return self.cells[address]

    def _number(self, item: probes.Item, wish: str) -> Term:
        if not isinstance(item, probes.Cell):
            return self.recursion.walk.value(self.recursion.first, item)
        return self._cell(tidy("+", ZERO if item.base is None else self.frame, item.offset), wish)

    def _final(self, address: Term, wish: str) -> Term:
        self.after.cell_facts.append(CellFact(address, self.after.variable(self.scope, wish)))
        return self.after.variables[-1]

    def _array(self, symbol: tree.Symbol, base: Term, length: Term) -> Term:
        if base not in self.arrays:
            self.arrays[base] = Array(self.before.variable(self.scope, symbol.name, ARRAY), length)
            self.before.cell_facts.append(array_fact(base, length, self.arrays[base].contents))
            end = f.at_most(tidy("+", base, length), self.frame)
            self.before.claim(
                f.both(f.at_most(self.low, base), f.at_most(ZERO, length), end), _LAYOUT
            )
            first = self.recursion.first.arrays.get(base)
            if first and symbol.is_global and symbol not in self.marked.effects.ever_changed:
                self.before.variables.pop()
                self.arrays[base] = Array(first.contents, length)
                self.before.cell_facts[-1] = array_fact(base, length, first.contents)
        is_changed = symbol in self.marked.effects.changes[self.procedure.name]
        if is_changed and base not in self.written:
            self.written[base] = Array(self.after.variable(self.scope, symbol.name, ARRAY), length)
            self.after.cell_facts.append(array_fact(base, length, self.written[base].contents))
        return base

    def member(self) -> _Member:
        procedure, marked, translator = self.procedure, self.marked, self.recursion.walk.translator
        old: dict[tree.Symbol, Term | Array] = {}
        bases = {
            each: self._array(each, *map(number, marked.global_arrays[each.name]))
            for each in self.recursion.global_arrays
        }
        for symbol, item in self.mark.variables.items():
            if isinstance(item, probes.Array) and not symbol.is_global:
                base, length = self._number(item[0], "first"), self._number(item[1], "length")
                bases[symbol] = self._array(symbol, base, length)
            elif not symbol.is_global:
                old[symbol] = self._number(item, symbol.name)
        old.update((symbol, self.arrays[base]) for symbol, base in bases.items())
        now = old | {s: self.written[base] for s, base in bases.items() if base in self.written}
        for symbol in self.recursion.globals:
            address = number(marked.cells[symbol.name])
            old[symbol] = now[symbol] = self._cell(address, symbol.name)
            if symbol in marked.effects.changes[procedure.name]:
                now[symbol] = self._final(address, symbol.name)
        cells = (marked.cells[marks.result_name(n)] for n in range(procedure.result_count))
        results = [self._final(number(each), "result") for each in cells]
        now.update((symbol, results[n]) for symbol, n in procedure.result_symbols.items())
        self._keep_apart()
        self.before.claims += translator.claims(procedure.clauses, "requires", old, old)
        self.after.claims += translator.claims(procedure.clauses, "ensures", now, old)
        if function := translator.defined.get(procedure.name):
            values = (old[each.name.symbol] for each in procedure.parameters)
            args = [x for each in values for x in (each if isinstance(each, Array) else (each,))]
            call = verbatim("apply", function, *(args or [ZERO]))
            self.after.claim(f.equal(results[0], call), "the claim that this computes its function")
        measure = translator.measure(marked.measures.get(procedure.at, ()), old, old)
        return _Member(self.mark, self.before, self.after, measure, old)

    def _keep_apart(self) -> None:
        ends = {base: tidy("+", base, array.length) for base, array in self.arrays.items()}
        for one, other in combinations(ends, 2):
            if one in self.written or other in self.written:
                apart = f.either(f.at_most(ends[one], other), f.at_most(ends[other], one))
                self.before.claim(apart, "the claim that the arrays of this are different ones")
        outside = (
            f.either(f.less(EACH, each), f.at_most(ends[each], EACH)) for each in self.written
        )
        kept = f.both(f.at_most(self.low, EACH), f.at_most(EACH, self.frame), *outside)
        self.after.cell_facts.append(CellFact(EACH, cell(self.before.time, EACH), kept))
