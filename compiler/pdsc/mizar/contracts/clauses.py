"""The source's clauses as the article's formulas."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from pdsc.frontend import tree
from pdsc.frontend.walking import conjuncts, start_of, walk
from pdsc.mizar.contracts.choices import first_choice, without_choices, without_stores
from pdsc.mizar.prover import formulas as f
from pdsc.mizar.prover.gaps import NoArgument
from pdsc.mizar.prover.names import Names
from pdsc.symbolic import terms
from pdsc.symbolic.execution import filled
from pdsc.symbolic.expressions import Array, ClauseEvaluator, Values
from pdsc.symbolic.functions import Functions
from pdsc.symbolic.terms import Term, verbatim

_MOST_CASES = 64


class Claim(NamedTuple):
    formula: Term
    at: tree.Position
    what: str  # such as "this invariant"


class Translator:
    def __init__(self, functions: Functions, names: Names) -> None:
        self.functions, self.effects, self.names = functions, functions.effects, names
        self.defined = {name: names.lasting(name, f.FUNCTION) for name in self._defined()}
        self.at = tree.NOWHERE  # of the clause in hand, for a message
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
            if any(each.op in ("forall", "exists") for each in terms.subterms([value])):
                raise NoArgument(self.at, "this measure", "write it with no quantifier")
            measure.append(self.term(without_choices(value), {}))
        return measure

    def formula(self, truth: Term, bound: dict[Term, Term] | None = None) -> Term:
        """`bound` gives the article's variable for each of the quantifiers around it."""
        op, args = truth.op, truth.args
        bound = bound or {}
        if op in ("true", "false"):
            return f.TRUE if op == "true" else f.FALSE
        if op in ("forall", "exists"):
            each, start, stop, claim = args
            variable = f.named(self.names.bound(each.data, [v.data for v in bound.values()]))
            inner = bound | {each: variable}
            guard, body = (self.formula(x, inner) for x in (terms.within(each, start, stop), claim))
            if op == "forall":
                return verbatim("all", variable, f.implies(guard, body))
            return verbatim("ex", variable, f.both(guard, body))
        if op in ("=", "<", "<="):
            return f.both(*(f.implies(*case) for case in self.cases(truth, bound)))
        parts = [self.formula(each, bound) for each in args]
        if op == "not":
            return f.negated(parts[0])
        if op == "=>":
            return f.implies(*parts)
        return f.both(*parts) if op == "and" else f.either(*parts)

    def cases(self, relation: Term, bound: dict[Term, Term]) -> list[tuple[Term, Term]]:
        """Mizar has no conditional term, so a relation is stated once for each way of its tests."""
        found: list[tuple[Term, Term]] = []
        for guard, plain in self._ways(without_stores(relation), f.TRUE, bound):
            if len(found) == _MOST_CASES:
                raise NoArgument(
                    self.at, "this clause", f"it has over {_MOST_CASES} cases; divide it up"
                )
            if plain.op in ("true", "false"):
                found.append((guard, self.formula(plain)))
            else:
                sides = [self.term(each, bound) for each in plain.args]
                found.append((guard, verbatim(plain.op, *sides)))
        return found

    def _ways(
        self, term: Term, guard: Term, bound: dict[Term, Term]
    ) -> Iterator[tuple[Term, Term]]:
        choice = first_choice(term)
        if not choice:
            yield guard, term
            return
        condition = choice.args[0]
        holds = self.formula(condition, bound)
        for test, truth in (holds, terms.TRUE), (f.negated(holds), terms.FALSE):
            yield from self._ways(
                terms.substituted(term, {condition: truth}), f.both(guard, test), bound
            )

    def term(self, value: Term, bound: dict[Term, Term]) -> Term:
        new = dict(bound)
        for each in terms.subterms([value], set(bound)):
            args = [new[arg] for arg in each.args]
            if each.op == "select":
                new[each] = f.element(*args)
            elif each.op == "apply" and each.data:
                new[each] = f.applied(self.defined[each.data[0]], args)
            elif each.op in ("zeros", "store"):
                advice = "a global array that never changes cannot be passed to a function here"
                raise NoArgument(self.at, "this clause", advice)
            else:
                new[each] = verbatim(each.op, *args, data=each.data, sort=each.sort)
        return new[value]


def _first_value(symbol: tree.Symbol) -> Term | Array:
    if symbol.kind == "array":
        return Array(filled(map(terms.number, symbol.elements)), length=terms.number(symbol.value))
    return terms.number(symbol.value)
