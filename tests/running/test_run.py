"""What `scmvm.run` takes and gives."""

import pickle
import signal
import subprocess
import sys

import pytest

import scmvm
from scmvm.state import first_state, outcome_of, status_at, stepper
from tests.native.support import every_engine, load, needs_llvm, run_both

INTERFACE = """
    .data dl.8 42
    .input n dl.2
    .input a[] dl.3 dl.4
    .input b[] dl.5 dl.6
    .heap 20 dl.1
    .output dl.2
    .trap failed bounds "too low"
    GBP := 0
    (GBP,2) <=0_goto failed
    AddTo(dl.5,0,GBP,8)
    halt
    failed: halt"""

POWER = """
    .input x dl.0
    .input n dl.1
    .output dl.2
    .data dl.2 1
    .data dl.3 1
    loop: MultBy(dl.2,dl.0)
    SubFrom(dl.1,dl.3)
    dl.1 >0_goto loop
    halt"""


@every_engine
def test_arguments_and_results(engine):
    outcome = scmvm.run(load(INTERFACE), [7, (1, 2**70), [3]], engine, show=[1, 5, 6, 99])
    assert outcome[:7] == (
        "ok", "SCMPDS", 3, 3, [7], {"a": [1, 2**70], "b": [45]}, {1: 23, 5: 22, 6: 1, 99: 0}
    )  # fmt: skip
    assert (outcome.cells_used, 99 in outcome.memory) == (11, False)


@every_engine
def test_an_outcome_can_be_sent_to_another_process(engine):
    outcome = scmvm.run(load(INTERFACE), [7, [1, 2**70], [3]], engine, fill=4)
    copy = pickle.loads(pickle.dumps(outcome))
    assert (copy, copy.memory[999]) == (outcome, outcome.memory[999])


@every_engine
def test_a_trap_has_its_message_and_no_results(engine):
    outcome = scmvm.run(load(INTERFACE), [7, [], []], engine, cells={2: 0})
    assert (outcome.status, outcome.message, outcome.ic) == ("bounds", "too low", 4)
    assert (outcome.results, outcome.arrays) == ([], {})


@every_engine
def test_a_run_that_ends_within_its_limit_ends_as_it_would_have(engine):
    def status(text, max_steps):
        return scmvm.run(load(text), engine=engine, max_steps=max_steps).status

    assert [status("GBP := 0\nhalt", n) for n in (0, 1, 10**40)] == ["step-limit", "ok", "ok"]
    assert [status("GBP := 0", n) for n in (0, 1)] == ["step-limit", "outside"]


@every_engine
def test_far_jumps_and_starts(engine):
    assert run_both(load(f"goto {10**30}"), engine).ic == 10**30
    assert run_both(load("halt"), engine, start=10**30).status == "outside"


@every_engine
def test_junk_depends_on_the_seed_and_the_cell(engine):
    program = load("GBP := 0\n(GBP,2) := (GBP,3)\nhalt")
    one, other = (run_both(program, engine, fill=seed, show=[2, 3, 4]).cells for seed in (0, -5))
    assert one[2] == one[3]
    assert len({0, one[3], one[4], other[3], other[4]}) == 5


@every_engine
def test_large_results_are_plain_ints(engine):
    outcome = scmvm.run(load(POWER, "SCM"), [7**5000, 40], engine, show=[2])
    values = [*outcome.results, outcome.cells[2], *outcome.memory.values()]
    assert outcome.results == [7**200_000]
    assert {type(value) for value in values} == {int}


@every_engine
def test_plain_ints_are_multiples_of_one_in_a_ring(engine):
    program = load(".input x dl.0\n.data dl.1 9\n.output dl.0\nMultBy(dl.0,dl.1)\nhalt", "SCM(Z/7)")
    outcome = scmvm.run(program, [11], engine)
    assert (outcome.machine, outcome.results) == ("SCM(Z/7)", [program.ring.from_integer(1)])


@pytest.mark.parametrize(
    ("args", "options", "message"),
    [
        ([1], {}, r"takes 3 arguments \(n, a\[\], b\[\]\), but 1 was given"),
        (5, {}, "must be a list"),
        ([[1], [], []], {}, "n is a number"),
        ([1, 2, []], {}, "a is an array"),
        ([1.5, [], []], {}, "n must be an integer, not a value of type float"),
        ([1, ["2"], []], {}, "each element of a must be an integer"),
        ([1, [], []], {"engine": "fast"}, "unknown engine 'fast'"),
        ([1, [], []], {"edition": "2001"}, "unknown edition"),
        ([1, [], []], {"max_steps": -1}, "step limit cannot be negative"),
        ([1, [], []], {"cells": {-1: 0}}, "cell's number cannot be negative"),
        ([1, [], []], {"cells": [1]}, "must map"),
        ([1, [], []], {"show": ["dl.2"]}, "must be a whole number"),
        ([1, [], []], {"show": 2}, "must be a list"),
        ([1, [], []], {"fill": "x"}, "seed"),
    ],
)
def test_wrong_arguments(args, options, message):
    with pytest.raises(scmvm.ArgumentError, match=message):
        scmvm.run(load(INTERFACE), args, **options)


def test_a_run_made_by_hand_is_the_same_run():
    program = load(POWER, "SCM")
    state, step = first_state(program, [3, 5]), stepper(program)
    while not status_at(program, state.ic):
        state.ic = step(program.code[state.ic], state.ic, state.cells)
        state.steps += 1
    assert outcome_of(program, state) == scmvm.run(program, [3, 5])


@every_engine
def test_progress_is_reported(engine):
    seen = []
    scmvm.run(load("GBP := 0\ngoto -1"), engine=engine, max_steps=50_000, progress=seen.append)
    assert seen == sorted(seen)
    assert seen[-1] == 50_000


def python(script):
    prelude = f"import sys, scmvm\nprogram = scmvm.load({'.machine SCM' + POWER!r})\n"
    return [sys.executable, "-c", prelude + script]


def test_a_short_run_loads_neither_llvm_nor_gmp():
    script = "scmvm.run(program, [2, 100]); print({'llvmlite', 'gmpy2'} & set(sys.modules))"
    assert subprocess.check_output(python(script), text=True) == "set()\n"


def test_auto_works_without_llvmlite_and_gmpy2():
    script = """
sys.modules.update(llvmlite=None, gmpy2=None)
outcome = scmvm.run(program, [2, 20_000])
print(outcome.engine, outcome.results == [2**20_000])
try:
    scmvm.run(program, [2, 3], "native")
except scmvm.ArgumentError as error:
    print(error)"""
    output = subprocess.check_output(python(script), text=True)
    assert output.startswith("reference True\nthe native engine needs llvmlite")


@needs_llvm
@pytest.mark.skipif(sys.platform == "win32", reason="sends a POSIX signal")
def test_ctrl_c_stops_translated_code():
    script = """
import signal
signal.signal(signal.SIGINT, signal.default_int_handler)
def progress(steps):
    if 10**8 < steps:
        print("hot", flush=True)
try:
    scmvm.run(program, [1, 10**18], progress=progress)
except KeyboardInterrupt:
    sys.exit(7)"""
    with subprocess.Popen(python(script), stdout=subprocess.PIPE, text=True) as process:
        try:
            assert process.stdout.readline() == "hot\n"
            process.send_signal(signal.SIGINT)
            assert process.wait(30) == 7
        finally:
            process.kill()
