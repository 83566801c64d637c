"""The checks on expressions and calls."""

from pdsc.frontend import tree
from pdsc.frontend.built_ins import BUILT_INS
from pdsc.frontend.context_words import LIKE_FUNCTIONS
from pdsc.frontend.diagnostics import Report, plural
from pdsc.frontend.limits import MAX_NESTING
from pdsc.frontend.printer import signature
from pdsc.frontend.results import ResultCounts
from pdsc.frontend.scopes import Scopes
from scmvm.errors import did_you_mean
from scmvm.text import quote

OUTPUT = 'a line is written by print(x, "text");'
NO_INPUT = "there is no input; give 'main' parameters"
FOREIGN_PROCEDURES = {
    "assume": "write 'requires' for what the caller owes, or 'claim' to have it proved",
    **dict.fromkeys(("printf", "println", "write", "writeln", "puts"), OUTPUT),
    **dict.fromkeys(("input", "read", "readln", "scanf"), NO_INPUT),
    **dict.fromkeys(("length", "size", "sizeof"), "an array's length is len(a)"),
    **dict.fromkeys(("pow", "sqrt"), f"only len, {', '.join(BUILT_INS)} and print are built in"),
}
# What to say of an array where a number is needed, by where it stands.
AS_OPERAND = "an element is {0}[i], and the length len({0})"
AS_RESULT = (
    "an array cannot be returned: fill one that the caller passes in, "
    "or show this one with print({0})"
)
AS_VALUE = "an array cannot be assigned: declare a new one, and copy the elements in a loop"
AS_COMPARED = "arrays cannot be compared whole: compare their elements in a loop"
AS_ARGUMENT = "a parameter that takes an array is declared with brackets, as in {0}[]"
AS_BUILT_IN = "abs, min and max take numbers: go through the elements in a loop"


class ExpressionChecker:
    def __init__(self, procedures: dict[str, tree.Procedure], report: Report) -> None:
        self.procedures = procedures
        self.report = report
        self.scopes = Scopes(report, procedures)
        self.counts = ResultCounts(procedures)

    def check_depth(self, node: tree.Node, depth: int) -> None:
        if depth > MAX_NESTING:
            raise self.report.fatal(
                node.at,
                f"blocks and expressions nest at most {MAX_NESTING} deep; "
                "move a part into a variable or a procedure",
            )

    def expression(self, node: tree.Expression, depth: int, if_array: str = AS_OPERAND) -> None:
        """Check that `node` gives one number."""
        self.check_depth(node, depth)
        inner = depth + 1
        match node:
            case tree.Name():
                if self.scopes.resolve(node) and node.symbol.kind == "array":
                    self.report.error(
                        node.at,
                        f"{quote(node.text)} is an array, but a number is needed here; "
                        + if_array.format(node.text),
                    )
            case tree.Arithmetic():
                self.expression(node.first, inner)
                for term in node.terms:
                    self.expression(term.operand, inner)
                    self.check_divisor(term.operator, term.operand)
            case tree.Compare():
                are_arrays = self.is_array(node.left) and self.is_array(node.right)
                for side in node.left, node.right:
                    self.expression(side, inner, AS_COMPARED if are_arrays else AS_OPERAND)
            case tree.Index():
                self.array(node.array)
                self.expression(node.index, inner)
            case tree.Length():
                self.array(node.array)
            case tree.Call():
                self.call(node, 1, depth)
            case tree.BuiltIn():
                self.built_in(node, inner)
            case tree.Negate() | tree.Not():
                self.expression(node.operand, inner)
            case tree.Logical():
                for operand in node.operands:
                    self.expression(operand, inner)

    def is_array(self, node: tree.Expression | tree.Text) -> bool:
        binding = self.scopes.find(node.text) if isinstance(node, tree.Name) else None
        return binding is not None and binding.symbol.kind == "array"

    def built_in(self, node: tree.BuiltIn, depth: int) -> None:
        for argument in node.arguments:
            self.expression(argument, depth, AS_BUILT_IN)
        built_in, given = BUILT_INS[node.function], len(node.arguments)
        if not built_in.accepts(given) and not any(map(self.is_array, node.arguments)):
            message = f"{node.function} takes {built_in.wanted()}, but is given {given}"
            self.report.error(node.at, message)

    def array(self, name: tree.Name) -> None:
        if self.scopes.resolve(name) and name.symbol.kind != "array":
            binding = self.scopes.find(name.text)
            is_parameter = binding is not None and binding.role == "parameter"
            hint = f"; declare an array parameter as {name.text}[]" if is_parameter else ""
            self.report.error(name.at, f"{quote(name.text)} is a number, not an array{hint}")

    def check_divisor(self, operator: str, divisor: tree.Expression) -> None:
        if operator not in "/%":
            return
        if isinstance(divisor, tree.Name):
            is_zero = divisor.symbol.kind == "constant" and divisor.symbol.value == 0
        else:
            is_zero = isinstance(divisor, tree.Number) and divisor.value == 0
        if is_zero:
            self.report.warn(divisor.at, f"division by zero: x {operator} 0 is always 0")

    def call(self, node: tree.Call, wanted: int | None, depth: int) -> None:
        """`wanted` is the number of results, or None if any number will do."""
        callee = self.procedures.get(node.callee)
        if callee is None:
            self.report.error(node.at, self._why_unknown(node.callee))
        elif len(node.arguments) != len(callee.parameters):
            takes = plural(len(callee.parameters), "argument")
            message = f"{signature(callee)} takes {takes}, but is given {len(node.arguments)}"
            self.report.error(node.at, message)
        else:
            for parameter, argument in zip(callee.parameters, node.arguments, strict=True):
                if not parameter.is_array:
                    self.expression(argument, depth + 1, AS_ARGUMENT)
                elif isinstance(argument, tree.Name):
                    self.array(argument)
                else:
                    message = f"{signature(callee)} needs the name of an array here"
                    self.report.error(argument.at, message)
            if wanted is not None and (given := self.counts.of(callee.name, wanted)) != wanted:
                self.report.error(
                    node.at,
                    f"{quote(callee.name)} returns {plural(given, 'value')}, "
                    f"but {wanted} {'is' if wanted == 1 else 'are'} needed here",
                )
            return
        for argument in node.arguments:
            if isinstance(argument, tree.Name):
                self.scopes.resolve(argument)
            else:
                self.expression(argument, depth + 1)

    def _why_unknown(self, name: str) -> str:
        if name == "len":
            return "len takes the name of one array and gives a value, as in n = len(a);"
        if binding := self.scopes.find(name):
            hint = f"; an element is {name}[i]" if binding.symbol.kind == "array" else ""
            return f"{quote(name)} is not a procedure{hint}"
        message = f"unknown procedure {quote(name)}"
        if name in FOREIGN_PROCEDURES:
            return f"{message}; {FOREIGN_PROCEDURES[name]}"
        return message + did_you_mean(
            name, [*self.procedures, *BUILT_INS, *LIKE_FUNCTIONS, "len", "return", "assert"]
        )
