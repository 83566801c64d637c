"""Drives the interpreter, and does in Python what does not fit a word."""

from array import array
from ctypes import c_int64, c_void_p
from operator import add, mul, sub

from scmvm.machines.model import divide
from scmvm.native import interpreter as field
from scmvm.native.interpreter import FUEL, IC, OPERANDS, PAUSE, REACH, WORDS, interpreter
from scmvm.native.microcode import Op, lower
from scmvm.native.packed import PackedMemory
from scmvm.native.table import Table
from scmvm.native.tiering import Policy, Tiering
from scmvm.native.words import PLAIN_LARGE
from scmvm.program import Program
from scmvm.state import RunState, stepper

# Native code cannot be interrupted, so it comes back this often for Ctrl-C and the limits.
_MOST_STEPS = 1 << 24
_MOST_PYTHON_STEPS = 1024

_WHOLE_STEP, _MOV, _DIV = map(int, (Op.PYTHON, Op.MOV, Op.DIV))
_ARITHMETIC = {int(Op.INC): add, int(Op.ADD): add, int(Op.SUB): sub, int(Op.MUL): mul}


class NativeEngine:
    name = "native"

    def __init__(self, program: Program, state: RunState[PackedMemory], policy: Policy) -> None:
        self.state = state
        self._code = program.code
        self._step = stepper(program)
        self._interpret = interpreter().interpret
        self._table = Table(lower(program))
        self._tiering = Tiering(self._table, state.cells, policy)
        self._control = control = array("q", [0] * field.CONTROL_FIELDS)
        control[field.ROWS], control[field.LENGTH] = self._table.address, len(program.code)
        if state.cells.junk_key is not None:
            control[field.FILLED], control[field.JUNK_KEY] = 1, c_int64(state.cells.junk_key).value

    def advance(self, most_steps: int) -> None:
        """Runs for a moment: at most this many steps, and not past the end or the memory limit."""
        control, state = self._control, self.state
        if self._table.code[state.ic].op == Op.STOP:
            state.ic = self._step(self._code[state.ic], state.ic, state.cells)
            state.steps += 1
            return
        fuel = min(most_steps, _MOST_STEPS)
        patience = min(self._tiering.patience, fuel)
        control[IC], control[FUEL], control[PAUSE] = state.ic, fuel, fuel - patience
        state.ic = self._run()
        state.steps += fuel - control[FUEL]
        self._tiering.note(patience - (control[FUEL] - control[PAUSE]))

    def over_limit(self, other_bytes: int) -> bool:
        return self.state.cells.over_limit(other_bytes)

    def _run(self) -> int:
        """Interprets until the pause, and gives IC."""
        control, interpret, dl = self._control, self._interpret, self.state.cells
        words, large, bases, word_for = dl.words, dl.large, dl.large.bases, dl.large.word_for
        operands = memoryview(control)[OPERANDS].tolist
        pointer = c_void_p(control.buffer_info()[0])
        control[WORDS], control[REACH] = dl.address, dl.reach
        for _ in range(_MOST_PYTHON_STEPS):
            task = interpret(pointer)
            if task > _WHOLE_STEP:
                x, y, a, b = operands()
                # The commonest word comes first, as this loop sets the pace of large arithmetic.
                a = bases[x] if a == PLAIN_LARGE else large.value_of(x, a) if a & 1 else a >> 1
                b = bases[y] if b == PLAIN_LARGE else large.value_of(y, b) if b & 1 else b >> 1
                if task == _DIV:
                    a, b = divide(a, b)
                    words[x] = word_for(x, a)
                    words[y] = word_for(y, b)
                else:
                    words[x] = word_for(x, b if task == _MOV else _ARITHMETIC[task](a, b))
            elif task == _WHOLE_STEP:
                ic = self._step(self._code[control[IC]], control[IC], dl)
                if ic >= len(self._code) or dl.far.full or dl.words is not words:
                    return ic
                control[IC] = ic
            if not task or large.credit < 0:
                break
        return control[IC]
