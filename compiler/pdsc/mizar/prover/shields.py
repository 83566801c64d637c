"""Hides a formula from the verifier, inside a quantifier that binds nothing.

Mizar multiplies out the disjunctions that it can see, and solves the equations. That is slow where
a claim is only to be matched with its twin, as each conjunct of a lemma's premise is.
"""

from pdsc.mizar.prover.notation import text
from pdsc.mizar.prover.scope import Scope
from pdsc.symbolic.terms import Term


def shielded(formula: Term) -> str:
    return text(formula) if formula.op == "all" else f"for Z being set holds {text(formula)}"


def shield(scope: Scope, formula: Term, label: str) -> str:
    """From the label of the formula, that of its shielded form."""
    return label if formula.op == "all" else scope.state(shielded(formula), label)


def unshield(scope: Scope, formula: Term, label: str) -> None:
    """From the label of its shielded form, the formula becomes known."""
    scope.know(formula, label if formula.op == "all" else scope.state(text(formula), label))
