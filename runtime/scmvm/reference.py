"""The reference engine: the machines' own step functions, in a loop."""

from scmvm.program import Program
from scmvm.state import State, status_at, stepper

_STEPS_BETWEEN_CHECKS = 2048


class ReferenceEngine:
    name = "reference"

    def __init__(self, program: Program, state: State) -> None:
        self.state = state
        self._step = stepper(program)
        self._runnable = {
            position: instruction
            for position, instruction in enumerate(program.code)
            if status_at(program, position) is None and position not in program.prints
        }
        self._code = program.code

    def advance(self, most_steps: int) -> None:
        """Runs for a moment: at most this many steps, and not past an end or a probe."""
        state, step, fetch = self.state, self._step, self._runnable.get
        ic, cells = state.ic, state.cells
        ic, steps, most_steps = (
            step(self._code[ic], ic, cells),
            1,
            min(most_steps, _STEPS_BETWEEN_CHECKS),
        )
        while steps < most_steps and (instruction := fetch(ic)) and not cells.full:
            ic = step(instruction, ic, cells)
            steps += 1
        state.ic = ic
        state.steps += steps

    def over_limit(self, other_bytes: int) -> bool:
        return self.state.cells.over_limit(other_bytes)
