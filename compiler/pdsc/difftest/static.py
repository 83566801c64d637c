"""Puts compiled and hand-written code through the checker of machine code."""

from random import Random

from pdsc.difftest.inputs import Chooser
from pdsc.pipeline import ARRAY_ALIGNMENT
from scmvm import Program
from scmvm.checking import Report, check_by_runs, check_code
from scmvm.machines.model import Value
from scmvm.machines.scmpds import SCMPDS
from scmvm.state import holds_integers

_SURVEYED_INPUTS = 100
_MOST_LANDMARK_INPUTS = 300


def check_compiled(program: Program) -> Report:
    """Compiled code must be right on every path, even one that no input takes."""
    return check_code(program, ARRAY_ALIGNMENT if program.machine == SCMPDS else None)


def check_hand_written(program: Program) -> Report:
    """Its author may know that no input takes a path, so each problem needs a run that shows it."""
    return check_by_runs(program, _inputs(program))


def _inputs(program: Program) -> list[list[Value]]:
    ring = None if holds_integers(program) else program.ring
    kinds = ["free" if each.length_cell is None else "array" for each in program.inputs]
    chooser = Chooser(Random(1), ring, str(program._replace(debug=None)))
    inputs = chooser.survey(kinds, _SURVEYED_INPUTS)
    if ring is None:
        inputs += _at_landmarks(chooser, kinds)
    return inputs


def _at_landmarks(chooser: Chooser, kinds: list[str]) -> list[list[Value]]:
    """A rare path often needs a number from the text. The longest are the hardest to hit."""
    inputs: list[list[Value]] = []
    for landmark in reversed(chooser.landmarks):
        for value in (landmark, -landmark, landmark + 1, -landmark - 1):
            for place in range(len(kinds)):
                if len(inputs) == _MOST_LANDMARK_INPUTS:
                    return inputs
                args = chooser.draw(kinds)
                args[place] = [value] if kinds[place] == "array" else value
                inputs.append(args)
    return inputs
