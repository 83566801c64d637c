"""The native engine ends in the reference's state, whatever its translator had guessed."""

import gc
import itertools
from unittest.mock import patch

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import scmvm
from tests.native.random_code import Calculator, Sharer, Wanderer, random_case
from tests.native.support import load, native_engines, needs_llvm, run_both

WORD_EDGES = [0, 1, -1, 2, -3, 7, 8, 2**31, 2**62 - 1, 2**62, -(2**62), -(2**62) - 1, 2**63]
WORD_EDGES += [2**58, 2**59 - 1, -(2**59), 2**63 - 1, -(2**63), -(2**70)]
WORD_EDGES += [2**64 - 1, 2**64, -(2**64) - 1, 2**127, 2**128 - 1, -(2**128) + 1, 2**128, -(3**200)]

every_operation = pytest.mark.parametrize("name", ["AddTo", "SubFrom", "MultBy", "Divide"])


@native_engines
@settings(max_examples=150)
@given(st.randoms(use_true_random=True))
def test_random_code(engine, random):
    program, options = random_case(random)
    ours, expected = [], []
    run_both(program, engine, **options)
    scmvm.run(program, [], engine, counts=ours, **options)
    scmvm.run(program, [], "reference", counts=expected, **options)
    assert ours == expected


@needs_llvm
@settings(max_examples=60)
@given(st.randoms(use_true_random=True))
def test_random_code_cut_into_small_regions(random):
    program, options = random_case(random)
    with patch("scmvm.native.tiering._LARGEST_REGION", 7):
        run_both(program, "translated", **options)


@native_engines
@pytest.mark.parametrize("generator", [Sharer, Wanderer, Calculator])
@settings(max_examples=50)
@given(st.randoms(use_true_random=True))
def test_random_code_on_shared_values_far_cells_and_quotients(engine, generator, random):
    program, options = random_case(random, generator)
    run_both(program, engine, **options)


def over_pairs(body):
    return load(f"""
        .input pairs[] dl.2 dl.3
        .heap 10
        GBP := 0
        loop: {body}
        AddTo(GBP,2,2)
        AddTo(GBP,3,-2)
        (GBP,3) <>0_goto loop
        halt""")


@native_engines
@every_operation
def test_arithmetic_on_edge_values_in_a_loop(engine, name):
    pairs = [x for pair in itertools.product(WORD_EDGES, repeat=2) for x in pair]
    run_both(over_pairs(f"{name}(dl.2,0,dl.2,1)"), engine, [[5, 3] * 20 + pairs])


@native_engines
@every_operation
@pytest.mark.parametrize(
    "constant", [0, 1, -1, 2, 3, -4, 2**61, 2**62 - 1, -(2**62), 2**64, -(7**90)]
)
def test_arithmetic_with_a_constant_in_a_loop(engine, name, constant):
    program = over_pairs(f"(dl.2,1) := {constant}\n{name}(dl.2,0,dl.2,1)")
    run_both(program, engine, [[0] * 20 + [x for edge in WORD_EDGES for x in (edge, 0)]])


@native_engines
@pytest.mark.parametrize("name", ["AddTo", "SubFrom"])
@pytest.mark.parametrize("sign", [1, -1])
def test_a_large_value_that_small_steps_take_through_zero(engine, name, sign):
    program = load(f"""
        GBP := 0
        dl.2 := {sign * 2**64}
        dl.3 := {(sign if name == "SubFrom" else -sign) * (2**57 + 1)}
        loop: {name}(GBP,2,GBP,3)
        (GBP,2) >=0_goto loop
        AddTo(GBP,4,1)
        goto loop""")
    run_both(program, engine, max_steps=1500)


@native_engines
def test_a_pointer_that_walks_over_the_fixed_cells_and_below_zero(engine):
    program = load("""
        GBP := 0
        dl.2 := 200
        loop: AddTo(GBP,5,3)
        AddTo(dl.2,0,GBP,5)
        AddTo(GBP,2,-1)
        goto loop""")
    run_both(program, engine, max_steps=3000)


@native_engines
def test_two_pointers_that_meet(engine):
    program = load("""
        GBP := 0
        dl.2 := 100
        dl.3 := 300
        loop: (dl.2,0) := 1
        (dl.3,0) := 2
        AddTo(GBP,4,dl.2,0)
        AddTo(GBP,2,1)
        AddTo(GBP,3,-1)
        goto loop""")
    assert run_both(program, engine, max_steps=3 + 6 * 150).memory[4] == 151


@native_engines
@pytest.mark.parametrize("edition", ["1999", "mml"])
def test_a_return_to_anywhere(engine, edition):
    program = load("""
        GBP := 0
        SBP := 20
        (SBP,RetSP) := 20
        loop: saveIC(SBP,RetIC)
        goto callee
        AddTo(GBP,3,1)
        AddTo(GBP,3,10)
        AddTo(GBP,3,100)
        goto loop
        callee: AddTo(GBP,2,1)
        (GBP,4) := (GBP,2)
        (GBP,5) := 50
        Divide(GBP,4,GBP,5)
        AddTo(SBP,RetIC,GBP,4)
        return SBP""")
    run_both(program, engine, max_steps=6000, edition=edition)


COUNTDOWN = """
    .input n dl.2
    .output dl.3
    GBP := 0
    (GBP,3) := 0
    loop: AddTo(GBP,3,GBP,2)
    AddTo(GBP,2,-1)
    (GBP,2) <>0_goto loop
    halt"""


@native_engines
def test_every_step_limit(engine):
    for max_steps in range(66):
        run_both(load(COUNTDOWN), engine, [20], max_steps=max_steps)


@needs_llvm
@pytest.mark.parametrize("engine", ["auto", "native"])
@pytest.mark.parametrize("extra", [0, 1, 2])
def test_a_step_limit_deep_in_translated_code(engine, extra):
    n, rounds = 10**9, 20_000_000
    outcome = scmvm.run(load(COUNTDOWN), [n], engine, 2 + 3 * rounds + extra, show=[2, 3])
    assert (outcome.status, outcome.ic, outcome.engine) == ("step-limit", 2 + extra, "native")
    added = rounds + (extra > 0)
    assert outcome.cells == {2: n - rounds - (extra > 1), 3: added * n - added * (added - 1) // 2}


@needs_llvm
def test_hot_code_leaves_the_interpreter_and_comes_back_after_large_values(monkeypatch):
    from scmvm.native.tiering import Tiering

    interpreted, note = [], Tiering.note
    monkeypatch.setattr(
        Tiering, "note", lambda self, n, m: (interpreted.append(n), note(self, n, m))
    )
    program = load("""
        .input x dl.3
        GBP := 0
        loop: (GBP,4) := 2
        Divide(GBP,3,GBP,4)
        AddTo(GBP,3,5)
        goto loop""")
    outcome = scmvm.run(program, [1 << 5000], "native", max_steps=10**8 + 1, show=[3])
    assert outcome.cells == {3: 10}
    assert sum(interpreted) < 5 * 10**6


@needs_llvm
def test_the_step_of_an_outer_loop_is_translated_before_it_has_run():
    from scmvm.native import tiering

    body = "AddTo(GBP,4,GBP,2)\n" * 14
    program = load(f"""
        GBP := 0
        dl.2 := 20
        dl.4 := 0
        outer: dl.3 := 100000
        inner: {body}
        AddTo(GBP,3,-1)
        (GBP,3) <>0_goto inner
        AddTo(GBP,2,-1)
        (GBP,2) <>0_goto outer
        halt""")
    with patch.object(tiering, "translate", wraps=tiering.translate) as translate:
        outcome = scmvm.run(program, engine="native", show=[4])
    assert (outcome.cells, translate.call_count) == ({4: 14 * 100000 * sum(range(21))}, 1)


@native_engines
@pytest.mark.parametrize(("first", "stride"), [(10, 1), (10, 997), (300_000, -7), (10**30, 1)])
@pytest.mark.parametrize("fill", [None, 9])
def test_memory_that_grows(engine, first, stride, fill):
    program = load(f"""
        GBP := 0
        dl.2 := {first}
        loop: AddTo(dl.2,0,GBP,2)
        AddTo(GBP,2,{stride})
        goto loop""")
    assert run_both(program, engine, max_steps=2 + 3 * 1500, fill=fill).cells_used == 1502


@needs_llvm
def test_memory_grows_where_it_cannot_be_remapped():
    program = load("GBP := 0\ndl.2 := 10\nl: (dl.2,0) := (GBP,2)\nAddTo(GBP,2,9)\ngoto l")
    with patch("scmvm.native.buffers.sys") as system:
        system.platform = "darwin"
        run_both(program, "translated", max_steps=5000)


@needs_llvm
def test_a_run_keeps_no_machine_code():
    from scmvm.native.llvm import MachineCode

    def modules():
        gc.collect()
        return sum(isinstance(thing, MachineCode) for thing in gc.get_objects())

    before = modules()
    outcome = scmvm.run(load(COUNTDOWN), [500], "translated")
    assert (outcome.results, modules()) == ([125250], before)
