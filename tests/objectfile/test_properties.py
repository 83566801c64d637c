import re

from hypothesis import given, settings
from hypothesis import strategies as st

from scmvm import LoadError, Program, load, ring_named
from scmvm.contents import Heap, Input, Trap
from scmvm.debuginfo import CallSite, DebugInfo, Origin, Place, Procedure, Variable
from scmvm.machines.model import CELL, DISTANCE, ELEMENT, NUMBER, POSITION
from scmvm.machines.scm_ring import SCM_RING
from scmvm.objectfile import MACHINES
from scmvm.objectfile.writer import format_instruction
from scmvm.rings import random_element

cells = st.integers(0, 5) | st.integers(0, 10**30)
numbers = st.integers(-5, 5) | st.integers(-(10**30), 10**30)
texts = st.text(st.characters() | st.sampled_from('"\\\n\r:$\u2028\u2212\xa0\0\udc80'), max_size=12)
labels = st.sampled_from(
    ["a", "f.1", "halt", "goto", "RetSP", "GBP", "dl.3", "SCM", "SCM.2", "Load", "é", "नाम", "_"]
)
names = labels | texts
places = st.none() | numbers | st.builds(Place, numbers, st.booleans())


@st.composite
def debug_infos(draw, size):
    positions = st.integers(0, size - 1)
    lines = tuple(draw(st.lists(texts, max_size=4)))
    origins = st.builds(Origin, st.integers(0, len(lines)), names)
    links = st.lists(cells, max_size=2).map(tuple)
    parts = (
        st.builds(Procedure, names, positions, positions, st.booleans(), links),
        st.builds(CallSite, positions, names, positions, positions),
        st.builds(Variable, names, names, positions, positions, places, places),
    )
    return DebugInfo(
        draw(texts),
        lines,
        draw(st.dictionaries(positions, origins)),
        *(tuple(draw(st.lists(part, max_size=2))) for part in parts),
    )


@st.composite
def programs(draw):
    machine = draw(st.sampled_from(MACHINES))
    ring, values, heap = None, numbers, None
    if machine == SCM_RING:
        ring = ring_named(draw(st.sampled_from(["Z", "Z/6", "Q[x]", "Z[i]", "M2(Z/2[x])"])))
        values |= st.randoms(use_true_random=False).map(lambda r: random_element(ring, r))
    else:
        heap = draw(st.none() | st.builds(Heap, cells, st.none() | cells))
    operands = {CELL: cells, NUMBER: numbers, POSITION: cells, DISTANCE: numbers, ELEMENT: values}
    operations = draw(st.lists(st.sampled_from(machine.operations), min_size=1, max_size=8))
    code = tuple(op(*(draw(operands[kind]) for kind in op.kinds)) for op in operations)
    inputs = st.builds(Input, names, cells, st.none() | cells if heap else st.none())
    traps = st.builds(Trap, st.sampled_from(["assert", "bounds"]), texts)
    return Program(
        machine,
        code,
        draw(st.sampled_from(["1999", "mml"])),
        ring,
        draw(st.dictionaries(cells, values, max_size=2)),
        tuple(draw(st.lists(inputs, max_size=2, unique_by=lambda slot: slot.name))),
        heap,
        tuple(draw(st.lists(cells, max_size=2))),
        draw(st.dictionaries(st.integers(0, len(code) - 1), traps, max_size=2)),
        draw(st.dictionaries(labels, st.integers(0, len(code)), max_size=6)),
        draw(st.none() | debug_infos(len(code))),
    )


@settings(max_examples=200)
@given(programs())
def test_reading_what_was_written_gives_the_same_program(program):
    text = str(program)
    assert load(text.encode()) == program
    assert str(load(text)) == text
    assert not re.search(r"(?m)^\s*::\$", text)


@given(programs(), st.sampled_from(["({}) ';' ", "<% {} %> ^\n", "(({}))\n", "{} :: note\n"]))
def test_the_short_cut_and_the_full_reader_agree(program, joining):
    lines = [format_instruction(each, program.machine, program.ring) for each in program.code]
    wrapped = "".join(joining.format(line.replace(",", " ,\n")) for line in lines)
    assert load(wrapped, machine=program.machine, ring=program.ring).code == program.code


VOCABULARY = r"""
    ( ) , := : :: ';' <% %> ^ ; + - * . [ ] " \ 0 7 x i R halt goto return AddTo dl. intpos GBP
    RetIC =0_goto <=0_goto SCM SCMPDS SCM(Z[i]) .--> .machine .data .input .heap .trap bounds
    .source .text .origin .procedure .call .variable .edition .format
"""
FRAGMENTS = [*VOCABULARY.split(), "\n", "\n", "\n"]


@settings(max_examples=600)
@given(
    st.text() | st.binary() | st.lists(st.sampled_from(FRAGMENTS), max_size=20).map(" ".join),
    st.sampled_from(["t.scm", "t.scmpds", "t.scmring", "t"]),
)
def test_any_text_gives_a_program_or_a_located_error(text, name):
    try:
        program = load(text, name)
    except LoadError as error:
        for diagnostic in error.diagnostics:
            assert diagnostic.line >= 1
            assert 1 <= diagnostic.column <= len(diagnostic.source_line) + 1
            assert diagnostic.render().count("\n") == 2
    else:
        assert load(str(program)) == program
