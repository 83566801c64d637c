"""Translated code guesses divisors, signs, frames and the size of words. Each guess may fail."""

import random

import pytest

from tests.native.support import load, native_engines, needs_llvm, run_both
from tests.native.test_native import over_pairs

pytestmark = needs_llvm
LARGEST = 2**62 - 1
DIVIDE = over_pairs("Divide(dl.2,0,dl.2,1)")


def pairs_of(dividends, divisor):
    return [each for dividend in dividends for each in (dividend, divisor)]


@pytest.mark.parametrize("first", [100, -100])
@pytest.mark.parametrize(
    "divisor", [1, 3, 7, 10, 641, 2**20, 10**9 + 7, 2**32 + 1, 2**61 - 1, 2**61 + 1, LARGEST, -7]
)
def test_a_divisor_that_has_always_been_the_same(divisor, first):
    draw = random.Random(divisor)
    multiples = [0, divisor, LARGEST // divisor * divisor]
    multiples += [draw.randrange(LARGEST) // divisor * divisor for _ in range(20)]
    near = [multiple + step for multiple in multiples for step in (-1, 0, 1)]
    dividends = [first] * 10 + [abs(each) for each in near] + [-each for each in near]
    afterwards = pairs_of([LARGEST, -LARGEST - 1], divisor) + [9, 4, 9, 0, 9, -2]
    run_both(DIVIDE, "optimised", [pairs_of(dividends, divisor) + afterwards])


@native_engines
@pytest.mark.parametrize("surprise", [(-7, 2), (7, -2), (7, 0), (-LARGEST - 1, -1), (2**70, 3)])
def test_signs_that_have_always_been_natural(engine, surprise):
    usual = [each for n in range(1, 12) for each in (LARGEST // n, n)]
    run_both(DIVIDE, engine, [[*usual, *surprise, *usual]])


@native_engines
@pytest.mark.parametrize("step", [1, -1, 2**29, -(2**29), 2**29 + 1, -(2**40)])
def test_small_steps_up_to_the_edge_of_a_word_and_over_it(engine, step):
    body = f"AddTo(dl.2,0,{step})\n(dl.2,1) := (dl.2,0)\n" + f"AddTo(dl.2,1,{step})\n" * 3
    edge = LARGEST if step > 0 else -LARGEST - 1
    values = [0] * 10 + [edge - count * step + near for count in range(6) for near in (-1, 0, 1)]
    run_both(over_pairs(body), engine, [pairs_of(values, 0)])


@pytest.mark.parametrize("engine", ["translated", "optimised"])
@pytest.mark.parametrize("usual", [3, -3])
@pytest.mark.parametrize("before", ["", "(GBP,4) := 2\nDivide(dl.2,0,GBP,4)"])
@pytest.mark.parametrize("name", ["AddTo", "SubFrom", "MultBy"])
def test_operands_that_have_always_been_short(engine, usual, before, name):
    program = over_pairs(f"{before}\n{name}(dl.2,0,dl.2,1)\nMultBy(dl.2,0,dl.2,0)")
    sizes = [2**bits + near for bits in (29, 30, 31, 62) for near in (-1, 0)]
    edges = [usual, *sizes, *(-size for size in sizes)]
    surprises = [each for a in edges for b in edges for each in (a, b)]
    run_both(program, engine, [[usual] * 40 + surprises])


@pytest.mark.parametrize("first", ["<>0", "<=0", ">=0"])
@pytest.mark.parametrize("second", ["<>0", "<=0", ">=0"])
@pytest.mark.parametrize("step", [-1, 0, 1])
def test_a_jump_that_an_earlier_one_may_decide(first, second, step):
    body = f"""(dl.2,0) {first}_goto taken
        AddTo(dl.2,0,{step})
        (dl.2,0) {second}_goto done
        (dl.2,1) := 1
        goto done
        taken: AddTo(dl.2,0,{step})
        (dl.2,0) {second}_goto done
        (dl.2,1) := 2
        done: AddTo(GBP,4,1)"""
    run_both(over_pairs(body), "translated", [pairs_of([-2, -1, 0, 1, 2] * 30, 0)])


@native_engines
@pytest.mark.parametrize("link", [17, 20, 2**70])
def test_a_return_whose_link_has_always_been_the_frame_below(engine, link):
    program = load(f"""
        GBP := 0
        dl.2 := 30
        dl.3 := 20
        loop: (GBP,1) := (GBP,3)
        (SBP,4) := (GBP,1)
        (GBP,2) <>0_goto call
        (SBP,4) := {link}
        call: AddTo(GBP,1,4)
        saveIC(SBP,RetIC)
        goto callee
        AddTo(GBP,4,GBP,1)
        AddTo(GBP,3,1)
        AddTo(GBP,2,-1)
        goto loop
        callee: dl.5 := 5
        wait: AddTo(GBP,5,-1)
        (GBP,5) <>0_goto wait
        return SBP""")
    run_both(program, engine, max_steps=900)


@native_engines
@pytest.mark.parametrize("bits", [130, 131, 160, 191, 192, 193])
def test_a_difference_whose_leading_bits_say_that_it_is_long(engine, bits):
    program = over_pairs("SubFrom(dl.2,0,dl.2,1)\n(dl.2,1) := (dl.2,0)\nSubFrom(dl.2,1,dl.2,0)")
    unit = 2 ** (bits - 64)
    lesser = 2 ** (bits - 1) + unit - 1
    gaps = [2**128 + units * unit + near for units in (-1, 0, 1) for near in (-1, 0, 1)]
    run_both(program, engine, [pairs_of([lesser + gap for gap in gaps] * 3, lesser)])
