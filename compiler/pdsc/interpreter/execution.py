"""One run of a program's postfix code."""

from collections.abc import Sequence
from typing import NamedTuple

from pdsc.frontend.tree import NOWHERE, Parameter, Position, Text, While
from pdsc.interpreter.checks import Checks, Stop
from pdsc.interpreter.meter import FRAME_BYTES, SLOT_BYTES, Meter, OverLimit
from pdsc.interpreter.postfix import Code, Routine
from scmvm.limits import SMALL
from scmvm.machines.model import Value
from scmvm.rings import format_element

# How far a run that is out of steps is followed, to see whether it comes back to the same state.
CYCLE_STEPS = 500
CYCLE_STEPS_WITH_CLAUSES = 10_000  # each round then also checks its invariant
CYCLE_SLOTS = 10_000
PRINTED_CHARACTERS_PER_STEP = 8


class Entry(NamedTuple):
    routine: Routine
    parameters: list[Parameter]
    args: Sequence[Value]


class Result(NamedTuple):
    """`results` and `arrays` are empty unless the status is "ok"."""

    # "ok", "assert", "bounds", "step-limit", "memory-limit"; the kind of a clause that is broken;
    # or "excluded" if that is the `requires` of main, so that the input does not count.
    status: str
    results: list[Value]
    arrays: dict[str, list[Value]]
    steps: int  # operations of the interpreter, and one for each element of a new array
    at: Position = NOWHERE  # of a trap, or of what a clause says that is false
    endless_loop: While | None = None  # it ran out of steps in a cycle of states, round this loop
    printed: Sequence[str] = ()
    detail: str = ""  # the values behind a broken clause, or what a function's value leant on

    @property
    def is_endless(self) -> bool:
        return self.endless_loop is not None


class Execution:
    def __init__(self, code: Code, meter: Meter, entry: Entry) -> None:
        self.entry = entry.routine
        self.code = code
        self.meter = meter
        self.stack: list[Value] = []
        self.arrays: dict[str, list[Value]] = {}
        for parameter, argument in zip(entry.parameters, entry.args, strict=True):
            if parameter.is_array:
                argument = self.arrays[parameter.name.text] = list(argument)
            self.stack.append(argument)
        self.globals: list[Value] = [0] * code.global_count
        self.frames: list[list[Value]] = [[]]
        self.return_positions: list[int] = []
        self.printed: list[str] = []
        self.checks = Checks(self.stack, self.frames, meter)
        self.position = 0
        self.steps = 0
        meter.live_frames = lambda: (self.stack, self.globals, *self.frames)

    def finish(self, max_steps: int | None) -> Result:
        return self._ending(max_steps)._replace(printed=self.printed)

    def _ending(self, max_steps: int | None) -> Result:
        try:
            self.advance(SMALL if max_steps is None else max_steps)
        except OverLimit:
            return Result("memory-limit", [], {}, self.steps)
        except Stop as stop:
            if stop.status != "ok":
                return Result(stop.status, [], {}, self.steps, stop.at, detail=stop.detail)
            results = self.stack if self.meter.ring else list(map(int, self.stack))
            arrays = {name: list(map(int, values)) for name, values in self.arrays.items()}
            return Result("ok", results, arrays, self.steps, detail=self.checks.stray)
        steps = self.steps
        return Result("step-limit", [], {}, steps, endless_loop=self._endless_loop())

    def _endless_loop(self) -> While | None:
        """If the run soon comes back to the state it is in now, the outermost loop on the way."""
        frames = self.frames[-CYCLE_STEPS:]
        slots = [*self.stack, *self.globals, *(value for frame in frames for value in frame)]
        if sum(len(value) if type(value) is list else 1 for value in slots) > CYCLE_SLOTS:
            return None
        place, first = (len(self.frames), self.position), self._snapshot()
        earliest = place
        most_steps = CYCLE_STEPS
        if self.checks.has_checked:
            most_steps = max(most_steps, min(self.steps // 4, CYCLE_STEPS_WITH_CLAUSES))
        try:
            for _ in range(most_steps):
                self.advance(self.steps + 1)
                here = len(self.frames), self.position
                earliest = min(earliest, here)
                if here == place and self._snapshot() == first:
                    _, head = earliest
                    return self.code.while_loops[head]
        except (Stop, OverLimit):
            pass
        return None

    def _snapshot(self) -> object:
        contents = [
            [list(value) if type(value) is list else value for value in slots]
            for slots in (self.stack, self.globals, *self.frames[-CYCLE_STEPS:])
        ]
        return list(self.return_positions), contents

    def _take(self, count: int) -> list[Value]:
        first = len(self.stack) - count
        values = self.stack[first:]
        del self.stack[first:]
        return values

    def _format(self, item: Value) -> str:
        if isinstance(item, Text):
            return item.value
        if type(item) is list:
            return f"[{', '.join(map(self._format, item))}]"
        return format_element(self.meter.ring, item)

    def advance(self, last_step: int) -> None:
        # Local names are the quickest to read.
        operations, position, steps = self.code.operations, self.position, self.steps
        meter, ring = self.meter, self.meter.ring
        stack, push, pop = self.stack, self.stack.append, self.stack.pop
        frames, frame = self.frames, self.frames[-1]
        zero, one = (ring.from_integer(0), ring.from_integer(1)) if ring else (0, 1)
        try:
            while steps < last_step:
                name, operand = operations[position]
                position += 1
                steps += 1
                match name:  # the commonest first
                    case "local":
                        push(frame[operand])
                    case "push":
                        push(operand)
                    case "arithmetic":
                        right = pop()
                        if ring:
                            meter.before(operand, stack[-1], right)
                        value = operand(stack[-1], right)
                        if ring or not -SMALL <= value < SMALL:
                            value, extra_steps = meter.admit(value)
                            steps += extra_steps
                        stack[-1] = value
                    case "set local":
                        frame[operand] = pop()
                    case "compare":
                        right = pop()
                        stack[-1] = one if operand(stack[-1], right) else zero
                    case "jump if zero":
                        if pop() == zero:
                            position = operand.position
                    case "jump":
                        position = operand.position
                    case "global":
                        push(self.globals[operand])
                    case "element":
                        index = pop()
                        if not 0 <= index < len(stack[-1]):
                            raise Stop("bounds", operand)
                        stack[-1] = stack[-1][index]
                    case "set element":
                        index, array = pop(), pop()
                        if not 0 <= index < len(array):
                            raise Stop("bounds", operand)
                        array[index] = pop()
                    case "call" | "call entry":
                        operand = operand or self.entry
                        meter.reserve(FRAME_BYTES + SLOT_BYTES * operand.slot_count)
                        first = len(stack) - operand.parameter_count
                        frame = stack[first:] + [0] * (operand.slot_count - operand.parameter_count)
                        del stack[first:]
                        frames.append(frame)
                        self.return_positions.append(position)
                        position = operand.position
                    case "return":
                        frames.pop()
                        frame, position = frames[-1], self.return_positions.pop()
                    case "set global":
                        self.globals[operand] = pop()
                    case "length":
                        stack[-1] = len(stack[-1])
                    case "jump unless zero":
                        if pop() != zero:
                            position = operand.position
                    case "reverse":
                        stack[-operand:] = stack[-operand:][::-1]
                    case "copy":
                        stack += stack[-operand:]
                    case "note height":
                        frame[operand] = len(stack)
                    case "drop to height":
                        del stack[frame[operand] :]
                    case "new array":
                        length = int(pop())
                        if length < 0:
                            raise Stop("bounds", operand)
                        meter.reserve(SLOT_BYTES * length)
                        push([0] * length)
                        steps += length
                    case "array of":
                        meter.reserve(SLOT_BYTES * operand)
                        push(self._take(operand))
                    case "print":
                        line = " ".join(map(self._format, self._take(operand)))
                        meter.keep(SLOT_BYTES + len(line))
                        self.printed.append(line)
                        steps += len(line) // PRINTED_CHARACTERS_PER_STEP
                    case "assert":
                        if pop() == zero:
                            raise Stop("assert", operand)
                    case "stop":
                        raise Stop("ok")
                    case "observe":
                        operand(frame, self.globals, stack)
                    case "recall":
                        function, argument_count, slot = operand
                        key = frame[slot] = self.checks.key(function, frame[:argument_count])
                        if key in self.checks.memo:
                            push(self.checks.memo[key])
                            frames.pop()
                            frame, position = frames[-1], self.return_positions.pop()
                    case _:
                        steps += self.checks.perform(name, operand, frame)
        finally:
            self.position, self.steps = position, steps
