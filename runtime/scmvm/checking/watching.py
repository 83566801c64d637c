"""Puts the rules to real runs. A path may be one that no input takes, but a run is a witness."""

from collections.abc import Sequence
from typing import NamedTuple

from scmvm.checking.flow import check_code
from scmvm.checking.outline import Outline, is_in_frame
from scmvm.checking.reports import Problem, Report
from scmvm.checking.rules import problems_in
from scmvm.checking.situation import Situation, cell_name, sign, slot_name
from scmvm.machines.effects import Cell, Return, SaveIC, writes
from scmvm.machines.model import Value
from scmvm.machines.scmpds import return_position
from scmvm.program import Program
from scmvm.rings import element_bytes
from scmvm.state import first_state, ring_of, stepper

_MOST_STEPS = 100_000  # of all the runs together
_FIRST_STEPS = 500  # of each run at first, so that a long one cannot use up the others' share
_MOST_VALUE_BYTES = 2000  # a run whose numbers grow longer is too slow to go on with


class Shown(NamedTuple):
    problems: list[Problem]
    have_all_halted: bool


def check_by_runs(program: Program, inputs: Sequence[Sequence[Value]]) -> Report:
    """The problems that runs on these inputs show. What only a path shows is left in doubt."""
    on_paths = check_code(program)
    if not program.code or (on_paths.is_complete and not on_paths.problems):
        return on_paths
    shown = problems_in_runs(program, inputs, _MOST_STEPS)
    if not program.inputs and shown.have_all_halted and not shown.problems:
        return Report([], [])  # the program has only this one run
    confirmed = {(each.position, each.kind) for each in shown.problems}
    unconfirmed = {p.position for p in on_paths.problems if (p.position, p.kind) not in confirmed}
    return Report(shown.problems, sorted({*on_paths.doubts, *unconfirmed}))


def problems_in_runs(program: Program, inputs: Sequence[Sequence[Value]], steps: int) -> Shown:
    """Each problem comes with the first of the inputs that shows it."""
    outline = Outline(program)
    runs = [_Run(program, outline, args) for args in inputs]
    _share_steps(runs, steps)
    first: dict[tuple[int, str], list[Problem]] = {}
    for run in runs:
        for place, problems in run.problems.items():
            first.setdefault(place, problems)
    in_order = [problem for place in sorted(first) for problem in first[place]]
    return Shown(in_order, all(run.has_halted for run in runs))


def _share_steps(runs: list["_Run"], steps_left: int) -> None:
    share = _FIRST_STEPS
    while runs and steps_left > 0:
        for run in runs:
            steps_left -= run.advance(min(share, steps_left))
        runs = [run for run in runs if not run.is_over]
        share *= 2


class _OpenCall(NamedTuple):
    saved: int  # what its saveIC stored
    base: int | None  # the cell that points at its frame, if it has one
    frame: int | None


class _Run:
    def __init__(self, program: Program, outline: Outline, args: Sequence[Value]) -> None:
        self.program = program
        self.outline = outline
        self.state = first_state(program, args)
        self.ring = None if outline.holds_integers else ring_of(program)
        self.calls: list[_OpenCall] = []
        self.keeps_protocol = True  # each saveIC so far had a goto after it
        self.blamed: set[int] = set()  # unset cells
        self.problems: dict[tuple[int, str], list[Problem]] = {}  # the first of each place and kind
        self.is_over = False
        self.has_halted = False
        self._args = args
        self._machine_step = stepper(program)

    def advance(self, most_steps: int) -> int:
        """Gives the number of steps made."""
        steps = 0
        while steps < most_steps and not self.is_over:
            self._step()
            steps += 1
        return steps

    def address_of(self, cell: Cell) -> int:
        if cell.base is None:
            return cell.offset
        return abs(int(self.state.cells[cell.base]) + cell.offset)

    def _step(self) -> None:
        state, here = self.state, _OneStep(self)
        self._note(problems_in(here))
        if here.status:
            self.is_over = True
            self.has_halted = self.keeps_protocol
            return
        if isinstance(here.effect, Return) and here.has_lost_return():
            self.is_over = True  # whatever went wrong next would only be a result of this
            return
        written = [self.address_of(cell) for cell in writes(here.effect)]
        state.ic = int(self._machine_step(self.program.code[state.ic], state.ic, state.cells))
        if isinstance(here.effect, SaveIC):
            self._open_call(here.position, here.effect.cell, state.cells[written[0]])
        elif isinstance(here.effect, Return) and self.calls:
            self.calls.pop()
        is_too_long = any(self._size(state.cells[cell]) > _MOST_VALUE_BYTES for cell in written)
        self.is_over = is_too_long or state.ic >= len(self.program.code)

    def _note(self, problems: list[Problem]) -> None:
        new = [each for each in problems if (each.position, each.kind) not in self.problems]
        for problem in new:
            place = problem.position, problem.kind
            self.problems.setdefault(place, []).append(problem._replace(args=self._args))

    def _open_call(self, position: int, cell: Cell, saved: int) -> None:
        if position not in self.outline.entries:
            self.keeps_protocol = False
        elif cell.base is not None and is_in_frame(cell):
            self.calls.append(_OpenCall(saved, cell.base, self.state.cells[cell.base]))
        else:
            self.calls.append(_OpenCall(saved, None, None))

    def _size(self, value: Value) -> int:
        return element_bytes(self.ring, value) if self.ring else int(value.bit_length()) // 8


class _OneStep(Situation):
    def __init__(self, run: _Run) -> None:
        position = run.state.ic
        super().__init__(run.program, position, run.outline.effects[position])
        self._run = run
        self._cells = run.state.cells
        self._call = run.calls[-1] if run.calls and run.keeps_protocol else None

    def is_unset(self, cell: Cell) -> bool:
        address = self._run.address_of(cell)
        if address in self._cells or address in self._run.blamed:
            return False
        self._run.blamed.add(address)
        return True

    def sign_of(self, cell: Cell) -> int:
        value, ring = self._value(cell), self._run.ring
        if ring is None:
            return sign(value)
        return 0 if value == ring.from_integer(0) else 1

    def name_of(self, cell: Cell) -> str:
        call = self._call
        if call and call.base is not None and call.frame is not None and cell.base == call.base:
            return slot_name(self._cells[call.base] + cell.offset - call.frame)
        return cell_name(self._run.address_of(cell))

    def has_lost_return(self) -> bool:
        assert isinstance(self.effect, Return)
        return self._call is not None and self._value(self.effect.saved) != self._call.saved

    def has_left_frame(self) -> bool:
        assert isinstance(self.effect, Return)
        call, base = self._call, self.effect.base
        return call is not None and call.base == base and self._cells[base] != call.frame

    def resumes(self) -> list[int]:
        assert isinstance(self.effect, Return)
        if self.has_lost_return():
            return []
        return [return_position(self._value(self.effect.saved), self.program.edition)]

    def _value(self, cell: Cell) -> Value:
        return self._cells[self._run.address_of(cell)]
