"""Follows every path of the machine code, from one cut to the next, and writes its proof."""

from __future__ import annotations

from pdsc.frontend import tree
from pdsc.lowering import marks
from pdsc.mizar.theorem import formulas as f
from pdsc.mizar.theorem.clauses import NoArgument, Translator
from pdsc.mizar.theorem.habits import Habits, Key
from pdsc.mizar.theorem.loops import Loop
from pdsc.mizar.theorem.marked import Mark, Marked
from pdsc.mizar.theorem.moments import Moment
from pdsc.mizar.theorem.moves import Move
from pdsc.mizar.theorem.polynomials import tidy
from pdsc.mizar.theorem.recursions import Recursion
from pdsc.mizar.theorem.scope import Scope
from pdsc.mizar.theorem.search import FULL
from pdsc.symbolic.expressions import Array
from pdsc.symbolic.terms import Term, number
from scmvm import contents as probes
from scmvm.machines.model import HALT
from scmvm.machines.scmpds import SCMPDS

_MOST_LINES = 40_000  # the verifier takes about a minute for these


class Walk:
    """A rehearsal proves no clause. It only learns the habits, for the next walk to suppose."""

    def __init__(
        self, marked: Marked, translator: Translator, supposed: Habits, is_rehearsal: bool
    ) -> None:
        self.marked, self.translator, self.program = marked, translator, marked.program
        self.supposed, self.is_rehearsal = supposed, is_rehearsal
        self.used: set[Key] = set()
        self.seen = Habits(dict(supposed.strides), self.used)
        self.start: Scope  # where only the inputs are known
        self.inputs: set[Term] = set()

    def revise(self, key: Key, stride: int | None) -> None:
        """The first stride that is seen is supposed next; a second means that it varies."""
        is_first = self.supposed.stride(key) == 0 and self.seen.stride(key) in (0, stride)
        self.seen.strides[key] = stride if is_first else None

    def address(self, moment: Moment, item: probes.Cell) -> Term:
        base = number(0) if item.base is None else moment.read(number(item.base))[0]
        return tidy("+", base, item.offset)

    def value(self, moment: Moment, item: probes.Item) -> Term:
        if isinstance(item, probes.Cell):
            return moment.read(self.address(moment, item))[0]
        if not isinstance(item, int):
            raise TypeError("a mark shows no text, and an array is no number")
        return number(item)

    def _source_value(self, moment: Moment, item: probes.Item, at: tree.Position) -> Term | Array:
        if not isinstance(item, probes.Array):
            return self.value(moment, item)
        if not (region := moment.arrays.get(self.value(moment, item.first_cell))):
            raise NoArgument(at, "where an array of this lies")
        return Array(region.contents, self.value(moment, item.length))

    def _line(self, moment: Moment) -> tree.Position:
        debug = self.program.debug
        line = debug.origins[moment.position.data].line if debug else 0
        if not line:
            return self.marked.effects.procedures["main"].at
        source = self.marked.effects.module.source_lines[line - 1]
        return tree.Position(line, len(source) - len(source.lstrip()) + 1)

    def follow(self, moment: Moment, after: Mark | None = None) -> None:
        """To the end of the moment's proof. The marks here up to `after` are already dealt with."""
        while True:
            start, facts = len(moment.scope.lines), moment.scope.facts[:]
            try:
                if not (self._pass_marks(moment, after) and self._advance(moment)):
                    return
            except NoArgument:
                # It does not matter on a path that cannot be taken.
                del moment.scope.lines[start:]
                moment.scope.facts = facts
                if start > _MOST_LINES or not moment.scope.close(FULL[:2]):
                    raise
                return
            after = None

    def _pass_marks(self, moment: Moment, after: Mark | None) -> bool:
        position = moment.position.data
        here = self.marked.marks.get(position, [])
        if after:
            here = here[[each is after for each in here].index(True) + 1 :]
        for mark in here:
            if mark.kind in (marks.HEAD, marks.CLEAR):
                if loop := moment.loops.get((position, mark.at)):
                    loop.repeat(moment)
                else:
                    Loop(self, moment, mark).enter()
                return False
            if mark.kind == marks.ARRAY and isinstance(array := mark.extras[0], probes.Array):
                moment.allocate(*(self.value(moment, each) for each in array))
                moment.loops = {k: each for k, each in moment.loops.items() if each.procedure}
            elif mark.kind == marks.ENTRY:
                name = self.marked.procedures[mark.at].name
                if position in self.marked.frames.get(name, ()):
                    recursion = moment.recursions.get(name) or Recursion(self, moment, name)
                    recursion.call(moment, name)
                    return self._pass_marks(moment, None)
                shown = mark.variables.items()
                moment.entries[name] = {s: self._source_value(moment, x, mark.at) for s, x in shown}
                moment.loops = {
                    k: each for k, each in moment.loops.items() if each.procedure != name
                }
        return True

    def _advance(self, moment: Moment) -> bool:
        """Whether the path goes on."""
        position, at = moment.position.data, self._line(moment)
        if len(moment.scope.lines) > _MOST_LINES:
            advice = "it has too many paths for one article; join branches, or prove it in parts"
            raise NoArgument(self.marked.effects.procedures["main"].at, "this program", advice)
        instruction = self.program.code[position]
        if instruction.operation == HALT:
            self._halt(moment, at)
            return False
        moment.scope.say(f":: position {position}")
        first_array = self.marked.first_array if self.program.machine == SCMPDS else None
        move = Move(moment, instruction, first_array, at)
        if instruction.operation.name.startswith("J"):
            return self._test(moment, move)
        move.make()
        if moment.position.op != "number":
            Recursion.leave(self, moment)
        return moment.position.op == "number"

    def _test(self, moment: Moment, move: Move) -> bool:
        condition = move.condition()
        ways = (condition, True), (f.negated(condition), False)
        for way, is_taken in ways:
            if label := moment.scope.glance(way):
                move.jump(moment, is_taken, label)
                return True
        moment.scope.say("per cases;")
        for way, is_taken in ways:
            with moment.scope.case(way) as (scope, label):
                move.jump(branch := moment.within(scope), is_taken, label)
                self.follow(branch)
        return False

    def _halt(self, moment: Moment, at: tree.Position) -> None:
        if moment.position.data in self.program.traps:
            if not (self.is_rehearsal or moment.scope.close()):
                raise NoArgument(at, "this assertion")
            return
        if self.seen.life_span is not None:
            for term, count in moment.ceiling.items():
                self.seen.life_span[term] = max(count, self.seen.life_span.get(term, 0))
        goal = moment.goal.assertion
        values = goal.match(moment, {goal.position: moment.position})
        there = goal.given(values)
        holdings = there.show_holdings(moment, is_own=False)
        if not self.is_rehearsal:
            moment.goal.reach(moment, values, there.show(moment, holdings, "at the end"))
