"""What a function and a lemma have in common: variables for the parameters, and a measure."""

from collections.abc import Sequence

from pdsc.frontend import tree
from pdsc.mizar.contracts.clauses import Translator
from pdsc.mizar.prover import formulas as f
from pdsc.mizar.prover.notation import typed
from pdsc.mizar.prover.scope import Scope
from pdsc.symbolic.expressions import Array
from pdsc.symbolic.terms import ARRAY, INTEGER, ZERO, Term


class Signature:
    def __init__(
        self, translator: Translator, name: str, measure: Sequence[tree.Expression]
    ) -> None:
        self.translator, self.name = translator, name
        self.procedure = procedure = translator.effects.procedures[name]
        translator.at = self.at = procedure.at
        self.variables: list[Term] = []  # an array has two: its contents and its length
        self.values = {each.name.symbol: self._parameter(each) for each in procedure.parameters}
        arrays = [each for each in self.values.values() if isinstance(each, Array)]
        stated = translator.claims(procedure.clauses, "requires", self.values, self.values)
        self.requires = f.both(
            *(f.at_most(ZERO, each.length) for each in arrays), *(each.formula for each in stated)
        )
        self.measure = translator.measure(measure, self.values, self.values)
        # The start of a claim about all arguments, even if there are none.
        self.for_all = f"for {typed(self.variables)}" if self.variables else "for Z being set"

    def _parameter(self, parameter: tree.Parameter) -> Term | Array:
        name = parameter.name.text
        if parameter.is_array:
            return Array(self._variable(name, ARRAY), self._variable(f"len_{name}", INTEGER))
        return self._variable(name, INTEGER)

    def _variable(self, wish: str, sort: str) -> Term:
        taken = [each.data for each in self.variables]
        self.variables.append(f.named(self.translator.names.bound(wish, taken), sort))
        return self.variables[-1]

    def let(self, scope: Scope) -> dict[Term, Term]:
        """Takes any arguments."""
        values = {each: scope.names.fresh(each.data, each.sort) for each in self.variables}
        scope.let(list(values.values()))
        return values

    def let_for_all(self, scope: Scope) -> dict[Term, Term]:
        """The same, where the thesis starts with `for_all`."""
        if not self.variables:
            scope.say("let Z be set;")
        return self.let(scope)
