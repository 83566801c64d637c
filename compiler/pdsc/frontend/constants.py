"""The values of constant expressions, over the integers and within the limits on their size."""

import operator
from collections.abc import Callable

from pdsc.frontend import tree
from pdsc.frontend.built_ins import BUILT_INS
from pdsc.frontend.diagnostics import CompileError, Report
from pdsc.frontend.limits import MAX_CONSTANT_DIGITS, MAX_TOTAL_CONSTANT_DIGITS
from scmvm.text import quote

DIGITS_PER_BIT = 0.30103
ORDINARY_DIGITS = 100  # numbers this short do not count toward the file's total

OPERATIONS: dict[str, Callable[[int, int], int]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": lambda left, right: left // right if right else 0,
    "%": lambda left, right: left % right if right else 0,
    "==": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}


def value_if_constant(node: tree.Expression) -> int | None:
    folder = Folder(Report("", ()))
    try:
        value = folder.value(node)
    except CompileError:
        return None
    return None if folder.report.errors else value


class Folder:
    def __init__(self, report: Report, place: str = "outside procedures") -> None:
        self.report = report
        self.place = place  # where a constant is needed
        self.digits_spent = 0
        self.depends_on_ring = False

    def define(self, symbol: tree.Symbol, expression: tree.Expression) -> None:
        """Give `symbol` the value of `expression`, whose names the checker has resolved."""
        self.depends_on_ring = False
        symbol.value = self.value(expression)
        symbol.depends_on_ring = self.depends_on_ring

    def value(self, node: tree.Expression) -> int:
        match node:
            case tree.Number():
                return node.value
            case tree.Name() if node.symbol.kind == "constant":
                self.depends_on_ring |= node.symbol.depends_on_ring
                return node.symbol.value
            case tree.Negate():
                return -self.counted(self.value(node.operand), node)
            case tree.Arithmetic():
                result = self.value(node.first)
                for term in node.terms:
                    result = self.apply(term, result, self.value(term.operand))
                return result
            case tree.Compare():
                return self.apply(node, self.value(node.left), self.value(node.right))
            case tree.BuiltIn():
                values = list(map(self.value, node.arguments))
                built_in = BUILT_INS[node.function]
                # The checker has reported a wrong count.
                return built_in.value(*values) if built_in.accepts(len(values)) else 1
            case tree.Not():
                self.depends_on_ring = True
                return int(not self.value(node.operand))
            case tree.Logical():
                self.depends_on_ring = True
                values = list(map(self.value, node.operands))
                return int(all(values) if node.operator == "and" else any(values))
        what = f"the variable {quote(node.text)}" if isinstance(node, tree.Name) else "this"
        self.report.error(
            node.at,
            f"{what} is not constant; {self.place}, use only numbers and earlier constants",
        )
        return 1

    def apply(self, node: tree.Term | tree.Compare, left: int, right: int) -> int:
        self.depends_on_ring |= node.operator not in ("+", "-", "*")
        result = OPERATIONS[node.operator](self.counted(left, node), self.counted(right, node))
        return self.counted(int(result), node)

    def counted(self, value: int, node: tree.Node) -> int:
        digits = int((value.bit_length() - 1) * DIGITS_PER_BIT) + 1
        if digits > MAX_CONSTANT_DIGITS:
            raise self.too_large(node, f"on numbers of at most {MAX_CONSTANT_DIGITS:,} digits")
        if digits > ORDINARY_DIGITS:
            self.digits_spent += digits
        if self.digits_spent > MAX_TOTAL_CONSTANT_DIGITS:
            raise self.too_large(node, f"on at most {MAX_TOTAL_CONSTANT_DIGITS:,} digits a file")
        return value

    def too_large(self, node: tree.Node, limit: str) -> Exception:
        message = f"constant expressions work {limit}; compute this in a procedure instead"
        return self.report.fatal(node.at, message)
