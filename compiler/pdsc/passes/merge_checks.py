"""Lets one test serve neighbouring indices, by making the strictest of them first.

    check i - n < 0; x = a[i]; check i + 1 - n < 0        check i + 1 - n < 0; x = a[i]

The run must still end in the trap that it would have met first. So unless all checks on the way
give the same trap, a failed test goes to a copy of them, off the usual path. No test moves above a
call or a print.
"""

from typing import NamedTuple

from pdsc.ir.edit import build_before
from pdsc.ir.facts import inequalities
from pdsc.ir.flow import flow_of
from pdsc.ir.instructions import Add, Call, Check, Instruction, Print, Sub
from pdsc.ir.linear import Forms, Linear, forms_of
from pdsc.ir.model import Block, Branch, Module, Procedure, Stop
from pdsc.ir.ssa import build_ssa
from pdsc.ir.values import Operand
from pdsc.passes.manager import Tidy, procedure_pass
from pdsc.targets import Law
from pdsc.targets.signs import NEGATIVE, SIGNS

_FURTHEST = 24  # instructions
_LONGEST_COPY = 8


class _Merge(NamedTuple):
    first: Check
    strictest: Check
    margin: int  # by which it is stricter than the first
    weaker: list[Check]  # those before it that it implies, the first among them
    way: list[Instruction]  # from the first, to the last check of any kind before the strictest

    def traps_alike(self) -> bool:
        last = self.strictest
        return all(
            each.trap == last.trap and each.source.line == last.source.line
            for each in self.way
            if isinstance(each, Check)
        )


@procedure_pass("merge checks", needs=Law.ORDERED, wants=Tidy.FULLY)
def merge_checks(procedure: Procedure, module: Module) -> int:
    flow = flow_of(procedure)
    blocks = [block for block in flow.order if not block.is_rare and len(_checks(block)) > 1]
    if not blocks:
        return 0
    forms = forms_of(flow)
    in_place = copied = 0
    for block in blocks:
        runs_often = block in flow.loop_of or procedure is not module.entry
        gone: set[Check] = set()
        for check in _checks(block):
            merge = None if check in gone else _merge_at(check, block, forms)
            if merge is None:
                continue
            if merge.traps_alike():
                _strengthen(block, merge)
                in_place += 1
            elif runs_often and len(merge.way) <= _LONGEST_COPY and module.may_grow(len(merge.way)):
                block = _branch_to_copy(block, merge)
                copied += 1
            else:
                continue
            gone.update(merge.weaker, [merge.strictest])
    if copied:
        build_ssa(procedure)
    return in_place + copied


def _checks(block: Block) -> list[Check]:
    return [each for each in block.code if isinstance(each, Check)]


def _goal(check: Check, forms: Forms) -> Linear:
    (goal,) = inequalities(forms[check.args[0]], check.signs)
    return goal


def _merge_at(first: Check, block: Block, forms: Forms) -> _Merge | None:
    start = block.code.index(first)
    goal = _goal(first, forms)
    merge = None
    alike = [first]
    last_check = start
    for at, each in enumerate(block.code[start + 1 : start + _FURTHEST], start + 1):
        if isinstance(each, (Call, Print)):
            break
        if not isinstance(each, Check):
            continue
        other = _goal(each, forms)
        margin = goal.constant - other.constant
        if other.terms == goal.terms and margin > (merge.margin if merge else 0):
            merge = _Merge(first, each, margin, alike[:], block.code[start : last_check + 1])
            alike.append(each)
        last_check = at
    return merge


def _stricter_operand(block: Block, merge: _Merge) -> Operand:
    """What the first check must test, to stand for the strictest.

    The margin goes to the bound, which a loop seldom changes, and not to the first's difference.
    """
    first = merge.first
    shift = merge.margin if first.signs & NEGATIVE else -merge.margin
    made = next((each for each in block.code if first.args[0] in each.results), None)
    if not isinstance(made, (Add, Sub)):
        return build_before(Linear.of(first.args[0]).shifted(shift), block, first)
    index, bound = made.args
    sign = 1 if isinstance(made, Add) else -1
    moved = build_before(Linear.of(bound).shifted(sign * shift), block, first)
    return build_before(Linear.of(index).plus(Linear.of(moved), sign), block, first)


def _without_merged(code: list[Instruction], merge: _Merge) -> list[Instruction]:
    return [each for each in code if each not in merge.weaker and each is not merge.strictest]


def _strengthen(block: Block, merge: _Merge) -> None:
    single = merge.first.clone()
    single.args = [_stricter_operand(block, merge)]
    block.code.insert(block.code.index(merge.first), single)
    block.code = _without_merged(block.code, merge)


def _branch_to_copy(block: Block, merge: _Merge) -> Block:
    """Gives the block in which the usual path goes on."""
    first, strictest = merge.first, merge.strictest
    tested = _stricter_operand(block, merge)
    start = block.code.index(first)
    passed, failed = Block("ok"), Block("which")
    passed.code = _without_merged(block.code[start:], merge)
    failed.code = [each.clone() for each in merge.way]
    failed.code.append(Stop([], [], strictest.source, trap=strictest.trap))
    failed.is_rare = True
    targets = tuple(passed if sign & first.signs else failed for sign in SIGNS)
    block.code[start:] = [Branch([], [tested], first.source, targets)]
    return passed
