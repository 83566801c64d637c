"""What the simplex method's present solution makes of terms and formulas."""

from __future__ import annotations

from copy import copy
from fractions import Fraction
from math import prod

from pdsc.mizar.prover.formulas import RELATIONS
from pdsc.mizar.prover.polynomials import Gap, gap_of, polynomial, slack
from pdsc.symbolic.polynomials import Monomial, Polynomial
from pdsc.symbolic.terms import ARITHMETIC, INTEGER, Term

Number = Fraction | int


class Model:
    """An atom that no constraint has copies one with equal arguments, or else is 0."""

    def __init__(
        self, values: dict[Monomial, Number], atoms: list[Term], unequal: set[Gap]
    ) -> None:
        self._unequal = unequal
        self.values = values
        self._computes = False
        self.focus: set[Term] | None = None  # the atoms that bear on the goal, if only they count
        self.twins: list[tuple[Term, Term]] = []  # atoms whose arguments have equal values
        self._table: dict[tuple[object, ...], Term] = {}
        constrained = [atom for atom in atoms if (atom,) in values]
        for atom in constrained + [atom for atom in atoms if (atom,) not in values]:
            for arg in atom.args:
                for monomial in polynomial(arg):
                    for each in monomial:
                        values.setdefault((each,), 0)
            first = self._table.setdefault(self._key(atom), atom)
            values.setdefault((atom,), values.get((first,), 0))
            if first is not atom and not _is_decided_by_its_laws(atom):
                self.twins.append((first, atom))

    def _key(self, atom: Term) -> tuple[object, ...]:
        args = (self.of(polynomial(a)) if a.sort == INTEGER else a for a in atom.args)
        return atom.op, *args

    def _atom(self, atom: Term) -> Number:
        """Raises KeyError if nothing is known of it."""
        if (atom,) in self.values or not atom.args:
            return self.values.get((atom,), 0)
        op, *args = key = self._key(atom)
        if self._computes and key not in self._table and op in ARITHMETIC:
            return ARITHMETIC[atom.op](*args)
        return self.values[self._table[key],]

    def is_relevant(self, atom: Term) -> bool:
        return self.focus is None or atom in self.focus or atom.op != "apply"

    def clashes(self) -> list[tuple[Term, Term]]:
        """The twins whose own values differ."""
        pairs = [(x, y) for x, y in self.twins if self.values[x,] != self.values[y,]]
        return [(x, y) for x, y in pairs if self.is_relevant(x) or self.is_relevant(y)]

    def computing(self) -> Model:
        """The same solution, which also knows the operators at arguments that no atom has."""
        other = copy(self)
        other._computes = True
        return other

    def product(self, monomial: Monomial) -> Number:
        return prod(map(self._atom, monomial))

    def of(self, total: Polynomial) -> Number:
        values = self.values
        return sum(c * (values[m] if m in values else self.product(m)) for m, c in total.items())

    def holds(self, formula: Term) -> bool:
        """False where it cannot tell, as of a quantifier."""
        if formula.op == "and":
            return all(map(self.holds, formula.args))
        if formula.op == "or":
            return any(map(self.holds, formula.args))
        if formula.op not in RELATIONS:
            return False
        if formula.op in ("=", "!=") and gap_of(formula) in self._unequal:
            return formula.op == "!="
        try:
            value = self.of(slack(formula))
        except KeyError:
            return False
        if formula.op == "=":
            return value == 0
        return value != 0 if formula.op == "!=" else value >= 0


def _is_decided_by_its_laws(atom: Term) -> bool:
    """Then equal arguments give equal values, with no need to say so."""
    if atom.op in ("/", "%"):
        return atom.args[1].op == "number"
    return atom.op != "apply"
