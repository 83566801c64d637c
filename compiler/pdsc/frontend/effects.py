"""What each procedure may change, what it reads, and which procedures call each other."""

from collections.abc import Callable, Sequence

from pdsc.frontend import tree
from pdsc.frontend.definitions import obstacles
from pdsc.frontend.walking import calls_in, clauses_in, walk
from pdsc.graphs.calls import CallGraph

Symbols = dict[tree.Symbol, None]  # a set that keeps its order


class Effects:
    def __init__(self, module: tree.Module) -> None:
        self.module = module
        self.procedures = procedures = {each.name: each for each in module.procedures}
        callable_in_clauses = procedures.keys() - obstacles(procedures).keys()
        self.functions = {name for name in callable_in_clauses if procedures[name].result_count}
        self.lemmas = callable_in_clauses - self.functions
        self.calls = self._graph(self._steps_of)
        self.uses = self._graph(lambda procedure: calls_in(procedure, with_clauses=True))
        self.running = self.calls.reached_from(procedures.keys() & {"main"})
        self.roots = self._roots()
        # What is proved as code: it must not trap, and must meet the `requires` of what it calls.
        self.executed = self.calls.reached_from(filter(self._can_run, self.roots))
        # Globals and array parameters; and the globals that code or clauses name.
        self.changes: dict[str, Symbols] = {name: {} for name in procedures}
        self.globals_used: dict[str, Symbols] = {}
        for component in self.calls.components:
            self._summarise([procedures[name] for name in component])
        self.ever_changed = self.changes.get("main", {})

    def _graph(self, calls_of: Callable[[tree.Procedure], list[tree.Call]]) -> CallGraph:
        callees = {
            name: [call.callee for call in calls_of(procedure)]
            for name, procedure in self.procedures.items()
        }
        return CallGraph(callees)

    def _steps_of(self, procedure: tree.Procedure) -> list[tree.Call]:
        """The calls of its body. A lemma may also recurse by a claim."""
        calls = calls_in(procedure)
        if procedure.name in self.lemmas:
            claimed = calls_in(clauses_in(procedure.body), with_clauses=True)
            calls += [call for call in claimed if call.callee in self.lemmas]
        return calls

    def _roots(self) -> list[str]:
        """Where proofs start: main, and each procedure with a clause that no other root reaches."""
        roots = ["main"] if "main" in self.procedures else []
        reached = self.uses.reached_from(roots)
        for component in reversed(self.uses.components):
            for name in component:
                if name not in reached and clauses_in(self.procedures[name]):
                    roots.append(name)
                    reached |= self.uses.reached_from([name])
        return roots

    def _can_run(self, root: str) -> bool:
        if root == "main":
            return True
        bodies = [self.procedures[name] for name in self.calls.reached_from([root])]
        return not any(isinstance(node, tree.ClauseForm) for node in walk(bodies))

    def called_by_clauses(self) -> set[str]:
        """Directly or not, in all that the roots reach. A root that cannot run counts as such."""
        reached = [self.procedures[name] for name in self.uses.reached_from(self.roots)]
        calls = calls_in(clauses_in(reached), with_clauses=True)
        called = {call.callee for call in calls} | (set(self.roots) - self.executed)
        return self.uses.reached_from(called)

    def circular_calls(self) -> dict[str, tree.Call]:
        """By procedure, a call in its `requires` or `decreases` whose meaning depends on it.

        Such a procedure defines nothing: its equations may contradict each other.
        """

        def at_entry(procedure: tree.Procedure) -> list[tree.Call]:
            clauses = procedure.clauses
            return calls_in([*tree.stated(clauses, "requires"), *tree.stated(clauses, "decreases")])

        meanings = self._graph(lambda procedure: calls_in(procedure) + at_entry(procedure))
        found: dict[str, tree.Call] = {}
        for name, procedure in self.procedures.items():
            for call in at_entry(procedure):
                if meanings.closes_cycle(name, call.callee):
                    found.setdefault(name, call)
        return found

    def _summarise(self, members: list[tree.Procedure]) -> None:
        used: Symbols = {}
        for node in walk(members, with_clauses=True):
            if isinstance(node, tree.Name) and node.symbol.is_global:
                used[node.symbol] = None
            elif isinstance(node, tree.Call):
                used.update(self.globals_used.get(node.callee, {}))
        has_grown = True
        while has_grown:
            has_grown = False
            for procedure in members:
                self.globals_used[procedure.name] = used
                arrays = {each.name.symbol for each in procedure.parameters if each.is_array}
                changed = [s for s in self.changed_by(procedure) if s.is_global or s in arrays]
                if len(changed) > len(self.changes[procedure.name]):
                    has_grown = True
                self.changes[procedure.name] = dict.fromkeys(changed)

    def changed_by(self, root: tree.Node | Sequence[tree.Node]) -> Symbols:
        targets: list[tree.Expression] = []
        changed: Symbols = {}
        for node in walk(root):
            if isinstance(node, tree.Assign):
                targets += node.targets
            elif isinstance(node, tree.Update):
                targets.append(node.target)
            elif isinstance(node, tree.Call):
                by_callee = self.changes[node.callee]
                pairs = zip(self.procedures[node.callee].parameters, node.arguments, strict=True)
                targets += (given for taken, given in pairs if taken.name.symbol in by_callee)
                changed.update((symbol, None) for symbol in by_callee if symbol.is_global)
        for target in targets:
            name = target.array if isinstance(target, tree.Index) else target
            if isinstance(name, tree.Name):
                changed[name.symbol] = None
        return changed

    def is_transparent(self, name: str) -> bool:
        """Whether a proof reads the procedure through its body, and not through a contract."""
        kinds = {clause.kind for clause in self.procedures[name].clauses}
        return not (self.calls.is_recursive(name) or kinds & {"requires", "ensures"})
