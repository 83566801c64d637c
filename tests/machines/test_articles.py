"""The articles' codes and addresses, the editions, and runs that the Mizar verifier has checked."""

from pathlib import Path

import pytest

import scmvm
from scmvm.machines import scm, scm_ring, scmpds
from scmvm.machines.model import IC_ADDRESS, cell_address, position_address
from tests.native.support import every_engine, load

ACCEPTED = Path(__file__).parent.parent / "mizar" / "accepted"


@every_engine
@pytest.mark.parametrize(
    ("file", "args", "results", "steps"),
    [("fact_pds.scmpds", [3], [6], 57), ("gcd_scm.scm", [30, -18], [6, -90], 28)],
)
@pytest.mark.parametrize("fill", [None, 1])
def test_verified_run(engine, file, args, results, steps, fill):
    program = scmvm.load((ACCEPTED / file).read_text())
    outcome = scmvm.run(program, args, engine, fill=fill)
    assert (outcome.status, outcome.results, outcome.steps) == ("ok", results, steps)


def names_by_code(machine):
    return " ".join(op.name for op in sorted(machine.operations, key=lambda op: op.code))


def test_numeric_codes():
    assert names_by_code(scm.SCM) == "Halt Mov Add Sub Mul Div Go Jeq Jgt"
    assert names_by_code(scm_ring.SCM_RING) == "Halt Mov Add Sub Mul Set Go Jeq"
    operations = scmpds.SCMPDS.operations
    assert [scmpds.numeric_code(op, "1999") for op in operations] == [0, *range(14)]
    assert [scmpds.numeric_code(op, "mml") for op in operations] == [0, 14, *range(1, 14)]


def test_addresses():
    assert (IC_ADDRESS, cell_address(0), position_address(0)) == (0, 1, 2)
    assert (cell_address(7), position_address(7)) == (15, 16)


@every_engine
def test_goto_0_halts_only_in_the_1999_edition(engine):
    program = load("goto 0")
    assert scmvm.run(program, engine=engine, max_steps=500)[:4] == ("ok", "SCMPDS", 0, 0)
    spinning = scmvm.run(program, engine=engine, max_steps=500, edition="mml")
    assert spinning[:4] == ("step-limit", "SCMPDS", 500, 0)


@every_engine
def test_scm_goto_0_is_a_jump(engine):
    outcome = scmvm.run(load("goto 0", "SCM"), engine=engine, max_steps=500)
    assert (outcome.status, outcome.steps) == ("step-limit", 500)
