"""What the theorem says: the contract of main, of the machine's first and last states."""

from collections.abc import Sequence
from typing import NamedTuple

from pdsc.mizar.contracts.functions import Definition
from pdsc.mizar.program.terms import dialect_of
from pdsc.mizar.prover import formulas as f
from pdsc.mizar.prover.notation import conjunct_text, joined, term_text, text, typed
from pdsc.mizar.prover.polynomials import tidy
from pdsc.mizar.prover.scope import Scope
from pdsc.mizar.theorem.interface import Interface
from pdsc.mizar.walk.facts import CellFact
from pdsc.mizar.walk.walks import Walk
from pdsc.symbolic.terms import ZERO, Term, subterms
from scmvm.machines.model import HALT

FIRST, LAST = "s", "Result(P,s)"
_OF_A_NATURAL = ("factorial", "fib", "fusc", "power")  # in the last argument


class Wording(NamedTuple):
    """For all inputs that meet the premises, there are outputs of which the results hold."""

    inputs: list[Term]
    premises: list[str]
    outputs: list[Term]
    results: list[str]


class Statement:
    def __init__(self, walk: Walk, interface: Interface, definitions: list[Definition]) -> None:
        self.interface, self.dialect = interface, dialect_of(walk.program)
        self.functions = [each.function for each in definitions]
        self.laws = {law: each.function for each in definitions for law in each.laws()}
        translator, clauses = walk.translator, interface.main.clauses
        self.stated = translator.claims(clauses, "requires", interface.old, interface.old)
        self.requires = [f.at_most(ZERO, each.length) for each in interface.arrays]
        self.requires += (each.formula for each in self.stated)
        self.ensures = translator.claims(clauses, "ensures", interface.now, interface.old)

        code, traps = walk.program.code, walk.program.traps
        self.halts = [n for n, each in enumerate(code) if each.operation == HALT and n not in traps]
        self.bound = None
        if walk.supposed.life_span is not None:
            self.bound = ZERO
            for term, count in walk.supposed.life_span.items():
                self.bound = tidy("+", self.bound, tidy("*", term, count))
        self.naturals = self._naturals(Scope(translator.names, {}, []))

    def _naturals(self, scratch: Scope) -> dict[Term, Term]:
        """The inputs that are stated to be of type Nat, so that the theorem can say `n!`."""
        formulas = [*self.requires, *(each.formula for each in self.ensures)]
        calls = [each for each in subterms(formulas) if f.library_name(each) in _OF_A_NATURAL]
        wanted = f.variables_in(*(each.args[-1] for each in calls))
        for formula in self.requires:
            scratch.know(formula, "")
        return {
            each: f.named(each.data, f.NATURAL)
            for each in self.interface.inputs
            if each in wanted and not f.is_array(each) and scratch.entails(f.at_most(ZERO, each))
        }

    def worded(self, formula: Term) -> str:
        """Mizar sees that |.n.| is n for a Nat, but not under a quantifier."""
        if f.has_quantifier(formula):
            return conjunct_text(formula)
        return conjunct_text(f.replaced(formula, self.naturals))

    def is_in_a_type(self, premise: Term) -> bool:
        return any(premise is f.at_most(ZERO, each) for each in self.naturals)

    def of_state(self, fact: CellFact, state: str) -> str:
        def cell(number: str) -> str:
            return f"{state}.{self.dialect.cell_notation.format(number)}"

        address, value = term_text(fact.address), term_text(fact.value)
        if fact.is_one_cell:
            return f"{cell(address)} = {value}"
        claim = f"{cell(f'|.{address}.|')} = {value}"
        return f"for M being Integer st {text(fact.guard)} holds {claim}"

    def wording(self) -> Wording:
        interface = self.interface
        premises = [self.of_state(each, FIRST) for each in interface.before]
        premises += [self.worded(each) for each in self.requires if not self.is_in_a_type(each)]
        results = [self.of_state(each, LAST) for each in interface.after]
        results += [self.worded(each.formula) for each in self.ensures]
        inputs = [self.naturals.get(each, each) for each in interface.inputs]
        return Wording(inputs, premises, interface.outputs, results)

    def endings(self) -> list[str]:
        """That it halts, where, and perhaps how soon."""
        where = " or ".join(f"IC {LAST} = {each}" for each in self.halts) or "contradiction"
        bound = [f"LifeSpan(P,s) <= {term_text(self.bound)}"] if self.bound else []
        return ["P halts_on s", f"({where})" if len(self.halts) > 1 else where, *bound]

    def lines(self, wording: Wording, code: str) -> list[str]:
        """`code` is the name of the program."""
        lines = []
        if self.laws:
            lines += [f"for {typed(self.functions)} st", *_listed([text(x) for x in self.laws])]
        lines.append(f"for P being Instruction-Sequence of {self.dialect.machine}")
        lines.append(f"    st {code} c= P")
        lines.append(f"for s being 0-started State of {self.dialect.machine}")
        if wording.inputs:
            lines[-1] += f", {typed(wording.inputs)}"
        if wording.premises:
            lines[-1] += " st"
            lines += _listed(wording.premises)
        lines.append(f"holds {joined(self.endings())}")
        if wording.results:
            lines[-1] += " &"
            if wording.outputs:
                lines.append(f"  ex {typed(wording.outputs)} st")
            lines += _listed(wording.results)
        return [f"  {line}" for line in lines]

    def begin(self, scope: Scope, wording: Wording, code: str) -> list[str]:
        """The lines that open a proof of these. Gives the labels of the premises."""
        scope.let(self.functions)
        labels = scope.labelled("assume that", [text(each) for each in self.laws])
        for (law, function), label in zip(self.laws.items(), labels, strict=True):
            scope.know(law, label, function)
        scope.say(f"let P be Instruction-Sequence of {self.dialect.machine};")
        scope.say(f"assume Code: {code} c= P;")
        scope.say(f"let s be 0-started State of {self.dialect.machine};")
        scope.let(wording.inputs)
        return scope.labelled("assume that", wording.premises)


def _listed(claims: Sequence[str]) -> list[str]:
    """Their conjunction, one to a line."""
    *others, last = [f"    {joined([each])}" for each in claims]
    return [*(f"{each} &" for each in others), last]
