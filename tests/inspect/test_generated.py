"""The tools on generated programs, where each has another to agree with."""

import os
from random import Random

import pytest

from pdsc import compile_source
from pdsc.difftest.generate import generate
from pdsc.frontend import analyse
from pdsc.pipeline import fitting_targets
from scmvm.inspect.backtrace import pending_calls
from scmvm.inspect.debugger.values import Location, Values
from scmvm.inspect.frames import activations
from scmvm.inspect.programmap import START_UP, ProgramMap
from scmvm.inspect.timeline import Timeline
from scmvm.state import first_state

SEEDS = range(int(os.environ.get("SEEDS", 12)))


def runs(seed, opt):
    text, kinds = generate(Random(seed))
    args = [[3, 1, 2] if kind == "array" else 3 for kind in kinds]
    for target in fitting_targets(analyse(text)):
        program = compile_source(text, target, opt)
        yield Timeline(ProgramMap(program), first_state(program, args, max_memory=1 << 20), 2000)


@pytest.mark.parametrize("opt", [0, 2])
@pytest.mark.parametrize("seed", SEEDS)
def test_the_calls_that_were_followed_are_those_linked_in_memory(seed, opt):
    for run in runs(seed, opt):
        while not run.status():
            depth = run.frame.depth
            run.forward()
            if run.frame.depth > depth or run.status() in ("ok", "assert", "bounds"):
                waiting = [each.position for each in activations(run.frame, run.state.ic)][1:]
                followed = [n for n in waiting if run.program.owner(n) != START_UP]
                assert list(pending_calls(run.program, run.state.ic, run.state.cells)) == followed


@pytest.mark.parametrize("seed", SEEDS)
def test_at_o0_a_call_leaves_the_caller_s_variables_alone(seed):
    for run in runs(seed, 0):
        values, seen = Values(run.program, run.state), {}
        while not run.status():
            run.forward()
            for where in list(activations(run.frame, run.state.ic))[:3]:
                if run.program.owner(where.position) == START_UP:
                    continue
                places = [values.place_of(v, where) for v in values.in_scope(where.position)]
                cells = [p.cell for p in places if isinstance(p, Location) and p.length is None]
                assert len(set(cells)) == len(cells)
                if where.frame is run.frame:
                    seen.pop(where.frame, None)
                else:
                    now = [run.state.cells.get(cell) for cell in cells]
                    assert seen.setdefault(where.frame, now) == now
