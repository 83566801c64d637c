"""Tests before a loop whether its bounds checks can fail, and if not runs a copy without them.

    for i in 0..n { check i - len(a) < 0; … }
    if n <= len(a) { for i in 0..n { … } } else { the loop as it was }

The test goes before a whole nest where it can. Moving the check itself would trap too early, or in
a loop that never runs. The copy that keeps its checks traps exactly where the source does.
"""

from typing import NamedTuple

from pdsc.ir.callgraph import call_graph
from pdsc.ir.edit import clone_blocks, flow_with_preheaders, guard_loop
from pdsc.ir.flow import Loop, flow_of
from pdsc.ir.frequency import call_frequencies, frequencies
from pdsc.ir.guards import GuardFinder
from pdsc.ir.instructions import Check
from pdsc.ir.linear import Linear, Terms
from pdsc.ir.model import Block, Module, Procedure, jump
from pdsc.ir.prover import Prover
from pdsc.ir.ssa import build_ssa
from pdsc.passes.manager import Changes, Tidy, module_pass
from pdsc.targets import Law
from pdsc.targets.signs import COMPARISONS

_LARGEST_LOOP = 120
_WORTH_A_LINE = 0.3  # steps saved, each time the nest is entered


class _Plan(NamedTuple):
    loop: Loop
    guards: list[Linear]
    covered: set[Check]
    gain: float  # steps
    growth: int


@module_pass("version loops", needs=Law.ORDERED, wants=Tidy.FULLY)
def version_loops(module: Module) -> Changes:
    """The procedures that run most come first, while the budget lasts."""
    checking = [p for p in module.procedures.values() if any(map(_checks, flow_of(p).loops))]
    if not checking:
        return Changes()
    flows = {procedure: flow_with_preheaders(procedure) for procedure in checking}
    runs = call_frequencies(module, call_graph(module))
    prover = Prover(module)
    chosen: list[tuple[Procedure, _Plan]] = []
    for procedure in sorted(checking, key=lambda each: -runs.get(each.name, 0.0)):
        finder, flow = GuardFinder(procedure, prover), flows[procedure]
        nests = [loop for loop in flow.loops if not loop.parent]
        plans = [p for loop in nests for p in _best(loop, finder, frequencies(flow), module)]
        plans.sort(key=lambda plan: -plan.gain)
        chosen += [(procedure, plan) for plan in plans if module.may_grow(plan.growth)]
    for _, plan in chosen:  # only now, as the prover looks from one procedure into another
        _version(plan)
    changes = Changes(procedure for procedure, _ in chosen)
    for procedure in changes:
        build_ssa(procedure)
    return changes


def _best(
    loop: Loop, finder: GuardFinder, frequency: dict[Block, float], module: Module
) -> list[_Plan]:
    """One plan for the whole loop, or plans for the loops in it."""
    inner = [plan for child in loop.children for plan in _best(child, finder, frequency, module)]
    fits = loop.size() <= min(_LARGEST_LOOP, module.growth_left + len(_checks(loop)))
    whole = _plan(loop, finder, frequency) if fits else None
    if not whole or whole.growth > module.growth_left:
        return inner
    per_line = _WORTH_A_LINE * frequency[loop.entries[0]]

    def worth(plan: _Plan) -> float:
        return plan.gain - per_line * plan.growth

    return inner if inner and sum(map(worth, inner)) >= worth(whole) else [whole]


def _checks(loop: Loop) -> list[tuple[Block, Check]]:
    return [(block, each) for block in loop.blocks for each in block.code if type(each) is Check]


def _plan(loop: Loop, finder: GuardFinder, frequency: dict[Block, float]) -> _Plan | None:
    entered = frequency[loop.entries[0]]
    needs: dict[Check, list[Linear]] = {}  # the guards that would make it needless
    saved: dict[Check, float] = {}  # in steps, if it goes
    served: dict[Terms, float] = {}  # the steps that each guard helps to save
    for block, check in _checks(loop):
        if (guards := finder.guards(check, loop)) is not None:
            needs[check] = guards
            saved[check] = frequency[block] * (1 + len(finder.known.forms[check.args[0]].terms))
            for guard in guards:
                served[guard.family()] = served.get(guard.family(), 0.0) + saved[check]
    strictest: dict[Terms, Linear] = {}
    covered = set()
    for check, guards in needs.items():
        if all(served[guard.family()] > _price(guard) * entered for guard in guards):
            covered.add(check)
            for guard in guards:
                rival = strictest.get(guard.family(), guard)
                strictest[guard.family()] = min(rival, guard, key=lambda each: each.constant)
    price = sum(map(_price, strictest.values()))
    gain = sum(steps for check, steps in saved.items() if check in covered) - price * entered
    growth = loop.size() - len(covered) + 2 * len(strictest) if strictest else 0
    return _Plan(loop, list(strictest.values()), covered, gain, growth) if gain > 0 else None


def _price(guard: Linear) -> int:
    return 2 + guard.cost()


def _version(plan: _Plan) -> None:
    loop = plan.loop
    checked = clone_blocks(loop.blocks)
    for original, copy in checked.items():
        original.code = [each for each in original.code if each not in plan.covered]
        copy.is_rare = True
    checked[loop.header].hint = "checked"
    enter, unsure = loop.entries[0].end, Block("unsure")
    unsure.code.append(jump(checked[loop.header], enter.args[:], enter.source))
    guard_loop(loop, plan.guards, unsure, runs_if=COMPARISONS[">="], hint="sure")
