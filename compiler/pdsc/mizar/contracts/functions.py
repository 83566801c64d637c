"""A defining procedure as a function with laws: its equations and its `ensures`."""

from collections.abc import Iterator, Sequence

from pdsc.frontend import tree
from pdsc.mizar.contracts.clauses import Translator
from pdsc.mizar.contracts.signatures import Signature
from pdsc.mizar.prover import formulas as f
from pdsc.symbolic import terms
from pdsc.symbolic.terms import ZERO, Term


class Definition(Signature):
    def __init__(
        self, translator: Translator, name: str, measure: Sequence[tree.Expression]
    ) -> None:
        super().__init__(translator, name, measure)
        translator.at = self.at
        self.function = translator.defined[name]
        self.call = f.applied(self.function, self.variables)
        self.args = list(self.call.args[1:])
        has_value = translator.functions.has_value(name, self.variables)
        self.requires = f.both(self.requires, translator.formula(has_value))

        self.body = translator.functions.body(name, self.variables)
        self.cases = translator.cases(terms.compare("==", self.call, self.body), {})
        self.equations = [f.implies(guard, equation) for guard, equation in self.cases]
        with_result = self.values | dict.fromkeys(self.procedure.result_symbols, self.call)
        self.ensures = translator.claims(
            self.procedure.clauses, "ensures", with_result, self.values
        )
        self.facts = [*self.equations, *(each.formula for each in self.ensures)]

    def laws(self) -> list[Term]:
        conclusions = [*self.cases, *((f.TRUE, each.formula) for each in self.ensures)]
        return [
            f.for_all(self.variables, f.implies(f.both(self.requires, guard), claim))
            for guard, claim in conclusions
        ]

    def recursive_calls(self) -> list[tuple[Term, list[Term]]]:
        """When each is made, and its arguments; in the order of evaluation."""
        translator, found = self.translator, []
        for guard, call in dict.fromkeys(_calls(self.body, terms.TRUE, self.name)):
            # Any relation serves, to take the choices out of the arguments.
            for case, relation in translator.cases(f.equal(call, ZERO), {}):
                _, *args = relation.args[0].args
                found.append((f.both(translator.formula(guard), case), args))
        return found


def _calls(term: Term, guard: Term, name: str) -> Iterator[tuple[Term, Term]]:
    """Each call of this function in the term, with the condition on which it is evaluated."""
    if term.op == "ite":
        test, yes, no = term.args
        yield from _calls(test, guard, name)
        yield from _calls(yes, terms.every(guard, test), name)
        yield from _calls(no, terms.every(guard, terms.negation(test)), name)
        return
    inner = guard
    for arg in term.args:
        yield from _calls(arg, inner, name)
        if term.op in ("and", "or"):
            inner = terms.every(inner, arg if term.op == "and" else terms.negation(arg))
    if term.op == "apply" and term.data[0] == name:
        yield guard, term
