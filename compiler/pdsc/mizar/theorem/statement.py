"""The last theorem: what it says, and the two ends of its proof."""

from pdsc.frontend import tree
from pdsc.mizar.contracts.clauses import Claim
from pdsc.mizar.contracts.functions import Definition
from pdsc.mizar.program.definition import block_label
from pdsc.mizar.program.terms import dialect_of, instruction_terms
from pdsc.mizar.prover import formulas as f
from pdsc.mizar.prover.induction import joined
from pdsc.mizar.prover.notation import conjunct_text, term_text, text, typed
from pdsc.mizar.prover.polynomials import tidy
from pdsc.mizar.prover.scope import Scope
from pdsc.mizar.walk.assertions import Assertion, goal_of
from pdsc.mizar.walk.paths import Path
from pdsc.mizar.walk.states import CellFact, MachineState, array_fact
from pdsc.mizar.walk.walks import Walk
from pdsc.symbolic.expressions import Array
from pdsc.symbolic.terms import ARRAY, ZERO, Term, number
from scmvm.machines.model import HALT

_RESULT = "Result(P,s)"


class Interface:
    """The inputs and the results, under the source's names."""

    def __init__(self, walk: Walk) -> None:
        self.marked, self.names, program = walk.marked, walk.translator.names, walk.program
        self.main = main = walk.marked.effects.procedures["main"]
        self.inputs: list[Term] = []
        self.outputs: list[Term] = []
        self.before = [CellFact(number(at), number(value)) for at, value in program.data.items()]
        self.after: list[CellFact] = []
        self.old = dict(walk.translator.first_values)
        self.now: dict[tree.Symbol, Term | Array] = {}
        self.lengths: list[Term] = []
        free = number(program.heap.start if program.heap else 0)
        for parameter, slot in zip(main.parameters, program.inputs, strict=True):
            symbol = parameter.name.symbol
            if slot.length_cell is None:
                self.old[symbol] = self.now[symbol] = self._input(slot.cell, symbol.name)
                continue
            self.inputs.append(contents := self.names.lasting(symbol.name, ARRAY))
            self.lengths.append(length := self._input(slot.length_cell, f"len_{symbol.name}"))
            self.before += CellFact(number(slot.cell), free), array_fact(free, length, contents)
            self.old[symbol] = self.now[symbol] = Array(contents, length)
            self._final_array(symbol, free, length)
            free = tidy("+", free, length)
        if program.heap and program.heap.end_cell is not None:
            self.before.append(CellFact(number(program.heap.end_cell), free))
        wishes = {index: symbol.name for symbol, index in main.result_symbols.items()}
        results = [
            self._output(at, wishes.get(n, "result")) for n, at in enumerate(program.outputs)
        ]
        self.now.update((symbol, results[index]) for symbol, index in main.result_symbols.items())
        for symbol in self.marked.wanted.final_globals:
            if symbol.kind == "scalar":
                self.now[symbol] = self._output(self.marked.cells[symbol.name], symbol.name)
            else:
                self._final_array(symbol, *map(number, self.marked.global_arrays[symbol.name]))

    def _input(self, cell: int, name: str) -> Term:
        self.inputs.append(self.names.lasting(name))
        self.before.append(CellFact(number(cell), self.inputs[-1]))
        return self.inputs[-1]

    def _output(self, cell: int, name: str) -> Term:
        self.outputs.append(self.names.lasting(name))
        self.after.append(CellFact(number(cell), self.outputs[-1]))
        return self.outputs[-1]

    def _final_array(self, symbol: tree.Symbol, base: Term, length: Term) -> None:
        if symbol in self.marked.effects.changes["main"]:
            self.outputs.append(self.names.lasting(f"{symbol.name}_after", ARRAY))
            self.now[symbol] = Array(self.outputs[-1], length)
        if isinstance(array := self.now[symbol], Array):
            self.after.append(array_fact(base, length, array.contents))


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
        cell = f"{state}.{self.dialect.cell_notation}".format
        address, value = term_text(fact.address), term_text(fact.value)
        if fact.guard is f.TRUE:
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
        machine_name, interface, lines = self.dialect.machine, self.interface, list[str]()
        if self.laws:
            lines += [f"for {typed(self.functions)} st", *_listed([*map(text, self.laws)])]
        lines.append(f"for P being Instruction-Sequence of {machine_name} st code c= P")
        inputs = f", {typed(interface.inputs)}" if interface.inputs else ""
        premises = self._premises()
        lines += [
            f"for s being 0-started State of {machine_name}{inputs}{' st' * bool(premises)}",
            *_listed(premises),
        ]
        results = self._results()
        lines.append(f"holds {joined(self._endings())}{' &' * bool(results)}")
        lines += [f"  ex {typed(interface.outputs)} st"] * bool(interface.outputs)
        return ["theorem", *(f"  {line}" for line in (*lines, *_listed(results)))]

    def proof(self) -> list[str]:
        scope = Scope(self.walk.translator.names, ["proof"])
        machine = self._begin(scope)
        goal, label = goal_of(scope, self._goal(scope)), scope.names.label()
        with scope.proof(label, goal.name) as inner:
            Path(self.walk, machine.within(inner), goal).follow()
        self._end(scope, goal.assertion, label)
        return [*scope.lines, "end;"]

    def _begin(self, scope: Scope) -> MachineState:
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
        self.walk.start, self.walk.inputs = scope, set(interface.inputs)
        return machine

    def _conversion(self, scope: Scope, fact: CellFact, state: str) -> list[str]:
        """The reasons why `V` at a time and the cells of that time's state are the same."""
        if fact.guard is f.TRUE:
            return [state, "Fixed"]
        return [state, scope.prove(f.at_most(ZERO, fact.address.args[0])) or "", "Cells"]

    def _goal(self, scope: Scope) -> Assertion:
        interface, last = self.interface, scope.names.fresh("last", f.NATURAL)
        goal = Assertion(scope.names.fresh("j", f.NATURAL), last, interface.main.at)
        goal.variables, goal.cell_facts = [last, *interface.outputs], interface.after
        is_halt = f.either(*(f.equal(last, number(each)) for each in self.halts))
        goal.claims = [Claim(is_halt, goal.at, "the halt")]
        if self.bound:
            goal.claim(f.at_most(goal.time, self.bound), "the bound on the steps")
        goal.claims += self.ensures
        return goal

    def _end(self, scope: Scope, goal: Assertion, reached: str) -> None:
        time, last = term_text(goal.time), term_text(goal.position)
        opening = f"consider {typed([goal.time, *goal.variables])} such that"
        there, *labels = scope.labelled(opening, goal.conjuncts(), reached)
        cell_facts, claims = labels[: len(goal.cell_facts)], labels[len(goal.cell_facts) :]
        where = scope.state(text(goal.claims[0].formula), claims.pop(0))
        halt = scope.state(f"P.{last} = {self.dialect.halt}", where, *(f"I{n}" for n in self.halts))
        ending = f"LifeSpan(P,s) <= {time} & Comput(P,s,{time}) = {_RESULT} & IC {_RESULT} = {last}"
        ends = scope.state(f"P halts_on s & {ending}", there, halt, "Finish")
        scope.say(f"thus {joined(self._endings()[:2])} by {ends},{where};")
        if self.bound:
            bound = scope.state(text(f.at_most(goal.time, self.bound)), claims.pop(0))
            scope.say(f"thus {self._endings()[2]} by {ends},{bound},XXREAL_0:2;")
        if self.interface.outputs:
            scope.say(f"take {', '.join(map(term_text, self.interface.outputs))};")
        for fact, label in zip(goal.cell_facts, cell_facts, strict=True):
            reasons = ",".join([label, *self._conversion(scope, fact, ends)])
            scope.say(f"thus {self._of_state(fact, _RESULT)} by {reasons};")
        for claim, label in zip(self.ensures, claims, strict=True):
            scope.say(f"thus {text(claim.formula)} by {label};")


def _listed(claims: list[str]) -> list[str]:
    shown = [joined([each]) for each in claims]
    return [f"    {each}{' &' * (n < len(shown))}" for n, each in enumerate(shown, 1)]
