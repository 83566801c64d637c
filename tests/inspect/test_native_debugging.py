"""The debugger says the same whether or not its long stretches run as native code."""

import os
from random import Random

import pytest

from pdsc import compile_source
from pdsc.difftest.generate import generate
from pdsc.frontend import analyse
from pdsc.pipeline import fitting_targets
from scmvm.inspect import timeline
from scmvm.inspect.debugger import Debugger
from scmvm.state import first_state
from tests.inspect.programs import example, hand_written
from tests.native.random_code import random_case
from tests.native.support import needs_llvm

pytestmark = needs_llvm
SEEDS = range(int(os.environ.get("SEEDS", 10)))


def ending(outcome):
    return [f"{outcome[:4]} {hash(frozenset(outcome.memory.items()))}"]


def session(program, args, commands, native, monkeypatch, max_steps=20_000, **options):
    from scmvm.inspect import sprinter
    from scmvm.native.tiering import Policy

    monkeypatch.setattr(sprinter, "POLICY", Policy(eager=True, optimise=False))
    monkeypatch.setattr(timeline, "steps_until_hot", lambda _: 0 if native else 10**9)
    monkeypatch.setattr(timeline, "_STEPS_LOGGED_IN_A_REPLAY", 5)
    monkeypatch.setattr(timeline, "_STEPS_A_SNAPSHOT_BYTE", 0)
    monkeypatch.setattr(timeline, "FIRST_SNAPSHOT_GAP", 50)
    debugger = Debugger(program, first_state(program, args, **options), ending, max_steps)
    return [debugger.execute(command) for command in commands]


def commands_for(program, random):
    places = [f"*{random.randrange(len(program.code))}" for _ in range(4)]
    places += [str(random.randrange(1, 30)) for _ in range(4)] if program.debug else []
    commands = ["c", "run"]
    for _ in range(12):
        commands += ["delete", f"break {random.choice(places)}", f"c {random.choice([1, 2, 9])}"]
        commands += ["bt", "info locals", "info registers"]
        commands += [random.choice(["back", "bi 9", "next", "finish", "run", "rn", "si"]), "bt"]
    return commands


def check(program, args, seed, monkeypatch, **options):
    commands = commands_for(program, Random(seed))
    native, plain = (session(program, args, commands, n, monkeypatch, **options) for n in (1, 0))
    for command, one, other in zip(commands, native, plain, strict=True):
        assert one == other, command


@pytest.mark.parametrize("seed", SEEDS)
def test_generated_programs(seed, monkeypatch):
    text, kinds = generate(Random(seed))
    args = [[3, 1, 2] if kind == "array" else 3 for kind in kinds]
    for target in fitting_targets(analyse(text))[:2]:
        program = compile_source(text, target, seed % 3)
        check(program, args, seed, monkeypatch, max_steps=1500, max_memory=1 << 26)


@pytest.mark.parametrize("seed", SEEDS)
def test_random_machine_code(seed, monkeypatch):
    program, options = random_case(Random(seed))
    check(program, [], seed, monkeypatch, **options)


def test_recursion_deeper_than_the_first_room_for_calls(monkeypatch):
    check(compile_source(example("fact"), opt=0), [1200], 1, monkeypatch)
    check(hand_written("fact_pds.scmpds"), [40], 1, monkeypatch)
