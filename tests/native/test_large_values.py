"""Large values stay in native code, within the memory limit, and leave nothing behind."""

import random
import subprocess
import sys
from itertools import pairwise
from unittest.mock import patch

import pytest

import scmvm
from tests.native.random_code import Sharer, random_case
from tests.native.support import load, needs_llvm, run_both
from tests.native.test_native import over_pairs
from tests.systems import posix_only

pytestmark = needs_llvm
pytest.importorskip("llvmlite")

from scmvm.native import engine, interpreter, large, tiering  # noqa: E402
from scmvm.native.gmp import gmp  # noqa: E402
from scmvm.native.words import word_for  # noqa: E402

needs_gmp = pytest.mark.skipif(not gmp(), reason="GMP was not found")
OPERATIONS = ["AddTo", "SubFrom", "MultBy", "Divide"]
# Modulo m, with a constant in the code, a frame and an array.
HASH = """
    .input m dl.2
    GBP := 0
    SBP := 40
    (SBP,2) := 3
    dl.3 := 100
    loop: MultBy(SBP,2,SBP,2)
    AddTo(SBP,2,36893488147419103231)
    (GBP,4) := (GBP,2)
    Divide(SBP,2,GBP,4)
    (SBP,2) := (GBP,4)
    (dl.3,0) := (GBP,4)
    (GBP,4) >=0_goto loop
    halt"""


def pairs(count, widths):
    draw = random.Random(count)

    def value():
        bits = draw.choice(widths)
        run_of_ones = (1 << bits) - (1 << draw.randrange(bits))
        return draw.choice([draw.getrandbits(bits), run_of_ones]) * draw.choice([1, -1])

    return [value() for _ in range(2 * count)]


@pytest.mark.parametrize("name", OPERATIONS)
def test_arithmetic_on_every_width(name):
    program = over_pairs(f"{name}(dl.2,0,dl.2,1)")
    run_both(program, "optimised", [pairs(8000, [*range(1, 140), 64, 128, 192, 1000])])


def test_division_where_the_processor_has_no_double_word_instruction():
    with patch.object(interpreter, "is_x86", lambda: False):
        portable = interpreter.LargeArithmetic()
    with patch.object(large, "large_arithmetic", lambda: portable):
        run_both(over_pairs("Divide(dl.2,0,dl.2,1)"), "native", [pairs(20_000, range(30, 129))])


@pytest.mark.parametrize("name", OPERATIONS)
def test_one_cell_as_both_operands(name):
    run_both(over_pairs(f"{name}(dl.2,0,dl.2,0)"), "translated", [pairs(100, [5, 63, 100, 200])])


@pytest.mark.parametrize("sign", [1, -1])
def test_a_difference_is_put_off_only_if_it_is_long(sign):
    values = []
    for top in 1 << 130, 1 << 190, 1 << 191, 1 << 192, 5 << 192, 1 << 256, (1 << 256) - 1, 3 << 320:
        for gap in 0, 1, 1 << 127, (1 << 128) - 2, 1 << 128, 1 << 129, 1 << 192, 2 << 192, top // 2:
            for low in -1, 0, 1:
                values += [top, top - gap + low, top - gap + low, top]
    program = over_pairs("SubFrom(dl.2,0,dl.2,1)\nDivide(dl.2,1,dl.2,0)")
    run_both(program, "native", [[sign * value for value in values]])
    program = over_pairs("SubFrom(dl.2,0,dl.2,1)\n(dl.2,0) <=0_goto 2\nAddTo(GBP,5,1)")
    outcome = run_both(program, "native", [[sign * value for value in values]])
    words = outcome.memory._storage.words[10 : 10 + len(values)]
    assert words.tolist() == [word_for(value) for value in outcome.arrays["pairs"]]


@pytest.mark.parametrize("seed", range(40))
def test_shared_values_survive_a_sweep_at_every_few_steps(seed):
    program, options = random_case(random.Random(seed), Sharer)
    with (
        patch.object(engine, "_MOST_STEPS", 1 + seed % 5),
        patch.object(large.LargeValues, "needs_sweep", True),
    ):
        run_both(program, "native", **options)


@needs_gmp
def test_moving_comparing_and_swapping_by_a_difference_touch_no_digits():
    program = load("""
        GBP := 0
        loop: (GBP,4) := (GBP,2)
        SubFrom(GBP,4,GBP,3)
        SubFrom(GBP,2,GBP,4)
        AddTo(GBP,3,GBP,4)
        (GBP,5) := (GBP,3)
        goto loop""")
    cells, turns = {2: 7**200_000, 3: 5 * 7**200_000}, []
    outcome = scmvm.run(program, [], "native", 1 + 6 * 20_001, cells, progress=turns.append)
    assert [outcome.memory[cell] for cell in (2, 3, 5)] == [cells[3], cells[2], cells[2]]
    assert len(turns) < 10  # work on so many limbs would give Python a hundred turns


def translations_with_no_python_step(modulus, steps):
    with (
        patch.object(tiering, "translate", wraps=tiering.translate) as translate,
        patch.object(engine, "stepper", lambda _: pytest.fail),
    ):
        outcome = scmvm.run(load(HASH), [modulus], "native", steps)
    assert outcome.status == "step-limit"
    return translate.call_count


@needs_gmp
@pytest.mark.parametrize("modulus", [2**33 + 1, 2**62 + 2**61, 2**64 + 2**63, 2**300 - 1])
def test_no_step_is_left_to_python_and_translating_settles(modulus):
    assert 1 <= translations_with_no_python_step(modulus, 20_000_000) <= 3


def test_values_of_128_bits_need_no_gmp():
    with patch.object(large, "gmp", lambda: None):
        assert translations_with_no_python_step(2**64 - 59, 3_000_000) == 1


@pytest.mark.parametrize("name", ["native", "translated"])
def test_without_gmp_long_values_go_to_python(name):
    with patch.object(large, "gmp", lambda: None):
        outcome = run_both(load(HASH), name, [2**300 - 1], max_steps=3000)
        assert outcome.memory[100] > 2**128
        squaring = load("GBP := 0\ndl.2 := 3\nloop: MultBy(GBP,2,GBP,2)\ngoto loop")
        assert scmvm.run(squaring, [], name, max_memory=1 << 20).status == "memory-limit"


@needs_gmp
def test_a_product_that_would_pass_the_limit_is_not_made():
    program = load("GBP := 0\nMultBy(GBP,2,GBP,2)\nhalt")
    outcome = scmvm.run(program, [], "native", cells={2: 1 << 7_000_000}, max_memory=64 << 20)
    assert (outcome.status, outcome.steps) == ("memory-limit", 1)
    assert outcome.memory[2] == 1 << 7_000_000


def test_a_value_that_has_shrunk_gives_its_room_back():
    program = load(f"""
        GBP := 0
        dl.2 := 10
        dl.3 := {7**4000}
        dl.4 := {7**3900}
        loop: (dl.2,0) := (GBP,3)
        (GBP,5) := (GBP,4)
        Divide(dl.2,0,GBP,5)
        AddTo(GBP,2,1)
        goto loop""")
    assert scmvm.run(program, [], "native", 5 * 3000, max_memory=1 << 20).status == "step-limit"


LEAVING_COPIES = """
import scmvm
code = "GBP := 0\\ndl.2 := 200\\nl: (dl.2,0) := (GBP,3)\\n(dl.2,-99) := 0\\nAddTo(GBP,2,1)\\ngoto l"
program = scmvm.load(code, "t.scmpds")
for steps in [4 * 20_000] + [4 * 1000] * 40:
    assert scmvm.run(program, [], "native", steps, {3: 1 << 800_000}).status == "step-limit"
print(next(line.split()[1] for line in open("/proc/self/status") if line.startswith("VmHWM")))
"""


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
def test_nothing_leaks_within_a_run_or_between_runs():
    kilobytes = int(subprocess.check_output([sys.executable, "-c", LEAVING_COPIES]))
    assert kilobytes < 250_000


@needs_gmp
def test_long_arithmetic_comes_back_often_enough_for_ctrl_c():
    program = load("GBP := 0\nloop: (GBP,3) := (GBP,2)\nMultBy(GBP,3,GBP,2)\ngoto loop")
    seen = []
    scmvm.run(program, [], "native", 60, {2: 1 << 4_000_000}, progress=seen.append)
    assert max(later - earlier for earlier, later in pairwise(seen)) < 10


def run_with_cache(folder):
    script = "import scmvm; print(scmvm.run(scmvm.load('halt', 't.scm'), [], 'native').engine)"
    with patch.dict("os.environ", PDSC_CACHE=str(folder)):
        assert subprocess.check_output([sys.executable, "-c", script], text=True) == "native\n"


@posix_only
def test_a_cache_that_is_missing_damaged_or_open_to_others_is_harmless(tmp_path):
    run_with_cache(tmp_path / "cache")
    (file,) = (tmp_path / "cache").iterdir()
    good, written = file.read_bytes(), file.stat().st_ino
    run_with_cache(file.parent)
    assert (file.stat().st_ino, file.stat().st_mode & 0o777) == (written, 0o600)
    middle = len(good) - 2000
    for bad in b"", good[:-1], b"x" + good, good[:middle] + bytes(500) + good[middle + 500 :]:
        file.write_bytes(bad)
        run_with_cache(file.parent)
        assert file.read_bytes() == good
    file.chmod(0o666)
    run_with_cache(file.parent)
    assert file.stat().st_mode & 0o777 == 0o600
    run_with_cache(file)  # no folder can be made there
