"""Every article is about the library's edition of SCMPDS, whichever the program names."""

from pdsc.mizar.program.terms import SCMPDS, dialect_of
from scmvm.machines import scmpds
from scmvm.machines.model import HALT
from scmvm.program import Program


def in_library_edition(program: Program) -> Program:
    """The library's `goto 0` spins, so one that is meant as a halt becomes `halt`."""
    if dialect_of(program) != SCMPDS:
        return program
    code = tuple(HALT() if scmpds.halts(each, program.edition) else each for each in program.code)
    return program._replace(code=code, edition="mml")


def can_depend_on_edition(program: Program) -> bool:
    """Only a saved position tells the editions apart, once halts are spelt alike."""
    return program.edition != "mml" and any(
        instruction.operation in (scmpds.SAVE, scmpds.RET) for instruction in program.code
    )
