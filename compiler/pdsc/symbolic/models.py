"""Small solutions of formulas, as the values of variables and arrays."""

from collections.abc import Container, Iterator, Mapping, Sequence
from typing import NamedTuple

from pdsc.symbolic import terms
from pdsc.symbolic.expressions import Array
from pdsc.symbolic.functions import Functions
from pdsc.symbolic.knowledge import knowledge_of
from pdsc.symbolic.solver import Answer, Status, solve
from pdsc.symbolic.terms import ZERO, Term, compare, number

Model = Mapping[Term, int]


class Size(NamedTuple):
    longest: int  # array
    largest: int | None  # number


_LIMIT = 1_500_000
_MOST_ELEMENTS = 300
# Small ones first, each with how often functions are unfolded.
_UNFOLDINGS = {
    Size(longest=3, largest=4): 6,
    Size(longest=5, largest=40): 3,
    Size(longest=6, largest=None): 2,
    Size(longest=_MOST_ELEMENTS, largest=None): 2,
}


def small_models(
    formulas: list[Term],
    values: Sequence[Term | Array],
    functions: Functions,
    usable: Container[str],
) -> Iterator[Answer]:
    """An answer for each size, until the clock stops one. It may give functions wrong values."""
    for size, unfoldings in _UNFOLDINGS.items():
        wanted, known = small_values(values, size)
        if size.longest < _MOST_ELEMENTS:
            known += with_short_ranges(formulas, size.longest + 1)
        else:
            known += formulas
        known, laws = knowledge_of(known, functions, usable, unfoldings)
        answer = solve(known + laws, _LIMIT, wanted)
        yield answer
        if answer.status is Status.OUT_OF_TIME:
            return


def small_values(values: Sequence[Term | Array], size: Size) -> tuple[list[Term], list[Term]]:
    """The terms whose values tell these, and formulas that keep them within the size."""
    numbers: list[Term] = []
    lengths: list[Term] = []
    for each in values:
        if isinstance(each, Array):
            numbers += elements_of(each, size.longest)
            lengths.append(each.length)
        else:
            numbers.append(each)
    limits = [terms.within(n, ZERO, number(size.longest + 1)) for n in lengths if n.op != "number"]
    if size.largest is not None:
        lowest, past_highest = number(-size.largest), number(size.largest + 1)
        unknowns = [each for each in numbers if each.op in ("variable", "select")]
        limits += [terms.within(each, lowest, past_highest) for each in unknowns]
    return numbers + lengths, limits


def elements_of(array: Array, most: int) -> list[Term]:
    count = min(array.length.data, _MOST_ELEMENTS) if array.length.op == "number" else most
    return [terms.select(array.contents, number(index)) for index in range(count)]


def value_in(model: Model, value: Term | Array) -> int | list[int]:
    if isinstance(value, Term):
        return model.get(value, 0)
    return [model.get(each, 0) for each in elements_of(value, model.get(value.length, 0))]


def with_short_ranges(formulas: list[Term], most: int) -> list[Term]:
    """With ranges written out. A solution of these solves the originals, unless one is nested."""
    limits: list[Term] = []

    def indices(start: Term, stop: Term) -> list[tuple[Term, Term]]:
        """Each with the condition that it is inside."""
        if not (start.loose or stop.loose):
            limits.append(compare("<=", stop, terms.plus(start, most)))
        each = [terms.plus(start, n) for n in range(most)]
        return [(index, compare("<", index, stop)) for index in each]

    def quantifier(term: Term) -> Term:
        each, start, stop, claim = term.args
        cases = [
            (inside, terms.substituted(claim, {each: k})) for k, inside in indices(start, stop)
        ]
        if term.op == "forall":
            return terms.every(*(terms.implies(*case) for case in cases))
        return terms.some(*(terms.every(*case) for case in cases))

    def total(term: Term) -> Term:
        contents, start, stop = term.args[:3]
        result = ZERO
        for index, inside in indices(start, stop):
            part = terms.select(contents, index)
            if term.data == "occurrences":
                part = terms.as_number(compare("==", part, term.args[3]))
            result = terms.arithmetic("+", result, terms.choice(inside, part, ZERO))
        return result

    def every_value(term: Term) -> Term:
        """Both multisets count 0 of any value but their elements."""
        each, claim = term.args
        tests = [t for t in terms.subterms([claim]) if t.op == "=" and t.args[1] is each]
        return terms.every(*(terms.substituted(claim, {each: test.args[0]}) for test in tests))

    def expand(term: Term) -> Term:
        if term.op in ("forall", "exists"):
            return quantifier(term)
        if term.op == "library" and term.args[0].sort == terms.ARRAY:
            return total(term)
        return every_value(term) if term.op == "all" else term

    return terms.rewritten(formulas, expand) + limits
