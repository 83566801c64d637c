"""Gives a name to each number that formulas say exists, so that laws can be applied to it.

    not (forall k in 0..n: a[k] == fib(k))   becomes   not (0 <= w < n ==> a[w] == fib(w))

The new formulas have a solution just when the old ones do.
"""

from pdsc.symbolic import terms
from pdsc.symbolic.terms import Term


class Witnesses:
    def __init__(self, formulas: list[Term]) -> None:
        self.indices: list[Term] = []  # from quantifiers over a range
        self.values: list[Term] = []  # that two multisets count differently
        self._done: dict[tuple[Term, bool], Term] = {}
        quantified: set[Term] = set()
        for term in terms.subterms(formulas):
            if term.op in terms.BINDERS or not quantified.isdisjoint(term.args):
                quantified.add(term)
        self._without_quantifier = set(terms.subterms(formulas)) - quantified
        self.formulas = [self._named(each, True) for each in formulas]

    def _named(self, formula: Term, holds: bool) -> Term:
        """`holds` says whether the formula is asserted, or its negation."""
        if formula in self._without_quantifier:
            return formula
        if (formula, holds) not in self._done:
            self._done[formula, holds] = self._rewritten(formula, holds)
        return self._done[formula, holds]

    def _rewritten(self, formula: Term, holds: bool) -> Term:
        op, args = formula.op, formula.args
        if op == "not":
            return terms.negation(self._named(args[0], not holds))
        if op in ("and", "or"):
            return terms.rebuilt(formula, [self._named(arg, holds) for arg in args])
        if op == "=>":
            return terms.implies(self._named(args[0], not holds), self._named(args[1], holds))
        if op == "all" and not holds:
            self.values.append(value := terms.variable("value"))
            return terms.substituted(args[1], {args[0]: value})
        if op == ("exists" if holds else "forall"):
            each, start, stop, claim = args
            self.indices.append(index := terms.variable(each.data))
            claim = self._named(terms.substituted(claim, {each: index}), holds)
            is_inside = terms.within(index, start, stop)
            return terms.every(is_inside, claim) if holds else terms.implies(is_inside, claim)
        return formula
