import random

import pytest

import scmvm
from pdsc import compile_source
from scmvm.inspect import timeline
from scmvm.inspect.programmap import ProgramMap
from scmvm.inspect.timeline import Timeline
from scmvm.inspect.unset import UnsetRead, first_unset_read
from scmvm.state import first_state
from tests.inspect.programs import SQUARES, example, hand_written, states

RUNS = {
    "hand-written": lambda: (hand_written("fact_pds.scmpds"), [6]),
    "scm": lambda: (hand_written("gcd_scm.scm"), [89, -55]),
    "ring": lambda: (compile_source(SQUARES, "scm-ring", 0, ring="M2(Z)"), [2]),
    "arrays": lambda: (compile_source(example("merge_sort")), [[4, 1, 3, 2]]),
}


@pytest.mark.parametrize("name", RUNS)
def test_any_walk_meets_the_emulator_s_states_however_little_is_kept(name, monkeypatch):
    monkeypatch.setattr(timeline, "LOG_BYTES", 2000)
    monkeypatch.setattr(timeline, "FIRST_SNAPSHOT_GAP", 3)
    monkeypatch.setattr(timeline, "SNAPSHOT_BYTES", 20_000)
    program, args = RUNS[name]()
    expected, depths = states(program, args), {}
    run = Timeline(ProgramMap(program), first_state(program, args))
    goals = random.Random(1).choices(range(len(expected)), k=6)
    for goal in [len(expected) - 1, 0, *goals]:
        while run.state.steps != goal:
            (run.forward if run.state.steps < goal else run.back)()
            assert (run.state.ic, dict(run.state.cells)) == expected[run.state.steps]
            assert depths.setdefault(run.state.steps, run.frame.depth) == run.frame.depth
    assert depths[len(expected) - 1] == 0


@pytest.mark.parametrize("name", RUNS)
def test_steps_made_in_a_hurry_can_be_undone(name):
    program, args = RUNS[name]()
    expected = states(program, args)
    run = Timeline(ProgramMap(program), first_state(program, args))
    depths = {}
    while not run.status():
        run.hurry(set(range(0, len(program.code), 7)))
        depths[run.state.steps] = run.frame.depth
    for steps in reversed(range(len(expected))):
        assert (run.state.ic, dict(run.state.cells)) == expected[steps]
        assert run.frame.depth == depths.get(steps, run.frame.depth)
        run.back()


def test_unset_reads_are_found_with_their_step():
    program = scmvm.load(
        ".machine SCM\n.input x dl.0\n.output dl.5\ndl.0 =0_goto 2\ndl.5 := dl.6\nhalt"
    )
    assert first_unset_read(program, [1], 10) == UnsetRead(6, 2, 1)
    assert first_unset_read(program, [0], 10) == UnsetRead(5, 1, None)
    assert first_unset_read(program, [1], 1) is None
