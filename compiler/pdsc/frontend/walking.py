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
    if isinstance(node, tree.Chain):
        return [*comparisons(node)]
    return [node]


def comparisons(chain: tree.Chain) -> Iterator[tree.Compare]:
    left = chain.first
    for link in chain.links:
        yield tree.Compare(left, link.operator, link.operand, at=link.at)
        left = link.operand


def clauses_in(root: tree.Node | Sequence[tree.Node]) -> list[tree.Clause]:
    return [node for node in walk(root, with_clauses=True) if isinstance(node, tree.Clause)]


def calls_in(root: tree.Node | Sequence[tree.Node], with_clauses: bool = False) -> list[tree.Call]:
    return [node for node in walk(root, with_clauses) if isinstance(node, tree.Call)]


def start_of(node: tree.Node) -> tree.Position:
    """An operator's `at` is its sign; this is where its first operand starts."""
    return min(each.at for each in walk(node) if each.at != tree.NOWHERE)


def has_clauses(module: tree.Module) -> bool:
    return bool(clauses_in(module.procedures))
