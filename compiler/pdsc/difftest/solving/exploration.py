"""Asks, for each path of the machine code, whether it can end otherwise than the source does.

The source is unrolled deeper and deeper, and each time the code's paths are followed on the inputs
that this newly covers, short ones first. The budget counts work, and never time.
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from heapq import heappop, heappush
from itertools import count

from pdsc.difftest.solving.machine import Lost, Path
from pdsc.difftest.solving.source import ANY_INDEX, SourceRuns
from pdsc.frontend import tree
from pdsc.frontend.effects import Effects
from pdsc.prove.models import elements_of, value_in
from pdsc.symbolic import terms
from pdsc.symbolic.execution import TooLarge
from pdsc.symbolic.expressions import Array
from pdsc.symbolic.functions import Functions
from pdsc.symbolic.solver import SATISFIABLE, UNSATISFIABLE, Dialogue
from pdsc.symbolic.terms import FALSE, TRUE, ZERO, Term, compare, negation, number
from scmvm.machines.model import Value
from scmvm.program import Program
from scmvm.state import status_at

BUDGET = 2_400_000  # in z3's units
_DEPTHS = (0, 1, 2, 3, 4, 6, 8, 12)
_LIMIT = 60_000  # for one question
_COST_OF_A_QUESTION, _COST_OF_A_STEP = 1000, 30
_SIZES = ((3, 10), (8, 100), (8, 400), (24, 10_000), (24, 0), (300, 0))  # of arrays and numbers


@dataclass
class Shown:
    """What the search has established so far."""

    is_everything: bool = False
    depth: int | None = None  # equal on the inputs that need no more rounds or levels than this
    paths: int = 0  # on which the outcomes are equal
    positions: set[int] = field(default_factory=set)  # that some input reaches
    lines: set[int] = field(default_factory=set)


class _Spent(Exception):
    pass


class Exploration:
    def __init__(
        self,
        module: tree.Module,
        program: Program,
        is_zeroed: bool = False,
        with_traps: bool = True,
        budget: int = BUDGET,
    ) -> None:
        self.functions, self.program = Functions(Effects(module)), program
        self.is_zeroed, self.with_traps, self.left = is_zeroed, with_traps, budget
        self.shown = Shown()

    def suspects(self) -> Iterator[list[Value]]:
        """Inputs on which the two may differ. Nothing is claimed of a depth that gives one."""
        earlier, is_whole = None, True
        with suppress(TooLarge, RecursionError):
            for depth in _DEPTHS:
                source = SourceRuns(self.functions, depth)
                # A depth that cannot be finished must leave something for the deeper ones.
                layer = _Layer(self, source, earlier, self.left * 2 // 3)
                yield from layer.suspects()
                self.left -= layer.spent
                is_whole &= layer.is_whole
                if is_whole and (layer.had_inputs or self.shown.depth is not None):
                    self.shown.depth = depth
                self.shown.is_everything = is_whole and layer.is_last
                if layer.is_last or self.left < 2 * _LIMIT:
                    return
                earlier = source


class _Layer:
    def __init__(
        self, whole: Exploration, source: SourceRuns, earlier: SourceRuns | None, budget: int
    ) -> None:
        self.whole, self.source, self.budget, self.shown = whole, source, budget, whole.shown
        self.inputs = list(whole.functions.parameters("main", source.inputs).values())
        self.lengths = [each.length for each in self.inputs if isinstance(each, Array)]
        self.granted = [source.counts, *(compare("<=", ZERO, each) for each in self.lengths)]
        self.is_new = source.covered(whole.with_traps)
        if earlier:
            same = dict(zip(earlier.inputs, source.inputs, strict=True))
            self.is_new = terms.every(
                self.is_new, negation(terms.substituted(earlier.covered(), same))
            )
        self.is_whole, self.is_last, self.had_inputs = True, False, False
        self.latest = TRUE  # the condition of the path that is being followed
        self.spent = self._own_work = self._solver_work = 0

    def _spend(self, amount: int) -> None:
        self._own_work += amount
        if amount == _COST_OF_A_QUESTION:
            self.spent = self._own_work + self._solver_work + self.dialogue.work()
        if max(self.spent, self._own_work) > self.budget:
            raise _Spent

    def _status(self, formula: Term) -> str:
        if formula is FALSE:
            return UNSATISFIABLE
        self._spend(_COST_OF_A_QUESTION)
        return self.dialogue.ask(formula).status

    def suspects(self) -> Iterator[list[Value]]:
        with Dialogue(self.granted, _LIMIT) as dialogue:
            self.is_last = dialogue.ask(negation(self.source.covered())).status == UNSATISFIABLE
            self._solver_work = dialogue.work()
        with Dialogue([*self.granted, self.is_new], _LIMIT) as self.dialogue:
            try:
                if self._status(TRUE) != UNSATISFIABLE:
                    self.had_inputs = True
                    yield from self._paths()
                    self._note_lines()
            except _Spent:
                self.is_whole = False
                yield from self._input(self.latest)  # the code may go on for ever there
            self.spent = self._own_work + self._solver_work + self.dialogue.work()

    def _note_lines(self) -> None:
        with suppress(_Spent):
            for line, paths in self.source.paths_to.items():
                if line not in self.shown.lines and self._status(terms.some(*paths)) == SATISFIABLE:
                    self.shown.lines.add(line)

    def _is_possible(self, path: Path, formula: Term) -> bool:
        return self._status(terms.every(path.condition, formula)) != UNSATISFIABLE

    def _paths(self) -> Iterator[list[Value]]:
        first, order = Path(self.whole.program, self.inputs, self.whole.is_zeroed), count()
        first.is_possible = self._is_possible
        pending = [(0, next(order), first, True)]
        while pending:
            _, _, path, is_real = heappop(pending)
            self.latest = path.condition
            try:
                forks = self._run(path, is_real)
            except Lost:
                self.is_whole = False
                yield from self._input(path.condition)
                continue
            if forks is None:
                yield from self._compare(path)
            statuses: list[str] = []
            for fork in forks or ():
                is_forced = statuses == [UNSATISFIABLE]
                statuses.append(SATISFIABLE if is_forced else self._status(fork.condition))
                if statuses[-1] != UNSATISFIABLE:
                    is_sure = statuses[-1] == SATISFIABLE and (is_real or not is_forced)
                    heappush(pending, (fork.steps, next(order), fork, is_sure))

    def _run(self, path: Path, is_real: bool) -> list[Path] | None:
        """To a test that the inputs decide, or else to the end."""
        start = path.steps
        while True:
            self.shown.positions.update([path.position] * is_real)
            path.print_lines()
            if status_at(self.whole.program, path.position):
                return None
            self._spend(_COST_OF_A_STEP)
            if path.steps - start > self.budget // _COST_OF_A_STEP // 4:
                raise Lost  # it may never end, which a real run will show
            if test := path.step():
                condition, target = test
                if condition not in (TRUE, FALSE):
                    return [
                        path.where(condition, target),
                        path.where(negation(condition), path.position),
                    ]
                path.position = target if condition is TRUE else path.position

    def _compare(self, path: Path) -> Iterator[list[Value]]:
        differs = terms.every(path.condition, terms.some(path.strays, negation(self._agrees(path))))
        status = self._status(differs)
        self.shown.paths += status == UNSATISFIABLE
        self.is_whole &= status == UNSATISFIABLE
        if status == SATISFIABLE:
            yield from self._input(differs)

    def _agrees(self, path: Path) -> Term:
        program, source = self.whole.program, self.source
        status = status_at(program, path.position)
        if status != "ok":
            origin = program.debug and program.debug.origins.get(path.position)
            return terms.some(
                *(
                    terms.every(when, compare("==", lines, path.lines))
                    for kind, line, when, lines in source.traps
                    if kind == status and (not origin or origin.line in (0, line))
                )
            )
        if len(program.outputs) != len(source.results):
            return FALSE
        results = [path.read(number(cell)) for cell in program.outputs]
        same = [compare("==", *pair) for pair in zip(results, source.results, strict=True)]
        for (base, _), (contents, length) in zip(path.memory.arrays, source.arrays, strict=True):
            element = path.memory.read(terms.arithmetic("+", base, ANY_INDEX))
            is_equal = compare("==", element, terms.select(contents, ANY_INDEX))
            same.append(terms.implies(terms.within(ANY_INDEX, ZERO, length), is_equal))
        return terms.every(source.ends_well, compare("==", source.lines, path.lines), *same)

    def _input(self, formula: Term) -> Iterator[list[Value]]:
        """A small one if there is one, since shrinking cannot keep an equation between inputs."""
        for longest, largest in _SIZES:
            wanted = []
            for each in self.inputs:
                wanted += elements_of(each, longest) if isinstance(each, Array) else [each]
            small = [compare("<=", each, number(longest)) for each in self.lengths]
            for each in wanted if largest else ():
                small.append(terms.within(each, number(-largest), number(largest + 1)))
            answer = self.dialogue.ask(terms.every(formula, *small), wanted + self.lengths)
            if answer.status == SATISFIABLE:
                yield [value_in(answer.values, each) for each in self.inputs]
                return
