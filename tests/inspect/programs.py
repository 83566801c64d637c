"""Programs that the tests of the tools share."""

from pathlib import Path

import scmvm
from scmvm.state import first_state, status_at, stepper

EXAMPLES = Path(__file__).parents[2] / "examples"
HAND_WRITTEN = Path(__file__).parents[1] / "mizar" / "accepted"

# It fits all three machines.
SQUARES = """\
var calls = 0;
proc square(x) {
  calls += 1;
  assert x != 3;
  return x * x;
}
proc both(x, y) {
  var first = square(x);
  return first + square(y);
}
proc main(n) {
  var total = square(0);
  while n != 0 {
    total += both(n, 1);
    n -= 1;
  }
  return total;
}
"""
TARGETS = ["scm", "scmpds", "scm-ring"]


def example(name):
    return (EXAMPLES / f"{name}.pds").read_text()


def hand_written(name):
    return scmvm.load((HAND_WRITTEN / name).read_text())


def states(program, args):
    """IC and the cells after each number of steps, straight from the emulator."""
    state, step = first_state(program, args), stepper(program)
    history = [(state.ic, dict(state.cells))]
    while not status_at(program, state.ic):
        state.ic = step(program.code[state.ic], state.ic, state.cells)
        history.append((state.ic, dict(state.cells)))
    return history
