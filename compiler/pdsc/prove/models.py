"""Small solutions of formulas, as the values of variables and arrays."""

from collections.abc import Container, Iterable, Sequence

from pdsc.symbolic import terms
from pdsc.symbolic.expressions import Array
from pdsc.symbolic.functions import Functions
from pdsc.symbolic.hints import with_short_ranges
from pdsc.symbolic.solver import SATISFIABLE, solve
from pdsc.symbolic.terms import Term, compare, number

Model = dict[Term, int]
_LIMIT = 1_500_000
# The longest array, the largest number, and how often functions are unfolded; small ones first.
_SIZES = ((3, 4, 6), (5, 40, 3), (6, None, 2), (None, None, 2))
_MOST_ELEMENTS = 300


def small_model(
    formulas: list[Term],
    values: Sequence[Term | Array],
    functions: Functions,
    usable: Container[str],
    others: Iterable[Term] = (),
) -> Model | None:
    """It gives the `values` and the `others`."""
    arrays = [each for each in values if isinstance(each, Array)]
    lengths = [each.length for each in arrays if each.length.op != "number"]
    scalars, others = [each for each in values if isinstance(each, Term)], list(others)
    for longest, largest, unfoldings in _SIZES:
        elements = [e for array in arrays for e in elements_of(array, longest or _MOST_ELEMENTS)]
        known = [
            terms.within(n, number(0), number((longest or _MOST_ELEMENTS) + 1)) for n in lengths
        ]
        for term in (*scalars, *elements) if largest else ():
            if term.op in ("variable", "select"):
                known.append(compare("<=", terms.arithmetic("abs", term), number(largest or 0)))
        known += with_short_ranges(formulas, longest + 1) if longest else formulas
        known += functions.laws(known, usable, unfoldings)
        wanted = [*scalars, *elements, *(each.length for each in arrays), *others]
        answer = solve(known, _LIMIT, wanted)
        if answer.status == SATISFIABLE:
            return answer.values
    return None


def elements_of(array: Array, most: int) -> list[Term]:
    count = min(array.length.data, _MOST_ELEMENTS) if array.length.op == "number" else most
    return [terms.select(array.contents, number(index)) for index in range(count)]


def value_in(model: Model, value: Term | Array) -> int | list[int]:
    if isinstance(value, Term):
        return model.get(value, 0)
    return [model.get(each, 0) for each in elements_of(value, model.get(value.length, 0))]
