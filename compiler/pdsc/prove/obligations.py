"""What must be shown of one procedure, given the contracts of those that it calls.

A loop is cut at its head: the invariant must hold on arrival, then all that the loop may change is
forgotten but for the invariant, and one round must restore it. A call is likewise cut by its
contract. Two array names are never left in doubt: a procedure is proved once for each way in which
its callers pass one array under several names.
"""

from collections.abc import Hashable
from dataclasses import dataclass, field
from typing import NamedTuple

from pdsc.frontend import tree
from pdsc.frontend.effects import Symbols
from pdsc.frontend.walking import conjuncts, start_of
from pdsc.prove.guesses import loop_measures, recursion_measures
from pdsc.symbolic import terms
from pdsc.symbolic.execution import Argument, Executor, is_before
from pdsc.symbolic.expressions import ClauseEvaluator, Values, falls
from pdsc.symbolic.functions import Functions
from pdsc.symbolic.states import Activation, Storage, joined
from pdsc.symbolic.terms import FALSE, ZERO, Term, compare


class Unit(NamedTuple):
    """A procedure, and for each parameter the earlier one or the global that is the same array."""

    name: str
    aliases: tuple[int | tree.Symbol | None, ...]
    is_definition: bool = False  # only clauses call it, so it cannot trap


class Event(NamedTuple):
    """A place that a path may pass, for explaining an obligation that is open."""

    path: Term
    node: tree.Node
    what: str
    values: Values | None = None  # where a proof starts afresh: an entry, a loop's head or a return


@dataclass(eq=False)
class Obligation:
    kind: str  # requires, ensures, invariant, decreases, assert or bounds
    at: tree.Position
    occasion: str  # such as "when the loop is entered"
    unit: Unit
    path: Term
    goals: list[Term]  # one, but for a guessed measure one for each guess
    facts: list[Term]
    events: list[Event]
    group: Hashable = None  # those of one group must all meet the same guess
    guesses: list[list[tree.Expression]] = field(default_factory=list)
    verdict: str = "unproved"
    chosen: int = 0  # the guess that served
    measured: tree.Position = tree.NOWHERE  # the loop, if it is a loop's measure that must fall


class Generator(Executor):
    def __init__(self, functions: Functions, unit: Unit) -> None:
        super().__init__(functions.effects)
        self.functions, self.unit = functions, unit
        self.obligations: list[Obligation] = []
        self.callees: list[Unit] = []
        self.facts: list[Term] = []
        self.events: list[Event] = []
        procedure, graph = self.effects.procedures[unit.name], self.effects.calls
        self._cycle = [self.effects.procedures[name] for name in graph.component_of[unit.name]]
        self.declare_globals(are_first=unit.name == "main" and not graph.is_recursive("main"))
        self.arguments: list[Argument] = []
        for parameter, alias in zip(procedure.parameters, unit.aliases, strict=True):
            if alias is None:
                self.arguments.append(self.unknown_argument(parameter))
            else:
                same = (
                    self.arguments[alias] if isinstance(alias, int) else self.global_arrays[alias]
                )
                self.arguments.append(same)
        self.inputs = self.flattened(self.arguments)
        self.facts += (
            compare("<=", ZERO, a.length) for a in self.arguments if isinstance(a, Storage)
        )
        self.root = self.activation = self.activate(procedure, self.arguments)
        self.assume(self._clauses(self.root.entry).all_of(procedure.clauses, "requires"))
        self.precondition = list(self.facts)

    def generate(self) -> None:
        root, procedure = self.root, self.root.procedure
        self.events.append(Event(self.state.path, procedure, "entry", root.entry))
        results = self.run_body(root)
        if self.state.path is FALSE:
            return
        if procedure.name in self.effects.functions:
            self.assume(
                compare("==", self.functions.apply(procedure.name, self.inputs), results[0])
            )
        clauses = self._clauses(self.at_return(root, results), root)
        self._demand_all(clauses, procedure.clauses, "ensures", "")

    def assume(self, formula: Term) -> None:
        self.facts.append(terms.implies(self.state.path, formula))

    def _demand(self, kind: str, at: tree.Position, occasion: str, goals: list[Term]) -> Obligation:
        facts, events = self.facts[:], self.events[:]
        obligation = Obligation(
            kind, at, occasion, self.unit, self.state.path, goals, facts, events
        )
        if self.state.path is not FALSE:
            self.obligations.append(obligation)
        return obligation

    def _demand_all(
        self, evaluator: ClauseEvaluator, clauses: list[tree.Clause], kind: str, occasion: str
    ) -> None:
        for condition in tree.stated(clauses, kind) if self.state.path is not FALSE else ():
            for part in conjuncts(condition):
                goal = evaluator.truth(part)
                self._demand(kind, start_of(part), occasion, [goal])
                self.assume(goal)

    def _clauses(self, now: Values, activation: Activation | None = None) -> ClauseEvaluator:
        return ClauseEvaluator(self.functions.apply, now, (activation or self.activation).entry)

    def check(self, kind: str, at: tree.Position, condition: Term) -> None:
        if not self.unit.is_definition:
            if condition is not terms.TRUE or kind == "assert":
                self._demand(kind, at, "", [condition])
            self.assume(condition)

    def turned(self, node: tree.Node, what: str) -> None:
        self.events.append(Event(self.state.path, node, what))

    def _forget(self, activation: Activation, symbols: Symbols) -> None:
        values = self.state.values
        for symbol in symbols:
            is_declared = symbol.kind != "array" or symbol in activation.arrays
            if is_declared and (key := activation.key(symbol)) in values:
                values[key] = terms.variable(symbol.name, values[key].sort)

    def loop(self, node: tree.While | tree.For, stop: Term) -> None:
        if self.state.path is FALSE:
            return
        entering = "when the loop is entered"
        self._demand_all(self._clauses(self.view()), node.clauses, "invariant", entering)
        self._forget(
            self.activation,
            self.effects.changed_by(node.body if isinstance(node, tree.For) else node),
        )
        if isinstance(node, tree.For):
            self._forget_counter(node, stop)
        head = self._clauses(self.view())
        self.assume(head.all_of(node.clauses, "invariant"))
        self.events.append(Event(self.state.path, node, "head", head.now))
        leaving = self.round(node, stop)
        if self.state.path is not FALSE:
            again = self._clauses(self.view())
            self._demand_all(again, node.clauses, "invariant", "after a round of the loop")
            self._demand_progress(node, head, again)
        self.state = joined(leaving)

    def _forget_counter(self, loop: tree.For, stop: Term) -> None:
        start, counter = self.value(loop.variable), terms.variable(loop.variable.text)
        self.assign(loop.variable.symbol, counter)
        self.assume(compare("<=" if loop.stride > 0 else ">=", start, counter))
        has_stepped = is_before(loop, terms.plus(counter, -loop.stride), stop)
        self.assume(terms.some(compare("==", counter, start), has_stepped))
        if abs(loop.stride) > 1:
            way = terms.arithmetic("*", terms.number(loop.stride), terms.variable("rounds"))
            self.assume(compare("==", counter, terms.arithmetic("+", start, way)))

    def _demand_progress(
        self, loop: tree.While | tree.For, before: ClauseEvaluator, after: ClauseEvaluator
    ) -> None:
        stated = tree.stated(loop.clauses, "decreases")
        if isinstance(loop, tree.For) and not stated:
            return
        measures = loop_measures(loop, self.effects) if isinstance(loop, tree.While) else [stated]
        goals = [falls([*map(before.value, m)], [*map(after.value, m)]) for m in measures]
        at = start_of(stated[0]) if stated else loop.at
        obligation = self._demand("decreases", at, "in a round of the loop", goals or [FALSE])
        obligation.group, obligation.guesses = obligation, [] if stated else measures or [[]]
        obligation.measured = loop.at

    def invoke(self, call: tree.Call, arguments: list[Argument]) -> list[Term]:
        procedure, effects = self.effects.procedures[call.callee], self.effects
        callee = self.activate(procedure, arguments)
        if effects.is_transparent(call.callee):
            return self.run_body(callee)
        self.callees.append(self._unit_of(procedure, arguments))
        at_entry, occasion = (
            self._clauses(callee.entry, callee),
            f"at the call on line {call.at.line}",
        )
        is_defined = terms.TRUE
        if self.unit.is_definition:  # outside its `requires` a function's value is merely unknown
            is_defined = at_entry.all_of(procedure.clauses, "requires")
        else:
            self._demand_all(at_entry, procedure.clauses, "requires", occasion)
        if effects.calls.closes_cycle(self.unit.name, call.callee):
            self._demand_descent(call, at_entry, is_defined, occasion)
        if call.callee in effects.functions:
            results = [self.functions.apply(call.callee, self.flattened(arguments))]
        else:
            results = [terms.variable(call.callee) for _ in range(procedure.result_count)]
        self._forget(callee, effects.changes[call.callee])
        at_return = self._clauses(self.at_return(callee, results), callee)
        self.assume(terms.implies(is_defined, at_return.all_of(procedure.clauses, "ensures")))
        self.deactivate(callee)
        shown = {
            tree.Symbol(f"result {n + 1}" if n else "result", "scalar"): r
            for n, r in enumerate(results)
        }
        self.events.append(Event(self.state.path, call, "call", shown))
        return results

    def _unit_of(self, procedure: tree.Procedure, arguments: list[Argument]) -> Unit:
        if procedure.name in self.effects.functions:  # it changes nothing
            return Unit(procedure.name, (None,) * len(arguments), self.unit.is_definition)
        used = self.effects.globals_used[procedure.name]
        names: dict[Argument, int | tree.Symbol] = {
            storage: symbol for symbol, storage in self.global_arrays.items() if symbol in used
        }
        aliases = []
        for index, argument in enumerate(arguments):
            aliases.append(names.get(argument))
            if isinstance(argument, Storage):
                names.setdefault(argument, index)
        return Unit(procedure.name, tuple(aliases))

    def _demand_descent(
        self, call: tree.Call, callee: ClauseEvaluator, is_defined: Term, occasion: str
    ) -> None:
        caller, name = self._clauses(self.root.entry, self.root), self.unit.name
        guesses = recursion_measures(self._cycle)
        goals = [
            falls([*map(caller.value, guess[name])], [*map(callee.value, guess[call.callee])])
            for guess in guesses
        ]
        stated = tree.stated(self.effects.procedures[call.callee].clauses, "decreases")
        goals = [terms.implies(is_defined, goal) for goal in goals or [FALSE]]
        obligation = self._demand(
            "decreases", start_of(stated[0]) if stated else call.at, occasion, goals
        )
        obligation.group = self._cycle[0].name
        obligation.guesses = [] if stated else [guess[call.callee] for guess in guesses] or [[]]
