"""What the simplex method's present solution makes of terms and formulas."""

from fractions import Fraction
from math import prod

from pdsc.mizar.prover.formulas import RELATIONS
from pdsc.mizar.prover.polynomials import Monomial, Polynomial, polynomial, slack
from pdsc.symbolic.terms import INTEGER, Term

Number = Fraction | int


class Model:
    """An atom that no constraint has copies one with equal arguments, or else is 0."""

    def __init__(self, values: dict[Monomial, Number], atoms: list[Term]) -> None:
        self.values = values
        self.twins: list[tuple[Term, Term]] = []  # atoms whose arguments have equal values
        self._table: dict[tuple[object, ...], Term] = {}
        constrained = [atom for atom in atoms if (atom,) in values]
        for atom in constrained + [atom for atom in atoms if (atom,) not in values]:
            inner = (each for arg in atom.args for m in polynomial(arg) for each in m)
            values.update({(each,): 0 for each in inner if (each,) not in values})
            first = self._table.setdefault(self._key(atom), atom)
            values.setdefault((atom,), values.get((first,), 0))
            is_linear = atom.op != "apply" and (atom.op not in "/%" or atom.args[1].op == "number")
            if first is not atom and not is_linear:  # else its laws leave it no choice
                self.twins.append((first, atom))

    def _key(self, atom: Term) -> tuple[object, ...]:
        args = (self.of(polynomial(a)) if a.sort == INTEGER else a for a in atom.args)
        return atom.op, *args

    def _atom(self, atom: Term) -> Number:
        """Raises KeyError if nothing is known of it."""
        if (atom,) in self.values or not atom.args:
            return self.values.get((atom,), 0)
        return self.values[self._table[self._key(atom)],]

    def product(self, monomial: Monomial) -> Number:
        return prod(map(self._atom, monomial))

    def of(self, total: Polynomial) -> Number:
        values = self.values
        return sum(c * (values[m] if m in values else self.product(m)) for m, c in total.items())

    def holds(self, formula: Term) -> bool:
        """False where it cannot tell, as of a quantifier."""
        if formula.op in ("and", "or"):
            return (all if formula.op == "and" else any)(map(self.holds, formula.args))
        if formula.op not in RELATIONS:
            return False
        try:
            value = self.of(slack(formula))
        except KeyError:
            return False
        return value == 0 if formula.op == "=" else value != 0 if formula.op == "!=" else value >= 0
