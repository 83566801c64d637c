"""The source's clauses as the article's formulas."""

from collections.abc import Sequence
from typing import NamedTuple

from pdsc.frontend import tree
from pdsc.frontend.walking import conjuncts, start_of, walk
from pdsc.mizar.contracts.choices import without_choices, without_stores
from pdsc.mizar.contracts.translation import Translation
from pdsc.mizar.prover import formulas as f
from pdsc.mizar.prover.gaps import NoArgument
from pdsc.mizar.prover.names import Names
from pdsc.symbolic import terms
from pdsc.symbolic.execution import filled
from pdsc.symbolic.expressions import Array, ClauseEvaluator, Values
from pdsc.symbolic.functions import Functions
from pdsc.symbolic.terms import Term


class Claim(NamedTuple):
    formula: Term
    at: tree.Position
    what: str  # such as "this invariant"


class Translator(Translation):
    def __init__(self, functions: Functions, names: Names) -> None:
        super().__init__(names)
        self.functions, self.effects = functions, functions.effects
        self.defined = {name: names.lasting(name, f.FUNCTION) for name in self._defined()}
        self.first_values: dict[tree.Symbol, Term | Array] = {}
        for node in walk(self.effects.module.globals):
            if isinstance(node, tree.Name) and node.symbol.kind != "constant":
                self.first_values[node.symbol] = _first_value(node.symbol)

    def _defined(self) -> list[str]:
        """Those that clauses call, or of whose result nothing else is said; callees first."""
        effects = self.effects
        running = [effects.procedures[name] for name in effects.running]
        clauses = [node for node in walk(running, True) if isinstance(node, tree.Clause)]
        called = {node.callee for node in walk(clauses, True) if isinstance(node, tree.Call)}
        called.update(
            each.name
            for each in running
            if each.name in effects.functions and effects.calls.is_recursive(each.name)
            if not tree.stated(each.clauses, "ensures")
        )
        reached = effects.uses.reached_from(called)
        ordered = (name for names in effects.uses.components for name in sorted(names))
        return [name for name in ordered if name in reached and not effects.is_transparent(name)]

    def evaluator(self, now: Values, old: Values) -> ClauseEvaluator:
        """A global that is given in neither never changes."""
        return ClauseEvaluator(self.functions.apply, {**self.first_values, **now}, old)

    def claims(
        self, clauses: list[tree.Clause], kind: str, now: Values, old: Values
    ) -> list[Claim]:
        found = []
        for part in (part for each in tree.stated(clauses, kind) for part in conjuncts(each)):
            self.at = start_of(part)
            formula = self.formula(self.evaluator(now, old).truth(part))
            found += [Claim(each, self.at, f"this {kind}") for each in f.parts(formula)]
        return found

    def measure(self, nodes: Sequence[tree.Expression], now: Values, old: Values) -> list[Term]:
        measure = []
        for node in nodes:
            self.at = start_of(node)
            value = without_stores(self.evaluator(now, old).value(node))
            if any(each.op in ("forall", "exists", "all") for each in terms.subterms([value])):
                raise NoArgument(self.at, "this measure", "write it with no quantifier")
            measure.append(self.term(without_choices(value), {}))
        return measure


def _first_value(symbol: tree.Symbol) -> Term | Array:
    if symbol.kind == "array":
        return Array(filled(map(terms.number, symbol.elements)), length=terms.number(symbol.value))
    return terms.number(symbol.value)
