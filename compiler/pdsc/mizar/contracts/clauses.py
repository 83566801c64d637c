"""The source's clauses as the article's formulas."""

from collections.abc import Iterator, Sequence
from functools import partial, reduce
from typing import NamedTuple

from pdsc.frontend import tree
from pdsc.frontend.walking import conjuncts, start_of, walk
from pdsc.mizar.prover import formulas as f
from pdsc.mizar.prover.gaps import NoArgument
from pdsc.mizar.prover.notation import Names
from pdsc.symbolic import terms
from pdsc.symbolic.execution import filled
from pdsc.symbolic.expressions import Array, ClauseEvaluator, Values
from pdsc.symbolic.functions import Functions
from pdsc.symbolic.terms import ONE, Term, verbatim

_MOST_CASES = 64


class Claim(NamedTuple):
    formula: Term
    at: tree.Position
    what: str  # such as "this invariant"


class Translator:
    def __init__(self, functions: Functions, names: Names) -> None:
        self.functions, self.effects, self.names = functions, functions.effects, names
        self.defined = {name: names.lasting(name, f.FUNCTION) for name in self._defined()}
        self.at = tree.NOWHERE
        self.first_values: dict[tree.Symbol, Term | Array] = {}
        for node in walk(self.effects.module.globals):
            if isinstance(node, tree.Name) and node.symbol.kind != "constant":
                value, elements = terms.number(node.symbol.value), node.symbol.elements
                is_array = node.symbol.kind == "array"
                contents = filled(map(terms.number, elements))
                self.first_values[node.symbol] = Array(contents, value) if is_array else value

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
        values = [_without_stores(self.evaluator(now, old).value(each)) for each in nodes]
        self.at = start_of(nodes[0]) if nodes else self.at
        return [self.term(self._without_choices(value), {}) for value in values]

    def _without_choices(self, value: Term) -> Term:
        def change(each: Term) -> Term:
            if each.op in ("forall", "exists"):
                raise NoArgument(self.at, "this measure", "write it with no quantifier")
            if each.op != "ite":
                return each
            test, yes, no = each.args
            gap = terms.arithmetic("-", yes, no)
            share = _indicator(test)
            return terms.arithmetic(
                "+", no, share if gap is ONE else terms.arithmetic("*", gap, share)
            )

        return terms.rewritten([value], change)[0]

    def formula(self, truth: Term, bound: dict[Term, Term] | None = None) -> Term:
        op, args, bound = truth.op, truth.args, bound or {}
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
        return f.implies(*parts) if op == "=>" else (f.both if op == "and" else f.either)(*parts)

    def cases(self, relation: Term, bound: dict[Term, Term]) -> list[tuple[Term, Term]]:
        """Mizar has no conditional term, so a relation is stated once for each way of its tests."""
        found: list[tuple[Term, Term]] = []
        for guard, plain in self._ways(_without_stores(relation), f.TRUE, bound):
            if len(found) == _MOST_CASES:
                raise NoArgument(
                    self.at, "this clause", f"it has over {_MOST_CASES} cases; divide it up"
                )
            if plain.op in ("true", "false"):
                found.append((guard, self.formula(plain)))
            else:
                found.append(
                    (guard, verbatim(plain.op, *(self.term(x, bound) for x in plain.args)))
                )
        return found

    def _ways(
        self, term: Term, guard: Term, bound: dict[Term, Term]
    ) -> Iterator[tuple[Term, Term]]:
        if not (choice := _first_choice(term)):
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
                new[each] = verbatim("apply", self.defined[each.data[0]], *(args or [terms.ZERO]))
            elif each.op in ("zeros", "store"):
                advice = "a global array that never changes cannot be passed to a function here"
                raise NoArgument(self.at, "this clause", advice)
            else:
                new[each] = verbatim(each.op, *args, data=each.data, sort=each.sort)
        return new[value]


def _indicator(test: Term) -> Term:
    """1 if it holds and else 0, with no conditional term."""
    op, args, apply = test.op, test.args, terms.arithmetic
    if op == "not":
        return apply("-", ONE, _indicator(args[0]))
    if op == "=>":
        return _indicator(terms.some(terms.negation(args[0]), args[1]))
    if op in ("and", "or"):
        return reduce(partial(apply, "min" if op == "and" else "max"), map(_indicator, args))
    if op == "=":
        return apply("-", ONE, apply("min", ONE, apply("abs", apply("-", *args))))
    gap = terms.plus(apply("-", args[1], args[0]), int(op == "<="))
    return apply("min", ONE, apply("max", terms.ZERO, gap))


def _first_choice(term: Term) -> Term | None:
    pending = [term]
    while pending:
        if (each := pending.pop()).op == "ite":
            return each
        pending += reversed(each.args)
    return None


def _without_stores(term: Term) -> Term:
    def read(each: Term) -> Term:
        if each.op != "select" or each.args[0].op != "store":
            return each
        (earlier, place, value), index = each.args[0].args, each.args[1]
        is_there = terms.compare("==", index, place)
        return terms.choice(is_there, value, read(terms.select(earlier, index)))

    return terms.rewritten([term], read)[0]
