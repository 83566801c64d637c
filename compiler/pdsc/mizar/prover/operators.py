"""The laws of the operators that the simplex method does not know: / % abs min max.

Each is stated for every atom that a search meets. To add one, prove it as a lemma in
text/integers.miz, and yield it here in just that lemma's shape, with the lemma's label.
"""

from collections.abc import Callable, Iterator

from pdsc.mizar.prover import formulas as f
from pdsc.symbolic.terms import ZERO, Term, verbatim

Instances = Iterator[tuple[Term, str]]


def _division(x: Term, y: Term) -> Instances:
    quotient, rest = verbatim("/", x, y), verbatim("%", x, y)
    whole = f.equal(x, verbatim("+", verbatim("*", quotient, y), rest))
    above = f.both(whole, f.at_most(ZERO, rest), f.less(rest, y))
    below = f.both(whole, f.less(y, rest), f.at_most(rest, ZERO))
    nil = f.both(f.equal(quotient, ZERO), f.equal(rest, ZERO))
    if y.op != "number":
        yield verbatim("or", f.at_most(y, ZERO), above), "Above"
        yield verbatim("or", f.at_most(ZERO, y), below), "Below"
        yield verbatim("or", f.unequal(y, ZERO), nil), "Nil"
    elif y.data > 0:  # Mizar sees the sign of a numeral
        yield above, "Above"
    elif y.data < 0:
        yield below, "Below"
    else:
        yield nil, "Nil"


def _absolute(x: Term) -> Instances:
    size = verbatim("abs", x)
    same = f.both(f.at_most(ZERO, x), f.equal(size, x))
    opposite = f.both(f.less(x, ZERO), f.equal(verbatim("+", size, x), ZERO))
    yield f.either(same, opposite), "Size"


def _least(x: Term, y: Term) -> Instances:
    yield _one_of(verbatim("min", x, y), is_first=f.at_most(x, y)), "Least"


def _most(x: Term, y: Term) -> Instances:
    yield _one_of(verbatim("max", x, y), is_first=f.at_most(y, x)), "Most"


def _one_of(atom: Term, is_first: Term) -> Term:
    x, y = atom.args
    return f.either(
        f.both(is_first, f.equal(atom, x)), f.both(f.negated(is_first), f.equal(atom, y))
    )


LAWS: dict[str, Callable[..., Instances]] = {
    "/": _division,
    "%": _division,
    "abs": _absolute,
    "min": _least,
    "max": _most,
}
