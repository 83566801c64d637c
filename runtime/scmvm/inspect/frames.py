"""Follows the calls and returns of a run. Frames never change, so an old stack stays valid."""

from collections.abc import Iterator
from typing import NamedTuple

from scmvm.debuginfo import CallSite
from scmvm.inspect.programmap import ProgramMap
from scmvm.machines import scmpds
from scmvm.machines.effects import Return
from scmvm.memory import Storage
from scmvm.state import RunState

_MOST_FRAMES_SKIPPED = 100


class Frame:
    """One call that has not returned. The outermost frame stands for no call."""

    __slots__ = ("caller", "call", "base", "depth")

    def __init__(
        self, caller: "Frame | None" = None, call: CallSite | None = None, base: int | None = None
    ) -> None:
        self.caller = caller
        self.call = call
        self.base = base  # the cell of its RetSP slot, if it has one
        self.depth: int = caller.depth + 1 if caller else 0


class Activation(NamedTuple):
    """A frame, and the position where it stands: IC, or the call that it waits for."""

    frame: Frame
    position: int


def activations(frame: Frame, ic: int) -> Iterator[Activation]:
    """Innermost first."""
    yield Activation(frame, ic)
    while frame.caller and frame.call:
        yield Activation(frame.caller, frame.call.position)
        frame = frame.caller


def frame_after(
    program: ProgramMap, frame: Frame, position: int, state: RunState[Storage]
) -> Frame:
    """The innermost frame once the instruction at `position` has led to `state`."""
    if call := program.calls.get(position):
        base = base_of(program, call)
        if base is None:
            return Frame(frame, call)
        return Frame(frame, call, int(state.cells[base.cell]) + base.offset)
    if frame.caller is None or frame.call is None:
        return frame
    if isinstance(program.program.code[position].operation.effect, Return):
        return _resumed(frame, state.ic) or frame.caller
    # Without `return`, a compiled procedure comes back by jumping into its caller's code.
    if program.compiled and frame.base is None:
        arrived_in = program.owner(state.ic)
        called_from = program.owner(frame.call.position)
        if arrived_in == called_from and arrived_in != program.owner(position):
            return frame.caller
    return frame


def frame_changers(program: ProgramMap) -> set[int]:
    """The positions after which `frame_after` can give another frame."""
    positions = set(program.calls)
    for position, instruction in enumerate(program.program.code):
        successors = {position + 1, program.target(position)}
        leaves = program.compiled and any(
            program.owner(n) != program.owner(position) for n in successors if n is not None
        )
        if leaves or instruction.operation == scmpds.RET:
            positions.add(position)
    return positions


class Base(NamedTuple):
    """A call's frame starts this far past the number in a cell."""

    cell: int
    offset: int


def base_of(program: ProgramMap, call: CallSite) -> Base | None:
    if program.compiled:
        callee = program.procedures.get(call.callee)
        has_frame = callee and callee.framed and program.ring is None
        return Base(scmpds.SBP, 0) if has_frame else None
    save = program.program.code[call.position - 1]
    if save.operation != scmpds.SAVE:
        return None
    cell, offset = save.operands
    return Base(cell, offset - scmpds.RET_IC)


def _resumed(frame: Frame, ic: int) -> Frame | None:
    """Hand-written code may return from several calls at once."""
    for _ in range(_MOST_FRAMES_SKIPPED):
        if frame.caller is None or frame.call is None:
            break
        if frame.call.resume == ic:
            return frame.caller
        frame = frame.caller
    return None
