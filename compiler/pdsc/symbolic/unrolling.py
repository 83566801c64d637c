"""The runs whose loops and recursions stay short, as one formula in the inputs.

Here nothing is assumed of a contract: each clause is checked where the interpreter would check it.
"""

from pdsc.frontend import tree
from pdsc.symbolic import terms
from pdsc.symbolic.execution import Argument, Executor
from pdsc.symbolic.expressions import ClauseEvaluator, falls
from pdsc.symbolic.functions import Functions
from pdsc.symbolic.states import Activation, State, joined
from pdsc.symbolic.terms import FALSE, Term

_MOST_STATEMENTS = 3000


class Unrolled(Executor):
    def __init__(self, functions: Functions, entry: str, depth: int) -> None:
        super().__init__(functions.effects)
        self.functions = functions
        self.depth = depth
        self.statements_left = _MOST_STATEMENTS
        self.failures: list[Term] = []
        self._calls: list[Activation] = []
        procedure = self.effects.procedures[entry]
        self.declare_globals()
        self.arguments = [self.unknown_argument(each) for each in procedure.parameters]
        self.inputs = self.flattened(self.arguments)
        self.root = self.activation = self.activate(procedure, self.arguments)
        self.counts = self._at_entry(self.root).all_of(procedure.clauses, "requires")

    def run(self) -> list[Term]:
        return self._run(self.root)

    def _run(self, activation: Activation) -> list[Term]:
        self._calls.append(activation)
        results = self.run_body(activation)
        self._calls.pop()
        if self.state.path is not FALSE:
            now = self.at_return(activation, results)
            clauses = ClauseEvaluator(self.functions.apply, now, activation.entry)
            self.check_clause(clauses.all_of(activation.procedure.clauses, "ensures"))
        return results

    def _at_entry(self, activation: Activation) -> ClauseEvaluator:
        return ClauseEvaluator(self.functions.apply, activation.entry, activation.entry)

    def _here(self) -> ClauseEvaluator:
        return ClauseEvaluator(self.functions.apply, self.view(), self.activation.entry)

    def check_clause(self, condition: Term) -> None:
        self.failures.append(terms.every(self.state.path, terms.negation(condition)))

    def check(self, kind: str, at: tree.Position, condition: Term) -> None:
        self.check_clause(condition)

    def claim(self, condition: tree.Expression) -> None:
        self.check_clause(self._here().truth(condition))

    def loop(self, node: tree.While | tree.For, stop: Term) -> None:
        leaving: list[State] = []
        measure: list[Term] = []
        for _ in range(self.depth + 1):
            if self.state.path is FALSE:
                break
            clauses = self._here()
            self.check_clause(clauses.all_of(node.clauses, "invariant"))
            before, measure = measure, clauses.measure(node.clauses)
            if before:
                self.check_clause(falls(before, measure))
            leaving += self.round(node, stop)
        if leaving:
            self.state = joined(leaving)

    def invoke(self, call: tree.Call, arguments: list[Argument]) -> list[Term]:
        procedure, caller = self.effects.procedures[call.callee], self.activation
        callee = self.activate(procedure, arguments)
        self.check_clause(self._at_entry(callee).all_of(procedure.clauses, "requires"))
        if self.effects.calls.closes_cycle(caller.procedure.name, call.callee):
            before = self._at_entry(caller).measure(caller.procedure.clauses)
            if before and (after := self._at_entry(callee).measure(procedure.clauses)):
                self.check_clause(falls(before, after))
        if sum(each.procedure is procedure for each in self._calls) <= self.depth:
            return self._run(callee)
        self.state = self.state.where(FALSE)
        return [terms.ZERO] * procedure.result_count
