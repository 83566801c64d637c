"""The ways to make a program smaller. An edit need not keep it valid: the shrinker checks that."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from copy import deepcopy
from dataclasses import fields
from functools import cache, partial
from itertools import pairwise
from typing import Any, NamedTuple

from pdsc.frontend import tree
from pdsc.frontend.printer import format_expression
from pdsc.frontend.walking import comparisons

Edit = Callable[[], object]

NAMING_FIELDS = ("name", "names", "variable", "array", "target", "targets", "call")


class Slot(NamedTuple):
    """A place in the tree that holds a node."""

    node: Any
    replace: Callable[[Any], None]
    is_value: bool  # any expression may stand here


@cache
def _field_names(kind: type[Any]) -> list[str]:
    return [field.name for field in fields(kind) if field.compare]


def slots(root: object) -> Iterator[Slot]:
    """Of all the nodes below `root`, the outer first."""
    pending: list[Any] = [root]
    for parent in pending:
        children: list[Slot] = []
        for name in _field_names(parent.__class__):
            value, is_value = getattr(parent, name), name not in NAMING_FIELDS
            if isinstance(value, list):
                children += (
                    Slot(x, partial(value.__setitem__, i), is_value) for i, x in enumerate(value)
                )
            elif isinstance(value, tree.Node):
                children.append(Slot(value, partial(setattr, parent, name), is_value))
        pending += (child.node for child in children)
        yield from children


def all_edits(module: tree.Module) -> Iterator[Edit]:
    """Those that remove the most come first."""
    everything = list(slots(module))
    nodes = [slot.node for slot in everything]
    bodies = _bodies(nodes)
    item_lists: list[list[Any]] = [module.globals, *bodies]
    yield partial(drop_contracts, module)
    yield from _deletions(module.procedures)
    yield from _deletions(module.globals)
    for node in nodes:
        if isinstance(node, tree.Procedure | tree.While | tree.For):
            yield from _deletions(node.clauses)
    for procedure in module.procedures:
        yield from _narrower_interfaces(procedure, module, nodes)
    for body in bodies:
        yield from _deletions(body)
    for body in bodies:
        for place, statement in enumerate(body):
            for replacement in _simpler_statements(statement):
                returns = replacement and isinstance(replacement[-1], tree.Return)
                stop = None if returns else place + 1
                yield partial(body.__setitem__, slice(place, stop), replacement)
    for node in nodes:
        yield from _shorter_lists(node)
    for items in item_lists:
        for place, item in enumerate(items):
            match item:
                case tree.Declare([name], [value]) | tree.Constant(name, value):
                    yield partial(_substitute, name, value, everything, partial(items.pop, place))
    for slot in everything:
        if slot.is_value:
            for simpler in _simpler_expressions(slot.node):
                yield partial(slot.replace, simpler)
    yield from _simpler_repeats(everything)
    for items in item_lists:
        yield from _joined_declarations(items)


def drop_contracts(module: tree.Module) -> None:
    """All clauses and claims. The code stays the same."""
    nodes = [slot.node for slot in slots(module)]
    for node in nodes:
        if isinstance(node, tree.Procedure | tree.While | tree.For):
            node.clauses = []
    for body in _bodies(nodes):
        body[:] = [each for each in body if not isinstance(each, tree.Claim)]


def _bodies(nodes: list[Any]) -> list[list[tree.Statement]]:
    bodies = [node.body for node in nodes if hasattr(node, "body")]
    return bodies + [node.otherwise for node in nodes if isinstance(node, tree.If)]


def _joined_declarations(items: list[Any]) -> Iterator[Edit]:
    for place, (one, other) in enumerate(pairwise(items)):
        if isinstance(one, tree.Declare) and isinstance(other, tree.Declare):
            joined = tree.Declare(one.names + other.names, one.values + other.values)
            yield partial(items.__setitem__, slice(place, place + 2), [joined])


def _simpler_repeats(everything: list[Slot]) -> Iterator[Edit]:
    """A fault may need two expressions to stay equal, so change all the copies of one at once."""
    copies: dict[str, list[Slot]] = defaultdict(list)
    for slot in everything:
        if slot.is_value and isinstance(slot.node, tree.Expression):
            copies[format_expression(slot.node)].append(slot)
    for group in copies.values():
        if len(group) > 1:
            for simpler in _simpler_expressions(group[0].node):
                yield partial(_replace_each, group, simpler)


def _replace_each(group: list[Slot], node: tree.Expression) -> None:
    for slot in group:
        slot.replace(node)


def _deletions(items: list[Any]) -> Iterator[Edit]:
    """From the end, since a later statement may need an earlier one."""
    size = len(items)
    while size:
        for stop in range(len(items), size - 1, -size):
            yield partial(items.__delitem__, slice(stop - size, stop))
        size //= 2


def _delete_from_each(lists: list[list[Any]], place: int) -> None:
    for items in lists:
        del items[place : place + 1]


def _narrower_interfaces(
    procedure: tree.Procedure, module: tree.Module, nodes: list[Any]
) -> Iterator[Edit]:
    calls = [n for n in nodes if isinstance(n, tree.Call) and n.callee == procedure.name]
    for place in range(len(procedure.parameters)):
        lists: list[Any] = [procedure.parameters, *(call.arguments for call in calls)]
        yield partial(_delete_from_each, lists, place)
    returned = [slot.node.values for slot in slots(procedure) if isinstance(slot.node, tree.Return)]
    receivers: list[list[Any]] = [
        node.names if isinstance(node, tree.Declare) else node.targets
        for node in nodes
        if isinstance(node, tree.Declare | tree.Assign) and len(node.values) == 1
        if node.values[0] in calls
    ]
    for place in range(procedure.result_count):
        yield partial(_delete_from_each, [*returned, *receivers], place)
    if procedure.name != "main":
        yield partial(_make_main, procedure, module, calls)
        for node, *_ in slots(procedure):
            if isinstance(node, tree.Call):
                yield partial(_bypass, procedure, module, calls, node.callee)


def _bypass(
    procedure: tree.Procedure, module: tree.Module, calls: list[tree.Call], callee: str
) -> None:
    module.procedures = [each for each in module.procedures if each is not procedure]
    for call in calls:
        call.callee = callee


def _make_main(procedure: tree.Procedure, module: tree.Module, calls: list[tree.Call]) -> None:
    module.procedures = [each for each in module.procedures if each.name != "main"]
    procedure.name = "main"
    for call in calls:
        call.callee = "main"


def _simpler_statements(node: tree.Statement) -> Iterator[list[tree.Statement]]:
    match node:
        case tree.If():
            yield from (arm.body for arm in node.arms)
            yield node.otherwise
        case tree.While():
            yield [each for each in node.body if not isinstance(each, tree.Break | tree.Continue)]
            yield [tree.If([tree.Arm(node.condition, node.body)], [])]
        case tree.For():
            yield [tree.Declare([node.variable], [node.start]), *node.body]
        case tree.Update():
            yield [tree.Assign([node.target], [node.value])]
    if isinstance(node, tree.Assign | tree.Update | tree.Declare):
        for slot in slots(node):
            if isinstance(slot.node, tree.Call):
                yield [tree.CallStatement(slot.node)]
        values = [node.value] if isinstance(node, tree.Update) else node.values
        yield [tree.Return(values)]


def _shorter_lists(node: object) -> Iterator[Edit]:
    match node:
        case tree.If(arms=items) | tree.Arithmetic(terms=items) | tree.Logical(operands=items):
            if len(items) > 1:
                yield from (partial(items.pop, place) for place in range(len(items)))
        case tree.Print(items) | tree.DeclareArray(values=items) | tree.BuiltIn(arguments=items):
            yield from (partial(items.pop, place) for place in range(len(items)))
        case tree.Assign(left, values) | tree.Declare(left, values) if len(left) > 1:
            for place in range(len(left)):
                yield partial(_delete_from_each, [left, values], place)


def _substitute(
    name: tree.Name, value: tree.Expression, everything: list[Slot], drop: Edit
) -> None:
    """Write a variable's first value for each use of it, and drop its declaration."""
    names = (slot for slot in everything if slot.is_value and isinstance(slot.node, tree.Name))
    _replace_each([slot for slot in names if slot.node.symbol is name.symbol], deepcopy(value))
    drop()


def _simpler_expressions(node: object) -> Iterator[tree.Expression]:
    match node:
        case tree.Number(value):
            yield from (tree.Number(n) for n in (0, 1, 2, value // 2) if n < value)
            return
        case tree.Name() if node.symbol.kind == "array":
            return
        case tree.Arithmetic():
            yield from (node.first, *(term.operand for term in node.terms))
        case tree.Compare():
            yield from (node.left, node.right)
        case tree.Chain():
            yield from comparisons(node)
        case tree.Implies():
            yield from (node.premise, node.conclusion)
        case (
            tree.Logical(operands=operands)
            | tree.Call(arguments=operands)
            | tree.BuiltIn(arguments=operands)
            | tree.LibraryCall(arguments=operands)
        ):
            yield from operands
        case tree.Negate(operand) | tree.Not(operand) | tree.Old(operand):
            yield operand
        case tree.Index(index=inner) | tree.Quantified(claim=inner):
            yield inner
    if isinstance(node, tree.Expression):
        yield from (tree.Number(n) for n in (0, 1, 2))
