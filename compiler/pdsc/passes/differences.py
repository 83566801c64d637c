"""Reuses the difference that a comparison has computed, where that saves a copy.

    t = a + b; d = t - best; if d > 0 { best = t; }     … if d > 0 { best += d; }, and d is t's cell
    d = x[i] - x[j]; if d > 0 { swap them }             … if d > 0 { x[i] -= d; x[j] += d; }

The second holds even where both are one cell, since d is then 0. This runs after the last
`value_numbering`, which would undo it.
"""

from functools import cached_property

from pdsc.ir.edit import definitions, inherit_name, users
from pdsc.ir.flow import flow_of
from pdsc.ir.instructions import WRITES, Access, Add, Arithmetic, Instruction, Load, Store, Sub
from pdsc.ir.model import Block, Branch, Jump, Module, Procedure
from pdsc.ir.values import Operand, Value
from pdsc.passes.manager import Tidy, procedure_pass

_Cell = tuple[Operand, int]


@procedure_pass("differences", wants=Tidy.FULLY)
def differences(procedure: Procedure, module: Module) -> int:
    rewriter = _Rewriter(procedure)
    changes = 0
    for block in rewriter.flow.order:
        if not isinstance(block.end, Branch):
            continue
        test = rewriter.made_by.get(block.end.args[0])
        if not isinstance(test, Sub) or test not in block.code:
            continue
        if rewriter.recover_side(block, test) or rewriter.swap_by_difference(block, test):
            changes += 1
    return changes


def _cell(access: Access) -> _Cell:
    return access.args[0], access.offset


class _Rewriter:
    def __init__(self, procedure: Procedure) -> None:
        self.flow = flow_of(procedure)
        self.made_by = definitions(self.flow)

    @cached_property
    def readers(self) -> dict[Operand, list[tuple[Block, Instruction]]]:
        return users(self.flow)

    def recover_side(self, block: Block, test: Sub) -> bool:
        for (value, other), kind in (test.args, Add), (test.args[::-1], Sub):
            made = self.made_by.get(value)
            if not isinstance(made, Arithmetic) or made not in block.code:
                continue
            later = [(arm, user) for arm, user in self.readers[value] if user is not test]
            if len(later) != 1:
                continue
            ((arm, user),) = later
            if arm in self.flow.successors[block] and self._replaces(other, user):
                again = Value()
                inherit_name(value, again)
                sum_ = kind([again], [other, test.results[0]], user.source)
                arm.code.insert(arm.code.index(user), sum_)
                user.args = [again if arg is value else arg for arg in user.args]
                return True
        return False

    def _replaces(self, other: Operand, user: Instruction) -> bool:
        """Whether the value goes where `other` is, so that the sum is made in place."""
        if isinstance(user, Store):
            load = self.made_by.get(other)
            return isinstance(load, Load) and _cell(load) == _cell(user)
        return isinstance(user, Jump) and any(
            isinstance(rival, Jump) and rival.target is user.target
            for _, rival in self.readers.get(other, ())
        )

    def swap_by_difference(self, block: Block, test: Sub) -> bool:
        if not all(isinstance(self.made_by.get(arg), Load) for arg in test.args):
            return False
        for arm in self.flow.successors[block]:
            held: dict[Operand, _Cell] = {}  # loaded since memory last changed
            writes: list[Instruction] = []
            for each in *block.code, *arm.code:
                if isinstance(each, WRITES):
                    if each in block.code:
                        held.clear()
                    else:
                        writes.append(each)
                elif isinstance(each, Load) and not writes:
                    held[each.results[0]] = _cell(each)
            stores = [each for each in writes[:2] if isinstance(each, Store)]
            compared = [held.get(arg) for arg in test.args]
            moves = [(_cell(store), held.get(store.args[1])) for store in stores]
            one, other = compared
            is_swap = len(stores) == 2 and set(moves) == {(one, other), (other, one)}
            if is_swap and None not in compared and self._serve_only(stores, test):
                for store in stores:
                    kind = Sub if _cell(store) == compared[0] else Add
                    self._add_in_place(arm, store, kind, test)
                return True
        return False

    def _serve_only(self, stores: list[Store], test: Sub) -> bool:
        return all(
            user is store or user is test
            for store in stores
            for _, user in self.readers.get(store.args[1], ())
        )

    def _add_in_place(self, arm: Block, store: Store, kind: type[Arithmetic], test: Sub) -> None:
        old, new, source = Value(), Value(), store.source
        arm.code = [each for each in arm.code if store.args[1] not in each.results]
        at = arm.code.index(store)
        arm.code[at:at] = [
            Load([old], store.args[:1], source, store.offset, store.arrays),
            kind([new], [old, test.results[0]], source),
        ]
        store.args[1] = new
