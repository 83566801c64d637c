"""Which instances of general facts are worth stating."""

from collections.abc import Iterator
from functools import lru_cache
from itertools import islice, product

from pdsc.mizar.prover import formulas as f
from pdsc.mizar.prover.polynomials import added, as_term, polynomial
from pdsc.symbolic.terms import ZERO, Term, subterms, verbatim

_MOST_TUPLES = 400


def laws_of(atom: Term) -> Iterator[tuple[Term, str]]:
    """The instances of the prelude's lemmas, each in its lemma's shape."""
    x, y = atom.args[0], atom.args[-1]
    if atom.op in ("/", "%"):
        quotient, rest = verbatim("/", x, y), verbatim("%", x, y)
        whole = f.equal(x, verbatim("+", verbatim("*", quotient, y), rest))
        for excluded, claims, lemma in (
            (f.at_most(y, ZERO), (whole, f.at_most(ZERO, rest), f.less(rest, y)), "Above"),
            (f.at_most(ZERO, y), (whole, f.less(y, rest), f.at_most(rest, ZERO)), "Below"),
            (f.unequal(y, ZERO), (f.equal(quotient, ZERO), f.equal(rest, ZERO)), "Nil"),
        ):
            if y.op != "number":
                yield verbatim("or", excluded, f.both(*claims)), lemma
            elif lemma == ("Above" if y.data > 0 else "Below" if y.data else "Nil"):
                yield f.both(*claims), lemma
    elif atom.op == "abs":
        negative = f.both(f.less(x, ZERO), f.equal(verbatim("+", atom, x), ZERO))
        yield f.either(f.both(f.at_most(ZERO, x), f.equal(atom, x)), negative), "Size"
    elif atom.op in ("min", "max"):
        is_first = f.at_most(x, y) if atom.op == "min" else f.at_most(y, x)
        cases = f.both(is_first, f.equal(atom, x)), f.both(f.negated(is_first), f.equal(atom, y))
        yield f.either(*cases), "Least" if atom.op == "min" else "Most"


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


def law_at(law: Term, args: tuple[Term, ...]) -> Term:
    """A function's law for these arguments. Its conclusion keeps any quantifier of its own."""
    values = {}
    for arg in args:
        variable, law = law.args
        values[variable] = arg
    return f.replaced(law, values)


def candidates(
    universal: Term, atoms: list[Term], witnesses: list[Term]
) -> Iterator[tuple[Term, ...]]:
    """Values that make one of its atoms like one that is already there."""
    variables, matrix = opened(universal)
    columns, bound = [], {*variables, *_bound_in(matrix)}
    for each in variables:
        values = [value for place in _places(matrix, each) for value in _matches(*place, atoms)]
        values += witnesses + _ends(matrix, each) * (not values)
        columns.append([v for v in dict.fromkeys(values) if bound.isdisjoint(f.variables_in(v))])
    return islice(product(*columns), _MOST_TUPLES)


def _ends(matrix: Term, variable: Term) -> list[Term]:
    ends = [a for part in f.parts(matrix, "or")[:2] if variable in part.args for a in part.args]
    return [*ends, *(as_term(added(polynomial(end), {(): -1})) for end in ends)]


def _bound_in(matrix: Term) -> list[Term]:
    return [term.args[0] for term in subterms([matrix]) if term.op in ("all", "ex")]


@lru_cache(maxsize=1000)
def _places(matrix: Term, variable: Term) -> list[tuple[Term, int, Term]]:
    """The arguments in which it stands once, added or subtracted."""
    return [
        (atom, index, variable)
        for atom in subterms([matrix])
        if atom.op in ("apply", "/", "%")
        for index, arg in enumerate(atom.args)
        if polynomial(arg).get((variable,)) in (1, -1)
    ]


def _matches(pattern: Term, index: int, variable: Term, atoms: list[Term]) -> Iterator[Term]:
    form = polynomial(pattern.args[index])
    sign = form[variable,]
    rest = added(form, {(variable,): sign}, -1)
    for atom in atoms:
        if atom.op == pattern.op and (atom.op != "apply" or atom.args[0] is pattern.args[0]):
            found = atom.args[index]
            gap = added({}, added(polynomial(found), rest, -1), sign)
            yield found if pattern.args[index] is variable else as_term(gap)
