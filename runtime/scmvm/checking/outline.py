"""What the checker reads off the code before it follows any path."""

from scmvm.checking.facts import number
from scmvm.checking.situation import DeclaredCall
from scmvm.machines.effects import Cell, Jump, Return, SaveIC, jump_target, named_cells
from scmvm.machines.scmpds import GBP, RET_IC, SBP, SCMPDS
from scmvm.program import Program
from scmvm.state import holds_integers, status_at


class Outline:
    def __init__(self, program: Program) -> None:
        self.effects = [each.effect_at(position) for position, each in enumerate(program.code)]
        self.holds_integers = holds_integers(program)
        self.joins = {0, *map(jump_target, self.effects)}  # where paths may meet
        self.entries = self._entries(program)  # of the procedure that each `saveIC` calls
        self.declared_calls = _declared_calls(program)  # by position

        cells = [cell for effect in self.effects for cell in named_cells(effect)]
        self.bases = {number(cell.base) for cell in cells if cell.base is not None}
        frame_bases = {effect.base for effect in self.effects if isinstance(effect, Return)}
        frame_bases.add(SBP)  # a recursion that never ends has no return
        slots = [abs(cell.offset) for cell in cells if cell.base in frame_bases]
        self.reach = max(slots, default=0)  # no instruction names a slot further from its frame

    def only_follows(self, position: int) -> bool:
        """Whether there is an instruction here that no jump leads to."""
        return position < len(self.effects) and position not in self.joins

    def _entries(self, program: Program) -> dict[int, int]:
        entries = {}
        for position in range(1, len(self.effects)):
            match self.effects[position - 1 : position + 1]:
                case [SaveIC(), Jump(entry)]:
                    if entry < len(self.effects) and not status_at(program, position):
                        entries[position - 1] = entry
        return entries


def is_in_frame(saved: Cell) -> bool:
    """Whether a call that saves IC in this cell has made a frame for its callee."""
    return saved.base != GBP and saved.offset == RET_IC


def _declared_calls(program: Program) -> dict[int, DeclaredCall]:
    if program.debug is None or program.machine == SCMPDS:
        return {}
    extents = {each.name: range(each.start, each.end) for each in program.debug.procedures}
    return {
        call.position: DeclaredCall(extents[call.callee], call.resume)
        for call in program.debug.calls
        if call.callee in extents
    }
