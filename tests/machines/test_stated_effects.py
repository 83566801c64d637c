"""The effect that each operation states is what `step` does, down to the cells that it touches."""

import operator
from random import Random

import pytest

import scmvm
from scmvm.inspect.recorder import Recorder
from scmvm.machines import effects, scm, scm_ring, scmpds
from scmvm.machines.model import CELL, HALT, POSITION, divide
from scmvm.rings import random_element
from scmvm.state import first_state

IC, CELLS = 5, 16
OPERATORS = {"+": operator.add, "-": operator.sub, "*": operator.mul}
SETTINGS = [
    (scm.SCM, "1999", "Z"),
    *((scm_ring.SCM_RING, "1999", ring) for ring in ("Z", "Z/3", "M2(Z)")),
    *((scmpds.SCMPDS, edition, "Z") for edition in scmpds.EDITIONS),
]
CASES = [
    pytest.param(machine, edition, ring, each, id=f"{machine.name} {edition} {ring} {each.name}")
    for machine, edition, ring in SETTINGS
    for each in machine.operations
]


def address(cell, memory):
    return cell.offset if cell.base is None else abs(memory[cell.base] + cell.offset)


def predicted(effect, memory, ring, edition):
    """The values that it writes, in order, and the next IC."""

    def value(source):
        if isinstance(source, effects.Constant):
            return ring.from_integer(source.value)
        return memory[address(source, memory)]

    def sign(x):
        if x == ring.from_integer(0):
            return 0
        return -1 if isinstance(x, int) and x < 0 else 1

    match effect:
        case effects.Halt():
            return [], IC
        case effects.Assign(_, source):
            return [value(source)], IC + 1
        case effects.Update(cell, symbol, source):
            return [OPERATORS[symbol](value(cell), value(source))], IC + 1
        case effects.Divide(dividend, divisor):
            return list(divide(value(dividend), value(divisor))), IC + 1
        case effects.Jump(target):
            return [], target
        case effects.Branch(cell, relation, target):
            return [], target if sign(value(cell)) in effects.SIGNS[relation] else IC + 1
        case effects.SaveIC(_):
            return [scmpds.saved_form(IC, edition)], IC + 1
        case effects.Return():
            return [value(effect.link)], scmpds.return_position(value(effect.saved), edition)


def random_operand(kind, random):
    return random.randrange(4) if kind in (CELL, POSITION) else random.randint(-8, 8)


def random_value(ring, random):
    if ring.name != "Z" and random.random() < 0.7:
        return random_element(ring, random)
    return ring.from_integer(random.randint(-4, 4))


@pytest.mark.parametrize(("machine", "edition", "ring_name", "operation"), CASES)
def test_step_does_what_the_operation_states(machine, edition, ring_name, operation):
    random, ring = Random(1), scmvm.ring_named(ring_name)
    for _ in range(100):
        instruction = operation(*(random_operand(kind, random) for kind in operation.kinds))
        memory = {cell: random_value(ring, random) for cell in range(CELLS)}
        program = scmvm.Program(machine, (HALT(),) * IC + (instruction,), edition, ring)
        step = Recorder(program).step(first_state(program, cells=memory, start=IC))

        effect = instruction.effect_at(IC)
        values, next_position = predicted(effect, memory, ring, edition)
        written = [address(cell, memory) for cell in effects.writes(effect)]
        bases = {cell.base for cell in effects.named_cells(effect)} - {None}
        assert step.next_position == next_position
        assert [write.cell for write in step.writes] == written
        assert [write.new for write in step.writes] == values
        assert set(step.reads) == bases | {address(cell, memory) for cell in effects.reads(effect)}


@pytest.mark.parametrize("pair", [("==", "!="), (">", "<="), ("<", ">=")])
def test_opposite_relations(pair):
    assert tuple(map(effects.opposite, pair)) == pair[::-1]
