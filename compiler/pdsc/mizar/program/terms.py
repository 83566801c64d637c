"""Cells and instructions as Mizar terms."""

from collections.abc import Mapping
from typing import NamedTuple

from pdsc.mizar.limits import ExportError
from pdsc.mizar.numerals import number
from scmvm.machines import scm, scm_ring, scmpds
from scmvm.machines.model import CELL, ELEMENT, HALT, Instruction, Operation, Value
from scmvm.program import Program
from scmvm.rings import json_value
from scmvm.state import ring_of
from scmvm.text import quote

_LONGEST_SUM_OF_ONES = 8


class Dialect(NamedTuple):
    """How the library spells what belongs to one machine."""

    machine: str
    stem: str  # of its files in text/
    cell_notation: str
    notations: Mapping[Operation, str]  # where they differ from the object file's

    def cell(self, cell: int) -> str:
        return self.cell_notation.format(number(cell))

    @property
    def halt(self) -> str:
        return f"halt {self.machine}"


SCM = Dialect("SCM", "scm", "dl.{}", {scm.GO: "SCM-goto {0}"})
SCM_RING = Dialect("SCM R", "scm_ring", "dl.(R,{})", {scm.GO: "goto({0},R)"})
SCMPDS = Dialect("SCMPDS", "scmpds", "intpos {}", {})

_DIALECTS = {scm.SCM.name: SCM, scm_ring.SCM_RING.name: SCM_RING, scmpds.SCMPDS.name: SCMPDS}


def dialect_of(program: Program) -> Dialect:
    return _DIALECTS[program.machine.name]


def instruction_terms(program: Program) -> list[str]:
    terms = []
    for position, instruction in enumerate(program.code):
        try:
            terms.append(_instruction(program, instruction))
        except ExportError as error:
            raise ExportError(f"position {position}: {error}") from None
    return terms


def _instruction(program: Program, instruction: Instruction) -> str:
    dialect, operation = dialect_of(program), instruction.operation
    if operation == HALT:
        return dialect.halt
    operands = [
        _operand(program, kind, operand)
        for kind, operand in zip(operation.kinds, instruction.operands, strict=True)
    ]
    return dialect.notations.get(operation, operation.notation).format(*operands)


def _operand(program: Program, kind: str, operand: Value) -> str:
    if kind == CELL:
        return dialect_of(program).cell(operand)
    if kind != ELEMENT:
        return number(operand)
    n = operand if isinstance(operand, int) else json_value(ring_of(program), operand)
    if isinstance(n, str):
        raise ExportError(
            f"the constant {quote(n)} cannot be written for an arbitrary ring, which has only "
            "the multiples of 1 for certain; pass it in as an input instead"
        )
    return f"({_multiple_of_one(n)})" if n >= 0 else f"(-({_multiple_of_one(-n)}))"


def _multiple_of_one(n: int) -> str:
    """n·1 in R: a short sum of ones, or else the multiple that BINOM defines."""
    if n > _LONGEST_SUM_OF_ONES:
        return f"{number(n)}*(1.R)"
    return "+".join(["1.R"] * n) or "0.R"
