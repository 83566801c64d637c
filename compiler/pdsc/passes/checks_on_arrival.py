"""Moves the check that opens a join, or a loop, back to those ways in on which it may fail.

    while true { check pc >= 0; … if … { pc = target; } else { pc += 2; } }
    while true { … if … { pc = target; check pc >= 0; } else { pc += 2; } }

Each way in is a jump that is sure to be taken, and nothing with an effect may stand before the
check, so the trap comes as it did. The other ways may lean on the check's own earlier rounds.
"""

from typing import NamedTuple

from pdsc.ir.edit import build_before
from pdsc.ir.facts import Knowledge, inequalities
from pdsc.ir.flow import flow_of
from pdsc.ir.frequency import frequencies
from pdsc.ir.instructions import REMOVABLE, Check
from pdsc.ir.linear import Linear
from pdsc.ir.model import Block, Module, Procedure
from pdsc.ir.prover import QUICK, Prover
from pdsc.passes.manager import Tidy, procedure_pass
from pdsc.targets import Law

_MOST_WAYS_IN = 32
_LARGEST_SHARE = 0.75  # of the arrivals, on which it may still be made


class _Move(NamedTuple):
    check: Check
    tested: Linear  # over the join's parameters, and what comes before the join
    join: Block
    unsure: list[Block]


@procedure_pass("checks on arrival", needs=Law.ORDERED, wants=Tidy.FULLY)
def checks_on_arrival(procedure: Procedure, module: Module) -> int:
    flow = flow_of(procedure)
    joins = [
        block
        for block in flow.order
        if 1 < len(flow.predecessors[block]) <= _MOST_WAYS_IN and not block.is_rare
        if _opening_checks(block)
    ]
    if not joins:
        return 0
    prover = Prover(module)
    known = prover.knowledge(procedure)
    moves = []
    for join in joins:
        for check in _opening_checks(join):
            move = _planned(check, join, prover, known)
            if not move or not module.may_grow(_growth(move)):
                break  # and the later checks must not overtake this one
            moves.append(move)
    for move in moves:  # only now, as the prover knows no new values
        _apply(move)
    return len(moves)


def _opening_checks(block: Block) -> list[Check]:
    checks = []
    for instruction in block.code:
        if isinstance(instruction, Check):
            checks.append(instruction)
        elif not isinstance(instruction, REMOVABLE):
            break
    return checks


def _planned(check: Check, join: Block, prover: Prover, known: Knowledge) -> _Move | None:
    tested = known.forms[check.args[0]]
    if any(known.origin[atom] in join.code for atom in tested.terms):
        return None
    (goal,) = inequalities(tested, check.signs)
    unsure = []
    for way_in in known.flow.predecessors[join]:
        arriving = known.forms.on_arrival(goal, join, way_in.end)
        if not prover.shows(arriving, known, way_in.end, QUICK):
            unsure.append(way_in)
    frequency = frequencies(known.flow)
    every_way = sum(frequency[each] for each in known.flow.predecessors[join])
    if sum(frequency[each] for each in unsure) > _LARGEST_SHARE * every_way:
        return None
    return _Move(check, tested, join, unsure)


def _growth(move: _Move) -> int:
    return max(len(move.unsure) - 1, 0) * (1 + move.tested.cost())


def _apply(move: _Move) -> None:
    move.join.code.remove(move.check)
    for way_in in move.unsure:
        passed = zip(move.join.params, way_in.end.args, strict=True)
        tested = move.tested.substituted({param: Linear.of(arg) for param, arg in passed})
        check = move.check.clone()
        check.args = [build_before(tested, way_in, way_in.end)]
        way_in.code.insert(-1, check)
