"""Runs the debugger's long stretches on the native engine, and keeps its frames true meanwhile."""

from collections.abc import Set

from scmvm.inspect.frames import Frame, base_of, frame_changers
from scmvm.inspect.programmap import ProgramMap
from scmvm.machines.scmpds import RET
from scmvm.memory import Memory, Storage
from scmvm.native.calls import CallPlan, CallStack
from scmvm.native.engine import NativeEngine
from scmvm.native.layout import Calls
from scmvm.native.packed import PackedMemory
from scmvm.native.tiering import Policy
from scmvm.state import RunState

POLICY = Policy()


class Sprinter:
    """It takes over the state's cells for good."""

    def __init__(self, program: ProgramMap, state: RunState[Storage], cells: Memory) -> None:
        self._program, self._state = program, state
        self._changers = frame_changers(program)
        self._calls = CallStack(_plan(program, self._changers))
        native = state.moved_to(PackedMemory(cells))
        state.move_to(native.cells)
        self._engine = NativeEngine(program.program, native, POLICY, self._calls)
        self._frames: list[Frame] = []  # by depth; those that the native entries stand for

    def run(
        self, frame: Frame, stops: Set[int], most_steps: int
    ) -> tuple[Frame, tuple[int, Frame] | None]:
        """Gives the innermost frame; and the last step's position and frame, if they are known."""
        engine, fields, state = self._engine, self._calls.fields, self._state
        self._write_entries(frame)
        fields[Calls.DEPTH] = fields[Calls.LOWEST_DEPTH] = frame.depth
        engine.stop_at(stops)
        engine.state.ic, engine.state.steps = state.ic, state.steps
        engine.advance(most_steps)
        state.ic, state.steps = engine.state.ic, engine.state.steps
        depth, previous = fields[Calls.DEPTH], engine.previous
        before = fields[Calls.LAST_DEPTH] if previous in self._changers else depth
        # If the last step returned, its entries are still there, and tell the calls that it left.
        self._read_entries(fields[Calls.LOWEST_DEPTH], max(depth, before))
        frames = self._frames
        return frames[depth], None if previous is None else (previous, frames[before])

    def _write_entries(self, frame: Frame) -> None:
        self._calls.make_room(frame.depth)
        frames, entries, new = self._frames, self._calls.entries, []
        outer: Frame | None = frame
        while outer and not (outer.depth < len(frames) and frames[outer.depth] is outer):
            new.append(outer)
            outer = outer.caller
        frames[frame.depth + 1 - len(new) :] = new[::-1]
        for each in new:
            if each.call:
                entries[2 * each.depth - 2] = each.call.position

    def _read_entries(self, kept: int, depth: int) -> None:
        frames, entries, program = self._frames, self._calls.entries, self._program
        del frames[kept + 1 :]
        for index in range(2 * kept, 2 * depth, 2):
            call, word = program.calls[entries[index]], entries[index + 1]
            base = base_of(program, call)
            cell = None if base is None or word & 1 else (word >> 1) + base.offset
            frames.append(Frame(frames[-1], call, cell))


def _plan(program: ProgramMap, changers: Set[int]) -> CallPlan:
    code, numbers = program.program.code, dict[str, int]()
    bases = {position: base_of(program, call) for position, call in program.calls.items()}
    returns = [position for position in changers if code[position].operation == RET]
    return CallPlan(
        {position: call.resume for position, call in program.calls.items()},
        {position: base.cell for position, base in bases.items() if base},
        returns,
        sorted(changers) if program.compiled else (),
        [numbers.setdefault(program.owner(n), len(numbers)) for n in range(len(code) + 1)],
    )
