"""Reuses the difference that a comparison has computed, where that saves a copy.

    t = a + b; d = t - best; if d > 0 { best = t; }     … if d > 0 { best += d; }, and d is t's cell
    d = x[i] - x[j]; if d > 0 { swap them }             … if d > 0 { x[i] = x[j]; x[j] += d; }

The second holds even where both are one cell, since d is then 0. But it adds where the source only
moves, which is slow on long numbers. So those are swapped by moves, in as few steps:

    t = x[i]; x[i] -= x[j]; if x[i] > 0 { x[i] = x[j]; x[j] = t; } else { x[i] = t; }

This runs after the last `value_numbering`, which would undo it.
"""

from collections.abc import Callable, Hashable
from functools import cache, cached_property, partial
from typing import NamedTuple

from pdsc.ir.edit import definitions, inherit_name, users
from pdsc.ir.flow import flow_of
from pdsc.ir.frequency import chances
from pdsc.ir.instructions import (
    WRITES,
    Access,
    Add,
    Arithmetic,
    Instruction,
    Load,
    Pure,
    Store,
    Sub,
)
from pdsc.ir.long_numbers import long_numbers
from pdsc.ir.model import Block, Branch, Jump, Module, Procedure
from pdsc.ir.values import Operand, Value
from pdsc.passes.manager import Changes, Tidy, module_pass

_Cell = tuple[Operand, int]
_LIKELY = 0.75


class _Swap(NamedTuple):
    """The arm's first two writes exchange the cells whose difference leads to it."""

    arm: Block
    to_left: Store  # to the cell that is subtracted from
    to_right: Store


@module_pass("differences", wants=Tidy.FULLY)
def differences(module: Module) -> Changes:
    find_long = cache(partial(long_numbers, module))  # most programs never need them
    changes = Changes()
    for procedure in module.procedures.values():
        rewriter = _Rewriter(procedure, find_long)
        changes[procedure] = sum(map(rewriter.improve, rewriter.flow.order))
    return changes


def _cell(access: Access) -> _Cell:
    return access.args[0], access.offset


def _load_from(cell: Store, result: Value) -> Load:
    return Load([result], cell.args[:1], cell.source, cell.offset, cell.arrays)


def _store_to(cell: Store, value: Operand) -> Store:
    return Store([], [cell.args[0], value], cell.source, cell.offset, cell.arrays)


class _Rewriter:
    def __init__(self, procedure: Procedure, find_long: Callable[[], set[Hashable]]) -> None:
        self.flow = flow_of(procedure)
        self.made_by = definitions(self.flow)
        self.find_long = find_long

    @cached_property
    def readers(self) -> dict[Operand, list[tuple[Block, Instruction]]]:
        return users(self.flow)

    def improve(self, block: Block) -> bool:
        if not isinstance(block.end, Branch):
            return False
        test = self.made_by.get(block.end.args[0])
        if not isinstance(test, Sub) or test not in block.code:
            return False
        if self._recover_side(block, test):
            return True
        swap = self._swap_after(block, test)
        if swap is None:
            return False
        if test.results[0] in self.find_long():
            return self._swap_by_moves(block, test, swap)
        arm, left, right = swap
        if arm.code.index(left) < arm.code.index(right):
            self._add_in_place(arm, right, Add, test)
        else:
            self._add_in_place(arm, left, Sub, test)
        return True

    def _recover_side(self, block: Block, test: Sub) -> bool:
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

    def _swap_after(self, block: Block, test: Sub) -> _Swap | None:
        if not all(isinstance(self.made_by.get(arg), Load) for arg in test.args):
            return None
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
            left, right = (held.get(arg) for arg in test.args)
            stores = [each for each in writes[:2] if isinstance(each, Store)]
            moves = {(_cell(store), held.get(store.args[1])): store for store in stores}
            if left and right and left != right and moves.keys() == {(left, right), (right, left)}:
                swap = _Swap(arm, moves[left, right], moves[right, left])
                if all(self._serves_only(store.args[1], store, test) for store in stores):
                    return swap
        return None

    def _serves_only(self, value: Operand, *instructions: Instruction) -> bool:
        return all(user in instructions for _, user in self.readers.get(value, ()))

    def _add_in_place(self, arm: Block, store: Store, kind: type[Arithmetic], test: Sub) -> None:
        old, new = Value(), Value()
        arm.code = [each for each in arm.code if store.args[1] not in each.results]
        at = arm.code.index(store)
        arm.code[at:at] = [
            _load_from(store, old),
            kind([new], [old, test.results[0]], store.source),
        ]
        store.args[1] = new

    def _swap_by_moves(self, block: Block, test: Sub, swap: _Swap) -> bool:
        """The other arms pay a step to put the element back, so the swap must be the likely one."""
        arm, left, right = swap
        if chances(self.flow, block)[arm] < _LIKELY:
            return False
        if not self._serves_only(test.results[0], block.end):
            return False
        spent: list[Instruction] = [test, left, right]
        for value in *test.args, left.args[1], right.args[1]:
            if self._serves_only(value, test, left, right):
                spent.append(self.made_by[value])
        last = max(arm.code.index(left), arm.code.index(right))
        if not all(each in spent or isinstance(each, Pure) for each in arm.code[:last]):
            return False  # it would see the swap too early
        for each in block, arm:
            each.code = [instruction for instruction in each.code if instruction not in spent]

        # The test is made again, last in its block, so that it becomes one subtraction in place.
        saved, difference, other = Value(), Value(), Value()
        minuend, subtrahend = Value(), Value()
        block.code[-1:-1] = [
            _load_from(left, saved),
            _load_from(left, minuend),
            _load_from(right, subtrahend),
            Sub(test.results, [minuend, subtrahend], test.source),
            _store_to(left, test.results[0]),
            _load_from(left, difference),
        ]
        block.end.args = [difference]
        arm.code[:0] = [_load_from(right, other), _store_to(left, other), _store_to(right, saved)]
        for successor in self.flow.successors[block]:
            if successor is not arm:
                successor.code.insert(0, _store_to(left, saved))
        return True
