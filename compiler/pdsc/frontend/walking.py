"""Goes through a tree's nodes, in source order."""

from collections.abc import Iterator, Sequence
from dataclasses import fields
from typing import Any

from pdsc.frontend import tree

_PARTS = {
    kind: [field.name for field in reversed(fields(kind)) if field.compare]
    for kind in tree.Node.__subclasses__()
}


def walk(root: tree.Node | Sequence[tree.Node], with_clauses: bool = False) -> Iterator[tree.Node]:
    pending: list[Any] = [root]
    while pending:
        node = pending.pop()
        if isinstance(node, list):
            pending += node[::-1]
        elif isinstance(node, tree.Node) and (with_clauses or type(node) is not tree.Clause):
            yield node
            pending += [getattr(node, name) for name in _PARTS[type(node)]]


def declared_names(node: tree.Node) -> list[tree.Name]:
    match node:
        case tree.Declare():
            return node.names
        case tree.DeclareArray() | tree.Constant() | tree.Parameter():
            return [node.name]
        case tree.For() | tree.Quantified():
            return [node.variable]
        case tree.Clause(kind="returns"):
            return [each for each in node.values if isinstance(each, tree.Name)]
    return []


def conjuncts(node: tree.Expression) -> list[tree.Expression]:
    if isinstance(node, tree.Logical) and node.operator == "and":
        return [part for operand in node.operands for part in conjuncts(operand)]
    return [node]


def start_of(node: tree.Node) -> tree.Position:
    """An operator's `at` is its sign; this is where its first operand starts."""
    return min(each.at for each in walk(node) if each.at != tree.NOWHERE)


def has_clauses(module: tree.Module) -> bool:
    return any(type(node) is tree.Clause for node in walk(module.procedures, with_clauses=True))
