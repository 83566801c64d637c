"""Terms and formulas over the language's integers and arrays.

Equal terms are one object, so a term is a graph, and a chain of branches costs its length. The
constructors fold constants, and otherwise keep the shape that the source gave.
"""

from __future__ import annotations

import operator
from collections.abc import Callable, Hashable, Iterable, Iterator
from typing import Any
from weakref import WeakValueDictionary

from scmvm.machines.model import divide

INTEGER, BOOLEAN, ARRAY = "Int", "Bool", "(Array Int Int)"
BINDERS = ("forall", "exists", "all", "axiom")
_MOST_FOLDED_BITS = 1 << 14


class Term:
    """`op` is one of:

    number, variable, bound      `data` is the value, or the name
    + - * / % abs min max        as in the language
    ite                          if args[0] then args[1] else args[2]
    apply                        the function data[0], at the layer data[1]; see functions.py
    library                      the library's function data; see laws.pds
    zeros, store, select         an array's contents, which go on without end both ways
    true, false, = < <= not and or =>
    forall, exists               of a bound variable, from args[1] up to but not including args[2]
    all                          args[1] for every integer args[0]
    axiom                        args[-1] for all values of args[:-2], wherever args[-2] occurs
    """

    __slots__ = ("op", "args", "data", "sort", "loose", "__weakref__")

    def __init__(self, op: str, args: tuple[Term, ...], data: Any, sort: str) -> None:
        self.op = op
        self.args = args
        self.data = data
        self.sort = sort
        loose = [arg.loose for arg in args if arg.loose]
        # The bound variables whose quantifiers are outside it.
        self.loose: frozenset[Term] = frozenset().union(*loose) if loose else _NONE
        if op in BINDERS:
            self.loose = self.loose.difference(self.own_variables)

    @property
    def own_variables(self) -> tuple[Term, ...]:
        """Those that a quantifier binds."""
        return self.args[:-2] if self.op == "axiom" else self.args[:1]


_NONE: frozenset[Term] = frozenset()
_made: WeakValueDictionary[Hashable, Term] = WeakValueDictionary()


def _term(op: str, args: tuple[Term, ...] = (), data: Any = None, sort: str = INTEGER) -> Term:
    key = op, args, data, sort
    if (found := _made.get(key)) is None:
        found = _made[key] = Term(op, args, data, sort)
    return found


def verbatim(op: str, *args: Term, data: Any = None, sort: str = INTEGER) -> Term:
    """With nothing folded, for those who must keep a shape."""
    return _term(op, args, data, sort)


def number(value: int) -> Term:
    return _term("number", data=int(value))


ZERO, ONE = number(0), number(1)
TRUE, FALSE = _term("true", sort=BOOLEAN), _term("false", sort=BOOLEAN)
ZEROS = _term("zeros", sort=ARRAY)


def variable(name: str, sort: str = INTEGER) -> Term:
    """A new one each time."""
    return Term("variable", (), name, sort)


def bound(name: str, sort: str = INTEGER) -> Term:
    term = Term("bound", (), name, sort)
    term.loose = frozenset([term])
    return term


ARITHMETIC: dict[str, Callable[..., int]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": lambda x, y: divide(x, y)[0],
    "%": lambda x, y: divide(x, y)[1],
    "abs": abs,
    "min": min,
    "max": max,
}


def arithmetic(op: str, *args: Term) -> Term:
    is_constant = all(arg.op == "number" for arg in args)
    if is_constant and (op != "*" or sum(a.data.bit_length() for a in args) < _MOST_FOLDED_BITS):
        return number(ARITHMETIC[op](*(arg.data for arg in args)))
    if op in "+-" and args[1] is ZERO:
        return args[0]
    if op == "+" and args[0] is ZERO:
        return args[1]
    if op in "/%" and args[1] is ZERO:
        return ZERO
    return _term(op, args)


def is_nonlinear(term: Term) -> bool:
    return term.op == "*" and all(arg.op != "number" for arg in term.args)


def plus(term: Term, amount: int) -> Term:
    return arithmetic("+" if amount >= 0 else "-", term, number(abs(amount)))


def compare(sign: str, left: Term, right: Term) -> Term:
    """By any of the language's six signs."""
    if sign == "!=":
        return negation(compare("==", left, right))
    if sign in (">", ">="):
        return compare(sign.replace(">", "<"), right, left)
    if left is right:
        return FALSE if sign == "<" else TRUE
    if left.op == right.op == "number":
        return TRUE if sign != "==" and left.data < right.data else FALSE
    return _term("=" if sign == "==" else sign, (left, right), sort=BOOLEAN)


def negation(formula: Term) -> Term:
    if formula in (TRUE, FALSE):
        return FALSE if formula is TRUE else TRUE
    return formula.args[0] if formula.op == "not" else _term("not", (formula,), sort=BOOLEAN)


def _connective(op: str, parts: Iterable[Term], neutral: Term) -> Term:
    kept = tuple(dict.fromkeys(part for part in parts if part is not neutral))
    if negation(neutral) in kept:
        return negation(neutral)
    if len(kept) > 1:
        return _term(op, kept, sort=BOOLEAN)
    return kept[0] if kept else neutral


def every(*parts: Term) -> Term:
    return _connective("and", parts, TRUE)


def some(*parts: Term) -> Term:
    return _connective("or", parts, FALSE)


def implies(premise: Term, conclusion: Term) -> Term:
    if premise is FALSE or conclusion in (TRUE, premise):
        return TRUE
    return conclusion if premise is TRUE else _term("=>", (premise, conclusion), sort=BOOLEAN)


def choice(condition: Term, yes: Term, no: Term) -> Term:
    if condition in (TRUE, FALSE) or yes is no:
        return no if condition is FALSE else yes
    return _term("ite", (condition, yes, no), sort=yes.sort)


def as_number(formula: Term) -> Term:
    return choice(formula, ONE, ZERO)


def as_truth(value: Term) -> Term:
    if value.op == "ite" and value.args[1:] == (ONE, ZERO):
        return value.args[0]
    return compare("!=", value, ZERO)


def select(contents: Term, index: Term) -> Term:
    while contents.op == "store":
        same = compare("==", contents.args[1], index)
        if same is TRUE:
            return contents.args[2]
        if same is not FALSE:
            break
        contents = contents.args[0]
    return ZERO if contents is ZEROS else _term("select", (contents, index))


def store(contents: Term, index: Term, value: Term) -> Term:
    return _term("store", (contents, index, value), sort=ARRAY)


def apply(name: str, args: Iterable[Term], layer: int = 0) -> Term:
    return _term("apply", tuple(args), (name, layer))


def library(name: str, *args: Term) -> Term:
    return _term("library", args, name)


def for_every_value(each: Term, claim: Term) -> Term:
    return _term("all", (each, claim), sort=BOOLEAN) if each in claim.loose else claim


def quantified(op: str, each: Term, start: Term, stop: Term, claim: Term) -> Term:
    if compare("<", start, stop) is FALSE:
        return TRUE if op == "forall" else FALSE
    return _term(op, (each, start, stop, claim), sort=BOOLEAN)


def axiom(variables: Iterable[Term], trigger: Term, claim: Term) -> Term:
    return _term("axiom", (*variables, trigger, claim), sort=BOOLEAN)


def within(index: Term, start: Term, stop: Term) -> Term:
    return every(compare("<=", start, index), compare("<", index, stop))


def subterms(roots: Iterable[Term], seen: set[Term] | None = None) -> Iterator[Term]:
    """Each once, after its arguments. It adds to `seen`, and skips what is there."""
    seen = set() if seen is None else seen
    pending = [(root, False) for root in roots][::-1]
    while pending:
        term, is_ready = pending.pop()
        if is_ready:
            yield term
        elif term not in seen:
            seen.add(term)
            pending.append((term, True))
            pending += [(arg, False) for arg in reversed(term.args)]


def rebuilt(term: Term, args: list[Term]) -> Term:
    """The term with other arguments."""
    if tuple(args) == term.args:
        return term
    if term.op in ARITHMETIC:
        return arithmetic(term.op, *args)
    if term.op in ("=", "<", "<="):
        return compare("==" if term.op == "=" else term.op, *args)
    if term.op in ("forall", "exists"):
        return quantified(term.op, *args)
    if term.op in _BUILDERS:
        return _BUILDERS[term.op](*args)
    return _term(term.op, tuple(args), term.data, term.sort)


_BUILDERS: dict[str, Callable[..., Term]] = {
    "not": negation,
    "and": every,
    "or": some,
    "=>": implies,
    "ite": choice,
    "select": select,
    "all": for_every_value,
}


def rewritten(roots: list[Term], change: Callable[[Term], Term]) -> list[Term]:
    """`change` sees each subterm with its arguments already rewritten."""
    new: dict[Term, Term] = {}
    for term in subterms(roots):
        new[term] = change(rebuilt(term, [new[arg] for arg in term.args]))
    return [new[root] for root in roots]


def substituted(root: Term, values: dict[Term, Term]) -> Term:
    new = dict(values)
    for term in subterms([root], set(values)):
        new[term] = rebuilt(term, [new[arg] for arg in term.args])
    return new[root]
