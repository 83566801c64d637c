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
    def __init__(self, functions: Functions, depth: int) -> None:
        super().__init__(functions.effects)
        self.functions, self.depth = functions, depth
        self.statements_left = _MOST_STATEMENTS
        self.failures: list[Term] = []
        self._calls: list[Activation] = []
        main = self.effects.procedures["main"]
        self.declare_globals(are_first=True)
        self.arguments = [self.unknown_argument(each) for each in main.parameters]
        self.inputs = self.flattened(self.arguments)
        self.root = self.activation = self.activate(main, self.arguments)
        self.counts = self._clauses(self.root).all_of(main.clauses, "requires")

    def run(self) -> list[Term]:
        return self._run(self.root)

    def _run(self, activation: Activation) -> list[Term]:
        self._calls.append(activation)
        results = self.run_body(activation)
        self._calls.pop()
        if self.state.path is not FALSE:
            now = self.at_return(activation, results)
            clauses = ClauseEvaluator(self.functions.apply, now, activation.entry)
            self._fail_unless(clauses.all_of(activation.procedure.clauses, "ensures"))
        return results

    def _clauses(self, activation: Activation) -> ClauseEvaluator:
        return ClauseEvaluator(self.functions.apply, activation.entry, activation.entry)

    def _fail_unless(self, condition: Term) -> None:
        self.failures.append(terms.every(self.state.path, terms.negation(condition)))

    def check(self, kind: str, at: tree.Position, condition: Term) -> None:
        self._fail_unless(condition)

    def loop(self, node: tree.While | tree.For, stop: Term) -> None:
        leaving: list[State] = []
        measure: list[Term] = []
        for _ in range(self.depth + 1):
            if self.state.path is FALSE:
                break
            clauses = ClauseEvaluator(self.functions.apply, self.view(), self.activation.entry)
            self._fail_unless(clauses.all_of(node.clauses, "invariant"))
            before, measure = measure, clauses.measure(node.clauses)
            if before:
                self._fail_unless(falls(before, measure))
            leaving += self.round(node, stop)
        self.state = joined(leaving) if leaving else self.state

    def invoke(self, call: tree.Call, arguments: list[Argument]) -> list[Term]:
        procedure, caller = self.effects.procedures[call.callee], self.activation
        callee = self.activate(procedure, arguments)
        self._fail_unless(self._clauses(callee).all_of(procedure.clauses, "requires"))
        if self.effects.calls.closes_cycle(caller.procedure.name, call.callee):
            before = self._clauses(caller).measure(caller.procedure.clauses)
            if before and (after := self._clauses(callee).measure(procedure.clauses)):
                self._fail_unless(falls(before, after))
        if sum(each.procedure is procedure for each in self._calls) <= self.depth:
            return self._run(callee)
        self.state = self.state.where(FALSE)
        return [terms.ZERO] * procedure.result_count
