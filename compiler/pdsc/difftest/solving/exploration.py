"""Asks, for each path of the machine code, whether it can end otherwise than the source does.

The source is unrolled deeper and deeper, and each time the code's paths are followed on the inputs
that this newly covers, short ones first. The budget counts work, and not time.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from heapq import heappop, heappush
from itertools import count

from pdsc.difftest.solving.agreement import differs
from pdsc.difftest.solving.machine import Lost, Path
from pdsc.difftest.solving.source import SourceRuns
from pdsc.frontend import tree
from pdsc.frontend.effects import Effects
from pdsc.symbolic import terms
from pdsc.symbolic.execution import TooLarge
from pdsc.symbolic.expressions import Array
from pdsc.symbolic.functions import Functions
from pdsc.symbolic.models import Size, small_values, value_in
from pdsc.symbolic.solver import Answer, Dialogue, Status
from pdsc.symbolic.terms import FALSE, TRUE, ZERO, Term, compare, negation
from scmvm import Program
from scmvm.machines.model import Value
from scmvm.state import status_at

BUDGET = 2_400_000  # in z3's units
_DEPTHS = (0, 1, 2, 3, 4, 6, 8, 12)
_LIMIT = 60_000  # for one question
_COST_OF_A_QUESTION = 1000
_COST_OF_A_STEP = 30
_SIZES = (
    Size(longest=3, largest=10),
    Size(longest=8, largest=100),
    Size(longest=8, largest=400),
    Size(longest=24, largest=10_000),
    Size(longest=24, largest=None),
    Size(longest=300, largest=None),
)


@dataclass
class Shown:
    """What the search has established so far."""

    is_everything: bool = False
    depth: int | None = None  # equal on the inputs that need no more rounds or levels than this
    limits_lengths: bool = False  # and that make no local array longer than that
    paths: int = 0  # on which the outcomes are equal
    positions: set[int] = field(default_factory=set)  # that some input reaches
    lines: set[int] = field(default_factory=set)
    stopped: str = ""  # says so, if the clock ended the search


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
        self.functions = Functions(Effects(module))
        self.program = program
        self.is_zeroed = is_zeroed
        self.with_traps = with_traps
        self.budget = self.left = budget
        self.shown = Shown()

    def suspects(self) -> Iterator[list[Value]]:
        """Inputs on which the two may differ. Nothing is claimed of a depth that gives one."""
        shown, earlier, is_whole = self.shown, None, True
        with suppress(TooLarge, RecursionError):
            for depth in _DEPTHS:
                source = SourceRuns(self.functions, depth)
                # A depth that cannot be finished must leave something for the deeper ones.
                layer = _Layer(self, source, earlier, self.left * 2 // 3)
                yield from layer.suspects()
                self.left -= layer.spent
                is_whole = is_whole and layer.is_whole
                if is_whole and (layer.had_inputs or shown.depth is not None):
                    shown.depth = depth
                    shown.limits_lengths = source.limits_lengths
                shown.is_everything = is_whole and layer.is_last
                if layer.is_last or shown.stopped or self.left < 2 * _LIMIT:
                    break
                earlier = source
            if shown.depth is None and not shown.is_everything:
                yield from _CodeAlone(self, source).suspects()


class _Layer:
    """The inputs that one depth covers, and the one before it did not."""

    def __init__(
        self, whole: Exploration, source: SourceRuns, earlier: SourceRuns | None, budget: int
    ) -> None:
        self.whole = whole
        self.shown = whole.shown
        self.source = source
        self.budget = budget
        self.inputs = list(whole.functions.parameters("main", source.inputs).values())
        lengths = [each.length for each in self.inputs if isinstance(each, Array)]
        self.granted = [source.counts, *(compare("<=", ZERO, each) for each in lengths)]
        is_new = source.covered(whole.with_traps)
        if earlier:
            same = dict(zip(earlier.inputs, source.inputs, strict=True))
            is_new = terms.every(is_new, negation(terms.substituted(earlier.covered(), same)))
        self.dialogue = Dialogue([*self.granted, is_new], _LIMIT)
        self.is_whole = True  # every path was followed, and agrees
        self.is_last = False  # no input needs a greater depth
        self.had_inputs = False
        self.latest = TRUE  # the condition of the path that is being followed
        self._other_work = 0
        self._is_stopped = False  # by the clock

    @property
    def spent(self) -> int:
        return self._other_work + self.dialogue.work

    def suspects(self) -> Iterator[list[Value]]:
        with Dialogue(self.granted, _LIMIT) as dialogue:
            needs_more = self._ask(dialogue, negation(self.source.covered()))
            self.is_last = needs_more.status is Status.UNSATISFIABLE
            self._other_work = dialogue.work
        with self.dialogue:
            try:
                if self._is_possible(TRUE):
                    self.had_inputs = True
                    yield from self._paths()
                    self._note_lines()
            except _Spent:
                self.is_whole = False
                yield from self._input(self.latest)  # the code may go on for ever there

    def _ask(self, dialogue: Dialogue, formula: Term, wanted: Sequence[Term] = ()) -> Answer:
        if self._is_stopped:
            return Answer(Status.OUT_OF_TIME)
        answer = dialogue.ask(formula, wanted)
        if answer.status is Status.OUT_OF_TIME:
            self._is_stopped = True
            self.shown.stopped = answer.trouble
        return answer

    def _spend(self, amount: int) -> None:
        self._other_work += amount
        if self.spent > self.budget or self._is_stopped or self.dialogue.last_word:
            raise _Spent

    def _status(self, formula: Term) -> Status:
        if formula is FALSE:
            return Status.UNSATISFIABLE
        self._spend(_COST_OF_A_QUESTION)
        return self._ask(self.dialogue, formula).status

    def _is_possible(self, formula: Term) -> bool:
        """Unless z3 shows that it is not."""
        return self._status(formula) is not Status.UNSATISFIABLE

    def _note_lines(self) -> None:
        with suppress(_Spent):
            for line, paths in self.source.paths_to.items():
                if line in self.shown.lines:
                    continue
                if self._status(terms.some(*paths)) is Status.SATISFIABLE:
                    self.shown.lines.add(line)

    def _paths(self) -> Iterator[list[Value]]:
        """A path is real if some input is known to take it."""
        first = Path(self.whole.program, self.inputs, self.whole.is_zeroed, self._is_possible)
        order = count()
        pending = [(first.steps, next(order), first, True)]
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
                continue
            for fork, is_fork_real in self._possible(forks, is_real):
                heappush(pending, (fork.steps, next(order), fork, is_fork_real))

    def _possible(self, forks: tuple[Path, Path], is_real: bool) -> Iterator[tuple[Path, bool]]:
        taken, passed = forks
        status = self._status(taken.condition)
        if status is Status.UNSATISFIABLE:
            yield passed, is_real
            return
        yield taken, status is Status.SATISFIABLE
        status = self._status(passed.condition)
        if status is not Status.UNSATISFIABLE:
            yield passed, status is Status.SATISFIABLE

    def _run(self, path: Path, is_real: bool) -> tuple[Path, Path] | None:
        """To a test that the inputs decide, where it forks; or else to the end."""
        last_step = path.steps + self.budget // _COST_OF_A_STEP // 4
        while True:
            if is_real:
                self.shown.positions.add(path.position)
            path.print_lines()
            if status_at(self.whole.program, path.position):
                return None
            self._spend(_COST_OF_A_STEP)
            if path.steps > last_step:
                raise Lost  # it may never end, which a real run will show
            test = path.step()
            if test is None or test.condition is FALSE:
                continue
            if test.condition is not TRUE:
                taken = path.where(test.condition, test.target)
                return taken, path.where(negation(test.condition), path.position)
            path.position = test.target

    def _compare(self, path: Path) -> Iterator[list[Value]]:
        formula = differs(path, self.source)
        status = self._status(formula)
        if status is Status.UNSATISFIABLE:
            self.shown.paths += 1
            return
        self.is_whole = False
        if status is Status.SATISFIABLE:
            yield from self._input(formula)

    def _input(self, formula: Term) -> Iterator[list[Value]]:
        """A small one if there is one, since shrinking cannot keep an equation between inputs."""
        for size in _SIZES:
            wanted, limits = small_values(self.inputs, size)
            answer = self._ask(self.dialogue, terms.every(formula, *limits), wanted)
            if answer.status is Status.SATISFIABLE:
                yield [value_in(answer.values, each) for each in self.inputs]
                return


class _CodeAlone(_Layer):
    """If the source is too hard for z3: an input for each path of the code. It claims nothing."""

    def __init__(self, whole: Exploration, source: SourceRuns) -> None:
        super().__init__(whole, source, None, whole.budget // 10)
        self.dialogue = Dialogue(self.granted, _LIMIT)

    def suspects(self) -> Iterator[list[Value]]:
        with self.dialogue, suppress(_Spent):
            yield from self._paths()

    def _compare(self, path: Path) -> Iterator[list[Value]]:
        yield from self._input(path.condition)
