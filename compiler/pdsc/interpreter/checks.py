"""Runs the operations that clauses.py adds to the code."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from pdsc.frontend.tree import NOWHERE, Position
from pdsc.interpreter import library
from pdsc.interpreter.meter import SLOT_BYTES, Meter, OverLimit
from scmvm.machines.model import Value
from scmvm.numerals import abbreviate_integer

_ELEMENTS_PER_STEP = 8
_SLOTS_OF_A_MEMO = 4  # beside its arguments
_MOST_LIBRARY_BYTES = 1 << 20  # of one value, which is made in one step


class Claim(NamedTuple):
    kind: str  # of its clause
    at: Position


class Stop(Exception):
    def __init__(self, status: str, at: Position = NOWHERE, detail: str = "") -> None:
        self.status = status
        self.at = at
        self.detail = detail


def _falls(before: Sequence[Value], now: Sequence[Value]) -> bool:
    for old, new in zip(before, now, strict=False):
        if old != new:
            return bool(new < old and old >= 0)
    return False


class Checks:
    def __init__(self, stack: list[Value], frames: list[list[Value]], meter: Meter) -> None:
        self.stack = stack
        self.frames = frames
        self.meter = meter
        self.bound: tuple[Value, ...] | None = None  # what the next call's measure must be below
        self.memo: dict[tuple[Value, ...], Value] = {}  # of the functions that clauses call
        self.stray = ""  # an unspecified value that the present clause has used
        self.has_checked = False

    def key(self, name: str, arguments: list[Value]) -> tuple[Value, ...]:
        return name, *(tuple(each) if type(each) is list else each for each in arguments)

    def perform(self, name: str, operand: Value, frame: list[Value]) -> int:
        """Gives the extra steps that the operation counts for."""
        stack = self.stack
        match name:
            case "take bound":
                frame[operand], self.bound = self.bound, None
            case "set bound":
                self.bound = frame[operand]
            case "measure":
                self._measure(frame, *operand)
            case "begin clause":
                self.stray = ""
                self.has_checked = True
            case "clause" if not stack.pop():
                is_first_call = len(self.frames) == 2  # the other frame sets the globals
                is_input = operand.kind == "requires" and is_first_call
                raise Stop("excluded" if is_input else operand.kind, operand.at, self.stray)
            case "element or 0":
                array, index = self._take(2)
                is_inside = self._check_inside(operand, array, index)
                stack.append(array[index] if is_inside else 0)
            case "no value":
                self.stray = f"it calls {operand} where a requires or an assert there fails"
                stack.append(0)
            case "clone" if type(stack[-1]) is list:
                self.meter.reserve(SLOT_BYTES * len(stack[-1]))
                stack[-1] = list(stack[-1])
                return len(stack[-1]) // _ELEMENTS_PER_STEP
            case "remember":
                size = sum(len(each) if type(each) is tuple else 1 for each in frame[operand])
                self.meter.keep(SLOT_BYTES * (size + _SLOTS_OF_A_MEMO))
                self.memo[frame[operand]] = stack[-1]
                return size // _ELEMENTS_PER_STEP
            case "library":
                return self._library(*operand)
            case "over a range":
                return self._over_a_range(*operand)
            case "add multisets":
                stack.append(sum(self._take(operand), Counter()))
        return 0

    def _take(self, count: int) -> list[Value]:
        first = len(self.stack) - count
        values = self.stack[first:]
        del self.stack[first:]
        return values

    def _measure(self, frame: list[Value], count: int, slot: int, claim: Claim) -> None:
        before, now = frame[slot], tuple(self._take(count))
        frame[slot] = now
        if before and now and not _falls(before, now):
            old, new = (", ".join(map(abbreviate_integer, each)) for each in (before, now))
            raise Stop(claim.kind, claim.at, f"it went from {old} to {new}")

    def _check_inside(self, name: str, array: list[Value], index: int) -> bool:
        """An index outside is no trap, but is noted."""
        if 0 <= index < len(array):
            return True
        self.stray = f"it reads {name}[{abbreviate_integer(index)}], which is outside"
        return False

    def _library(self, function: str, count: int) -> int:
        args = [int(each) for each in self._take(count)]
        if function == "multiset":
            self.stack.append(Counter(args))
            return 0
        most_bytes = min(self.meter.max_value_bytes, _MOST_LIBRARY_BYTES)
        if library.most_bits(function, args) // 8 > most_bytes:
            raise OverLimit
        if function != "gcd" and args[-1] < 0:
            self.stray = f"it takes {function} of a negative number"
        value, extra_steps = self.meter.admit(library.FUNCTIONS[function](*args))
        self.stack.append(value)
        return extra_steps

    def _over_a_range(self, function: str, name: str) -> int:
        array, low, high = self._take(3)
        if low < high:
            self._check_inside(name, array, low)
            self._check_inside(name, array, high - 1)
        elements = library.inside(array, low, high)
        self.stack.append(
            sum(elements) if function == "sum" else library.multiset(array, low, high)
        )
        return len(elements) // _ELEMENTS_PER_STEP
