"""SCM(R): Korniłowicz, The Basic Properties of SCM over Ring (SCMRING2)."""

from scmvm.machines.model import CELL, ELEMENT, HALT, Machine, Operation
from scmvm.machines.scm import ADD, GO, JEQ, MOV, MUL, SUB

SET = Operation("Set", 5, "{0} := {1}", (CELL, ELEMENT))

SCM_RING = Machine("SCM(R)", ".scmring", (HALT, MOV, ADD, SUB, MUL, SET, GO, JEQ))
