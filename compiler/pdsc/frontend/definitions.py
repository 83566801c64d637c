"""Which procedures a clause may call: those that define a function, and lemmas, with no result.

What a defining procedure means is one rule, which the interpreter and the prover both follow:

    A call has a value where the procedure's `requires` holds and its own body fails no `assert`.
    There it equals the body, and meets the `ensures`. Elsewhere it is an unspecified number, as is
    an element outside its array: a proof knows nothing of it, and the interpreter takes 0.

A call of a lemma is true exactly where the lemma's `requires` holds.
"""

from collections import defaultdict
from collections.abc import Mapping

from pdsc.frontend import tree
from pdsc.frontend.walking import walk
from scmvm.text import quote


def obstacles(procedures: Mapping[str, tree.Procedure]) -> dict[str, str]:
    """Why a clause may not call each of the others, as the end of a sentence about it."""
    found: dict[str, str] = {}
    callers: dict[str, list[str]] = defaultdict(list)
    for name, procedure in procedures.items():
        if procedure.result_count > 1:
            found[name] = "has several results"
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
        case tree.Clause(kind="decreases", values=[]):
            return "need not end, by the 'decreases *'"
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
