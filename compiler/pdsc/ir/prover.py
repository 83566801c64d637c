"""Proves that a linear form is >= 0 at some point, over the integers.

It removes the form's latest value, again and again, until a constant is left: by adding a known
inequality, or, where the value is a parameter, by induction over the jumps or the calls that supply
it. A product is multiplied out, and a known inequality may be multiplied by what is not negative.
This is ABCD (Bodík, Gupta and Sarkar) widened to polynomials and to whole programs. The search has
a budget, and "no" only ever means "not shown".
"""

from collections.abc import Hashable, Iterator
from functools import cached_property
from math import gcd

from pdsc.ir.callgraph import calls_in
from pdsc.ir.facts import Facts, Knowledge, evident_signs
from pdsc.ir.instructions import Divide, Instruction, Mul
from pdsc.ir.linear import Linear, Terms
from pdsc.ir.model import Block, Module, Procedure
from pdsc.ir.polynomials import Algebra, Monomial, values_in
from pdsc.ir.values import Value
from pdsc.targets.signs import NEGATIVE, POSITIVE, SIGNS, ZERO, sign_index

# Budgets, in goals tried. Only a search with more than the first looks at a procedure's callers.
QUICK, THOROUGH = 12, 400
_PATIENCE = 20  # for so many goals tried in vain, each later search may try one fewer
_MOST_IN_A_ROW = 4  # facts added at one point
_MOST_INDUCTIONS = 12  # in progress at once
_MOST_WAYS_IN = 12


def eliminate(goal: Linear, fact: Linear, atom: Value) -> Linear:
    """A form without `atom` such that, if it and `fact` are >= 0, so is `goal`."""
    wanted, given = abs(goal.terms[atom]), abs(fact.terms[atom])
    if given == 1:
        return goal.plus(fact, -wanted)
    # given * goal is a multiple of `given`, so it is enough that it exceeds -given.
    return goal.times(given).plus(fact, -wanted).shifted(given - 1)


def _reduced(goal: Linear) -> Linear:
    divisor = gcd(*goal.terms.values())
    if divisor <= 1:
        return goal
    return Linear({a: k // divisor for a, k in goal.terms.items()}, goal.constant // divisor)


class Prover:
    """Good while the module stays as it is."""

    def __init__(self, module: Module) -> None:
        self.module = module
        self._knowledge: dict[Procedure, Knowledge] = {}
        self.algebra = Algebra()
        self._budget = self._fuel = 0
        self._wasted = 0
        self._answers: dict[Hashable, bool] = {}
        self._open_products = 0  # each starts proofs of its own
        self._assumed: list[tuple[Block, Linear]] = []  # each held at all earlier arrivals
        self._given_up: set[tuple[Block, Terms, int, int]] = set()
        self._invariants: dict[tuple[Block, Terms], int] = {}  # the least constant proved

    def knowledge(self, procedure: Procedure) -> Knowledge:
        if procedure not in self._knowledge:
            self._knowledge[procedure] = Knowledge(procedure)
        return self._knowledge[procedure]

    @cached_property
    def _callers(self) -> dict[str, list[tuple[Procedure, Instruction]]]:
        found: dict[str, list[tuple[Procedure, Instruction]]] = {}
        for procedure in self.module.procedures.values():
            for call in calls_in(procedure):
                found.setdefault(call.callee, []).append((procedure, call))
        return found

    @cached_property
    def _input_lengths(self) -> set[Value]:
        params, lengths = iter(self.module.entry.entry.params), set()
        for _, is_array in self.module.inputs:
            next(params)
            if is_array:
                lengths.add(next(params))
        return lengths

    def shows(self, goal: Linear, known: Knowledge, point: Instruction, fuel: int) -> bool:
        question = goal.key(), point, fuel
        if question not in self._answers:
            self._budget = self._fuel = max(fuel - self._wasted // _PATIENCE, min(fuel, 2 * QUICK))
            self._answers[question] = self._holds(goal, known, known.before[point], ())
            if fuel > QUICK and not self._answers[question]:
                self._wasted += self._budget - self._fuel
        return self._answers[question]

    def signs(self, form: Linear, known: Knowledge, point: Instruction, fuel: int) -> int:
        """The signs that the form may have just before this point."""
        if not form.terms:
            return SIGNS[sign_index(form.constant)]
        possible = evident_signs(form, known.before[point])
        for side, ruled_out in (form, NEGATIVE), (form.times(-1), POSITIVE):
            if not possible & ruled_out or self.shows(side, known, point, fuel):
                possible &= ~ruled_out
                if not possible & ZERO or self.shows(side.shifted(-1), known, point, fuel):
                    return possible & ~ZERO
        return possible

    def _holds(
        self, goal: Linear, known: Knowledge, facts: Facts, used: tuple[object, ...]
    ) -> bool:
        if not goal.terms:
            return goal.constant >= 0
        if self._fuel <= 0 or len(used) > _MOST_IN_A_ROW:
            return False
        self._fuel -= 1
        goal = _reduced(goal)
        atom = known.latest(goal.terms)
        value = known.latest(atom.factors) if isinstance(atom, Monomial) else atom
        origin, upward = known.origin[value], goal.terms[atom] > 0

        steps: list[tuple[Linear, object]] = []
        for form, is_nonzero, _ in facts:
            if atom in form.terms and form not in used:
                if is_nonzero:
                    if _is_excluded(goal.shifted(1), form):
                        steps.append((goal.shifted(1), form))
                elif (form.terms[atom] > 0) == upward:
                    steps.append((eliminate(goal, form, atom), form))
                elif self._budget > QUICK:
                    # Like `low < high`, it may instead remove another parameter of this block.
                    steps += (
                        (eliminate(goal, form, other), form)
                        for other, k in form.terms.items()
                        if known.origin[other] is origin and k * goal.terms.get(other, 0) > 0
                    )
        for block, form in self._assumed:
            if (
                block is origin
                and form.terms.get(atom, 0) * goal.terms[atom] > 0
                and form not in used
            ):
                steps.append((eliminate(goal, form, atom), form))
        if any(not rest.terms and rest.constant >= 0 for rest, _ in steps):
            return True
        if atom is not value:
            self._open_products += 1
            if self._open_products <= _MOST_IN_A_ROW:
                steps += ((rest, atom) for rest in self._lowered(goal, value, known, facts))
            self._open_products -= 1
        elif isinstance(origin, Mul) and self._budget > QUICK:
            whole = self.multiplied_out(goal, known)
            if atom not in whole.terms and self._holds(whole, known, facts, used):
                return True
        if atom is value and atom not in used:
            for form in self._bounds(atom, upward, known, facts, used):
                steps.append((eliminate(goal, form, atom), atom))
        steps.sort(key=lambda step: len(step[0].terms))
        for rest, reason in steps:
            if self._holds(rest, known, facts, (*used, reason)):
                return True
        return isinstance(origin, Block) and self._by_induction(goal, origin, known)

    def multiplied_out(self, form: Linear, known: Knowledge) -> Linear:
        """As far as it stays small."""
        for _ in range(_MOST_IN_A_ROW):
            products = {
                value: product
                for value in values_in(form)
                if isinstance(made := known.origin[value], Mul)
                if (product := self.algebra.times(*(known.forms[arg] for arg in made.args)))
            }
            if not products or not (whole := self.algebra.substituted(form, products)):
                break
            form = whole
        return form

    def _lowered(
        self, goal: Linear, value: Value, known: Knowledge, facts: Facts
    ) -> Iterator[Linear]:
        """The goal with a factor of its products put at the bound where the goal is least."""
        weight = self.algebra.coefficient(goal, value)
        likely = 1 if weight.terms[known.latest(weight.terms)] > 0 else -1
        for sign in likely, -likely:
            if self._holds(weight.times(sign), known, facts, ()):
                for limit in self._limits(value, sign, known, facts):
                    if slack := self.algebra.times(limit, weight.times(sign)):
                        yield goal.plus(slack, -1)
                return

    def _limits(self, value: Value, sign: int, known: Knowledge, facts: Facts) -> Iterator[Linear]:
        """Forms that are >= 0, each sign * value plus what comes before the value."""
        stated = [form for form, is_nonzero, _ in facts if not is_nonzero]
        for form in *stated, *self._bounds(value, sign > 0, known, facts, ()):
            if form.terms.get(value) == sign and known.latest(form.terms) is value:
                yield form
        moved = distance_moved(value, known)
        if moved and self._holds(moved.times(sign), known, facts, ()):
            yield moved.times(sign)
        elif sign > 0:
            for least in 1, 0:
                if self._holds(limit := Linear({value: 1}, -least), known, facts, ()):
                    yield limit
                    break

    def bounds_at(
        self, atom: Value, upward: bool, known: Knowledge, point: Instruction, fuel: int
    ) -> list[Linear]:
        self._budget = self._fuel = fuel
        return list(self._bounds(atom, upward, known, known.before[point], ()))

    def _bounds(
        self, atom: Value, upward: bool, known: Knowledge, facts: Facts, used: tuple[object, ...]
    ) -> Iterator[Linear]:
        """Lower or upper bounds that follow from how the atom was made."""
        made, itself = known.origin[atom], Linear.of(atom)

        def at_least(form: Linear, least: int) -> bool:
            return self._holds(form.shifted(-least), known, facts, (*used, atom))

        if isinstance(made, Block):
            if upward and atom in self._input_lengths:
                yield itself
        elif isinstance(made, Mul):
            left, right = (known.forms[arg] for arg in made.args)
            if upward and (left is right or (at_least(left, 0) and at_least(right, 0))):
                yield itself
        elif isinstance(made, Divide):
            dividend, divisor = (known.forms[arg] for arg in made.args)
            if atom is made.results[1]:
                if upward and at_least(divisor, 0):
                    yield itself
                elif not upward and at_least(divisor, 1):
                    yield divisor.plus(itself, -1).shifted(-1)
            elif not divisor.terms and divisor.constant > 0:
                remainder = dividend.plus(itself, -divisor.constant)
                yield remainder.times(-1).shifted(divisor.constant - 1) if upward else remainder
            elif at_least(divisor, 0) and at_least(dividend, 0):
                yield itself if upward else dividend.plus(itself, -1)

    def _by_induction(self, goal: Linear, block: Block, known: Knowledge) -> bool:
        """The goal names only the block's parameters and values from before it."""
        key = block, goal.family()
        if self._invariants.get(key, goal.constant + 1) <= goal.constant:
            return True
        attempt = block, key[1], goal.constant, self._budget
        if attempt in self._given_up and not self._assumed:
            return False
        earlier = [form for each, form in self._assumed if each is block]
        if len(self._assumed) >= _MOST_INDUCTIONS or len(earlier) >= 2:
            return False
        for form in earlier:
            if form.terms == goal.terms:
                return form.constant <= goal.constant
        if block is known.flow.entry:
            ways_in = self._callers.get(known.procedure.name, []) if self._budget > QUICK else []
        else:
            ways_in = [(known.procedure, each.end) for each in known.flow.predecessors[block]]
        if not 0 < len(ways_in) <= _MOST_WAYS_IN:
            return False

        self._assumed.append((block, goal))
        holds = True
        for procedure, way_in in ways_in:
            there = self.knowledge(procedure)
            passed = self.on_arrival(goal, block, way_in, there)
            if not passed or not self._holds(passed, there, there.before[way_in], ()):
                holds = False
                break
        self._assumed.pop()
        if holds and not self._assumed:
            self._invariants[key] = goal.constant
        elif not self._assumed:
            self._given_up.add(attempt)
        return holds

    def on_arrival(
        self, form: Linear, block: Block, way_in: Instruction, known: Knowledge
    ) -> Linear | None:
        if not any(isinstance(atom, Monomial) for atom in form.terms):
            return known.forms.on_arrival(form, block, way_in)
        passed = {p: known.forms[arg] for p, arg in zip(block.params, way_in.args, strict=True)}
        return self.algebra.substituted(form, passed)


def distance_moved(value: Value, known: Knowledge) -> Linear | None:
    """A loop's variable, less the value that it starts with."""
    header, flow = known.origin[value], known.flow
    if not isinstance(header, Block) or not flow.is_header(header):
        return None
    entry, *others = flow.loop_of[header].entries
    first = known.forms[entry.end.args[header.params.index(value)]]
    return None if others else Linear.of(value).plus(first, -1)


def _is_excluded(form: Linear, nonzero: Linear) -> bool:
    """Whether `form` is the one known not to be 0, or its negation."""
    if abs(form.constant) != abs(nonzero.constant) or form.terms.keys() != nonzero.terms.keys():
        return False
    return form.key() in (nonzero.key(), nonzero.times(-1).key())
