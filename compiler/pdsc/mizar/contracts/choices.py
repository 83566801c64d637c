"""Mizar has no conditional term. These find the choices in a term, or do without them."""

from functools import partial, reduce

from pdsc.symbolic import terms
from pdsc.symbolic.terms import ONE, ZERO, Term, arithmetic


def first_choice(term: Term) -> Term | None:
    pending = [term]
    while pending:
        each = pending.pop()
        if each.op == "ite":
            return each
        pending += reversed(each.args)
    return None


def without_stores(term: Term) -> Term:
    """An element of an array after a store becomes a choice on its index."""

    def read(each: Term) -> Term:
        if each.op != "select" or each.args[0].op != "store":
            return each
        stored, index = each.args
        earlier, place, value = stored.args
        is_there = terms.compare("==", index, place)
        return terms.choice(is_there, value, read(terms.select(earlier, index)))

    return terms.rewritten([term], read)[0]


def without_choices(term: Term) -> Term:
    """The same value by arithmetic alone. The term must hold no quantifier."""

    def change(each: Term) -> Term:
        if each.op != "ite":
            return each
        test, yes, no = each.args
        gap, share = arithmetic("-", yes, no), _indicator(test)
        return arithmetic("+", no, share if gap is ONE else arithmetic("*", gap, share))

    return terms.rewritten([term], change)[0]


def _indicator(test: Term) -> Term:
    """1 if it holds, and else 0."""
    op, args = test.op, test.args
    if op == "not":
        return arithmetic("-", ONE, _indicator(args[0]))
    if op == "=>":
        return _indicator(terms.some(terms.negation(args[0]), args[1]))
    if op in ("and", "or"):
        return reduce(partial(arithmetic, "min" if op == "and" else "max"), map(_indicator, args))
    left, right = args
    if op == "=":
        distance = arithmetic("abs", arithmetic("-", left, right))
        return arithmetic("-", ONE, arithmetic("min", ONE, distance))
    gap = arithmetic("-", right, left)
    if op == "<=":
        gap = terms.plus(gap, 1)
    return arithmetic("min", ONE, arithmetic("max", ZERO, gap))
