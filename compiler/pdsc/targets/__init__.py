"""The machines as the compiler sees them: what they can test, and which laws their values obey."""

from enum import Flag, auto
from typing import NamedTuple

from pdsc.targets.signs import COMPARISONS
from scmvm.machines.model import Machine
from scmvm.machines.scm import SCM
from scmvm.machines.scm_ring import SCM_RING
from scmvm.machines.scmpds import SCMPDS


class Law(Flag):
    """What a pass may assume beyond the axioms of a ring in which 1 is not 0."""

    NONE = 0
    COMMUTATIVE = auto()  # a * b = b * a
    CHARACTERISTIC_ZERO = auto()  # 2, 3, 4, … are not 0
    ORDERED = auto()  # values have signs and ranges, as the integers do
    INTEGERS = COMMUTATIVE | CHARACTERISTIC_ZERO | ORDERED


class Target(NamedTuple):
    name: str
    machine: Machine
    laws: Law
    tests: tuple[int, ...]  # the sets of signs on which one instruction can jump
    has_stack: bool = False  # indirect addressing, and so arrays and recursion


def _tests(*comparisons: str) -> tuple[int, ...]:
    return tuple(COMPARISONS[comparison] for comparison in comparisons)


TARGETS = {
    target.name: target
    for target in (
        Target("scm", SCM, Law.INTEGERS, _tests("==", ">")),
        Target("scmpds", SCMPDS, Law.INTEGERS, _tests("!=", "<=", ">="), has_stack=True),
        Target("scm-ring", SCM_RING, Law.NONE, _tests("==")),
    )
}
