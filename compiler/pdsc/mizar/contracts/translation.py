"""The solver's terms and formulas as the article's, which have no choices and no stores."""

from collections.abc import Iterator

from pdsc.frontend import tree
from pdsc.mizar.contracts.choices import first_choice, without_stores
from pdsc.mizar.prover import formulas as f
from pdsc.mizar.prover.gaps import NoArgument
from pdsc.mizar.prover.names import Names
from pdsc.symbolic import terms
from pdsc.symbolic.terms import Term, verbatim

_MOST_CASES = 64


class Translation:
    def __init__(self, names: Names) -> None:
        self.names = names
        self.defined: dict[str, Term] = {}  # the function that each defining procedure stands for
        self.at = tree.NOWHERE  # of the clause in hand, for a message

    def formula(self, truth: Term, bound: dict[Term, Term] | None = None) -> Term:
        """`bound` gives the article's variable for each of the quantifiers around it."""
        op, args = truth.op, truth.args
        bound = bound or {}
        if op in ("true", "false"):
            return f.TRUE if op == "true" else f.FALSE
        if op in ("forall", "exists"):
            each, start, stop, claim = args
            variable = self._bound_variable(truth, bound)
            inner = bound | {each: variable}
            guard, body = (self.formula(x, inner) for x in (terms.within(each, start, stop), claim))
            if op == "forall":
                return verbatim("all", variable, f.implies(guard, body))
            return verbatim("ex", variable, f.both(guard, body))
        if op == "all":
            each, claim = args
            variable = self._bound_variable(truth, bound)
            return verbatim("all", variable, self.formula(claim, bound | {each: variable}))
        if op in ("=", "<", "<="):
            return f.both(*(f.implies(*case) for case in self.cases(truth, bound)))
        parts = [self.formula(each, bound) for each in args]
        if op == "not":
            return f.negated(parts[0])
        if op == "=>":
            return f.implies(*parts)
        return f.both(*parts) if op == "and" else f.either(*parts)

    def _bound_variable(self, quantified: Term, bound: dict[Term, Term]) -> Term:
        """Its name captures no other, such as an argument of a named condition."""
        others = [*bound.values(), *f.variables_in(quantified)]
        return f.named(self.names.bound(quantified.args[0].data, [each.data for each in others]))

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
            elif each.op == "library":
                new[each] = f.library_call(each.data, args)
            elif each.op in ("zeros", "store"):
                advice = "a global array that never changes cannot be passed to a function here"
                raise NoArgument(self.at, "this clause", advice)
            else:
                new[each] = verbatim(each.op, *args, data=each.data, sort=each.sort)
        return new[value]
