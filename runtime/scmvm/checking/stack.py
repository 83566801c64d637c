"""Where frames may lie. The facts take a slot and a fixed cell to differ, and this tests that."""

from collections.abc import Mapping

from scmvm.checking.calls import Call
from scmvm.checking.facts import FRAME, Value
from scmvm.machines.effects import Cell
from scmvm.machines.scmpds import RET_IC, RET_SP


class Stack:
    def __init__(self) -> None:
        self._frames: dict[Call, int] = {}  # the address of each call's first frame
        self._has_recursion = False
        self._lowest_slot = RET_SP
        self._highest_slot = RET_IC
        self._unplaced: set[int] = set()  # the positions of calls whose frames could be anywhere
        self._fixed_uses: set[tuple[int, int]] = set()  # inside a frame: position, and cell

    def note_call(self, position: int, caller: Call, callee: Call, frame: Value) -> None:
        below = self._frame_under(caller)
        if frame.is_number:
            address = frame.offset
        elif frame.unknown == FRAME and frame.offset >= 0 and below is not None:
            address = below + frame.offset
        else:
            self._unplaced.add(position)
            return
        first = self._frames.setdefault(callee, address)
        if address < 0 or address < first:
            self._unplaced.add(position)
        elif address > first:
            self._has_recursion = True

    def note_uses(self, position: int, call: Call, addresses: Mapping[Cell, Value]) -> None:
        if self._frame_under(call) is None:
            return
        for cell, address in addresses.items():
            if cell.base is not None:
                self._fixed_uses.add((position, cell.base))
            if address.is_number:
                self._fixed_uses.add((position, address.offset))
            elif address.unknown == FRAME:
                self._lowest_slot = min(self._lowest_slot, address.offset)
                self._highest_slot = max(self._highest_slot, address.offset)

    def doubts(self) -> set[int]:
        """The positions at which a slot may be a fixed cell under another name."""
        found = set(self._unplaced)
        if not self._frames:
            return found
        bottom = min(self._frames.values()) + self._lowest_slot
        top = max(self._frames.values()) + self._highest_slot
        for position, cell in self._fixed_uses:
            is_in_stack = cell >= bottom and (cell <= top or self._has_recursion)
            if is_in_stack or bottom < 0:  # a negative address folds back onto any cell
                found.add(position)
        return found

    def _frame_under(self, call: Call | None) -> int | None:
        """The address of the frame that the call counts its slots from."""
        while call is not None and call.base is None:
            call = call.caller
        return self._frames.get(call) if call else None
