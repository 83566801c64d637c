"""A run one step at a time: its first state, its step, and how it ends."""

from collections.abc import Iterable, Mapping
from functools import partial
from typing import Generic, TypeVar

from scmvm.arguments import (
    array_extents,
    check_arguments,
    check_count,
    set_first_values,
)
from scmvm.errors import ArgumentError
from scmvm.limits import DEFAULT_MAX_MEMORY, usable_memory
from scmvm.machines import scm, scm_ring, scmpds
from scmvm.machines.effects import Halt, Jump
from scmvm.machines.model import Step, Value
from scmvm.memory import FinalMemory, Memory, Storage
from scmvm.outcome import Outcome
from scmvm.program import Program
from scmvm.rings import ring_named
from scmvm.rings.protocol import Ring

__all__ = ["State", "first_state", "outcome_of", "status_at", "stepper"]

_Cells = TypeVar("_Cells", bound=Storage, covariant=True)
_Other = TypeVar("_Other", bound=Storage)


class RunState(Generic[_Cells]):
    """`k in state.cells` tells whether dl.k has been set, and `del` unsets it."""

    def __init__(
        self, cells: _Cells, arrays: Mapping[str, tuple[int, int]], ic: int, steps: int = 0
    ) -> None:
        self.cells = cells
        self.arrays = arrays  # the first cell and the length of each array argument
        self.ic = ic
        self.steps = steps

    def move_to(self: "RunState[Storage]", cells: Storage) -> None:
        self.cells = cells

    def moved_to(self, cells: _Other) -> "RunState[_Other]":
        """The same point of the run, for a memory that has taken over the cells."""
        return RunState(cells, self.arrays, self.ic, self.steps)


State = RunState[Memory]


def first_state(
    program: Program,
    args: Iterable[Value] = (),
    cells: Mapping[int, Value] | None = None,
    start: int = 0,
    fill: int | None = None,
    max_memory: int = DEFAULT_MAX_MEMORY,
) -> State:
    """Raises ArgumentError if anything does not suit the program."""
    checked = check_arguments(program, ring_of(program), args)
    return first_state_in(empty_memory(program, fill, max_memory), program, checked, cells, start)


def first_state_in(
    memory: _Other,
    program: Program,
    checked_args: list[Value],
    cells: Mapping[int, Value] | None,
    start: int,
) -> RunState[_Other]:
    set_first_values(memory, program, ring_of(program), checked_args, cells)
    return RunState(memory, array_extents(program, checked_args), check_count(start, "the start"))


def empty_memory(program: Program, fill: int | None, max_memory: int) -> Memory:
    if not isinstance(fill, int | None):
        raise ArgumentError("the fill seed must be an integer")
    ring = None if holds_integers(program) else program.ring
    return Memory(ring, fill, usable_memory(check_count(max_memory, "the memory limit")))


def ring_of(program: Program) -> Ring | None:
    """The R of SCM(R), or None for the other machines."""
    if program.machine.name != scm_ring.SCM_RING.name:
        return None
    return ring_named("Z") if program.ring is None else program.ring


def holds_integers(program: Program) -> bool:
    ring = ring_of(program)
    return ring is None or ring == ring_named("Z")


def stepper(program: Program) -> Step:
    """`state.ic = step(program.code[state.ic], state.ic, state.cells)` makes one step."""
    if program.machine.name == scmpds.SCMPDS.name:
        return partial(scmpds.step, program.edition)
    ring = ring_of(program)
    return scm.step if ring is None else partial(scm_ring.step, ring)


def status_at(program: Program, ic: int) -> str | None:
    """How a run ends when IC is here, or None if it goes on."""
    if ic >= len(program.code):
        return "outside"
    instruction = program.code[ic]
    may_halt = isinstance(instruction.operation.effect, (Halt, Jump))
    if may_halt and scmpds.halts(instruction, program.edition):
        return program.traps[ic].kind if ic in program.traps else "ok"
    return None


def outcome_of(
    program: Program,
    state: RunState[Storage],
    show: Iterable[int] = (),
    status: str | None = None,
    engine: str = "reference",
    printed: Iterable[str] = (),
) -> Outcome:
    """By default the status is that at IC, or "step-limit" if the run could go on."""
    status = status or status_at(program, state.ic) or "step-limit"
    memory = FinalMemory(state.cells)
    ring = ring_of(program)
    ended_well = status == "ok"
    extents = state.arrays if ended_well else {}
    return Outcome(
        status=status,
        machine=program.machine.name if ring is None else f"SCM({ring.name})",
        steps=state.steps,
        ic=state.ic,
        results=[memory[cell] for cell in program.outputs] if ended_well else [],
        arrays={name: state.cells.read_array(*extent) for name, extent in extents.items()},
        cells={cell: memory[cell] for cell in show},
        message=program.traps[state.ic].message if status in ("assert", "bounds") else "",
        engine=engine,
        memory=memory,
        printed=list(printed),
    )
