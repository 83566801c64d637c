"""Which instances of general facts are worth stating."""

from collections.abc import Iterator
from functools import lru_cache
from itertools import islice, product

from pdsc.mizar.prover import formulas as f
from pdsc.mizar.prover.polynomials import as_term, polynomial, tidy
from pdsc.symbolic.polynomials import added
from pdsc.symbolic.terms import Term, subterms, verbatim

_MOST_TUPLES = 400


@lru_cache(maxsize=1000)
def opened(universal: Term) -> tuple[list[Term], Term]:
    """Its variables, with those of a universal that is its conclusion; and the rest."""
    if universal.op == "all":
        variables, matrix = opened(universal.args[1])
        return [universal.args[0], *variables], matrix
    if universal.op == "or" and universal.args[-1].op == "all" and universal.args[0].op != "all":
        variables, matrix = opened(universal.args[-1])
        return variables, verbatim("or", *universal.args[:-1], *f.parts(matrix, "or"))
    return [], universal


@lru_cache(maxsize=20_000)
def instance(universal: Term, values: tuple[Term, ...]) -> Term:
    variables, matrix = opened(universal)
    return f.replaced(matrix, dict(zip(variables, values, strict=True)))


def law_at(law: Term, args: list[Term]) -> Term:
    """A function's law for these arguments. Its conclusion keeps any quantifier of its own."""
    values = {}
    for arg in args:
        variable, law = law.args
        values[variable] = arg
    return f.replaced(law, values)


def candidates(
    universal: Term, atoms: list[Term], witnesses: list[Term], with_ends: bool
) -> Iterator[tuple[Term, ...]]:
    """Values that make one of its atoms like one that is already there."""
    variables, matrix = opened(universal)
    bound = {*variables, *_bound_in(matrix)}
    columns = []
    for variable in variables:
        values: list[Term] = []
        for pattern, index in _places(matrix, variable):
            values += _matches(pattern, index, variable, atoms)
        ends = _ends(matrix, variable) if with_ends and not values else []
        values += witnesses + ends
        columns.append([v for v in dict.fromkeys(values) if bound.isdisjoint(f.variables_in(v))])
    return islice(product(*columns), _MOST_TUPLES)


@lru_cache(maxsize=1000)
def counts_in(universal: Term) -> list[Term]:
    """Its occurrences of its own variable, if it is a claim about multisets."""
    variable = universal.args[0]
    calls = [each for each in subterms([universal]) if f.library_name(each) == "occurrences"]
    return [each for each in calls if each.args[-1] is variable]


@lru_cache(maxsize=1000)
def fixed_elements(universal: Term) -> list[Term]:
    """Those that are the same in every instance, as a.0 is in `for k holds b.k <> a.0`."""
    bound = set(_bound_in(universal))
    elements = filter(f.is_element, subterms([universal]))
    return [each for each in elements if bound.isdisjoint(f.variables_of(each))]


def _ends(matrix: Term, variable: Term) -> list[Term]:
    """The bounds of its range, and one less than each."""
    bounds = [part for part in f.parts(matrix, "or")[:2] if variable in part.args]
    ends = [side for each in bounds for side in each.args]
    return ends + [tidy("-", end, 1) for end in ends]


def _bound_in(matrix: Term) -> list[Term]:
    return [term.args[0] for term in subterms([matrix]) if term.op in ("all", "ex")]


@lru_cache(maxsize=1000)
def _places(matrix: Term, variable: Term) -> list[tuple[Term, int]]:
    """The arguments in which it stands once, added or subtracted."""
    return [
        (atom, index)
        for atom in subterms([matrix])
        if atom.op in ("apply", "/", "%")
        for index, arg in enumerate(atom.args)
        if polynomial(arg).get((variable,)) in (1, -1)
    ]


def _matches(pattern: Term, index: int, variable: Term, atoms: list[Term]) -> Iterator[Term]:
    """Solves for the variable, so that this argument of the pattern is that of an atom."""
    form = polynomial(pattern.args[index])
    sign = form[variable,]
    rest = added(form, {(variable,): sign}, -1)
    for atom in atoms:
        if atom.op == pattern.op and (atom.op != "apply" or atom.args[0] is pattern.args[0]):
            found = atom.args[index]
            gap = added({}, added(polynomial(found), rest, -1), sign)
            yield found if pattern.args[index] is variable else as_term(gap)
