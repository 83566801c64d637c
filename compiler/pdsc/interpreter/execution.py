"""One run of a program's postfix code."""

from collections.abc import Sequence
from typing import NamedTuple

from pdsc.frontend.tree import NOWHERE, Position, Text
from pdsc.interpreter.meter import FRAME_BYTES, SLOT_BYTES, Meter, OverLimit
from pdsc.interpreter.postfix import Code
from scmvm.limits import SMALL
from scmvm.machines.model import Value
from scmvm.numerals import abbreviate_integer
from scmvm.rings import format_element

# How far a run that is out of steps is followed, to see whether it comes back to the same state.
CYCLE_STEPS = 500
CYCLE_SLOTS = 10_000


class Result(NamedTuple):
    """`results` and `arrays` are empty unless the status is "ok"."""

    # "ok", "assert", "bounds", "step-limit", "memory-limit"; the kind of a clause that is broken;
    # or "excluded" if that is the `requires` of main, so that the input does not count.
    status: str
    results: list[Value]
    arrays: dict[str, list[Value]]
    steps: int  # operations of the interpreter, and one for each element of a new array
    at: Position = NOWHERE  # of a trap, or of what a clause says that is false
    is_endless: bool = False  # it ran out of steps in a cycle of states, so it would never end
    printed: Sequence[str] = ()
    detail: str = ""  # the values behind a broken clause


class _Stop(Exception):
    def __init__(self, status: str, at: Position = NOWHERE, detail: str = "") -> None:
        self.status, self.detail = status, detail
        self.at = at


def _falls(before: Sequence[Value], now: Sequence[Value]) -> bool:
    first_change = next(((b, n) for b, n in zip(before, now, strict=False) if b != n), None)
    return first_change is not None and first_change[1] < first_change[0] >= 0


class Execution:
    def __init__(self, code: Code, meter: Meter, args: Sequence[Value]) -> None:
        self.code = code
        self.meter = meter
        self.stack: list[Value] = []
        self.arrays: dict[str, list[Value]] = {}
        for parameter, argument in zip(code.parameters, args, strict=True):
            if parameter.is_array:
                argument = self.arrays[parameter.name.text] = list(argument)
            self.stack.append(argument)
        self.globals: list[Value] = [0] * code.global_count
        self.frames: list[list[Value]] = [[]]
        self.return_positions: list[int] = []
        self.printed: list[str] = []
        self.bound: tuple[Value, ...] | None = None  # what the next call's measure must be below
        self.memo: dict[tuple[Value, ...], Value] = {}  # of the functions that clauses call
        self.stray = ""  # an element outside its array that the present clause has read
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
        except _Stop as stop:
            if stop.status != "ok":
                return Result(stop.status, [], {}, self.steps, stop.at, detail=stop.detail)
            results = self.stack if self.meter.ring else list(map(int, self.stack))
            arrays = {name: list(map(int, values)) for name, values in self.arrays.items()}
            return Result("ok", results, arrays, self.steps)
        return Result("step-limit", [], {}, self.steps, is_endless=self.repeats())

    def repeats(self) -> bool:
        """Whether the run soon comes back to the state it is in now."""
        frames = self.frames[-CYCLE_STEPS:]
        slots = [*self.stack, *self.globals, *(value for frame in frames for value in frame)]
        if sum(len(value) if type(value) is list else 1 for value in slots) > CYCLE_SLOTS:
            return False
        position, first = self.position, self._snapshot()
        try:
            for _ in range(CYCLE_STEPS):
                self.advance(self.steps + 1)
                if self.position == position and self._snapshot() == first:
                    return True
        except (_Stop, OverLimit):
            pass
        return False

    def _snapshot(self) -> object:
        contents = [
            [list(value) if type(value) is list else value for value in slots]
            for slots in (self.stack, self.globals, *self.frames[-CYCLE_STEPS:])
        ]
        return list(self.return_positions), contents

    def _key(self, name: str, arguments: list[Value]) -> tuple[Value, ...]:
        return name, *(tuple(each) if type(each) is list else each for each in arguments)

    def _check(self, name: str, operand: Value, frame: list[Value]) -> int:
        """An operation of clauses.py. Gives the extra steps that it counts for."""
        stack = self.stack
        match name:
            case "take bound":
                frame[operand], self.bound = self.bound, None
            case "set bound":
                self.bound = frame[operand]
            case "measure":
                count, slot, claim = operand
                before, now = frame[slot], tuple(self._take(count))
                frame[slot] = now
                if before and now and not _falls(before, now):
                    lists = (", ".join(map(abbreviate_integer, each)) for each in (before, now))
                    raise _Stop(claim.kind, claim.at, "it went from {} to {}".format(*lists))
            case "begin clause":
                self.stray = ""
            case "clause" if not stack.pop():
                is_input = operand.kind == "requires" and len(self.frames) == 2
                raise _Stop("excluded" if is_input else operand.kind, operand.at, self.stray)
            case "element or 0":
                index = stack.pop()
                if not 0 <= index < len(stack[-1]):
                    self.stray = (
                        f"it reads {operand}[{abbreviate_integer(index)}], which is outside"
                    )
                stack[-1] = stack[-1][index] if 0 <= index < len(stack[-1]) else 0
            case "clone" if type(stack[-1]) is list:
                self.meter.reserve(SLOT_BYTES * len(stack[-1]))
                stack[-1] = list(stack[-1])
                return len(stack[-1]) // 8
            case "remember":
                size = sum(len(each) if type(each) is tuple else 1 for each in frame[operand])
                self.meter.keep(SLOT_BYTES * (size + 4))
                self.memo[frame[operand]] = stack[-1]
                return size // 8
        return 0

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
        operations, meter, stack, frames = self.code.operations, self.meter, self.stack, self.frames
        push, pop, frame = stack.append, stack.pop, frames[-1]
        position, steps, ring = self.position, self.steps, meter.ring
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
                            raise _Stop("bounds", operand)
                        stack[-1] = stack[-1][index]
                    case "set element":
                        index, array = pop(), pop()
                        if not 0 <= index < len(array):
                            raise _Stop("bounds", operand)
                        array[index] = pop()
                    case "call":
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
                            raise _Stop("bounds", operand)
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
                        steps += len(line) // 8
                    case "assert":
                        if pop() == zero:
                            raise _Stop("assert", operand)
                    case "stop":
                        raise _Stop("ok")
                    case "recall":
                        key = frame[operand[2]] = self._key(operand[0], frame[: operand[1]])
                        if key in self.memo:
                            push(self.memo[key])
                            frames.pop()
                            frame, position = frames[-1], self.return_positions.pop()
                    case _:
                        steps += self._check(name, operand, frame)
        finally:
            self.position, self.steps = position, steps
