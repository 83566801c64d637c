"""Expressions as terms. Code and clauses differ only in how they read names and make calls."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from functools import reduce
from typing import NamedTuple

from pdsc.frontend import tree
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

    def array(self, name: tree.Name) -> Array:
        array = self.named(name.symbol)
        if not isinstance(array, Array):
            raise TypeError(f"{name.text} is no array")
        return array

    def element(self, node: tree.Index) -> Term:
        return terms.select(self.array(node.array).contents, self.value(node.index))

    def logical(self, node: tree.Logical) -> Term:
        join = terms.every if node.operator == "and" else terms.some
        return join(*map(self.truth, node.operands))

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


class ClauseEvaluator(Evaluator):
    """`now` and `old` give the values of names; those that `old` lacks mean what they do now."""

    def __init__(self, apply: Apply, now: Values, old: Values | None = None) -> None:
        self.apply, self.now, self.old = apply, now, old or {}
        self.bound: dict[tree.Symbol, Term] = {}
        self.old_depth = 0

    def named(self, symbol: tree.Symbol) -> Term | Array:
        if symbol in self.bound:
            return self.bound[symbol]
        return self.old[symbol] if self.old_depth and symbol in self.old else self.now[symbol]

    def result_of(self, call: tree.Call) -> Term:
        args: list[Term] = []
        for argument in call.arguments:
            if isinstance(argument, tree.Name) and argument.symbol.kind == "array":
                args += self.array(argument)
            else:
                args.append(self.value(argument))
        return self.apply(call.callee, args)

    def value(self, node: tree.Expression) -> Term:
        if not isinstance(node, tree.Old):
            return super().value(node)
        self.old_depth += 1
        value = self.value(node.operand)
        self.old_depth -= 1
        return value

    def truth(self, node: tree.Expression) -> Term:
        if isinstance(node, tree.Implies):
            return terms.implies(self.truth(node.premise), self.truth(node.conclusion))
        if not isinstance(node, tree.Quantified):
            return super().truth(node)
        start, stop = self.value(node.start), terms.plus(self.value(node.stop), node.is_inclusive)
        each = self.bound[node.variable.symbol] = terms.bound(node.variable.text)
        return terms.quantified(node.quantifier, each, start, stop, self.truth(node.claim))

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
