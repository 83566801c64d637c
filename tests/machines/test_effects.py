"""Each instruction has its published effect and changes nothing else, on every engine.

The expected effects are written from the articles' theorems, apart from the step functions.
"""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import scmvm
from scmvm.machines import scm, scm_ring, scmpds
from scmvm.machines.model import HALT
from scmvm.native_start import native_available
from scmvm.rings import random_element

ENGINES = ["reference", "native"] if native_available() else ["reference"]
IC, CELLS = 5, 12

small = st.integers(-6, 6)
values = small | st.integers() | st.sampled_from([2**62 - 1, 2**62, -(2**62), -(2**63), 10**30])
memories = st.lists(values, min_size=CELLS, max_size=CELLS).map(lambda v: dict(enumerate(v)))
cells = st.integers(0, 3)
positions = st.integers(0, 20)
editions = st.sampled_from(scmpds.EDITIONS)
quick = settings(max_examples=40)


def check(machine, instruction, before, changes, ic, **fields):
    program = scmvm.Program(machine, (HALT(),) * IC + (instruction,), **fields)
    for engine in ENGINES:
        outcome = scmvm.run(program, engine=engine, cells=before, start=IC, max_steps=1)
        assert (outcome.steps, outcome.ic) == (1, ic)
        assert dict(outcome.memory) == before | changes


def div(x, y):
    return x // y if y else 0


def mod(x, y):
    return x - div(x, y) * y if y else 0


def arithmetic(name, s, a, b):
    """The cells that a two-cell instruction changes. The remainder is written last."""
    x, y = s.get(a, 0), s.get(b, 0)
    if name == "Div":
        return {a: div(x, y)} | {b: mod(x, y)}
    return {a: {"Mov": y, "Add": x + y, "Sub": x - y, "Mul": x * y}[name]}


def named(operation):
    return operation.name


@pytest.mark.parametrize("operation", [scm.MOV, scm.ADD, scm.SUB, scm.MUL, scm.DIV], ids=named)
@quick
@given(memories, cells, cells)
def test_scm_arithmetic(operation, s, a, b):
    check(scm.SCM, operation(a, b), s, arithmetic(operation.name, s, a, b), IC + 1)


@quick
@given(memories, cells, positions)
def test_scm_jumps(s, a, target):
    check(scm.SCM, scm.GO(target), s, {}, target)
    check(scm.SCM, scm.JEQ(a, target), s, {}, target if s[a] == 0 else IC + 1)
    check(scm.SCM, scm.JGT(a, target), s, {}, target if s[a] > 0 else IC + 1)


@pytest.mark.parametrize("name", ["Z", "Z/2", "Z/6", "Q", "M2(Z)"])
@quick
@given(st.randoms(use_true_random=True), cells, cells, positions, small)
def test_ring_instructions(name, random, a, b, target, n):
    ring = scmvm.ring_named(name)
    zero = ring.from_integer(0)
    s = {cell: random_element(ring, random) for cell in range(1, 5)} | {0: zero}

    def check_ring(instruction, changes, ic=IC + 1):
        check(scm_ring.SCM_RING, instruction, s, changes, ic, ring=ring)

    for operation in (scm.MOV, scm.ADD, scm.SUB, scm.MUL):
        check_ring(operation(a, b), arithmetic(operation.name, s, a, b))
    check_ring(scm_ring.SET(a, s[4]), {a: s[4]})
    check_ring(scm_ring.SET(a, n), {a: ring.from_integer(n)})
    check_ring(scm.GO(target), {}, target)
    check_ring(scm.JEQ(a, target), {}, target if s[a] == zero else IC + 1)


@pytest.mark.parametrize(
    "operation", [scmpds.MOV, scmpds.ADD, scmpds.SUB, scmpds.MUL, scmpds.DIV], ids=named
)
@quick
@given(memories, cells, small, cells, small, editions)
def test_scmpds_arithmetic(operation, s, a, k, b, j, edition):
    changes = arithmetic(operation.name, s, abs(s[a] + k), abs(s[b] + j))
    check(scmpds.SCMPDS, operation(a, k, b, j), s, changes, IC + 1, edition=edition)


@quick
@given(memories, cells, small, values)
def test_scmpds_constants(s, a, k, n):
    x = abs(s[a] + k)
    check(scmpds.SCMPDS, scmpds.SET(a, n), s, {a: n}, IC + 1)
    check(scmpds.SCMPDS, scmpds.PUT(a, k, n), s, {x: n}, IC + 1)
    check(scmpds.SCMPDS, scmpds.INC(a, k, n), s, {x: s.get(x, 0) + n}, IC + 1)


@quick
@given(memories, cells, small, values)
def test_scmpds_jumps(s, a, k, n):
    x, target = s.get(abs(s[a] + k), 0), abs(IC + n)
    check(scmpds.SCMPDS, scmpds.GO(n), s, {}, target, edition="mml")
    for operation, jumps in [(scmpds.JNE, x != 0), (scmpds.JLE, x <= 0), (scmpds.JGE, x >= 0)]:
        check(scmpds.SCMPDS, operation(a, k, n), s, {}, target if jumps else IC + 1)


@quick
@given(memories, cells, small)
def test_save_ic(s, a, k):
    for edition, saved in [("1999", 2 * IC + 2), ("mml", IC)]:
        check(scmpds.SCMPDS, scmpds.SAVE(a, k), s, {abs(s[a] + k): saved}, IC + 1, edition=edition)


@given(memories, cells)
def test_return(s, a):
    frame, saved = s.get(abs(s[a]), 0), abs(s.get(abs(s[a] + 1), 0))
    address = 2 * (saved // 2) + 4
    for edition, position in [("1999", (address - 2) // 2), ("mml", saved + 2)]:
        check(scmpds.SCMPDS, scmpds.RET(a), s, {a: frame}, position, edition=edition)


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize("machine", [scm.SCM, scm_ring.SCM_RING, scmpds.SCMPDS], ids=named)
def test_halt_alone_takes_no_steps(machine, engine):
    outcome = scmvm.run(scmvm.Program(machine, (HALT(),)), engine=engine, cells={3: 4})
    assert (outcome.status, outcome.steps, outcome.ic, outcome.memory) == ("ok", 0, 0, {3: 4})


@pytest.mark.parametrize("engine", ENGINES)
@quick
@given(memories, cells, cells)
def test_one_scm_instruction_then_halt_takes_one_step(engine, s, a, b):
    data = [operation(a, b) for operation in (scm.MOV, scm.ADD, scm.SUB, scm.MUL, scm.DIV)]
    for instruction in [*data, scm.GO(1), scm.JEQ(a, 1), scm.JGT(a, 1)]:
        outcome = scmvm.run(scmvm.Program(scm.SCM, (instruction, HALT())), engine=engine, cells=s)
        assert (outcome.status, outcome.steps, outcome.ic) == ("ok", 1, 1)
