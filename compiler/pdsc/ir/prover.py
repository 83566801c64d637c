"""Proves that a linear form is >= 0 at some point, over the integers.

It removes the form's latest value, again and again, until a constant is left: by adding a known
inequality, or, where the value is a parameter, by induction over the jumps or the calls that supply
it. A product is multiplied out, and a known inequality may be multiplied by what is not negative.
This is ABCD (Bodík, Gupta and Sarkar) widened to polynomials and to whole programs. The search has
a budget, and "no" only ever means "not shown".
"""

from collections.abc import Callable, Hashable, Iterator
from functools import cached_property, partial
from math import gcd

from pdsc.ir.attempts import Attempts
from pdsc.ir.bounds import Holds, bound_by_start, bounds_by_origin, stated_bounds
from pdsc.ir.callgraph import calls_in
from pdsc.ir.facts import Facts, Knowledge, evident_signs
from pdsc.ir.instructions import Instruction, Mul, Pure
from pdsc.ir.linear import Linear, Terms
from pdsc.ir.model import Block, Module, Procedure
from pdsc.ir.polynomials import Algebra, Monomial, values_in
from pdsc.ir.values import Value
from pdsc.targets.signs import NEGATIVE, POSITIVE, SIGNS, ZERO, sign_index

# Budgets, in goals tried. Only a search with more than the first looks at a procedure's callers.
QUICK, THOROUGH = 12, 400
_PATIENCE = 20  # for so many goals tried in vain, each later search may try one fewer
_LEAST_FUEL = 2 * QUICK  # however impatient it has grown
_MUCH_WASTE = 2000  # goals
_MANY_PROCEDURES = 16
_MOST_IN_A_ROW = 4  # facts added at one point
_MOST_INDUCTIONS = 12  # in progress at once
_MOST_AT_ONE_BLOCK = 2  # of those inductions
_MOST_WAYS_IN = 12

Reason = Linear | Value  # a fact that was added to a goal, or a value that was put at its bound
Used = tuple[Reason, ...]  # on the way to the present goal; none is used twice
Step = tuple[Linear, Reason]  # a goal that implies the present one, and why it does
Vouch = Callable[[Value, Instruction], bool]  # that this result of a read or a call is >= 0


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

    def __init__(self, module: Module, vouch: Vouch | None = None) -> None:
        self.module = module
        self._vouch = vouch
        self._knowledge: dict[Procedure, Knowledge] = {}
        self.algebra = Algebra()
        self._fuel = 0  # the goals that the present search may still try
        self._budget = 0  # and the fuel that it started with
        self._wasted = 0  # by all searches that failed
        self._answers: dict[Hashable, bool] = {}
        self._open_products = 0  # each starts proofs of its own
        self._assumed: list[tuple[Block, Linear]] = []  # each held at all earlier arrivals
        self._attempts = Attempts()

    @property
    def is_impatient(self) -> bool:
        """The program is a large one, and much has been tried in vain."""
        return self._wasted > _MUCH_WASTE and len(self.module.procedures) > _MANY_PROCEDURES

    def forget(self) -> None:
        """Needed once `vouch` has changed its mind."""
        self._answers.clear()
        self._attempts.clear()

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
        params = iter(self.module.entry.entry.params)
        lengths = set()
        for argument in self.module.inputs:
            next(params)  # the number, or the array's first cell
            if argument.is_array:
                lengths.add(next(params))
        return lengths

    def shows(self, goal: Linear, known: Knowledge, point: Instruction, fuel: int) -> bool:
        """Whether the goal is shown to be >= 0 just before this point."""
        question = goal.key(), point, fuel
        if question not in self._answers:
            impatience = self._wasted // _PATIENCE
            self._refuel(max(fuel - impatience, min(fuel, _LEAST_FUEL)))
            self._answers[question] = self._holds(goal, known, known.before[point])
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

    def bounds_at(
        self, value: Value, sign: int, known: Knowledge, point: Instruction, fuel: int
    ) -> list[Linear]:
        """Those that follow from how the value was made."""
        self._refuel(fuel)
        return self._bounds(value, sign, known, known.before[point])

    def _bounds(
        self, value: Value, sign: int, known: Knowledge, facts: Facts, used: Used = ()
    ) -> list[Linear]:
        made = known.origin[value]
        if isinstance(made, Pure):
            holds = self._asking(known, facts, (*used, value))
            return list(bounds_by_origin(value, sign, known, holds))
        if sign < 0:
            return []
        if isinstance(made, Block):
            is_never_negative = value in self._input_lengths
        else:
            is_never_negative = self._vouch is not None and self._vouch(value, made)
        return [Linear.of(value)] if is_never_negative else []

    def _refuel(self, fuel: int) -> None:
        self._budget = self._fuel = fuel

    def _asking(self, known: Knowledge, facts: Facts, used: Used = ()) -> Holds:
        return partial(self._holds, known=known, facts=facts, used=used)

    def _holds(self, goal: Linear, known: Knowledge, facts: Facts, used: Used = ()) -> bool:
        if not goal.terms:
            return goal.constant >= 0
        if self._fuel <= 0 or len(used) > _MOST_IN_A_ROW:
            return False
        goal = _reduced(goal)
        family = goal.family()
        record = self._attempts[id(facts), family]  # points that share their facts share records
        if record.is_proved(goal):
            return True
        circumstances = self._circumstances()
        if record.is_hopeless(goal, circumstances):
            return False
        self._fuel -= 1
        before = record.give_up(goal, circumstances)  # to need it for itself is to go in a circle
        holds = self._search(goal, family, known, facts, used)
        had_every_chance = self._fuel > 0 and not (used or self._assumed or self._open_products)
        if holds or not had_every_chance:
            record.given_up = before
        if holds and not self._assumed:
            record.prove(goal)
        return holds

    def _circumstances(self) -> Hashable:
        """A goal that has failed may yet hold with more hypotheses, or with a look at callers."""
        return len(self._assumed), self._budget > QUICK

    def _search(
        self, goal: Linear, family: Terms, known: Knowledge, facts: Facts, used: Used
    ) -> bool:
        """Tries each way to be rid of the goal's latest atom."""
        atom = known.latest(goal.terms)
        value = known.latest(atom.factors) if isinstance(atom, Monomial) else atom
        origin = known.origin[value]
        if isinstance(origin, Block) and self._attempts[origin, family].is_proved(goal):
            return True

        steps = self._by_facts(goal, atom, origin, known, facts, used)
        if self._assumed and isinstance(origin, Block):
            steps += self._by_hypotheses(goal, atom, origin, used)
        for rest, _ in steps:
            if not rest.terms and rest.constant >= 0:
                return True

        # That a counter stays above a constant is seldom shown by facts, which lead far astray.
        is_counter = goal.terms == {value: 1} and origin in known.flow.loop_of
        if is_counter and isinstance(origin, Block) and self._by_induction(goal, origin, known):
            return True

        if isinstance(atom, Monomial):
            steps += [(rest, atom) for rest in self._with_factor_bounded(goal, value, known, facts)]
        else:
            if isinstance(origin, Mul) and self._budget > QUICK:
                whole = self.multiplied_out(goal, known)
                if atom not in whole.terms and self._holds(whole, known, facts, used):
                    return True
            if atom not in used:
                sign = 1 if goal.terms[atom] > 0 else -1
                for bound in self._bounds(atom, sign, known, facts, used):
                    steps.append((eliminate(goal, bound, atom), atom))

        steps.sort(key=lambda step: len(step[0].terms))  # the simplest goal first
        for rest, reason in steps:
            if self._holds(rest, known, facts, (*used, reason)):
                return True
        if is_counter or not isinstance(origin, Block):
            return False
        return self._by_induction(goal, origin, known)

    def _by_facts(
        self,
        goal: Linear,
        atom: Value,
        origin: Block | Instruction,
        known: Knowledge,
        facts: Facts,
        used: Used,
    ) -> list[Step]:
        steps: list[Step] = []
        for fact, is_nonzero, _ in facts:
            if atom not in fact.terms or fact in used:
                continue
            if is_nonzero:
                # What is >= -1, and is not -1, is >= 0.
                if _is_excluded(goal.shifted(1), fact):
                    steps.append((goal.shifted(1), fact))
            elif _can_eliminate(goal, fact, atom):
                steps.append((eliminate(goal, fact, atom), fact))
            elif self._budget > QUICK:
                # Like `low < high`, it may instead remove another parameter of this block.
                for other in fact.terms:
                    if known.origin[other] is origin and _can_eliminate(goal, fact, other):
                        steps.append((eliminate(goal, fact, other), fact))
        return steps

    def _by_hypotheses(self, goal: Linear, atom: Value, origin: Block, used: Used) -> list[Step]:
        """By what the inductions in progress assume."""
        return [
            (eliminate(goal, hypothesis, atom), hypothesis)
            for block, hypothesis in self._assumed
            if block is origin and _can_eliminate(goal, hypothesis, atom) and hypothesis not in used
        ]

    def multiplied_out(self, form: Linear, known: Knowledge) -> Linear:
        """As far as it stays small."""
        for _ in range(_MOST_IN_A_ROW):
            products = {}
            for value in values_in(form):
                made = known.origin[value]
                if isinstance(made, Mul):
                    left, right = made.args
                    if product := self.algebra.times(known.forms[left], known.forms[right]):
                        products[value] = product
            whole = self.algebra.substituted(form, products) if products else None
            if whole is None:
                break
            form = whole
        return form

    def _with_factor_bounded(
        self, goal: Linear, factor: Value, known: Knowledge, facts: Facts
    ) -> list[Linear]:
        """The goal with a factor of its products put at each bound where the goal is least."""
        if self._open_products >= _MOST_IN_A_ROW:
            return []
        self._open_products += 1
        goals = []
        weight = self.algebra.coefficient(goal, factor)
        likely = 1 if weight.terms[known.latest(weight.terms)] > 0 else -1
        for sign in likely, -likely:
            if self._holds(weight.times(sign), known, facts):
                for limit in self._limits(factor, sign, known, facts):
                    if slack := self.algebra.times(limit, weight.times(sign)):
                        goals.append(goal.plus(slack, -1))
                break
        self._open_products -= 1
        return goals

    def _limits(self, value: Value, sign: int, known: Knowledge, facts: Facts) -> Iterator[Linear]:
        """Its bounds that are sign * value plus what comes before the value."""
        bounds = [fact.form for fact in stated_bounds(value, sign, facts)]
        bounds += self._bounds(value, sign, known, facts)
        for bound in bounds:
            if bound.terms.get(value) == sign and known.latest(bound.terms) is value:
                yield bound
        holds = self._asking(known, facts)
        if by_start := bound_by_start(value, sign, known, holds):
            yield by_start
        elif sign > 0:
            for least in 1, 0:
                bound = Linear.of(value).shifted(-least)
                if holds(bound):
                    yield bound
                    break

    def _by_induction(self, goal: Linear, block: Block, known: Knowledge) -> bool:
        """The goal names only the block's parameters and values from before it."""
        record = self._attempts[block, goal.family()]
        is_outermost = not self._assumed  # only then does the answer rest on no hypothesis
        if record.is_hopeless(goal, self._circumstances()):
            return False
        # In a large program, callers that have failed a goal are not asked about its family again.
        if block is known.flow.entry and self.is_impatient and record.has_failed:
            return False
        hypotheses = [form for each, form in self._assumed if each is block]
        if len(self._assumed) >= _MOST_INDUCTIONS or len(hypotheses) >= _MOST_AT_ONE_BLOCK:
            return False
        for hypothesis in hypotheses:
            if hypothesis.terms == goal.terms:
                return hypothesis.constant <= goal.constant
        ways_in = self._ways_in(block, known)
        if not 0 < len(ways_in) <= _MOST_WAYS_IN:
            return False

        self._assumed.append((block, goal))
        holds = self._holds_on_every_arrival(goal, block, ways_in)
        self._assumed.pop()
        if not holds:
            record.has_failed = True
        if is_outermost and holds:
            record.prove(goal)
        elif is_outermost and (self._fuel > 0 or self._budget <= QUICK):
            record.give_up(goal, self._circumstances())
        return holds

    def _ways_in(self, block: Block, known: Knowledge) -> list[tuple[Procedure, Instruction]]:
        """The jumps or the calls that supply the block's parameters."""
        if block is not known.flow.entry:
            return [(known.procedure, each.end) for each in known.flow.predecessors[block]]
        if self._budget > QUICK:
            return self._callers.get(known.procedure.name, [])
        return []

    def _holds_on_every_arrival(
        self, goal: Linear, block: Block, ways_in: list[tuple[Procedure, Instruction]]
    ) -> bool:
        for procedure, way_in in ways_in:
            there = self.knowledge(procedure)
            passed = self.on_arrival(goal, block, way_in, there)
            if not passed or not self._holds(passed, there, there.before[way_in]):
                return False
        return True

    def on_arrival(
        self, form: Linear, block: Block, way_in: Instruction, known: Knowledge
    ) -> Linear | None:
        if Monomial not in map(type, form.terms):
            return known.forms.on_arrival(form, block, way_in)
        passed = {p: known.forms[arg] for p, arg in zip(block.params, way_in.args, strict=True)}
        return self.algebra.substituted(form, passed)


def _can_eliminate(goal: Linear, fact: Linear, atom: Value) -> bool:
    """Whether both have the atom, and with the same sign."""
    return goal.terms.get(atom, 0) * fact.terms.get(atom, 0) > 0


def _is_excluded(form: Linear, nonzero: Linear) -> bool:
    """Whether `form` is the one known not to be 0, or its negation."""
    if abs(form.constant) != abs(nonzero.constant) or form.terms.keys() != nonzero.terms.keys():
        return False
    return form.key() in (nonzero.key(), nonzero.times(-1).key())
