"""What each procedure may change, what it reads, and which procedures call each other."""

from collections.abc import Iterable, Sequence

from pdsc.frontend import tree
from pdsc.frontend.definitions import obstacles
from pdsc.frontend.walking import walk
from pdsc.graphs.calls import CallGraph

Symbols = dict[tree.Symbol, None]  # a set that keeps its order


class Effects:
    def __init__(self, module: tree.Module) -> None:
        self.module = module
        self.procedures = procedures = {each.name: each for each in module.procedures}
        self.calls = CallGraph({name: _callees(each, False) for name, each in procedures.items()})
        # With the calls in clauses.
        self.uses = CallGraph({name: _callees(each, True) for name, each in procedures.items()})
        self.running = self.calls.reached_from(["main"])
        self.functions = procedures.keys() - obstacles(procedures).keys()
        # Globals and array parameters; and the globals that code or clauses name.
        self.changes: dict[str, Symbols] = {name: {} for name in procedures}
        self.globals_used: dict[str, Symbols] = {}
        for component in self.calls.components:
            self._summarise([procedures[name] for name in component])
        self.ever_changed = self.changes["main"]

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
                has_grown |= len(changed) > len(self.changes[procedure.name])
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
        names = (each.array if isinstance(each, tree.Index) else each for each in targets)
        return changed | {name.symbol: None for name in names if isinstance(name, tree.Name)}

    def is_transparent(self, name: str) -> bool:
        """Whether a proof reads the procedure through its body, and not through a contract."""
        kinds = {clause.kind for clause in self.procedures[name].clauses}
        return not (self.calls.is_recursive(name) or kinds & {"requires", "ensures"})


def _callees(procedure: tree.Procedure, with_clauses: bool) -> Iterable[str]:
    return [node.callee for node in walk(procedure, with_clauses) if isinstance(node, tree.Call)]
