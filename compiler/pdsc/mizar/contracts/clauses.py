"""The source's clauses as the article's formulas."""

from collections.abc import Sequence
from typing import NamedTuple

from pdsc.frontend import tree
from pdsc.frontend.walking import calls_in, clauses_in, conjuncts, start_of, walk
from pdsc.mizar.contracts.choices import without_choices, without_stores
from pdsc.mizar.contracts.translation import Translation
from pdsc.mizar.prover import formulas as f
from pdsc.mizar.prover.gaps import NoArgument
from pdsc.mizar.prover.names import Names
from pdsc.symbolic import terms
from pdsc.symbolic.execution import filled
from pdsc.symbolic.expressions import Array, ClauseEvaluator, Use, Values
from pdsc.symbolic.functions import Functions
from pdsc.symbolic.terms import Term


class LemmaUse(NamedTuple):
    """A call of a lemma, at all values of the `variables` of the quantifiers around it."""

    name: str
    variables: list[Term]
    args: list[Term]

    def given(self, values: dict[Term, Term]) -> "LemmaUse":
        return self._replace(args=[f.replaced(each, values) for each in self.args])


class Claim(NamedTuple):
    formula: Term
    at: tree.Position
    what: str  # such as "this invariant"
    uses: Sequence[LemmaUse] = ()  # whose laws become known where it is shown or assumed
    restated: Term | None = None  # an equivalent that a lemma's statement has in its place

    def given(self, values: dict[Term, Term]) -> "Claim":
        uses = [each.given(values) for each in self.uses]
        restated = f.replaced(self.restated, values) if self.restated else None
        return Claim(f.replaced(self.formula, values), self.at, self.what, uses, restated)


class Translator(Translation):
    def __init__(self, functions: Functions, names: Names) -> None:
        super().__init__(names)
        self.functions, self.effects = functions, functions.effects
        called = self._called()
        self.lemmas = [name for name in called if name in self.effects.lemmas]
        self.defined = {
            name: names.lasting(name, f.FUNCTION) for name in called if self._needs_a_name(name)
        }
        self.first_values: dict[tree.Symbol, Term | Array] = {}
        for node in walk(self.effects.module.globals):
            if isinstance(node, tree.Name) and node.symbol.kind != "constant":
                self.first_values[node.symbol] = _first_value(node.symbol)

    def _called(self) -> list[str]:
        """What clauses call, and functions of whose result nothing else is said; callees first."""
        effects = self.effects
        running = [effects.procedures[name] for name in effects.running]
        called = {call.callee for call in calls_in(clauses_in(running), with_clauses=True)}
        for each in running:
            is_recursive = each.name in effects.functions and effects.calls.is_recursive(each.name)
            if is_recursive and not tree.stated(each.clauses, "ensures"):
                called.add(each.name)
        reached = effects.uses.reached_from(called)
        ordered = (name for names in effects.uses.components for name in sorted(names))
        return [name for name in ordered if name in reached]

    def _needs_a_name(self, name: str) -> bool:
        """A plain function is replaced by its body, except where an `assert` leaves it no value."""
        if name not in self.effects.functions:
            return False
        nodes = walk(self.effects.procedures[name])
        has_assert = any(isinstance(each, tree.Assert) for each in nodes)
        return has_assert or not self.effects.is_transparent(name)

    def evaluator(self, now: Values, old: Values) -> ClauseEvaluator:
        """A global that is given in neither never changes."""
        return ClauseEvaluator(self.functions.apply, {**self.first_values, **now}, old)

    def claims(
        self, clauses: list[tree.Clause], kind: str, now: Values, old: Values
    ) -> list[Claim]:
        found = []
        for part in (part for each in tree.stated(clauses, kind) for part in conjuncts(each)):
            self.at = start_of(part)
            evaluator = self.evaluator(now, old)
            parts = f.parts(self.formula(evaluator.truth(part)))
            uses = self.lemma_uses(evaluator.uses)
            found += [Claim(each, self.at, f"this {kind}", uses) for each in parts]
        return found

    def lemma_uses(self, uses: Sequence[Use]) -> list[LemmaUse]:
        """A lemma's law holds of all arguments, so the conditions around a call do not matter."""
        found = []
        for call, args, guards in uses:
            if call.callee not in self.effects.lemmas:
                continue
            loose = [x.variable for x in guards if any(x.variable in arg.loose for arg in args)]
            bound = {each: self.names.fresh(each.data) for each in loose if each}
            values = [self._plain(each, bound, "this call of a lemma") for each in args]
            found.append(LemmaUse(call.callee, list(bound.values()), values))
        return found

    def _plain(self, value: Term, bound: dict[Term, Term], what: str) -> Term:
        """As one term, where a formula would have cases."""
        value = without_stores(value)
        if any(each.op in terms.BINDERS for each in terms.subterms([value])):
            raise NoArgument(self.at, what, "write it with no quantifier")
        return self.term(without_choices(value), bound)

    def measure(self, nodes: Sequence[tree.Expression], now: Values, old: Values) -> list[Term]:
        measure = []
        for node in nodes:
            self.at = start_of(node)
            measure.append(self._plain(self.evaluator(now, old).value(node), {}, "this measure"))
        return measure


def _first_value(symbol: tree.Symbol) -> Term | Array:
    if symbol.kind == "array":
        return Array(filled(map(terms.number, symbol.elements)), length=terms.number(symbol.value))
    return terms.number(symbol.value)
