"""Expressions as terms. Code and clauses differ only in how they read names and make calls."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from functools import reduce
from typing import NamedTuple

from pdsc.frontend import tree
from pdsc.frontend.library import array_argument, is_multiset, multiset_parts
from pdsc.symbolic import terms
from pdsc.symbolic.terms import Term


class Array(NamedTuple):
    contents: Term
    length: Term


Values = Mapping[tree.Symbol, Term | Array]
# Gives the term for a defining procedure's result; an array is passed as its contents and length.
Apply = Callable[[str, list[Term]], Term]


class Evaluator(ABC):
    @abstractmethod
    def named(self, symbol: tree.Symbol) -> Term | Array: ...

    @abstractmethod
    def result_of(self, call: tree.Call) -> Term: ...

    @abstractmethod
    def logical(self, node: tree.Logical) -> Term: ...

    def array(self, name: tree.Name) -> Array:
        array = self.named(name.symbol)
        if not isinstance(array, Array):
            raise TypeError(f"{name.text} is no array")
        return array

    def element(self, node: tree.Index) -> Term:
        return terms.select(self.array(node.array).contents, self.value(node.index))

    def value(self, node: tree.Expression) -> Term:
        match node:
            case tree.Number():
                return terms.number(node.value)
            case tree.Name(symbol=symbol):
                is_constant = symbol.kind == "constant"
                found = terms.number(symbol.value) if is_constant else self.named(symbol)
                if not isinstance(found, Term):
                    raise TypeError(f"{node.text} is no number")
                return found
            case tree.Index():
                return self.element(node)
            case tree.Length():
                return self.array(node.array).length
            case tree.Call():
                return self.result_of(node)
            case tree.BuiltIn(function="abs"):
                return terms.arithmetic("abs", self.value(node.arguments[0]))
            case tree.BuiltIn(function=function):
                values = map(self.value, node.arguments)
                return reduce(lambda x, y: terms.arithmetic(function, x, y), values)
            case tree.Negate():
                return terms.arithmetic("-", terms.ZERO, self.value(node.operand))
            case tree.Arithmetic():
                total = self.value(node.first)
                for term in node.terms:
                    total = terms.arithmetic(term.operator, total, self.value(term.operand))
                return total
        return terms.as_number(self.truth(node))

    def truth(self, node: tree.Expression) -> Term:
        match node:
            case tree.Compare():
                return terms.compare(node.operator, self.value(node.left), self.value(node.right))
            case tree.Not():
                return terms.negation(self.truth(node.operand))
            case tree.Logical():
                return self.logical(node)
        return terms.as_truth(self.value(node))


def is_clause_form(node: tree.Expression) -> bool:
    if isinstance(node, tree.Compare):
        return is_multiset(node.left)
    return isinstance(node, tree.ClauseForm)


class Guard(NamedTuple):
    """What stands around a part of a clause: a condition, or a variable and its range."""

    condition: Term
    variable: Term | None = None
    start: Term = terms.ZERO
    stop: Term = terms.ZERO


class Use(NamedTuple):
    """A call that a clause makes."""

    call: tree.Call
    args: list[Term]
    guards: tuple[Guard, ...] = ()

    def close(self, formula: Term) -> Term:
        """That the formula holds whenever the call is made."""
        for condition, variable, start, stop in reversed(self.guards):
            formula = terms.implies(condition, formula)
            if variable and formula is not terms.TRUE:
                formula = terms.quantified("forall", variable, start, stop, formula)
        return formula


class ClauseEvaluator(Evaluator):
    """`now` and `old` give the values of names; those that `old` lacks mean what they do now."""

    def __init__(self, apply: Apply, now: Values, old: Values | None = None) -> None:
        self.apply = apply
        self.now = now
        self.old = old or {}
        self.uses: list[Use] = []  # so far, in the order of evaluation
        self._bound: dict[tree.Symbol, Term] = {}
        self._guards: list[Guard] = []
        self._is_old = False

    def named(self, symbol: tree.Symbol) -> Term | Array:
        if symbol in self._bound:
            return self._bound[symbol]
        if self._is_old and symbol in self.old:
            return self.old[symbol]
        return self.now[symbol]

    def result_of(self, call: tree.Call) -> Term:
        args: list[Term] = []
        for argument in call.arguments:
            if isinstance(argument, tree.Name) and argument.symbol.kind == "array":
                args += self.array(argument)
            else:
                args.append(self.value(argument))
        self.uses.append(Use(call, args, tuple(self._guards)))
        return self.apply(call.callee, args)

    def value(self, node: tree.Expression) -> Term:
        if isinstance(node, tree.Old):
            with self._as_old(True):
                return self.value(node.operand)
        if isinstance(node, tree.LibraryCall):
            return terms.library(node.function, *self._library_arguments(node))
        return super().value(node)

    def truth(self, node: tree.Expression) -> Term:
        match node:
            case tree.Implies():
                premise = self.truth(node.premise)
                with self._under(Guard(premise)):
                    return terms.implies(premise, self.truth(node.conclusion))
            case tree.Quantified():
                return self._quantified(node)
            case tree.Chain():
                return self._chain(node)
            case tree.Compare() if is_multiset(node.left):
                return self._compared_multisets(node)
        return super().truth(node)

    def logical(self, node: tree.Logical) -> Term:
        is_and = node.operator == "and"
        truths: list[Term] = []
        with ExitStack() as guards:
            for operand in node.operands:
                truths.append(self.truth(operand))
                goes_on = truths[-1] if is_and else terms.negation(truths[-1])
                guards.enter_context(self._under(Guard(goes_on)))
        return terms.every(*truths) if is_and else terms.some(*truths)

    def _chain(self, node: tree.Chain) -> Term:
        left = self.value(node.first)
        truths: list[Term] = []
        for link in node.links:
            with self._under(Guard(terms.every(*truths))):
                right = self.value(link.operand)
            truths.append(terms.compare(link.operator, left, right))
            left = right
        return terms.every(*truths)

    def _quantified(self, node: tree.Quantified) -> Term:
        start, stop = self.value(node.start), self.value(node.stop)
        if node.is_inclusive:
            stop = terms.plus(stop, 1)
        each = self._bound[node.variable.symbol] = terms.bound(node.variable.text)
        with self._under(Guard(terms.TRUE, each, start, stop)):
            return terms.quantified(node.quantifier, each, start, stop, self.truth(node.claim))

    def _library_arguments(self, node: tree.LibraryCall) -> list[Term]:
        """An array is given as its contents, and the two ends of a range."""
        name = array_argument(node)
        if name is None:
            return [self.value(each) for each in node.arguments]
        contents, length = self.array(name)
        ends = [self.value(each) for each in node.arguments[1:]]
        return [contents, *ends] if ends else [contents, terms.ZERO, length]

    def _compared_multisets(self, node: tree.Compare) -> Term:
        each = terms.bound("value")
        counts = self._occurrences(node.left, each), self._occurrences(node.right, each)
        are_equal = terms.for_every_value(each, terms.compare("==", *counts))
        return are_equal if node.operator == "==" else terms.negation(are_equal)

    def _occurrences(self, multiset: tree.Expression, value: Term) -> Term:
        total = terms.ZERO
        for call, is_old in multiset_parts(multiset):
            with self._as_old(is_old):
                args = self._library_arguments(call)
            if array_argument(call):
                count = terms.library("occurrences", *args, value)
            else:
                count = terms.as_number(terms.compare("==", args[0], value))
            total = terms.arithmetic("+", total, count)
        return total

    @contextmanager
    def _as_old(self, is_old: bool) -> Iterator[None]:
        was_old = self._is_old
        self._is_old = was_old or is_old
        yield
        self._is_old = was_old

    @contextmanager
    def _under(self, guard: Guard) -> Iterator[None]:
        self._guards.append(guard)
        yield
        self._guards.pop()

    def all_of(self, clauses: list[tree.Clause], kind: str) -> Term:
        return terms.every(*map(self.truth, tree.stated(clauses, kind)))

    def measure(self, clauses: list[tree.Clause]) -> list[Term]:
        return [self.value(each) for each in tree.stated(clauses, "decreases")]


def falls(before: list[Term], after: list[Term]) -> Term:
    """In dictionary order, at an entry that was not negative."""
    formula = terms.FALSE
    for old, new in reversed(list(zip(before, after, strict=False))):
        here = terms.every(terms.compare("<", new, old), terms.compare("<=", terms.ZERO, old))
        formula = terms.some(here, terms.every(terms.compare("==", new, old), formula))
    return formula
