"""The value of a term in one state, with the interpreter's values for all functions.

A solver's model may give a function any values that its few unfoldings allow. This does not.
"""

import operator
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from pdsc.interpreter import Interpreter, library
from pdsc.symbolic import terms
from pdsc.symbolic.terms import Term

_MOST_WORK = 200_000  # in terms, and in steps of the interpreter
_MOST_BITS = 1 << 16
_MEMORY = 64 << 20
_STRICT: dict[str, Callable[..., Any]] = {
    **terms.ARITHMETIC,
    "=": operator.eq,
    "<": operator.lt,
    "<=": operator.le,
    "not": operator.not_,
}


class Contents(NamedTuple):
    name: str
    elements: list[int]


class Undecided(Exception):
    """The value takes too long to find, or a function has broken its own contract."""


class Evaluation:
    def __init__(self, interpreter: Interpreter, values: Mapping[Term, int | Contents]) -> None:
        self.interpreter = interpreter
        self.stray = ""  # an unspecified value that was needed, as the interpreter would say it
        self._values: dict[Term, Any] = dict(values)
        self._work = 0

    def value(self, term: Term) -> Any:
        """A number, a truth or Contents. Like a clause, it reads no more than it must."""
        if term in self._values:
            return self._values[term]
        self._spend(1)
        value = self._computed(term)
        if not term.loose:
            self._values[term] = value
        return value

    def _spend(self, work: int) -> None:
        self._work += work
        if self._work > _MOST_WORK:
            raise Undecided

    def _computed(self, term: Term) -> Any:
        args = term.args
        match term.op:
            case "number":
                return term.data
            case "true" | "false":
                return term is terms.TRUE
            case "and":
                return all(self.value(arg) for arg in args)
            case "or":
                return any(self.value(arg) for arg in args)
            case "=>":
                return not self.value(args[0]) or self.value(args[1])
            case "ite":
                return self.value(args[1] if self.value(args[0]) else args[2])
            case "forall" | "exists":
                numbers = range(self.value(args[1]), self.value(args[2]))
                truths = (self._with(args[0], each, args[3]) for each in numbers)
                return all(truths) if term.op == "forall" else any(truths)
            case "all":
                return all(self._with(args[0], each, args[1]) for each in self._counted(term))
        return self._of_values(term, [self.value(arg) for arg in args])

    def _of_values(self, term: Term, args: list[Any]) -> Any:
        match term.op:
            case "select":
                return self._element(*args)
            case "store":
                (name, elements), index, value = args
                return Contents(name, [value if k == index else x for k, x in enumerate(elements)])
            case "apply":
                return self._call(term.data[0], args)
            case "library":
                return self._library(term.data, args)
        if term.op not in _STRICT or any(abs(each).bit_length() > _MOST_BITS for each in args):
            raise Undecided
        return _STRICT[term.op](*args)

    def _with(self, variable: Term, value: int, claim: Term) -> bool:
        self._spend(1)
        outer = self._values.get(variable)
        self._values[variable] = value
        holds = bool(self.value(claim))
        self._values[variable] = outer
        return holds

    def _counted(self, multisets: Term) -> set[int]:
        """The values that occur in either multiset."""
        each, claim = multisets.args
        found = {0}
        for term in terms.subterms([claim]):
            if term.op == "library" and term.args[-1] is each:
                found.update(self.value(term.args[0]).elements)
            elif term.op == "=" and term.args[1] is each:
                found.add(self.value(term.args[0]))
        return found

    def _element(self, array: Contents, index: int) -> int:
        if 0 <= index < len(array.elements):
            return array.elements[index]
        self.stray = f"it reads {array.name}[{index}], which is outside"
        return 0

    def _call(self, name: str, flat: list[Any]) -> int:
        args = []
        rest = iter(flat)
        for each in rest:
            args.append(each.elements if isinstance(each, Contents) else each)
            if isinstance(each, Contents):
                next(rest)  # its length
        steps = _MOST_WORK - self._work
        result = self.interpreter.run(args, steps, _MEMORY, procedure=name, as_in_clause=True)
        self._spend(result.steps)
        if result.status != "ok":
            raise Undecided
        self.stray = result.detail or self.stray
        return int(result.results[0])

    def _library(self, name: str, args: list[Any]) -> int:
        if name in library.FUNCTIONS:
            if library.most_bits(name, args) > _MOST_BITS:
                raise Undecided
            if name != "gcd" and args[-1] < 0:
                self.stray = f"it takes {name} of a negative number"
            return library.FUNCTIONS[name](*args)
        array, low, high = args[:3]
        self._spend(max(high - low, 0))
        elements = [self._element(array, index) for index in range(low, high)]
        return sum(elements) if name == "sum" else elements.count(args[3])
