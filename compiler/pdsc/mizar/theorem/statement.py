"""The last theorem: what it says, and the two ends of its proof."""

from pdsc.mizar.contracts.clauses import Claim
from pdsc.mizar.contracts.functions import Definition
from pdsc.mizar.program.definition import block_label
from pdsc.mizar.program.terms import dialect_of, instruction_terms
from pdsc.mizar.prover import formulas as f
from pdsc.mizar.prover.notation import conjunct_text, joined, term_text, text, typed
from pdsc.mizar.prover.polynomials import tidy
from pdsc.mizar.prover.scope import Scope
from pdsc.mizar.theorem.interface import Interface
from pdsc.mizar.walk.assertions import Assertion, goal_of
from pdsc.mizar.walk.facts import CellFact
from pdsc.mizar.walk.paths import Path
from pdsc.mizar.walk.states import MachineState
from pdsc.mizar.walk.walks import Walk
from pdsc.symbolic.terms import ZERO, number
from scmvm.machines.model import HALT

_RESULT = "Result(P,s)"


class Theorem:
    def __init__(self, walk: Walk, interface: Interface, definitions: list[Definition]) -> None:
        self.walk, self.interface, self.definitions = walk, interface, definitions
        self.program, self.dialect = walk.program, dialect_of(walk.program)
        self.functions = [each.function for each in definitions]
        self.laws = {law: each.function for each in definitions for law in each.laws()}
        translator, clauses = walk.translator, interface.main.clauses
        self.requires = [f.at_most(ZERO, each) for each in interface.lengths]
        stated = translator.claims(clauses, "requires", interface.old, interface.old)
        self.requires += (each.formula for each in stated)
        self.ensures = translator.claims(clauses, "ensures", interface.now, interface.old)
        code, traps = self.program.code, self.program.traps
        self.halts = [n for n, each in enumerate(code) if each.operation == HALT and n not in traps]
        self.bound = None
        if walk.supposed.life_span is not None:
            self.bound = ZERO
            for term, count in walk.supposed.life_span.items():
                self.bound = tidy("+", self.bound, tidy("*", term, count))

    def _of_state(self, fact: CellFact, state: str) -> str:
        def cell(number: str) -> str:
            return f"{state}.{self.dialect.cell_notation.format(number)}"

        address, value = term_text(fact.address), term_text(fact.value)
        if fact.is_one_cell:
            return f"{cell(address)} = {value}"
        claim = f"{cell(f'|.{address}.|')} = {value}"
        return f"for M being Integer st {text(fact.guard)} holds {claim}"

    def _premises(self) -> list[str]:
        cells = [self._of_state(each, "s") for each in self.interface.before]
        return [*cells, *map(conjunct_text, self.requires)]

    def _endings(self) -> list[str]:
        where = " or ".join(f"IC {_RESULT} = {each}" for each in self.halts) or "contradiction"
        bound = [f"LifeSpan(P,s) <= {term_text(self.bound)}"] if self.bound else []
        return ["P halts_on s", f"({where})" if len(self.halts) > 1 else where, *bound]

    def _results(self) -> list[str]:
        cells = [self._of_state(each, _RESULT) for each in self.interface.after]
        return [*cells, *(conjunct_text(each.formula) for each in self.ensures)]

    def statement(self) -> list[str]:
        machine_name, interface = self.dialect.machine, self.interface
        premises, results = self._premises(), self._results()
        lines = []
        if self.laws:
            lines += [f"for {typed(self.functions)} st", *_listed([text(x) for x in self.laws])]
        lines.append(f"for P being Instruction-Sequence of {machine_name} st code c= P")
        lines.append(f"for s being 0-started State of {machine_name}")
        if interface.inputs:
            lines[-1] += f", {typed(interface.inputs)}"
        if premises:
            lines[-1] += " st"
            lines += _listed(premises)
        lines.append(f"holds {joined(self._endings())}")
        if results:
            lines[-1] += " &"
            if interface.outputs:
                lines.append(f"  ex {typed(interface.outputs)} st")
            lines += _listed(results)
        return ["theorem", *(f"  {line}" for line in lines)]

    def proof(self) -> list[str]:
        scope = Scope(self.walk.translator.names, ["proof"])
        machine = self._begin(scope)
        goal, label = goal_of(scope, self._goal(scope)), scope.names.label()
        with scope.proof(label, goal.name) as inner:
            Path(self.walk, machine.within(inner), goal).follow()
        self._end(scope, goal.assertion, label)
        return [*scope.lines, "end;"]

    def _begin(self, scope: Scope) -> MachineState:
        """Takes the theorem's premises. Gives the first state."""
        machine_name, interface = self.dialect.machine, self.interface
        scope.let(self.functions)
        labels = scope.labelled("assume that", [*map(text, self.laws)])
        for (law, function), label in zip(self.laws.items(), labels, strict=True):
            scope.know(law, label, function)
        scope.say(f"let P be Instruction-Sequence of {machine_name}; assume Code: code c= P;")
        scope.say(f"let s be 0-started State of {machine_name};")
        scope.let(interface.inputs)
        labels = scope.labelled("assume that", self._premises())
        for formula, label in zip(self.requires, labels[len(interface.before) :], strict=True):
            scope.know(formula, label)
        scope.say("deffunc C(Nat) = loc(P,s,$1);")
        scope.say("deffunc V(Nat,Integer) = cell(P,s,$1,$2);")
        for position, term in enumerate(instruction_terms(self.program)):
            scope.say(
                f"I{position}: P.{position} = {term} by Code,Len,{block_label(position)},Get;"
            )
        start = scope.state("C(0) = 0 & Comput(P,s,0) = s", "Begin")
        machine = MachineState(scope, ZERO, ZERO, start, self.walk.used)
        for fact, label in zip(interface.before, labels, strict=False):
            reasons = self._conversion(scope, fact, start)
            machine.learn(fact, scope.state(text(fact.at(ZERO)), label, *reasons))
        self.walk.start = scope
        self.walk.inputs = set(interface.inputs)
        return machine

    def _conversion(self, scope: Scope, fact: CellFact, state: str) -> list[str]:
        """The reasons why `V` at a time and the cells of that time's state are the same."""
        if fact.is_one_cell:
            return [state, "Fixed"]
        return [state, scope.prove(f.at_most(ZERO, fact.base)), "Cells"]

    def _goal(self, scope: Scope) -> Assertion:
        interface, last = self.interface, scope.names.fresh("last", f.NATURAL)
        goal = Assertion(scope.names.fresh("j", f.NATURAL), last, interface.main.at)
        goal.variables = [last, *interface.outputs]
        goal.cell_facts = interface.after
        is_halt = f.either(*(f.equal(last, number(each)) for each in self.halts))
        goal.claims = [Claim(is_halt, goal.at, "the halt")]
        if self.bound:
            goal.claim(f.at_most(goal.time, self.bound), "the bound on the steps")
        goal.claims += self.ensures
        return goal

    def _end(self, scope: Scope, goal: Assertion, reached: str) -> None:
        """From the goal, which speaks of `V`, to the library's `Result` and `LifeSpan`."""
        time, last = term_text(goal.time), term_text(goal.position)
        there, *labels = scope.consider_all([goal.time, *goal.variables], goal.conjuncts(), reached)
        cell_labels, claims = labels[: len(goal.cell_facts)], labels[len(goal.cell_facts) :]
        where = scope.state(text(goal.claims[0].formula), claims.pop(0))
        halt = scope.state(f"P.{last} = {self.dialect.halt}", where, *(f"I{n}" for n in self.halts))
        ending = f"LifeSpan(P,s) <= {time} & Comput(P,s,{time}) = {_RESULT} & IC {_RESULT} = {last}"
        ends = scope.state(f"P halts_on s & {ending}", there, halt, "Finish")
        scope.thus(joined(self._endings()[:2]), ends, where)
        if self.bound:
            bound = scope.state(text(f.at_most(goal.time, self.bound)), claims.pop(0))
            scope.thus(self._endings()[2], ends, bound, "XXREAL_0:2")
        scope.take(self.interface.outputs)
        for fact, label in zip(goal.cell_facts, cell_labels, strict=True):
            scope.thus(self._of_state(fact, _RESULT), label, *self._conversion(scope, fact, ends))
        for claim, label in zip(self.ensures, claims, strict=True):
            scope.thus(text(claim.formula), label)


def _listed(claims: list[str]) -> list[str]:
    """Their conjunction, one to a line."""
    *others, last = [f"    {joined([each])}" for each in claims]
    return [*(f"{each} &" for each in others), last]
