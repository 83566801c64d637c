"""The functions that defining procedures stand for, and what a solver may be told about them.

A function is unfolded where it occurs, a fixed number of times, so the solver cannot go on for
ever. Under a quantifier the same is done by layers: each equals the next, and is defined by it.
"""

from collections.abc import Container, Iterable

from pdsc.frontend import tree
from pdsc.frontend.effects import Effects
from pdsc.symbolic import terms
from pdsc.symbolic.execution import Argument, Executor
from pdsc.symbolic.expressions import Apply, Array, ClauseEvaluator
from pdsc.symbolic.states import Storage
from pdsc.symbolic.terms import Term

_LAYERS = 2
_MOST_UNFOLDINGS = 400


class Functions:
    def __init__(self, effects: Effects) -> None:
        self.effects = effects
        self._bodies: dict[tuple[str, tuple[Term, ...], int], Term] = {}

    def apply(self, name: str, args: list[Term], layer: int = 0) -> Term:
        if self.effects.is_transparent(name):
            return self.body(name, args, layer)
        return terms.apply(name, args, layer)

    def at_layer(self, layer: int) -> Apply:
        return lambda name, args: self.apply(name, args, layer)

    def body(self, name: str, args: list[Term], layer: int = 0) -> Term:
        key = name, tuple(args), layer
        if key not in self._bodies:
            reader = _BodyReader(self.effects, self.at_layer(layer))
            arguments: list[Argument] = []
            for value in self.parameters(name, args).values():
                arguments.append(Storage("", value.length) if isinstance(value, Array) else value)
                if isinstance(value, Array):
                    reader.state.values[arguments[-1]] = value.contents
            procedure = self.effects.procedures[name]
            (self._bodies[key],) = reader.run_body(reader.activate(procedure, arguments))
        return self._bodies[key]

    def parameters(self, name: str, args: Iterable[Term]) -> dict[tree.Symbol, Term | Array]:
        rest = iter(args)
        return {
            each.name.symbol: Array(next(rest), next(rest)) if each.is_array else next(rest)
            for each in self.effects.procedures[name].parameters
        }

    def law(self, application: Term, layer: int = 0) -> Term:
        """Where its `requires` holds, the function is its body, and meets its `ensures`."""
        name, args = application.data[0], list(application.args)
        procedure, values = self.effects.procedures[name], self.parameters(name, args)
        with_result = values | dict.fromkeys(procedure.result_symbols, application)
        clauses = ClauseEvaluator(self.at_layer(layer), with_result, values)
        lengths = [value.length for value in values.values() if isinstance(value, Array)]
        is_defined = terms.every(
            *(terms.compare("<=", terms.ZERO, length) for length in lengths),
            clauses.all_of(procedure.clauses, "requires"),
        )
        equation = terms.compare("==", application, self.body(name, args, layer))
        return terms.implies(
            is_defined, terms.every(equation, clauses.all_of(procedure.clauses, "ensures"))
        )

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

    def check(self, kind: str, at: tree.Position, condition: Term) -> None:
        pass

    def loop(self, node: tree.While | tree.For, stop: Term) -> None:
        raise TypeError("a defining procedure has no loop")

    def invoke(self, call: tree.Call, arguments: list[Argument]) -> list[Term]:
        return [self._apply(call.callee, self.flattened(arguments))]
