"""Puts compiled and hand-written code through the checker of machine code."""

from collections.abc import Iterator
from itertools import islice
from random import Random

from pdsc.difftest.inputs import Chooser
from pdsc.pipeline import ARRAY_ALIGNMENT
from scmvm import Program
from scmvm.checking import Problem, Report, check_by_runs, check_code
from scmvm.machines.model import Value
from scmvm.machines.scmpds import SCMPDS
from scmvm.state import holds_integers

# No source can ask for these. A kind of warning that is not listed may be the program's own doing.
FAULTS_OF_A_COMPILER = (
    "unset-read",
    "unset-result",
    "leaves-code",
    "lost-frame",
    "overwritten-return",
    "wrong-return",
)
_SURVEYED_INPUTS = 100
_MOST_LANDMARK_INPUTS = 300
_LONGEST_ARRAY = 200


def check_compiled(program: Program) -> Report:
    """Compiled code must be right on every path, even one that no input takes."""
    return check_code(program, ARRAY_ALIGNMENT if program.machine == SCMPDS else None)


def compilers_faults(report: Report) -> list[Problem]:
    return [each for each in report.problems if each.kind in FAULTS_OF_A_COMPILER]


def check_hand_written(program: Program) -> Report:
    """Its author may know that no input takes a path, so each problem needs a run that shows it."""
    return check_by_runs(program, _inputs(program))


def _inputs(program: Program) -> list[list[Value]]:
    ring = None if holds_integers(program) else program.ring
    kinds = ["free" if each.length_cell is None else "array" for each in program.inputs]
    chooser = Chooser(Random(1), ring, str(program._replace(debug=None)))
    inputs = chooser.survey(kinds, _SURVEYED_INPUTS)
    if ring is None:
        inputs += islice(_at_landmarks(chooser, kinds), _MOST_LANDMARK_INPUTS)
    return inputs


def _at_landmarks(chooser: Chooser, kinds: list[str]) -> Iterator[list[Value]]:
    """A rare path often needs a number from the text. The largest are the hardest to hit."""
    for landmark in reversed(chooser.landmarks):
        for place, kind in enumerate(kinds):
            for value in _values_at(landmark, kind):
                args = chooser.draw(kinds)
                args[place] = value
                yield args


def _values_at(landmark: int, kind: str) -> list[Value]:
    numbers = [landmark, -landmark, landmark + 1, -landmark - 1]
    if kind != "array":
        return numbers
    arrays = [[number] for number in numbers]
    if landmark <= _LONGEST_ARRAY:
        arrays += [list(range(landmark)), list(range(landmark + 1))]
    return arrays
