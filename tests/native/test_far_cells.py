"""Cells may be touched in any order and lie anywhere, and native code still makes the steps."""

from unittest.mock import patch

import pytest

import scmvm
from tests.native.support import load, native_engines, needs_llvm, run_both

pytestmark = needs_llvm
pytest.importorskip("llvmlite")

from scmvm.memory import Memory  # noqa: E402
from scmvm.native.engine import NativeEngine  # noqa: E402
from scmvm.native.packed import PackedMemory  # noqa: E402

# Sets `rounds` runs of `length` cells, each to its own number plus `extra`.
WALK = """
    .input first dl.2
    .input stride dl.3
    .input length dl.4
    .input shift dl.5
    .input rounds dl.6
    .input extra dl.7
    GBP := 0
    round: (GBP,8) := (GBP,2)
    (GBP,9) := (GBP,4)
    cell: (dl.8,0) := (GBP,8)
    AddTo(dl.8,0,GBP,7)
    AddTo(GBP,8,GBP,3)
    AddTo(GBP,9,-1)
    (GBP,9) <>0_goto cell
    AddTo(GBP,2,GBP,5)
    AddTo(GBP,6,-1)
    (GBP,6) <>0_goto round
    halt"""
SIDE = 1500
ORDERS = {
    "rows": [10, 1, SIDE, SIDE, SIDE],
    "columns": [10, SIDE, SIDE, 1, SIDE],
    "backwards": [9 + SIDE * SIDE, -1, SIDE, -SIDE, SIDE],
    "three arrays": [10, SIDE * SIDE // 3, 3, 1, SIDE * SIDE // 3],
}


def run_counting_python_steps(args):
    step = NativeEngine._step_in_python
    with patch.object(NativeEngine, "_step_in_python", autospec=True, side_effect=step) as spy:
        return scmvm.run(load(WALK), args, "native"), spy.call_count


@pytest.mark.parametrize("order", ORDERS)
def test_a_table_ends_up_in_the_array_however_it_is_filled(order):
    outcome, python_steps = run_counting_python_steps([*ORDERS[order], 0])
    storage = outcome.memory._storage
    assert storage.read_array(10, SIDE * SIDE) == list(range(10, 10 + SIDE * SIDE))
    assert (len(storage.far), outcome.cells_used) == (0, 9 + SIDE * SIDE)
    assert python_steps < 100


def test_cells_that_stay_far_need_no_python():
    outcome, python_steps = run_counting_python_steps([10**12, 10**6, 300, 1, 300, 0])
    assert (outcome.cells_used, python_steps) == (9 + 300 * 300, 0)
    assert outcome.memory[10**12 + 299 * 10**6 + 7] == 10**12 + 299 * 10**6 + 7


@native_engines
@pytest.mark.parametrize("extra", [0, 2**62 - 100_000, -(2**200)])
@pytest.mark.parametrize("first", [120_000, 2**62 + 500])
def test_far_values_of_any_size_and_their_move_into_the_array(engine, first, extra):
    run_both(load(WALK), engine, [first, -50, 1000, 1, 3, extra], fill=5)


def test_a_long_array_with_a_large_value_in_one_piece():
    values = list(range(-10_000, 10_000))
    values[9000] = 2**62
    memory = PackedMemory(Memory())
    memory.write_array(5, values)
    assert memory.read_array(4, len(values) + 2) == [0, *values, 0]


def test_far_cells_can_be_unset_and_restored():
    cells = {3: 1, 10**9: 2, 10**9 + 1: 2**100, 10**30: 4}
    memory = PackedMemory(Memory())
    for cell, value in cells.items():
        memory[cell] = value
    snapshot = memory.snapshot()
    del memory[10**9], memory[10**30]
    memory[10**9 + 1], memory[10**10] = 5, 2**100
    assert {cell: memory[cell] for cell in memory} == {3: 1, 10**9 + 1: 5, 10**10: 2**100}
    assert (len(memory), 10**9 in memory, memory[10**9]) == (3, False, 0)
    memory.restore(snapshot)
    assert {cell: memory[cell] for cell in memory} == cells
