"""The calls that have not returned, kept by native code for the debugger; see calls.ll."""

from array import array
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from scmvm.native.layout import Calls, Follow, Row, address_of, new_record
from scmvm.native.microcode import ANY_SIGN, NO_BASE, Micro, Op, Operand
from scmvm.native.table import Table

_MARGIN = 8  # a few more calls may be made before a pause takes effect
_LEAST_CAPACITY = 1024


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
        self.fields = new_record(Calls)
        self.entries = array("q")
        self.make_room(0)

    def make_room(self, depth: int) -> None:
        capacity = len(self.entries) // 2
        if depth + 2 * _MARGIN >= capacity:
            more = 2 * depth + _LEAST_CAPACITY - capacity
            self.entries.frombytes(bytes(2 * self.entries.itemsize * more))
        self.fields[Calls.ENTRIES] = address_of(self.entries)
        self.fields[Calls.MOST] = len(self.entries) // 2 - _MARGIN

    def marked_table(self, code: list[Micro]) -> Table:
        """A call's goto becomes a jump on its base cell that is always taken, and so reads it."""
        plan = self.plan
        for position, cell in plan.base_cells.items():
            if code[position].op == Op.GO:
                operand = Operand(NO_BASE, cell)
                code[position] = Micro(Op.JUMP, (operand,), ANY_SIGN, code[position].target)
        table = Table(code)
        for kind, positions in (
            (Follow.LEAVE, plan.leavers),
            (Follow.RETURN, plan.returns),
            (Follow.CALL, plan.resumes),
        ):
            for position in positions:
                table[position, Row.FOLLOW] = kind
        for position, resume in plan.resumes.items():
            table[position, Row.RESUME] = resume
        for position, owner in enumerate(plan.owners):
            table[position, Row.OWNER] = owner
        return table
