"""The functions that defining procedures stand for, and what a solver may be told about them.

frontend/definitions.py has the rule that says where one has a value.

A function is unfolded where it occurs, a fixed number of times, so the solver cannot go on for
ever. Under a quantifier the same is done by layers: each equals the next, and is defined by it.
"""

from collections.abc import Container, Iterable
from typing import NamedTuple

from pdsc.frontend import tree
from pdsc.frontend.effects import Effects
from pdsc.frontend.walking import walk
from pdsc.symbolic import terms
from pdsc.symbolic.execution import Argument, Executor
from pdsc.symbolic.expressions import Apply, Array, ClauseEvaluator
from pdsc.symbolic.states import Storage
from pdsc.symbolic.terms import Term

_LAYERS = 2
_MOST_UNFOLDINGS = 400


class _Reading(NamedTuple):
    result: Term
    passes: Term  # that no `assert` of the body fails


class Functions:
    def __init__(self, effects: Effects) -> None:
        self.effects = effects
        self.circular = effects.circular_calls()
        self._readings: dict[tuple[str, tuple[Term, ...], int], _Reading] = {}
        self._asserting = {
            name
            for name in effects.functions
            if any(isinstance(node, tree.Assert) for node in walk(effects.procedures[name]))
        }

    def apply(self, name: str, args: list[Term], layer: int = 0) -> Term:
        """The value of a call in a clause."""
        unknown = terms.apply(name, args, layer)
        if name in self.circular:
            return unknown
        if name in self.effects.lemmas:
            return terms.as_number(self.requires(name, args, layer))
        if self.effects.is_transparent(name):
            has_value = self.has_value(name, args, layer)
            return terms.choice(has_value, self.body(name, args, layer), terms.apply(name, args))
        return unknown

    def at_layer(self, layer: int) -> Apply:
        return lambda name, args: self.apply(name, args, layer)

    def body(self, name: str, args: list[Term], layer: int = 0) -> Term:
        """Its result, where it has a value."""
        return self._read(name, args, layer).result

    def has_value(self, name: str, args: list[Term], layer: int = 0) -> Term:
        """Given its `requires`. One that is proved as code has been shown to fail no `assert`."""
        is_proved_as_code = name in self.effects.executed and not self.effects.is_transparent(name)
        if name not in self._asserting or is_proved_as_code:
            return terms.TRUE
        return self._read(name, args, layer).passes

    def _read(self, name: str, args: list[Term], layer: int) -> _Reading:
        key = name, tuple(args), layer
        if key not in self._readings:
            reader = _BodyReader(self.effects, self.at_layer(layer))
            arguments: list[Argument] = []
            for value in self.parameters(name, args).values():
                if isinstance(value, Array):
                    storage = Storage("", value.length)
                    reader.state.values[storage] = value.contents
                    arguments.append(storage)
                else:
                    arguments.append(value)
            (result,) = reader.run_body(reader.activate(self.effects.procedures[name], arguments))
            self._readings[key] = _Reading(result, terms.every(*reader.assertions))
        return self._readings[key]

    def parameters(self, name: str, args: Iterable[Term]) -> dict[tree.Symbol, Term | Array]:
        rest = iter(args)
        return {
            each.name.symbol: Array(next(rest), next(rest)) if each.is_array else next(rest)
            for each in self.effects.procedures[name].parameters
        }

    def requires(self, name: str, args: list[Term], layer: int = 0) -> Term:
        clauses = ClauseEvaluator(self.at_layer(layer), self.parameters(name, args))
        return clauses.all_of(self.effects.procedures[name].clauses, "requires")

    def _ensures(self, name: str, args: list[Term], result: Term, layer: int) -> Term:
        procedure, values = self.effects.procedures[name], self.parameters(name, args)
        with_result = values | dict.fromkeys(procedure.result_symbols, result)
        clauses = ClauseEvaluator(self.at_layer(layer), with_result, values)
        return clauses.all_of(procedure.clauses, "ensures")

    def lemma_law(self, name: str, args: list[Term]) -> Term:
        """What the contract of a lemma, or of a function, says of one call."""
        is_defined = terms.every(self.requires(name, args), self.has_value(name, args))
        return terms.implies(is_defined, self._ensures(name, args, self.apply(name, args), 0))

    def law(self, application: Term, layer: int = 0) -> Term:
        """Where it has a value, the function is its body, and meets its `ensures`."""
        name, args = application.data[0], list(application.args)
        arrays = [each for each in self.parameters(name, args).values() if isinstance(each, Array)]
        is_defined = terms.every(
            *(terms.compare("<=", terms.ZERO, each.length) for each in arrays),
            self.requires(name, args, layer),
            self.has_value(name, args, layer),
        )
        equation = terms.compare("==", application, self.body(name, args, layer))
        ensures = self._ensures(name, args, application, layer)
        return terms.implies(is_defined, terms.every(equation, ensures))

    def laws(self, formulas: list[Term], usable: Container[str], depth: int) -> list[Term]:
        """For the `usable` functions. A call with constant arguments is followed to any depth."""
        laws: list[Term] = []
        seen: set[Term] = set()
        quantified: dict[str, None] = {}
        pending = [(formulas, depth)]
        for roots, left in pending:
            for term in terms.subterms(roots, seen):
                if term.op != "apply" or term.data[0] not in usable:
                    continue
                if self.effects.is_transparent(term.data[0]):  # then it stands for no value
                    continue
                is_constant = all(arg.op == "number" for arg in term.args)
                if term.loose:
                    quantified[term.data[0]] = None
                elif (left or is_constant) and len(laws) < _MOST_UNFOLDINGS:
                    laws.append(self.law(term))
                    pending.append((laws[-1:], max(left - 1, 0)))
        reached = self.effects.uses.reached_from(quantified)
        names = [name for name in self.effects.procedures if name in reached and name in usable]
        return laws + [law for name in names for law in self._layered_laws(name)]

    def _layered_laws(self, name: str) -> list[Term]:
        if self.effects.is_transparent(name):
            return []
        laws = []
        for layer in range(_LAYERS):
            variables: list[Term] = []
            for each in self.effects.procedures[name].parameters:
                sorts = (terms.ARRAY, terms.INTEGER) if each.is_array else (terms.INTEGER,)
                variables += (terms.bound(each.name.text, sort) for sort in sorts)
            application = terms.apply(name, variables, layer)
            same = terms.compare("==", application, terms.apply(name, variables, layer + 1))
            law = terms.every(same, self.law(application, layer + 1))
            laws.append(terms.axiom(variables, application, law) if variables else law)
        return laws


class _BodyReader(Executor):
    """Like a clause, a definition cannot trap."""

    def __init__(self, effects: Effects, apply: Apply) -> None:
        super().__init__(effects)
        self._apply = apply
        self.assertions: list[Term] = []

    def check(self, kind: str, at: tree.Position, condition: Term) -> None:
        if kind == "assert":
            self.assertions.append(terms.implies(self.state.path, condition))

    def clause_form(self, node: tree.Expression) -> Term:
        return ClauseEvaluator(self._apply, self.view()).value(node)

    def loop(self, node: tree.While | tree.For, stop: Term) -> None:
        raise TypeError("a defining procedure has no loop")

    def invoke(self, call: tree.Call, arguments: list[Argument]) -> list[Term]:
        if call.callee in self.effects.lemmas:
            return []
        return [self._apply(call.callee, self.flattened(arguments))]
