"""Follows every path of the machine code, from one cut to the next, and writes its proof."""

from __future__ import annotations

from dataclasses import dataclass, field, replace

from pdsc.frontend import tree
from pdsc.lowering import marks
from pdsc.mizar.prover import formulas as f
from pdsc.mizar.prover.efforts import MODERATE, QUICK
from pdsc.mizar.prover.gaps import NoArgument
from pdsc.mizar.walk.assertions import Goal
from pdsc.mizar.walk.loops import NO_PROCEDURE, Loop
from pdsc.mizar.walk.marked import Mark
from pdsc.mizar.walk.moves import Move
from pdsc.mizar.walk.recursions import Recursion, leave
from pdsc.mizar.walk.states import MachineState
from pdsc.mizar.walk.walks import Walk
from scmvm import contents as probes
from scmvm.machines import effects

_MOST_LINES = 40_000  # the verifier takes about a minute for these


@dataclass
class Path:
    """From a machine to the goal, inside the inductions of these loops and recursions."""

    walk: Walk
    machine: MachineState
    goal: Goal
    # Branches share these, so they are replaced and never changed.
    loops: dict[tuple[int, tree.Position], Loop] = field(default_factory=dict)
    recursions: dict[str, Recursion] = field(default_factory=dict)
    passed_over: NoArgument | None = None  # the first claim on it that was not shown

    def follow(self, after: Mark | None = None) -> None:
        """To the end of the proof. The marks here up to `after` are already dealt with."""
        scope = self.machine.scope
        while True:
            start, facts = len(scope.lines), scope.facts[:]
            try:
                if not (self._pass_marks(after) and self._advance()):
                    return
            except NoArgument as gap:
                # It does not matter on a path that cannot be taken.
                del scope.lines[start:]
                scope.facts = facts
                if start > _MOST_LINES or not scope.close(MODERATE):
                    raise self.passed_over or gap from None
                return
            after = None

    def _pass_marks(self, after: Mark | None) -> bool:
        """Whether the path goes on."""
        walk, machine = self.walk, self.machine
        position = machine.position.data
        here = walk.marked.marks.get(position, [])
        if after:
            passed = next(index for index, mark in enumerate(here) if mark is after)
            here = here[passed + 1 :]
        for mark in here:
            if mark.kind in (marks.HEAD, marks.CLEAR):
                self._meet_loop(mark)
                return False
            if mark.kind == marks.ARRAY:
                self._meet_array(mark)
            elif mark.kind == marks.CLAIM:
                self._meet_claim(mark)
            elif mark.kind == marks.ENTRY:
                name = walk.marked.procedures[mark.at].name
                if position in walk.marked.frames.get(name, ()):
                    self._call(name)
                    return self._pass_marks(None)
                machine.entries[name] = walk.source_values(machine, mark)
                self._forget_loops_of(name)
        return True

    def _meet_claim(self, mark: Mark) -> None:
        """A claim only helps, so the path goes on without one for which no argument is found."""
        walk, machine, scope = self.walk, self.machine, self.machine.scope
        node, procedure = walk.marked.wanted.claims[mark.at]
        now, old = walk.source_values(machine, mark), machine.entries.get(procedure.name, {})
        for claim in walk.translator.claims(node.clauses, "claim", now, old):
            machine.lemmas.cite(scope, claim.uses)
            if walk.is_dry_run:
                scope.know(claim.formula, "Supposed")
            elif not scope.establish(claim.formula) and not self.passed_over:
                self.passed_over = NoArgument(claim.at, claim.what)

    def _meet_array(self, mark: Mark) -> None:
        array = mark.extras[0]
        if isinstance(array, probes.Array):
            base = self.walk.value(self.machine, array.first_cell)
            self.machine.allocate(base, self.walk.value(self.machine, array.length))
            self._forget_loops_of(NO_PROCEDURE)

    def _forget_loops_of(self, procedure: str) -> None:
        """When the path next comes to one of them, it enters anew and does not repeat."""
        self.loops = {key: loop for key, loop in self.loops.items() if loop.procedure != procedure}

    def _meet_loop(self, mark: Mark) -> None:
        key = self.machine.position.data, mark.at
        if key in self.loops:
            self.loops[key].repeat(self.machine)
            return
        loop = Loop(self.walk, self.machine, mark)
        loops = self.loops | {key: loop}

        def follow(head: MachineState) -> None:
            replace(self, machine=head, loops=loops).follow(mark)

        loop.enter(self.goal, follow)

    def _call(self, name: str) -> None:
        if name in self.recursions:
            self.recursions[name].call(self.machine, name, is_own=True)
            return
        recursion = Recursion(self.walk, self.machine, name)
        cycle = dict.fromkeys(recursion.members, recursion)

        def follow(entry: MachineState, goal: Goal, mark: Mark) -> None:
            Path(self.walk, entry, goal, recursions=cycle).follow(mark)

        recursion.prove(follow)
        recursion.call(self.machine, name, is_own=False)

    def _advance(self) -> bool:
        """Whether the path goes on."""
        machine, marked, program = self.machine, self.walk.marked, self.walk.program
        position, at = machine.position.data, self.walk.line(machine)
        if len(machine.scope.lines) > _MOST_LINES:
            advice = "it has too many paths for one article; join branches, or prove it in parts"
            raise NoArgument(marked.effects.procedures["main"].at, "this program", advice)
        move = Move(machine, program.code[position], marked.first_array, at)
        if isinstance(move.effect, effects.Halt):
            self._halt(at)
            return False
        machine.scope.say(f":: position {position}")
        if isinstance(move.effect, effects.Branch):
            return self._branch(move, move.effect)
        move.make()
        is_known = machine.position.op == "number"
        if not is_known:  # so it has returned to the caller of a recursion's lemma
            leave(self.walk, machine, self.goal)
        return is_known

    def _branch(self, move: Move, branch: effects.Branch) -> bool:
        """Whether only one way is open. If both are, each is followed to its end."""
        machine, condition = self.machine, move.condition(branch)
        ways = (condition, True), (f.negated(condition), False)
        for way, is_taken in ways:
            if label := machine.scope.prove(way, QUICK):
                move.jump(machine, branch.target, is_taken, label)
                return True
        machine.scope.say("per cases;")
        for way, is_taken in ways:
            with machine.scope.case(way) as (scope, label):
                inner = machine.within(scope)
                move.jump(inner, branch.target, is_taken, label)
                replace(self, machine=inner).follow()
        return False

    def _halt(self, at: tree.Position) -> None:
        walk, machine = self.walk, self.machine
        if machine.position.data in walk.program.traps:
            if not (walk.is_dry_run or machine.scope.close()):
                raise NoArgument(at, "this assertion")
            return
        if walk.seen.life_span is not None:
            for term, count in machine.ceiling.items():
                walk.seen.life_span[term] = max(count, walk.seen.life_span.get(term, 0))
        end = self.goal.assertion
        values = end.match(machine, {end.position: machine.position})
        there = end.given(values)
        cell_labels = there.show_cell_facts(machine, is_own=False)
        if not walk.is_dry_run:
            self.goal.reach(machine, values, there.show(machine, cell_labels, "at the end"))
