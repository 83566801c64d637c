import pytest

import scmvm
from scmvm.native_start import native_available
from scmvm.running import TESTING_ENGINES

needs_llvm = pytest.mark.skipif(not native_available(), reason="llvmlite is not installed")
NATIVE_ENGINES = [pytest.param(name, marks=needs_llvm) for name in ("native", *TESTING_ENGINES)]
every_engine = pytest.mark.parametrize("engine", ["reference", "auto", *NATIVE_ENGINES])
native_engines = pytest.mark.parametrize("engine", NATIVE_ENGINES)


def load(text, machine="SCMPDS"):
    return scmvm.load(f".machine {machine}\n{text}")


def final_state(outcome):
    return outcome.status, outcome.ic, outcome.steps, dict(outcome.memory)


def run_both(program, engine, args=(), **options):
    """The engine's outcome, which must be the reference's."""
    outcome = scmvm.run(program, args, engine, **options)
    assert final_state(outcome) == final_state(scmvm.run(program, args, "reference", **options))
    return outcome
