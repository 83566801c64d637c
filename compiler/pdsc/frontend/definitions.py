"""Which procedures define a function, and so may be called in a clause."""

from collections import defaultdict
from collections.abc import Mapping

from pdsc.frontend import tree
from pdsc.frontend.walking import walk
from scmvm.text import quote


def obstacles(procedures: Mapping[str, tree.Procedure]) -> dict[str, str]:
    """Why each of the others does not, as the end of a sentence about it."""
    found: dict[str, str] = {}
    callers: dict[str, list[str]] = defaultdict(list)
    for name, procedure in procedures.items():
        if procedure.result_count != 1:
            found[name] = "has several results" if procedure.result_count else "has no result"
        for node in walk(procedure, with_clauses=True):
            if isinstance(node, tree.Call):
                callers[node.callee].append(name)
            elif why := _obstacle(node):
                found.setdefault(name, f"{why} on line {node.at.line}")
    pending = [(name, name) for name in found]
    for name, cause in pending:
        for caller in callers[name]:
            if caller not in found:
                found[caller] = f"depends on {quote(cause)}, which {found[cause]}"
                pending.append((caller, cause))
    return found


def _obstacle(node: tree.Node) -> str:
    match node:
        case tree.While() | tree.For():
            return "has a loop"
        case tree.Print():
            return "prints"
        case tree.DeclareArray():
            return "makes an array"
        case tree.Assign(targets=targets) if any(isinstance(t, tree.Index) for t in targets):
            return "changes an array"
        case tree.Update(target=tree.Index()):
            return "changes an array"
        case tree.Name() if node.symbol.is_global and node.symbol.kind != "constant":
            return f"uses the global {quote(node.text)}"
    return ""
