"""The calls that have not returned, kept by native code for the debugger; see calls.ll."""

from array import array
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from scmvm.native.microcode import ANY_SIGN, NO_BASE, Micro, Op, Operand
from scmvm.native.table import FOLLOW, OWNER, RESUME, Table

# What a step may do, for the table's FOLLOW.
_CALL, _RETURN, _LEAVE = 1, 2, 3
# The fields of %Calls.
_ENTRIES, DEPTH, _MOST, LOWEST_DEPTH, LAST_DEPTH = range(5)
_MARGIN = 8  # a few more calls may be made before a pause takes effect


class CallPlan(NamedTuple):
    resumes: Mapping[int, int]  # by the position of each call's goto
    base_cells: Mapping[int, int]  # the cell whose value a call's frame should note, if any
    returns: Sequence[int]
    leavers: Sequence[int]  # these come back from a call if they lead into its caller's code
    owners: Sequence[int]  # a number for each position's procedure, and one more for outside


class CallStack:
    """Its entries are each a call's position and the word of its base cell."""

    def __init__(self, plan: CallPlan) -> None:
        self.plan = plan
        self.fields = array("q", [0] * 5)
        self.entries = array("q")
        self.make_room(0)

    def make_room(self, depth: int) -> None:
        capacity = len(self.entries) // 2
        if depth + 2 * _MARGIN >= capacity:
            self.entries.frombytes(bytes(16 * (2 * depth + 1024 - capacity)))
        self.fields[_ENTRIES] = self.entries.buffer_info()[0]
        self.fields[_MOST] = len(self.entries) // 2 - _MARGIN

    def marked_table(self, code: list[Micro]) -> Table:
        """A call's goto becomes a jump on its base cell that is always taken, and so reads it."""
        plan = self.plan
        for position, cell in plan.base_cells.items():
            if code[position].op == Op.GO:
                operand = Operand(NO_BASE, cell)
                code[position] = Micro(Op.JUMP, (operand,), ANY_SIGN, code[position].target)
        table = Table(code)
        for kind, positions in (
            (_LEAVE, plan.leavers),
            (_RETURN, plan.returns),
            (_CALL, plan.resumes),
        ):
            for position in positions:
                table[position, FOLLOW] = kind
        for position, resume in plan.resumes.items():
            table[position, RESUME] = resume
        for position, owner in enumerate(plan.owners):
            table[position, OWNER] = owner
        return table
