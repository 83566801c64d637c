"""Lets one test serve neighbouring indices, by making the strictest of them first.

    check i - n < 0; x = a[i]; check i + 1 - n < 0        check i + 1 - n < 0; x = a[i]

The run must still end in the trap that it would have met first. So unless all checks on the way
give the same trap, a failed test goes to a copy of them, off the usual path. No test moves above a
call or a print.
"""

from collections import deque
from itertools import islice
from typing import NamedTuple

from pdsc.ir.edit import definitions
from pdsc.ir.facts import inequalities
from pdsc.ir.flow import Flow, flow_of
from pdsc.ir.instructions import Add, Call, Check, Instruction, Print, Sub
from pdsc.ir.linear import Linear, forms_of
from pdsc.ir.model import Block, Branch, Module, Procedure, Stop
from pdsc.ir.ssa import build_ssa
from pdsc.ir.values import Operand
from pdsc.passes.manager import Tidy, procedure_pass
from pdsc.targets import Law
from pdsc.targets.signs import NEGATIVE, SIGNS

_FURTHEST = 24  # instructions
_LONGEST_COPY = 8


class _Merge(NamedTuple):
    code: list[Instruction]  # from the first check to the strictest
    served: list[Check]  # those that one test stands for: the first, and each stricter one
    margin: int  # by which the last of them is stricter than the first

    def checks(self) -> list[Check]:
        return [each for each in self.code if isinstance(each, Check)]

    def traps_alike(self) -> bool:
        return len({(check.trap, check.source.line) for check in self.checks()}) == 1

    def replay(self) -> list[Instruction]:
        """What must run again to tell whether a check before the strictest fails."""
        return self.code[: self.code.index(self.checks()[-2]) + 1]

    def rest(self) -> list[Instruction]:
        return [each for each in self.code if each not in self.served]


@procedure_pass("merge checks", needs=Law.ORDERED, wants=Tidy.FULLY)
def merge_checks(procedure: Procedure, module: Module) -> int:
    flow = flow_of(procedure)
    blocks = [
        block
        for block in flow.order
        if not block.is_rare and sum(type(each) is Check for each in block.code) > 1
    ]
    if not blocks:
        return 0
    merger = _Merger(flow, module)
    for block in blocks:
        merger.merge_in(block, runs_often=block in flow.loop_of or procedure is not module.entry)
    if merger.copied:
        build_ssa(procedure)
    return merger.in_place + merger.copied


class _Merger:
    def __init__(self, flow: Flow, module: Module) -> None:
        self.module = module
        self.forms, self.made_by = forms_of(flow), definitions(flow)
        self.in_place = self.copied = 0

    def merge_in(self, block: Block, runs_often: bool) -> None:
        waiting = deque(block.code)
        block.code = []
        while waiting:
            merge = self._merge_at(list(islice(waiting, _FURTHEST)))
            if merge and merge.traps_alike():
                single = merge.served[0].clone()
                single.args = [self._stricter_operand(merge, block)]
                block.code.append(single)
                self.in_place += 1
            elif merge and runs_often and self._may_copy(merge):
                block = self._branch_to_copy(merge, block)
                self.copied += 1
            else:
                block.code.append(waiting.popleft())
                continue
            for _ in merge.code:
                waiting.popleft()
            waiting.extendleft(reversed(merge.rest()))

    def _goal(self, check: Check) -> Linear:
        (goal,) = inequalities(self.forms[check.args[0]], check.signs)
        return goal

    def _merge_at(self, code: list[Instruction]) -> _Merge | None:
        first = code[0]
        if not isinstance(first, Check):
            return None
        goal = self._goal(first)
        served, margin = [first], 0
        for each in code[1:]:
            if isinstance(each, (Call, Print)):
                break
            if isinstance(each, Check):
                other = self._goal(each)
                if other.terms == goal.terms and goal.constant - other.constant > margin:
                    served.append(each)
                    margin = goal.constant - other.constant
        return _Merge(code[: code.index(served[-1]) + 1], served, margin) if margin else None

    def _may_copy(self, merge: _Merge) -> bool:
        size = len(merge.replay())
        return size <= _LONGEST_COPY and self.module.may_grow(size)

    def _stricter_operand(self, merge: _Merge, block: Block) -> Operand:
        """Appends what the first check must test, to stand for the strictest.

        The margin goes to the bound, which a loop seldom changes, and not to the difference.
        """
        first = merge.served[0]
        shift = merge.margin if first.signs & NEGATIVE else -merge.margin
        made = self.made_by.get(first.args[0])
        if not isinstance(made, (Add, Sub)):
            return Linear.of(first.args[0]).shifted(shift).build(block.code, first.source)
        index, bound = made.args
        sign = 1 if isinstance(made, Add) else -1
        moved = Linear.of(bound).shifted(sign * shift).build(block.code, first.source)
        return Linear.of(index).plus(Linear.of(moved), sign).build(block.code, first.source)

    def _branch_to_copy(self, merge: _Merge, block: Block) -> Block:
        """Ends the block, and gives the one in which the usual path goes on."""
        first, strictest = merge.served[0], merge.served[-1]
        passed, failed = Block("ok"), Block("which")
        failed.code = [each.clone() for each in merge.replay()]
        failed.code.append(Stop([], [], strictest.source, trap=strictest.trap))
        failed.is_rare = True
        tested = self._stricter_operand(merge, block)
        targets = tuple(passed if sign & first.signs else failed for sign in SIGNS)
        block.code.append(Branch([], [tested], first.source, targets))
        return passed
