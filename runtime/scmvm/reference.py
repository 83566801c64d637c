"""The reference engine: the machines' own step functions, in a loop."""

from scmvm.machines.model import Instruction
from scmvm.program import Program
from scmvm.state import State, status_at, stepper

_STEPS_BETWEEN_CHECKS = 2048


class ReferenceEngine:
    name = "reference"

    def __init__(self, program: Program, state: State) -> None:
        self.state = state
        self._step = stepper(program)
        self._code = program.code
        self._counts = [0] * len(program.code)
        self._runnable = {
            position: instruction
            for position, instruction in enumerate(program.code)
            if status_at(program, position) is None and position not in program.prints
        }

    def advance(self, most_steps: int) -> None:
        """Runs for a moment: at most this many steps, and not past an end or a probe."""
        state, step, fetch, counts = self.state, self._step, self._runnable.get, self._counts
        ic, cells = state.ic, state.cells
        steps, most_steps = 0, min(most_steps, _STEPS_BETWEEN_CHECKS)
        instruction: Instruction | None = self._code[ic]
        try:
            while instruction and steps < most_steps and not cells.full:
                counts[ic] += 1
                ic = step(instruction, ic, cells)
                steps += 1
                instruction = fetch(ic)
        finally:  # the system may refuse memory
            state.ic = ic
            state.steps += steps

    def counts(self) -> list[int]:
        return self._counts
