"""Finds loops whose variables hand their values round, as in `a, b = b, a + b`."""

from math import lcm

from pdsc.ir.flow import Loop
from pdsc.ir.instructions import Add, Arithmetic, Divide, Instruction, Mul
from pdsc.ir.values import Operand, Value

_LONGEST_PERIOD = 4


def rotation_period(loop: Loop) -> int:
    """After how many trips each value, computed in place, is back in the cell it started in."""
    if len(loop.latches) != 1:
        return 1
    trip = _Trip(loop)
    # For each parameter, the cell in which its next value ends the trip.
    feeds = {
        param: trip.cell.get(arg)
        for param, arg in zip(loop.header.params, loop.latches[0].end.args, strict=True)
    }
    period = 1
    for param in feeds:
        length, donor = 1, feeds[param]
        while donor in feeds and donor is not param and length <= len(feeds):
            length, donor = length + 1, feeds[donor]
        if donor is param:
            period = lcm(period, length)
        elif param not in feeds.values() and donor not in feeds:
            # The new value needs a cell of its own if the oldest is still in use when it is made.
            if donor is not None and trip.busy_until[param] > trip.born[donor]:
                length += 1
            period = lcm(period, length)
    return period if period <= _LONGEST_PERIOD else 1


class _Trip:
    """Once round a loop, computing in place. A cell is named by the value that first holds it."""

    def __init__(self, loop: Loop) -> None:
        code = list(loop.instructions())
        self.last_use = {arg: now for now, each in enumerate(code) for arg in each.args}
        self.last_use.update(dict.fromkeys(loop.latches[0].end.args, len(code)))
        self.cell: dict[Operand, Value] = {param: param for param in loop.header.params}
        self.busy_until = {param: self.last_use.get(param, 0) for param in loop.header.params}
        self.born: dict[Value, int] = {}  # each cell that is not a parameter's
        for now, instruction in enumerate(code):
            if isinstance(instruction, (Arithmetic, Divide)):
                for index, result in enumerate(instruction.results):
                    self._place(result, self._freed_cells(instruction, index, now), now)

    def _freed_cells(self, instruction: Instruction, index: int, now: int) -> list[Value]:
        """Those in which this result of the instruction can be computed."""
        own = instruction.args[index]
        donors = instruction.args if isinstance(instruction, (Add, Mul)) else [own]
        freed = [self.cell[arg] for arg in donors if arg in self.cell and self.last_use[arg] == now]
        if isinstance(instruction, Divide) and not freed and own in self.cell:
            # Divide works in place all the same, and the operand moves to a new cell.
            freed = [self.cell[own]]
            self.cell[own] = new = Value()
            self.born[new] = now
            self.busy_until[new] = self.last_use[own]
        return freed

    def _place(self, result: Value, freed: list[Value], now: int) -> None:
        if freed:
            self.cell[result] = min(
                freed, key=lambda cell: cell in self.born
            )  # a parameter's first
        else:
            self.cell[result] = result
            self.born[result] = now
        self.busy_until[self.cell[result]] = max(self.last_use.get(result, 0), now + 1)
