"""Chooses what a loop counts with: pointers for its arrays, and a distance to zero for its test.

    for i in 0..n { s += load [a + i] }
    p, c = a, n - 1; while c >= 0 { s += load [p]; p += 1; c -= 1 }

Any multiple of an induction variable plus an invariant can be kept up to date in one step, and is
computed afresh where the variable is reset, as a program counter is by a jump. Each use
suggests the one that would make it free, and the set with the least estimated steps is kept. Outer
loops go first, so that what an inner loop needs may already be there when it starts.
"""

from collections.abc import Iterable, Iterator
from itertools import combinations
from math import inf
from typing import NamedTuple

from pdsc.ir.branches import Outcomes, awkwardness, outcomes, set_outcomes, variants
from pdsc.ir.counting import is_worth_unrolling
from pdsc.ir.edit import build_before, flow_with_preheaders, keep_params, redefine
from pdsc.ir.flow import flow_of
from pdsc.ir.frequency import frequencies
from pdsc.ir.induction import Induction, InductionFinder, Use, add_twin, ahead_of
from pdsc.ir.instructions import Access, Add, Check, Copy, Sub
from pdsc.ir.linear import Linear
from pdsc.ir.model import Block, Branch, Module, Procedure
from pdsc.ir.values import Operand, Value
from pdsc.passes.dead_code import remove_unused
from pdsc.passes.manager import Pass, Tidy
from pdsc.targets import Law

_MOST_CANDIDATES = 7
_MOST_POINTERS = 4
_MOST_VARIABLES = 4  # in place of one
_LEAST_GAIN = 0.25  # steps for each time the loop is entered
_COST_OF_REBUILDING = 3.0
_COST_OF_A_RESET = 2.0
_SHARE_WHEN_UNROLLED = 0.6  # of a variable's steps


class _Basis(NamedTuple):
    """A variable that is always scale * x + offset."""

    scale: int
    offset: Linear


_ORIGINAL = _Basis(1, Linear({}))


class _Reading(NamedTuple):
    """One way to serve a use: scale * param + fixed + others, and for a test its outcomes."""

    param: Value
    scale: int
    fixed: Linear
    others: Linear
    other_work: int  # the steps that add the others
    outcomes: Outcomes
    awkwardness: float


def induction(height: int) -> Pass:
    """The pass for the loops that have this many levels of loops inside them."""

    def run(procedure: Procedure, module: Module) -> int:
        if not any(loop.height == height for loop in flow_of(procedure).loops):
            return 0
        flow = flow_with_preheaders(procedure)
        finder, frequency = InductionFinder(flow), frequencies(flow)
        found = [
            finder.induction(param, loop)
            for loop in flow.loops
            if loop.height == height
            for param in loop.header.params
        ]
        choices = [_Choice(each, finder, frequency, module) for each in _worth_a_look(found)]
        changed = [choice for choice in choices if choice.bases != [_ORIGINAL]]
        for choice in changed:
            choice.add_variables()
        for choice in changed:  # only now, as this moves the arguments that uses point at
            choice.retire_original()
        if any(_is_checked(choice.variable) for choice in changed):
            # Or `value_numbering` would send the checks back to the sums that they used to test.
            remove_unused(procedure)
        return len(changed)

    return Pass("induction variables", on_procedure=run, needs=Law.ORDERED, wants=Tidy.FULLY)


def _worth_a_look(variables: list[Induction | None]) -> Iterator[Induction]:
    """Of those that are reset, only indices. Two such may claim one parameter of a join."""
    claimed: set[Value] = set()
    for variable in variables:
        if variable is None or (variable.resets and not _is_an_index(variable)):
            continue
        if claimed.isdisjoint(variable.params):
            claimed.update(variable.params)
            yield variable


def _is_checked(variable: Induction) -> bool:
    return any(isinstance(use.instruction, Check) for use in variable.uses)


def _is_an_index(variable: Induction) -> bool:
    return _is_checked(variable) or any(map(_is_address, variable.uses))


def _is_address(use: Use) -> bool:
    return isinstance(use.instruction, Access) and use.position == 0


class _Choice:
    def __init__(
        self,
        variable: Induction,
        finder: InductionFinder,
        frequency: dict[Block, float],
        module: Module,
    ) -> None:
        self.variable, self.finder, self.frequency = variable, finder, frequency
        self.loop, self.target = variable.loop, module.target
        self.may_be_unrolled = module.growth_left > 0 and is_worth_unrolling(self.loop)
        self.uses = sorted(variable.uses, key=lambda use: -frequency[use.block])
        self.readings = [self._readings(use) for use in self.uses]
        self.bases = self._cheapest(self._candidates())

    def _readings(self, use: Use) -> list[_Reading]:
        params = [atom for atom in use.form.terms if atom in self.variable.params]
        if len(params) != 1:
            return []
        user, loop = use.instruction, self.finder.flow.loop_of.get(use.block)
        test = user if isinstance(user, (Branch, Check)) else None
        forms: Iterable[tuple[Linear, Outcomes]] = [(use.form, ())]
        if test:
            forms = variants(use.form, outcomes(test), self.target.laws)
        readings = []
        for form, results in forms:
            fixed = self.finder.before_loop(form, self.loop)
            others = form.plus(fixed, -1).without(params)
            lost = awkwardness(test, results, self.target, loop) if test else 0.0
            work = sum(1 if abs(k) == 1 else 2 for k in others.terms.values())
            scale = form.terms[params[0]]
            readings.append(_Reading(params[0], scale, fixed, others, work, results, lost))
        return readings

    def _candidates(self) -> list[_Basis]:
        bases = {(1, _ORIGINAL.offset.key()): _ORIGINAL}
        pairs = sorted(
            zip(self.uses, self.readings, strict=True), key=lambda p: not _is_address(p[0])
        )
        for use, readings in pairs:
            if _is_address(use) and len(bases) > _MOST_POINTERS:
                continue
            if use.block in self.loop.blocks and readings and not readings[0].others.terms:
                least = min(reading.awkwardness for reading in readings)
                for reading in readings:
                    scale, fixed = reading.scale, reading.fixed
                    offset = Linear(fixed.terms) if _is_address(use) else fixed
                    if reading.awkwardness == least:
                        bases.setdefault((scale, offset.key()), _Basis(scale, offset))
        return list(bases.values())[: _MOST_CANDIDATES + 1]

    def _cost(self, use: Use, reading: _Reading, basis: _Basis) -> float:
        """The steps that one execution of the use spends on its argument."""
        factor, rest = divmod(reading.scale, basis.scale)
        if rest:
            return _COST_OF_REBUILDING + basis.offset.cost() + 2
        fixed = reading.fixed.plus(basis.offset, -factor)
        adds_fixed = bool(fixed.terms or (fixed.constant and not _is_address(use)))
        work = reading.other_work
        if factor != 1:
            work += 1
        if adds_fixed:
            work += 1
        if use.block not in self.loop.blocks:
            return work + max(len(fixed.terms) - 1, 0) + reading.awkwardness
        only_adds_constant = work == 1 and adds_fixed and not fixed.terms
        if not work or (only_adds_constant and self._is_next_value(use, reading, basis, fixed)):
            return reading.awkwardness
        return work + 1 + reading.awkwardness  # the work starts with a copy

    def _is_next_value(self, use: Use, reading: _Reading, basis: _Basis, fixed: Linear) -> bool:
        """Whether the use can read the variable just after its step, as the source did."""
        before = use.form.terms[reading.param]
        return any(
            step.previous is reading.param
            and not step.amount.terms
            and step.amount.constant * basis.scale == fixed.constant
            and self.finder.flow.dominates(use.block, step.block)
            and (
                use.form.constant * before * step.amount.constant > 0
                or use.block is not self.loop.header
            )
            for step in self.variable.steps
        )

    def _best(self, index: int, bases: list[_Basis]) -> tuple[float, _Reading | None, _Basis]:
        if not self.readings[index]:
            return (0.0 if _ORIGINAL in bases else _COST_OF_REBUILDING), None, _ORIGINAL
        best: tuple[float, _Reading | None, _Basis] = inf, None, _ORIGINAL
        for basis in bases:
            for reading in self.readings[index]:
                if reading.awkwardness < best[0]:  # which it costs at the least
                    cost = self._cost(self.uses[index], reading, basis)
                    if cost < best[0]:
                        best = cost, reading, basis
        return best

    def _cheapest(self, candidates: list[_Basis]) -> list[_Basis]:
        if len(candidates) == 1:
            return candidates
        entered = self.frequency[self.loop.entries[0]]
        stepping = sum(
            self.frequency[s.block] for s in self.variable.steps if s.amount.as_operand() != 0
        )
        if self.may_be_unrolled and not any(step.amount.terms for step in self.variable.steps):
            stepping *= _SHARE_WHEN_UNROLLED
        first = Linear.of(self.variable.first)
        upkeep = [
            stepping + entered * (1 + first.times(b.scale).plus(b.offset).cost())
            for b in candidates
        ]
        resetting = sum(self.frequency[reset.block] for reset in self.variable.resets)
        for index in range(1, len(candidates)):  # the original gets its new value anyway
            upkeep[index] += resetting * _COST_OF_A_RESET
        distinct = self._distinct_uses()
        columns = [
            [self.frequency[self.uses[i].block] * self._best(i, [basis])[0] for i in distinct]
            for basis in candidates
        ]

        def total(subset: tuple[int, ...]) -> float:
            serving = map(min, columns[subset[0]], *[columns[k] for k in subset])
            return sum([upkeep[k] for k in subset]) + sum(serving)

        indices = range(len(candidates))
        least_serving = sum(map(min, *columns))
        best: tuple[int, ...] = (0,)
        least = total(best)
        for size in range(1, _MOST_VARIABLES + 1):
            if sum(sorted(upkeep)[:size]) + least_serving > least:
                break  # so many variables cost more than they can save
            for subset in combinations(indices, size):
                if sum([upkeep[k] for k in subset]) + least_serving > least:
                    continue
                cost = total(subset)
                if cost < least:
                    best, least = subset, cost
        if total((0,)) - least < _LEAST_GAIN * entered:
            return [_ORIGINAL]
        return [candidates[k] for k in best]

    def _distinct_uses(self) -> list[int]:
        """A use shares the work of computing its value with one that always comes before it."""
        flow, distinct = self.finder.flow, []
        places: dict[object, list[Block]] = {}
        for index, use in sorted(enumerate(self.uses), key=lambda pair: flow.index[pair[1].block]):
            same = places.setdefault(use.form.family() if _is_address(use) else use.form.key(), [])
            if not any(flow.dominates(block, use.block) for block in same[-_MOST_CANDIDATES:]):
                same.append(use.block)
                distinct.append(index)
        return distinct

    def add_variables(self) -> None:
        self.twins = {b: self._add_variable(b) for b in self.bases if b is not _ORIGINAL}
        for index, use in enumerate(self.uses):
            _, reading, basis = self._best(index, self.bases)
            if reading and basis is not _ORIGINAL and not reading.scale % basis.scale:
                self._rewrite(use, reading, basis, self.twins[basis][reading.param])

        for basis, twin in self.twins.items():
            self._replace_sums(basis, twin)

    def _replace_sums(self, basis: _Basis, twin: dict[Value, Value]) -> None:
        """A sum that the source spells out may be just what a new variable now holds."""
        for instruction in self.variable.sums:
            form = self.finder.forms[instruction.results[0]]
            param = next(atom for atom in form.terms if atom in twin)
            if _ORIGINAL in self.bases and form.terms == {param: 1}:
                continue  # the old variable stays, and steps in place
            for sign in 1, -1:
                rest = form.times(sign).plus(Linear({param: basis.scale}).plus(basis.offset), -1)
                if not rest.terms and (basis.offset.terms or basis.scale != 1):
                    kind = Add if sign > 0 else Sub
                    args: list[Operand] = [sign * rest.constant, twin[param]]
                    home = self.finder.homes[instruction.results[0]]
                    redefine(home, kind(instruction.results, args, instruction.source))

    def _add_variable(self, basis: _Basis) -> dict[Value, Value]:
        def start(value: Operand, block: Block) -> Operand:
            offset = basis.offset
            if block in self.loop.blocks:
                offset = Linear.of(ahead_of(self.loop, offset))
            return build_before(Linear.of(value).times(basis.scale).plus(offset), block, block.end)

        return add_twin(self.variable, lambda amount: amount.times(basis.scale), start)

    def _rewrite(self, use: Use, reading: _Reading, basis: _Basis, twin: Value) -> None:
        user, factor = use.instruction, reading.scale // basis.scale
        fixed = reading.fixed.plus(basis.offset, -factor)
        if (user, use.position) in self.finder.rewritten:
            return
        self.finder.rewritten.add((user, use.position))
        if isinstance(user, Access) and _is_address(use):
            user.offset, fixed = user.offset + fixed.constant, Linear(fixed.terms)
        if use.block in self.loop.blocks:
            fixed = Linear.of(ahead_of(self.loop, fixed))
        form = Linear({twin: factor}).plus(reading.others).plus(fixed)
        user.args[use.position] = build_before(form, use.block, user)
        if isinstance(user, (Branch, Check)):
            set_outcomes(user, reading.outcomes)

    def retire_original(self) -> None:
        """Whatever still reads the old variable gets it from a new one."""
        basis = next((basis for basis in self.bases if abs(basis.scale) == 1), _ORIGINAL)
        if basis is _ORIGINAL:  # which is first, if it was kept
            return
        twin = self.twins[basis]
        for param, block in self.variable.params.items():
            keep_params(self.finder.flow, block, [each is not param for each in block.params])
            form = Linear.of(twin[param]).plus(basis.offset, -1).times(basis.scale)
            first = block.code[0]
            value = build_before(form, block, first)
            block.code.insert(block.code.index(first), Copy([param], [value], first.source))
