"""Properties of generated programs, and of the compiler on them."""

from collections import Counter
from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pdsc import pipeline
from pdsc.difftest.compare import AGREES, NOT_OPTIMISATIONS
from pdsc.difftest.edits import slots
from pdsc.difftest.endings import ending_of_result
from pdsc.difftest.generate import generate
from pdsc.difftest.ir_interpreter import run_ir
from pdsc.difftest.trial import Trial
from pdsc.frontend import analyse, tree
from scmvm.rings import ring_named

seeds = st.integers(0, 10**9)


def check_agreement(trial):
    assert list(trial.findings()) == []
    assert set(trial.tally.runs) == {AGREES}


@settings(max_examples=30)
@given(seeds)
def test_compiled_code_agrees_with_the_interpreter(seed):
    check_agreement(Trial(seed))


@pytest.mark.parametrize("ring", ["Z/2", "Z/6", "M2(Z)"])
@settings(max_examples=15)
@given(seeds)
def test_it_agrees_over_a_ring(ring, seed):
    check_agreement(Trial(seed, ring_named(ring)))


@pytest.mark.parametrize("ring", ["Z", "M2(Z/2)"])
@settings(max_examples=12)
@given(seeds)
def test_the_ir_means_the_same_after_every_pass(ring, seed):
    """Otherwise a fault of the back end would be blamed on a pass."""
    comparison, ((args, result), *_) = Trial(seed, ring_named(ring)).draw()
    endings = []

    def observe(name, module, changes):
        if module and changes:
            endings.append(run_ir(module, args, comparison.ring, 10**6, 10**6))

    comparison.compile(comparison.builds()[2], observe)
    assert len(endings) > 1
    assert all(each.matches(ending_of_result(result)) for each in endings)


def test_the_generator_covers_the_language():
    nodes, targets = Counter(), Counter()
    for seed in range(100):
        module = analyse(generate(Random(seed)).text)
        nodes.update(type(slot.node) for slot in slots(module))
        targets[len(pipeline.fitting_targets(module))] += 1
    kinds = {*tree.Statement.__args__, *tree.Expression.__args__, tree.Constant}
    kinds -= {*tree.ClauseForm.__args__, tree.Claim}  # these compile to nothing
    assert kinds <= set(nodes)
    assert set(targets) == {1, 2, 3}


def test_every_pass_fires():
    """At -O2 alone and with no runs, this reaches the rare passes quickly."""
    waiting = {step.name for step in pipeline.LEVELS[2]} - set(NOT_OPTIMISATIONS)

    def observe(name, module, changes):
        if changes:
            waiting.discard(name)

    for seed in range(400):
        pipeline.optimise(analyse(generate(Random(seed)).text), pipeline.Options(), observe)
        if not waiting:
            break
    assert waiting == set()
