"""Finds loops whose variables hand their values round, as in `a, b = b, a + b`."""

from math import lcm

from pdsc.ir.flow import Loop
from pdsc.ir.instructions import Add, Arithmetic, Divide, Mul
from pdsc.ir.values import Operand, Value

_LONGEST_PERIOD = 4


def rotation_period(loop: Loop) -> int:
    """After how many trips each value, computed in place, is back in the cell it started in."""
    if len(loop.latches) != 1:
        return 1
    code = list(loop.instructions())
    passed = loop.latches[0].end.args
    last_use: dict[Operand, int] = {arg: now for now, each in enumerate(code) for arg in each.args}
    last_use.update(dict.fromkeys(passed, len(code)))

    # A cell is named by the value that first holds it.
    cell: dict[Operand, Value] = {param: param for param in loop.header.params}
    busy_until = {param: last_use.get(param, 0) for param in loop.header.params}
    born: dict[Value, int] = {}
    for now, instruction in enumerate(code):
        if not isinstance(instruction, (Arithmetic, Divide)):
            continue
        for index, result in enumerate(instruction.results):
            donors = (
                instruction.args
                if isinstance(instruction, (Add, Mul))
                else [instruction.args[index]]
            )
            dying = [cell[arg] for arg in donors if arg in cell and last_use[arg] == now]
            if isinstance(instruction, Divide) and not dying and donors[0] in cell:
                # Divide works in place all the same, and the operand moves to a new cell.
                (moved,) = donors
                dying, cell[moved] = [cell[moved]], Value()
                born[cell[moved]], busy_until[cell[moved]] = now, last_use[moved]
            cell[result] = min(dying, key=lambda each: each in born, default=result)
            if cell[result] is result:
                born[result] = now
            busy_until[cell[result]] = max(last_use.get(result, 0), now + 1)

    feeds = {p: cell.get(arg) for p, arg in zip(loop.header.params, passed, strict=True)}
    period = 1
    for param in feeds:
        length, donor = 1, feeds[param]
        while donor in feeds and donor is not param and length <= len(feeds):
            length, donor = length + 1, feeds[donor]
        if donor is param:
            period = lcm(period, length)
        elif param not in feeds.values() and donor not in feeds:
            # The new value needs a cell of its own if the oldest is still in use when it is made.
            overlaps = donor is not None and busy_until[param] > born[donor]
            period = lcm(period, length + overlaps)
    return period if period <= _LONGEST_PERIOD else 1
