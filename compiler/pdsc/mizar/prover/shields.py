"""Hides a formula from the verifier, inside a quantifier that binds nothing.

Mizar multiplies out the disjunctions that it can see, and solves the equations. That is slow where
a claim is only to be matched with its twin, as each conjunct of a lemma's premise is.
"""

from collections.abc import Sequence

from pdsc.mizar.prover import formulas as f
from pdsc.mizar.prover.names import Names
from pdsc.mizar.prover.notation import text
from pdsc.mizar.prover.scope import Scope
from pdsc.symbolic.terms import INTEGER, Term

_DEEPEST_PATTERN = 5


def shielded(formula: Term) -> str:
    return text(formula) if formula.op == "all" else f"for Z being set holds {text(formula)}"


def shield(scope: Scope, formula: Term, label: str) -> str:
    """From the label of the formula, that of its shielded form."""
    return label if formula.op == "all" else scope.state(shielded(formula), label)


def unshield(scope: Scope, formula: Term, label: str) -> None:
    """From the label of its shielded form, the formula becomes known."""
    scope.know(formula, label if formula.op == "all" else scope.state(text(formula), label))


def with_own_variables(formula: Term, variables: Sequence[Term], names: Names) -> Term | None:
    """For a deep polynomial p, `for y st y = x holds p(y)` in place of p(x).

    Mizar matches p(x) with p(0) by trying, at each operator, every term that equals 0. That takes
    hours at degree 6. Bound variables are matched by their place alone.
    """
    if f.has_quantifier(formula) or _depth(formula) <= _DEEPEST_PATTERN:
        return None
    used = [each for each in variables if each.sort == INTEGER and each in f.variables_of(formula)]
    if not used:
        return None
    copies = {each: names.fresh(each.data) for each in used}
    are_equal = f.both(*(f.equal(copy, each) for each, copy in copies.items()))
    return f.for_all(copies.values(), f.implies(are_equal, f.replaced(formula, copies)))


def _depth(term: Term) -> int:
    """How far sums and products nest in it."""
    below = max(map(_depth, term.args), default=0)
    return below + 1 if term.op in ("+", "-", "*") else below
