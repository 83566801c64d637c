"""Follows every path of the machine code, from one cut to the next, and writes its proof."""

from __future__ import annotations

from dataclasses import dataclass, field, replace

from pdsc.frontend import tree
from pdsc.lowering import marks
from pdsc.mizar.theorem import formulas as f
from pdsc.mizar.theorem.assertions import Goal
from pdsc.mizar.theorem.clauses import NoArgument
from pdsc.mizar.theorem.loops import Loop
from pdsc.mizar.theorem.marked import Mark
from pdsc.mizar.theorem.moments import Moment
from pdsc.mizar.theorem.moves import Move
from pdsc.mizar.theorem.recursions import Recursion, leave
from pdsc.mizar.theorem.search import FULL
from pdsc.mizar.theorem.walks import Walk
from scmvm import contents as probes
from scmvm.machines.model import HALT
from scmvm.machines.scmpds import SCMPDS

_MOST_LINES = 40_000  # the verifier takes about a minute for these


@dataclass
class Path:
    """From a moment to the goal, inside the inductions of these loops and recursions."""

    walk: Walk
    moment: Moment
    goal: Goal
    # Branches share these, so they are replaced and never changed.
    loops: dict[tuple[int, tree.Position], Loop] = field(default_factory=dict)
    recursions: dict[str, Recursion] = field(default_factory=dict)

    def follow(self, after: Mark | None = None) -> None:
        """To the end of the moment's proof. The marks here up to `after` are already dealt with."""
        scope = self.moment.scope
        while True:
            start, facts = len(scope.lines), scope.facts[:]
            try:
                if not (self._pass_marks(after) and self._advance()):
                    return
            except NoArgument:
                # It does not matter on a path that cannot be taken.
                del scope.lines[start:]
                scope.facts = facts
                if start > _MOST_LINES or not scope.close(FULL[:2]):
                    raise
                return
            after = None

    def _pass_marks(self, after: Mark | None) -> bool:
        walk, moment, position = self.walk, self.moment, self.moment.position.data
        here = walk.marked.marks.get(position, [])
        if after:
            here = here[[each is after for each in here].index(True) + 1 :]
        for mark in here:
            if mark.kind in (marks.HEAD, marks.CLEAR):
                self._meet_loop(mark)
                return False
            if mark.kind == marks.ARRAY and isinstance(array := mark.extras[0], probes.Array):
                moment.allocate(*(walk.value(moment, each) for each in array))
                self.loops = {k: each for k, each in self.loops.items() if each.procedure}
            elif mark.kind == marks.ENTRY:
                name = walk.marked.procedures[mark.at].name
                if position in walk.marked.frames.get(name, ()):
                    self._call(name)
                    return self._pass_marks(None)
                moment.entries[name] = walk.source_values(moment, mark)
                self.loops = {k: each for k, each in self.loops.items() if each.procedure != name}
        return True

    def _meet_loop(self, mark: Mark) -> None:
        key = self.moment.position.data, mark.at
        if key in self.loops:
            self.loops[key].repeat(self.moment)
            return
        loop = Loop(self.walk, self.moment, mark)
        loops = self.loops | {key: loop}
        loop.enter(self.goal, lambda head: replace(self, moment=head, loops=loops).follow(mark))

    def _call(self, name: str) -> None:
        if name in self.recursions:
            self.recursions[name].call(self.moment, name, is_own=True)
            return
        recursion = Recursion(self.walk, self.moment, name)
        cycle = dict.fromkeys(recursion.members, recursion)

        def follow(entry: Moment, goal: Goal, mark: Mark) -> None:
            Path(self.walk, entry, goal, recursions=cycle).follow(mark)

        recursion.prove(follow)
        recursion.call(self.moment, name, is_own=False)

    def _advance(self) -> bool:
        """Whether the path goes on."""
        moment, marked, program = self.moment, self.walk.marked, self.walk.program
        position, at = moment.position.data, self.walk.line(moment)
        if len(moment.scope.lines) > _MOST_LINES:
            advice = "it has too many paths for one article; join branches, or prove it in parts"
            raise NoArgument(marked.effects.procedures["main"].at, "this program", advice)
        instruction = program.code[position]
        if instruction.operation == HALT:
            self._halt(at)
            return False
        moment.scope.say(f":: position {position}")
        first_array = marked.first_array if program.machine == SCMPDS else None
        move = Move(moment, instruction, first_array, at)
        if instruction.operation.name.startswith("J"):
            return self._test(move)
        move.make()
        if moment.position.op != "number":
            leave(self.walk, moment, self.goal)
        return moment.position.op == "number"

    def _test(self, move: Move) -> bool:
        moment, condition = self.moment, move.condition()
        ways = (condition, True), (f.negated(condition), False)
        for way, is_taken in ways:
            if label := moment.scope.glance(way):
                move.jump(moment, is_taken, label)
                return True
        moment.scope.say("per cases;")
        for way, is_taken in ways:
            with moment.scope.case(way) as (scope, label):
                move.jump(branch := moment.within(scope), is_taken, label)
                replace(self, moment=branch).follow()
        return False

    def _halt(self, at: tree.Position) -> None:
        walk, moment = self.walk, self.moment
        if moment.position.data in walk.program.traps:
            if not (walk.is_rehearsal or moment.scope.close()):
                raise NoArgument(at, "this assertion")
            return
        if walk.seen.life_span is not None:
            for term, count in moment.ceiling.items():
                walk.seen.life_span[term] = max(count, walk.seen.life_span.get(term, 0))
        end = self.goal.assertion
        values = end.match(moment, {end.position: moment.position})
        there = end.given(values)
        holdings = there.show_holdings(moment, is_own=False)
        if not walk.is_rehearsal:
            self.goal.reach(moment, values, there.show(moment, holdings, "at the end"))
