"""`max_memory` ends runaway programs, and no others."""

import subprocess
import sys
from unittest.mock import patch

import pytest

import scmvm
from tests.native.support import every_engine, final_state, load, native_engines, needs_llvm

MEGABYTE = 1 << 20

RUNAWAYS = {
    "recursion": """
        SBP := 10
        again: (SBP,3) := (GBP,1)
        AddTo(GBP,1,3)
        saveIC(SBP,RetIC)
        goto again""",
    "squaring": "dl.2 := 3\nloop: MultBy(GBP,2,GBP,2)\ngoto loop",
    "copies of a large number": f"""
        dl.2 := 10
        dl.3 := {7**4000}
        loop: (dl.2,0) := (GBP,3)
        AddTo(GBP,2,1)
        AddTo(GBP,3,1)
        goto loop""",
    "one large number in many cells": f"""
        dl.2 := 10
        dl.3 := {7**4000}
        loop: (dl.2,0) := (GBP,3)
        AddTo(GBP,2,1)
        goto loop""",
    "differences of large numbers": f"""
        dl.2 := 10
        dl.3 := {7**4000}
        dl.4 := {7**3999}
        loop: (dl.2,0) := (GBP,3)
        SubFrom(dl.2,0,GBP,4)
        AddTo(GBP,2,1)
        goto loop""",
    "two arrays of an absurd size": f"""
        dl.2 := 10
        loop: (dl.2,0) := 1
        (dl.2,{10**11}) := 1
        AddTo(GBP,2,1)
        goto loop""",
    "far cells": f"dl.2 := {10**30}\nloop: (dl.2,0) := 1\nAddTo(GBP,2,1)\ngoto loop",
    "thinly spread cells": "dl.2 := 10\nloop: (dl.2,0) := 1\nAddTo(GBP,2,100)\ngoto loop",
    "cells with long numbers": "dl.2 := 10\nloop: (dl.2,0) := 1\nAddTo(GBP,2,GBP,2)\ngoto loop",
}


@every_engine
@pytest.mark.parametrize("name", RUNAWAYS)
def test_a_runaway_ends(engine, name):
    program = load("GBP := 0\n" + RUNAWAYS[name])
    outcome = scmvm.run(program, engine=engine, max_memory=2 * MEGABYTE, max_steps=10**7)
    assert outcome.status == "memory-limit"
    assert outcome.cells_used * 8 <= 3 * MEGABYTE


@native_engines
@pytest.mark.parametrize("name", RUNAWAYS)
def test_a_runaway_ends_in_the_references_state_at_that_step(engine, name):
    program = load("GBP := 0\n" + RUNAWAYS[name])
    outcome = scmvm.run(program, engine=engine, max_memory=MEGABYTE // 16)
    assert_is_exact(program, outcome)


@needs_llvm
def test_so_does_a_run_to_which_the_system_refuses_memory():
    program = load("GBP := 0\n" + RUNAWAYS["recursion"])
    with patch("scmvm.native.buffers._resized", side_effect=MemoryError):
        outcome = scmvm.run(program, engine="native")
    assert_is_exact(program, outcome)


def assert_is_exact(program, outcome):
    expected = scmvm.run(program, engine="reference", max_steps=outcome.steps)
    assert final_state(outcome) == ("memory-limit", *final_state(expected)[1:])


@pytest.mark.skipif(sys.platform != "linux", reason="needs a working RLIMIT_AS")
def test_a_cap_on_the_process_lowers_the_limit():
    script = f"""
import resource, scmvm
resource.setrlimit(resource.RLIMIT_AS, (800 << 20, 800 << 20))
program = scmvm.load({".machine SCMPDS" + RUNAWAYS["copies of a large number"]!r})
print(scmvm.run(program).status)"""
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "memory-limit\n"


def test_squaring_ends_in_a_ring():
    program = load("dl.0 := [[2,1],[1,1]]\nloop: MultBy(dl.0,dl.0)\ngoto loop", "SCM(M2(Z))")
    assert scmvm.run(program, max_memory=64 << 10).status == "memory-limit"


@every_engine
def test_overwritten_numbers_no_longer_count(engine):
    program = load(f"""
        GBP := 0
        dl.2 := 10
        dl.3 := {7**4000}
        loop: (dl.2,0) := (GBP,3)
        (dl.2,0) := 0
        AddTo(GBP,2,1)
        goto loop""")
    outcome = scmvm.run(program, engine=engine, max_memory=MEGABYTE, max_steps=4 * 3000)
    assert outcome.status == "step-limit"


@every_engine
def test_a_difference_counts_as_one_number(engine):
    program = load("GBP := 0\n" + RUNAWAYS["differences of large numbers"])
    outcome = scmvm.run(program, engine=engine, max_memory=MEGABYTE, max_steps=4 * 550)
    assert outcome.status == "step-limit"


@every_engine
def test_a_far_cell_costs_one_cell(engine):
    program = load(f"dl.{10**9} := 1\ndl.{10**5} := 1\ndl.{10**30} := 1\nhalt")
    assert scmvm.run(program, engine=engine, max_memory=4096).status == "ok"


@native_engines
def test_native_cells_take_eight_bytes(engine):
    program = load("GBP := 0\ndl.2 := 10\nloop: (dl.2,0) := 1\nAddTo(GBP,2,1)\ngoto loop")
    outcome = scmvm.run(program, engine=engine, max_memory=32 * MEGABYTE)
    assert outcome.status == "memory-limit"
    assert outcome.cells_used == pytest.approx(4 * MEGABYTE, rel=0.01)


@needs_llvm
@pytest.mark.parametrize(("frames", "status"), [(5000, "ok"), (10**9, "memory-limit")])
def test_the_reference_engine_stops_early_only_if_it_is_bound_to(monkeypatch, frames, status):
    monkeypatch.setattr(scmvm.running, "_SUSPECT_CELLS", 100)
    program = load(f"""
        GBP := 0
        dl.2 := 10
        dl.3 := {frames}
        loop: (dl.2,0) := 1
        AddTo(GBP,2,1)
        AddTo(GBP,3,-1)
        (GBP,3) <>0_goto loop
        halt""")
    outcome = scmvm.run(program, engine="reference", max_memory=MEGABYTE)
    assert (outcome.status, outcome.engine) == (status, "reference")
    assert outcome.cells_used == 5003 if status == "ok" else outcome.cells_used < 1000
