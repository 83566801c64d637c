"""The Mizar library's macros for SCMPDS: SCMPDS_6, SCMPDS_7, SCMPDS_8 and SCPINVAR.

A macro is a test on the cell (a,k), and the jumps around one or two programs. Each function here
gives the instructions that stand before, between and after programs of i and j instructions.
"""

from collections.abc import Callable
from typing import NamedTuple

from scmvm.machines.model import Instruction, Operation
from scmvm.machines.scmpds import GO, INC, JGE, JLE, JNE

Glue = list[list[Instruction]]
Test = Callable[[int], Instruction]  # the macro's test, with a distance


class Macro(NamedTuple):
    test: Operation
    glue: Callable[..., Glue]
    most_programs: int = 1
    step_sign: int = 0  # a `for` adds its n, times this, to (a,k)

    def expand(self, cell: tuple[int, int], step: int, lengths: list[int]) -> Glue:
        def test(distance: int) -> Instruction:
            return self.test(*cell, distance)

        if self.step_sign:
            return self.glue(test, INC(*cell, self.step_sign * step), *lengths)
        return self.glue(test, *lengths)

    def opening_length(self) -> int:
        """How many instructions stand before the first program, whatever the operands."""
        opening, *_ = self.expand(cell=(0, 0), step=0, lengths=[1])
        return len(opening)


def _unless(test: Test, i: int, j: int | None = None) -> Glue:
    if j is None:
        return [[test(i + 1)], []]
    return [[test(i + 2)], [GO(j + 1)], []]


def _when(test: Test, i: int) -> Glue:
    return [[test(2), GO(i + 1)], []]


def _until(test: Test, i: int) -> Glue:
    return [[test(i + 2)], [GO(-(i + 1))]]


def _while(test: Test, i: int) -> Glue:
    return [[test(2), GO(i + 2)], [GO(-(i + 2))]]


def _counting(test: Test, step: Instruction, i: int) -> Glue:
    return [[test(i + 3)], [step, GO(-(i + 2))]]


MACROS = {
    "if=0": Macro(JNE, _unless, most_programs=2),
    "if>0": Macro(JLE, _unless, most_programs=2),
    "if<0": Macro(JGE, _unless, most_programs=2),
    "if<>0": Macro(JNE, _when),
    "if<=0": Macro(JLE, _when),
    "if>=0": Macro(JGE, _when),
    "for-up": Macro(JGE, _counting, step_sign=1),
    "for-down": Macro(JLE, _counting, step_sign=-1),
    "while<0": Macro(JGE, _until),
    "while>0": Macro(JLE, _until),
    "while<>0": Macro(JNE, _while),
}
