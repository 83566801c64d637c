"""What must be shown of one procedure, given the contracts of those that it calls.

A loop is cut at its head: the invariant must hold on arrival, then all that the loop may change is
forgotten but for the invariant, and one round must restore it. A call is likewise cut by its
contract. Two array names are never left in doubt: a procedure is proved once for each way in which
its callers pass one array under several names.
"""

from pdsc.frontend import tree
from pdsc.frontend.effects import Symbols
from pdsc.frontend.walking import conjuncts, start_of
from pdsc.prove.guesses import Measure, loop_measures, recursion_measures
from pdsc.prove.obligations import Event, Obligation, Unit
from pdsc.symbolic import terms
from pdsc.symbolic.execution import Argument, Executor, filled, is_before
from pdsc.symbolic.expressions import ClauseEvaluator, Use, Values, falls
from pdsc.symbolic.functions import Functions
from pdsc.symbolic.states import Activation, Storage, joined
from pdsc.symbolic.terms import FALSE, TRUE, ZERO, Term, compare

_MOST_WRITTEN_OUT_ZEROS = 16


class Generator(Executor):
    def __init__(self, functions: Functions, unit: Unit) -> None:
        super().__init__(functions.effects)
        self.functions = functions
        self.unit = unit
        self.obligations: list[Obligation] = []
        self.callees: list[Unit] = []
        self.facts: list[Term] = []
        self.events: list[Event] = []
        procedure = self.effects.procedures[unit.name]
        cycle = self.effects.calls.component_of[unit.name]
        self._cycle = [self.effects.procedures[name] for name in cycle]
        self.declare_globals(self._changed_before_entry())
        arguments = self._unknown_arguments(procedure)
        self.inputs = self.flattened(arguments)
        self.root = self.activation = self.activate(procedure, arguments)
        self._assume_all(self._clauses(self.root.entry), procedure.clauses, "requires")
        self.precondition = list(self.facts)

    def _changed_before_entry(self) -> Symbols:
        effects = self.effects
        if self.unit.is_outside_main:
            return {symbol: None for each in effects.changes.values() for symbol in each}
        if self.unit.name == "main" and not effects.calls.is_recursive("main"):
            return {}
        return effects.ever_changed

    def _unknown_arguments(self, procedure: tree.Procedure) -> list[Argument]:
        arguments: list[Argument] = []
        for parameter, alias in zip(procedure.parameters, self.unit.aliases, strict=True):
            if alias is None:
                arguments.append(self.unknown_argument(parameter))
            elif isinstance(alias, int):
                arguments.append(arguments[alias])
            else:
                arguments.append(self.global_arrays[alias])
        for each in arguments:
            if isinstance(each, Storage):
                self.assume(compare("<=", ZERO, each.length))
        return arguments

    def generate(self) -> None:
        root, procedure = self.root, self.root.procedure
        self.events.append(Event(self.state.path, procedure, "entry", root.entry))
        results = self.run_body(root)
        if self.state.path is FALSE:
            return
        if procedure.name in self.effects.functions:
            own_call = self.functions.apply(procedure.name, self.inputs)
            self.assume(compare("==", own_call, results[0]))
        clauses = self._clauses(self.at_return(root, results), root)
        self._demand_all(clauses, procedure.clauses, "ensures", "")

    # Facts and obligations

    def assume(self, formula: Term) -> None:
        self.facts.append(terms.implies(self.state.path, formula))

    def _demand(self, kind: str, at: tree.Position, occasion: str, goals: list[Term]) -> Obligation:
        obligation = Obligation(kind, at, occasion, self.unit, self.state.path, goals)
        obligation.facts = list(self.facts)
        obligation.events = list(self.events)
        obligation.lengths = self.lengths
        if self.state.path is not FALSE:
            self.obligations.append(obligation)
        return obligation

    def _clauses(self, now: Values, activation: Activation | None = None) -> ClauseEvaluator:
        return ClauseEvaluator(self.functions.apply, now, (activation or self.activation).entry)

    def _assume_all(
        self, evaluator: ClauseEvaluator, clauses: list[tree.Clause], kind: str
    ) -> None:
        formula = evaluator.all_of(clauses, kind)
        self._apply_lemmas(evaluator, is_step=False)
        self.assume(formula)

    def _demand_all(
        self, evaluator: ClauseEvaluator, clauses: list[tree.Clause], kind: str, occasion: str
    ) -> None:
        for condition in tree.stated(clauses, kind):
            self._demand_parts(evaluator, condition, kind, occasion)

    def _demand_parts(
        self, evaluator: ClauseEvaluator, condition: tree.Expression, kind: str, occasion: str
    ) -> None:
        if self.state.path is FALSE:
            return
        for part in conjuncts(condition):
            goal = evaluator.truth(part)
            self._apply_lemmas(evaluator, is_step=kind == "claim")
            self._demand(kind, start_of(part), occasion, [goal])
            self.assume(goal)

    def _apply_lemmas(self, evaluator: ClauseEvaluator, is_step: bool) -> None:
        """A lemma whose proof may lean on this one serves only as a step of an induction."""
        effects, name = self.effects, self.unit.name
        uses, evaluator.uses = evaluator.uses, []
        for use in uses:
            lemma = use.call.callee
            if lemma not in effects.lemmas:
                continue
            is_induction = is_step and effects.calls.closes_cycle(name, lemma)
            if is_induction or not effects.uses.closes_cycle(name, lemma):
                self._use_definition(use)

    def _use_definition(self, use: Use) -> None:
        """Makes its contract known, once a recursive call is shown to descend."""
        name = use.call.callee
        if self.effects.calls.closes_cycle(self.unit.name, name):
            callee = ClauseEvaluator(
                self.functions.apply, self.functions.parameters(name, use.args)
            )
            self._demand_descent(use, callee, self.functions.requires(name, use.args))
        self.assume(use.close(self.functions.lemma_law(name, use.args)))

    # What the executor leaves open

    def check(self, kind: str, at: tree.Position, condition: Term) -> None:
        if self.unit.is_definition:
            # An element outside is merely unspecified, and past a failed assert there is no value.
            if kind == "assert":
                self.assume(condition)
            return
        if condition is not TRUE or kind == "assert":
            self._demand(kind, at, "", [condition])
        self.assume(condition)

    def statement(self, node: tree.Statement) -> None:
        is_in_lemma = self.unit.is_definition and self.unit.name in self.effects.lemmas
        if is_in_lemma and isinstance(node, tree.Assert):
            self.claim(node.condition)
        else:
            super().statement(node)

    def claim(self, condition: tree.Expression) -> None:
        self._demand_parts(self._clauses(self.view()), condition, "claim", "")

    def clause_form(self, node: tree.Expression) -> Term:
        evaluator = self._clauses(self.view())
        value = evaluator.value(node)
        for use in evaluator.uses:
            self._use_definition(use)
        return value

    def new_array(self, name: str, length: Term, elements: list[Term]) -> Term:
        """Nothing is known of what lies outside it."""
        contents = self.unknown_contents(Storage(name, length))
        if elements:
            return filled(elements, contents)
        if length.op == "number" and length.data <= _MOST_WRITTEN_OUT_ZEROS:
            return filled([ZERO] * length.data, contents)
        each = terms.bound("k")
        is_zero = compare("==", terms.select(contents, each), ZERO)
        self.assume(terms.quantified("forall", each, ZERO, length, is_zero))
        return contents

    def turned(self, node: tree.Node, what: str) -> None:
        self.events.append(Event(self.state.path, node, what))

    def _forget(self, activation: Activation, symbols: Symbols) -> None:
        values = self.state.values
        for symbol in symbols:
            is_declared = symbol.kind != "array" or symbol in activation.arrays
            if is_declared and (key := activation.key(symbol)) in values:
                if isinstance(key, Storage):
                    values[key] = self.unknown_contents(key)
                else:
                    values[key] = terms.variable(symbol.name)

    # Loops

    def loop(self, node: tree.While | tree.For, stop: Term) -> None:
        if self.state.path is FALSE:
            return
        entering = "when the loop is entered"
        self._demand_all(self._clauses(self.view()), node.clauses, "invariant", entering)
        repeated = node.body if isinstance(node, tree.For) else node
        self._forget(self.activation, self.effects.changed_by(repeated))
        if isinstance(node, tree.For):
            self._forget_counter(node, stop)
        head = self._clauses(self.view())
        self._assume_all(head, node.clauses, "invariant")
        self.events.append(Event(self.state.path, node, "head", head.now))
        leaving = self.round(node, stop)
        if self.state.path is not FALSE:
            again, known = self._clauses(self.view()), len(self.facts)
            self._demand_all(again, node.clauses, "invariant", "after a round of the loop")
            self._demand_progress(node, head, again)
            del self.facts[known:]  # no path leads on from here, and they would slow the solver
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

    def loop_guesses(self, loop: tree.While) -> list[Measure]:
        return loop_measures(loop, self.effects)

    def _demand_progress(
        self, loop: tree.While | tree.For, before: ClauseEvaluator, after: ClauseEvaluator
    ) -> None:
        stated = tree.stated(loop.clauses, "decreases")
        if stated:
            measures, at = [stated], start_of(stated[0])
        elif isinstance(loop, tree.For) or tree.may_not_end(loop.clauses):
            return
        else:
            measures, at = self.loop_guesses(loop) or [[]], loop.at
        goals = [falls(_values(before, each), _values(after, each)) for each in measures]
        obligation = self._demand("decreases", at, "in a round of the loop", goals)
        obligation.group = obligation
        obligation.measured = loop.at
        if not stated:
            obligation.guesses = measures

    # Calls

    def invoke(self, call: tree.Call, arguments: list[Argument]) -> list[Term]:
        if self.unit.is_definition:
            return self._invoke_as_in_clause(Use(call, self.flattened(arguments)))
        procedure, effects = self.effects.procedures[call.callee], self.effects
        callee = self.activate(procedure, arguments)
        if effects.is_transparent(call.callee):
            return self.run_body(callee)
        self.callees.append(self._unit_of(procedure, arguments))
        at_entry = self._clauses(callee.entry, callee)
        self._demand_all(at_entry, procedure.clauses, "requires", _occasion(call))
        if effects.calls.closes_cycle(self.unit.name, call.callee):
            self._demand_descent(Use(call, []), at_entry, TRUE)
        if call.callee in effects.functions:
            results = [self.functions.apply(call.callee, self.flattened(arguments))]
        else:
            results = [terms.variable(call.callee) for _ in range(procedure.result_count)]
        self._forget(callee, effects.changes[call.callee])
        at_return = self._clauses(self.at_return(callee, results), callee)
        self._assume_all(at_return, procedure.clauses, "ensures")
        self.deactivate(callee)
        return self._returned(call, results)

    def _invoke_as_in_clause(self, use: Use) -> list[Term]:
        name = use.call.callee
        value = self.functions.apply(name, use.args)
        self._use_definition(use)
        if name in self.effects.functions:
            return self._returned(use.call, [value])
        self._demand("claim", use.call.at, "", [terms.as_truth(value)])
        self.assume(terms.as_truth(value))
        return []

    def _returned(self, call: tree.Call, results: list[Term]) -> list[Term]:
        shown = {}
        for number, result in enumerate(results, 1):
            shown[tree.Symbol("result" if number == 1 else f"result {number}", "scalar")] = result
        self.events.append(Event(self.state.path, call, "call", shown))
        return results

    def _unit_of(self, procedure: tree.Procedure, arguments: list[Argument]) -> Unit:
        if procedure.name in self.effects.functions | self.effects.lemmas:  # it changes nothing
            return Unit(procedure.name, (None,) * len(arguments))
        used = self.effects.globals_used[procedure.name]
        names: dict[Argument, int | tree.Symbol] = {
            storage: symbol for symbol, storage in self.global_arrays.items() if symbol in used
        }
        aliases = []
        for index, argument in enumerate(arguments):
            aliases.append(names.get(argument))
            if isinstance(argument, Storage):
                names.setdefault(argument, index)
        return Unit(procedure.name, tuple(aliases), is_outside_main=self.unit.is_outside_main)

    def recursion_guesses(self, cycle: list[tree.Procedure]) -> list[dict[str, Measure]]:
        return recursion_measures(cycle)

    def _demand_descent(self, use: Use, callee: ClauseEvaluator, is_entered: Term) -> None:
        call, caller = use.call, self._clauses(self.root.entry, self.root)
        stated = tree.stated(self.effects.procedures[call.callee].clauses, "decreases")
        both_state_one = stated and tree.stated(self.root.procedure.clauses, "decreases")
        if not both_state_one and any(tree.may_not_end(each.clauses) for each in self._cycle):
            return
        guesses = self.recursion_guesses(self._cycle) or [{self.unit.name: [], call.callee: []}]
        goals = []
        for guess in guesses:
            before = _values(caller, guess[self.unit.name])
            after = _values(callee, guess[call.callee])
            goals.append(use.close(terms.implies(is_entered, falls(before, after))))
        at = start_of(stated[0]) if stated else call.at
        obligation = self._demand("decreases", at, _occasion(call), goals)
        obligation.group = self._cycle[0].name
        if not stated:
            obligation.guesses = [guess[call.callee] for guess in guesses]


def _values(evaluator: ClauseEvaluator, measure: Measure) -> list[Term]:
    return [evaluator.value(each) for each in measure]


def _occasion(call: tree.Call) -> str:
    return f"at the call on line {call.at.line}"
