"""The functions that only clauses have, and how multisets are put together."""

from collections.abc import Iterator
from typing import NamedTuple

from pdsc.frontend import tree

# The forms of each, by the kinds of its arguments: n is a number, and a an array.
LIBRARY = {
    "gcd": {"nn": "gcd(x, y)"},
    "factorial": {"n": "factorial(n)"},
    "fib": {"n": "fib(n)"},
    "fusc": {"n": "fusc(n)"},
    "power": {"nn": "power(x, n)"},
    "sum": {"a": "sum(a)", "ann": "sum(a, low, high)"},
    "multiset": {"a": "multiset(a)", "ann": "multiset(a, low, high)", "n": "multiset(x)"},
}


class Part(NamedTuple):
    """One `multiset(...)` of a sum."""

    call: tree.LibraryCall
    is_old: bool


def is_multiset(node: tree.Expression) -> bool:
    return any(multiset_parts(node))


def multiset_parts(root: tree.Expression) -> Iterator[Part]:
    """It keeps its own stack, as the checker asks before it has limited the nesting."""
    pending = [(root, False)]
    while pending:
        node, is_old = pending.pop()
        if isinstance(node, tree.LibraryCall) and node.function == "multiset":
            yield Part(node, is_old)
        elif isinstance(node, tree.Old):
            pending.append((node.operand, True))
        elif isinstance(node, tree.Arithmetic):
            pending += [(term.operand, is_old) for term in reversed(node.terms)]
            pending.append((node.first, is_old))


def array_argument(call: tree.LibraryCall) -> tree.Name | None:
    """The array whose range it speaks of, if it has one."""
    first = call.arguments[0]
    return first if isinstance(first, tree.Name) and first.symbol.kind == "array" else None
