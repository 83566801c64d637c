"""What the procedures reachable from main use, and so which targets can hold the program."""

from typing import NamedTuple

from pdsc.frontend import tree
from pdsc.frontend.diagnostics import CompileError, error_at
from pdsc.frontend.walking import walk
from pdsc.graphs.calls import CallGraph
from pdsc.targets import Law, Target

_MOST_ERRORS = 20
_ORDER = ("<", "<=", ">", ">=")


class Need(NamedTuple):
    """A place that needs more than a ring machine has."""

    at: tree.Position
    what: str  # "array", "recursion", "division", "order", "built-in" or "for"
    name: str = ""


def global_definitions(module: tree.Module) -> dict[tree.Symbol, tree.Expression]:
    """The expression behind each constant, global and global array's length, in source order."""
    found: dict[tree.Symbol, tree.Expression] = {}
    for item in module.globals:
        if isinstance(item, tree.Declare):
            values = item.values or [tree.Number(0, at=item.at)] * len(item.names)
            found.update(zip((name.symbol for name in item.names), values, strict=True))
        elif isinstance(item, tree.Constant):
            found[item.name.symbol] = item.value
        else:
            found[item.name.symbol] = item.length or tree.Number(len(item.values), at=item.at)
    return found


class Survey:
    def __init__(self, module: tree.Module) -> None:
        self.module = module
        self.needs: list[Need] = []
        self.size = 0  # in nodes
        self._calls: dict[str, list[tree.Call]] = {}
        self._allocating: list[str] = []
        self.local_arrays: list[tree.Symbol] = []
        self._definitions = global_definitions(module)
        self._used: set[tree.Symbol] = set()

        declared = {procedure.name: procedure for procedure in module.procedures}
        pending = ["main"]
        while pending:
            name = pending.pop()
            if name not in self._calls:
                self._calls[name] = []
                self._visit(declared[name])
                pending += [call.callee for call in self._calls[name]]

        self.procedures = {name: each for name, each in declared.items() if name in self._calls}
        self.globals = {s: value for s, value in self._definitions.items() if s in self._used}
        self.graph = CallGraph(
            {name: [call.callee for call in self._calls[name]] for name in self.procedures}
        )
        for name, calls in self._calls.items():
            cyclic = [call for call in calls if self.graph.closes_cycle(name, call.callee)]
            if cyclic:
                self.needs.append(Need(cyclic[0].at, "recursion", cyclic[0].callee))
        recursive = [name for name in self.procedures if self.graph.is_recursive(name)]
        self.stack_users = self.graph.reaching(recursive + self._allocating)

    def _visit(self, procedure: tree.Procedure) -> None:
        roots: list[tree.Node] = [procedure]
        while roots:
            for node in walk(roots.pop()):
                self.size += 1
                if isinstance(node, tree.Name):
                    symbol = node.symbol
                    if symbol not in self._used:
                        self._used.add(symbol)
                        if symbol.kind == "array":
                            self.needs.append(Need(node.at, "array", symbol.name))
                        if symbol in self._definitions:
                            roots.append(self._definitions[symbol])
                elif isinstance(node, tree.Term) and node.operator in "/%":
                    self.needs.append(Need(node.at, "division", node.operator))
                elif isinstance(node, tree.Update) and node.operator in "/%":
                    self.needs.append(Need(node.at, "division", node.operator + "="))
                elif isinstance(node, tree.Compare) and node.operator in _ORDER:
                    self.needs.append(Need(node.at, "order", node.operator))
                elif isinstance(node, tree.BuiltIn):
                    self.needs.append(Need(node.at, "built-in", node.function))
                elif isinstance(node, tree.For):
                    self.needs.append(Need(node.at, "for"))
                elif isinstance(node, tree.Call):
                    self._calls[procedure.name].append(node)
                elif isinstance(node, tree.DeclareArray):
                    self._allocating.append(procedure.name)
                    self.local_arrays.append(node.name.symbol)

    def calls(self) -> list[tree.Call]:
        return [call for calls in self._calls.values() for call in calls]

    def misfits(self, target: Target) -> list[Need]:
        if target.has_stack:
            return []
        if Law.ORDERED in target.laws:
            return [need for need in self.needs if need.what in ("array", "recursion")]
        return self.needs

    def require_fit(self, target: Target) -> None:
        if misfits := sorted(set(self.misfits(target)))[:_MOST_ERRORS]:
            errors = [error_at(self.module, need.at, _explain(need, target)) for need in misfits]
            raise CompileError(errors)


def _explain(need: Need, target: Target) -> str:
    machine = target.machine.name
    because = "" if Law.ORDERED in target.laws else " (a ring's elements cannot number cells)"
    no_addressing = f"it has no indirect addressing{because}"
    match need.what:
        case "array":
            return (
                f"'{need.name}' is an array, and {machine} has no arrays: {no_addressing}; "
                "compile with --target scmpds"
            )
        case "recursion":
            return (
                f"this call to '{need.name}' is recursive, and {machine} has no stack for "
                f"recursion: {no_addressing}; use a loop, or compile with --target scmpds"
            )
        case "division":
            return (
                f"{machine} has no '{need.name}': a ring has no division, "
                "since most of its elements may have no inverse"
            )
        case "built-in":
            return f"{machine} has no '{need.name}': a ring has no order (in Z/2, -1 is 1)"
        case "order":
            return (
                f"{machine} has no '{need.name}': a ring has no order "
                "(in Z/2, 1 + 1 is 0); compare with == or !="
            )
    return (
        f"{machine} has no 'for': it counts up to a bound, and a ring has no order; "
        "write a while loop that tests with !="
    )
