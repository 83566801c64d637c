"""Tests before a loop whether its bounds checks can fail, and if not runs a copy without them.

    for i in 0..n { check i - len(a) < 0; … }
    if n <= len(a) { for i in 0..n { … } } else { the loop as it was }

Moving the check itself would trap too early, or in a loop that never runs. The copy that keeps its
checks traps exactly where the source does.
"""

from pdsc.ir.edit import clone_blocks, flow_with_preheaders, home_blocks
from pdsc.ir.facts import inequalities
from pdsc.ir.flow import Loop, flow_of
from pdsc.ir.frequency import frequencies
from pdsc.ir.instructions import Check, Instruction
from pdsc.ir.linear import Linear, Terms
from pdsc.ir.model import Block, Branch, Module, Procedure, jump
from pdsc.ir.prover import QUICK, Prover, eliminate
from pdsc.ir.ssa import build_ssa
from pdsc.ir.values import Value
from pdsc.passes.manager import procedure_pass
from pdsc.targets import Law

_LARGEST_LOOP = 80
_MOST_STEPS = 3
_RARE_TRIPS = 1.5


@procedure_pass("version loops", needs=Law.ORDERED)
def version_loops(procedure: Procedure, module: Module) -> int:
    if not module.growth_left or not any(map(_is_candidate, flow_of(procedure).loops)):
        return 0
    flow = flow_with_preheaders(procedure)
    finder, frequency = _GuardFinder(procedure, module), frequencies(flow)
    plans = []
    for loop in sorted(filter(_is_candidate, flow.loops), key=lambda loop: -frequency[loop.header]):
        guards, covered = finder.worthwhile_guards(loop, frequency)
        if covered and module.may_grow(loop.size() - len(covered) + 2 * len(guards)):
            plans.append((loop, guards, covered))
    for loop, guards, covered in plans:
        _version(loop, guards, covered)
    if plans:
        build_ssa(procedure)
    return len(plans)


def _is_candidate(loop: Loop) -> bool:
    has_checks = any(isinstance(instruction, Check) for instruction in loop.instructions())
    return not loop.height and has_checks and loop.size() <= _LARGEST_LOOP


class _GuardFinder:
    def __init__(self, procedure: Procedure, module: Module) -> None:
        self.prover = Prover(module)
        self.known = self.prover.knowledge(procedure)
        self.homes = home_blocks(self.known.flow)

    def worthwhile_guards(
        self, loop: Loop, frequency: dict[Block, float]
    ) -> tuple[list[Linear], set[Instruction]]:
        """Forms that must be >= 0 before the loop, and the checks that then cannot fail."""
        found: dict[Terms, list[tuple[Linear, Instruction, float]]] = {}
        for block in loop.blocks:
            for check in (each for each in block.code if isinstance(each, Check)):
                (goal,) = inequalities(self.known.forms[check.args[0]], check.signs)
                guard = self._guard(goal, loop, check, _MOST_STEPS)
                if guard and guard.terms:
                    saved = frequency[block] * (1 + len(goal.terms))
                    found.setdefault(guard.family(), []).append((guard, check, saved))
        guards, covered = [], set[Instruction]()
        for alike in found.values():
            strictest = min((guard for guard, _, _ in alike), key=lambda guard: guard.constant)
            price = (2 + strictest.cost()) * frequency[loop.entries[0]]
            if sum(saved for _, _, saved in alike) > price:
                guards.append(strictest)
                covered.update(check for _, check, _ in alike)
        return guards, covered

    def _guard(self, goal: Linear, loop: Loop, check: Instruction, steps: int) -> Linear | None:
        varying = [atom for atom in goal.terms if self.homes[atom] in loop.blocks]
        if not varying:
            return goal if goal.terms or goal.constant >= 0 else None
        atom = max(varying, key=self.known.rank.__getitem__)
        weaker = [
            eliminate(goal, fact, atom)
            for fact, is_nonzero in self.known.before[check]
            if not is_nonzero and fact.terms.get(atom, 0) * goal.terms[atom] > 0
        ]
        if first := self._first_if_least(atom, goal.terms[atom], loop):
            weaker.insert(0, goal.substituted({atom: first}))
        guards = (self._guard(rest, loop, check, steps - 1) for rest in weaker[:3] if steps)
        return next(filter(None, guards), None)

    def _first_if_least(self, atom: Value, coefficient: int, loop: Loop) -> Linear | None:
        """The atom's first value, if coefficient * atom never falls as the loop goes round."""
        if atom not in loop.header.params:
            return None
        index, forms = loop.header.params.index(atom), self.known.forms
        for latch in loop.latches:
            end = latch.end
            rise = forms[end.args[index]].plus(forms[atom], -1).times(coefficient)
            if not self.prover.shows(rise, self.known, end, QUICK):
                return None
        return forms[loop.entries[0].end.args[index]]


def _version(loop: Loop, guards: list[Linear], covered: set[Instruction]) -> None:
    checked = clone_blocks(loop.blocks)[loop.header]
    checked.hint, checked.trips = "checked", _RARE_TRIPS
    for block in loop.blocks:
        block.code = [instruction for instruction in block.code if instruction not in covered]
    block = loop.entries[0]
    enter = block.code.pop()
    unsure = Block("unsure")
    unsure.code.append(jump(checked, enter.args[:], enter.source))
    for guard in guards:
        tested, sure = guard.build(block.code, enter.source), Block("sure")
        block.code.append(Branch([], [tested], enter.source, (unsure, sure, sure)))
        block = sure
    block.code.append(enter)
