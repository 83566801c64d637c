"""From a tree back to source text, with only the brackets that it needs."""

from collections.abc import Iterator, Sequence

from pdsc.frontend import tree
from pdsc.frontend.lexer import ESCAPES
from scmvm.numerals import format_integer

# How tightly each kind of expression binds.
QUANTIFIED, IMPLIES, OR, AND, NOT, COMPARE, SUM, PRODUCT, NEGATE = range(9)
_ESCAPED = {ord(character): escape for escape, character in ESCAPES.items()}


def format_module(module: tree.Module) -> str:
    parts = []
    if module.globals:
        parts.append("".join(f"{_simple(item)};\n" for item in module.globals))
    for procedure in module.procedures:
        header = f"proc {signature(procedure)}{_clauses(procedure.clauses)}"
        lines = _blocks([(header, procedure.body)])
        parts.append("".join(f"{line}\n" for line in lines))
    return "\n".join(parts)


def signature(procedure: tree.Procedure) -> str:
    """Such as `sort(a[], n)`."""
    names = []
    for parameter in procedure.parameters:
        names.append(f"{parameter.name.text}[]" if parameter.is_array else parameter.name.text)
    return f"{procedure.name}({', '.join(names)})"


def _blocks(parts: list[tuple[str, list[tree.Statement]]]) -> Iterator[str]:
    """Each header with its block; a later header follows the closing brace before it."""
    for number, (header, body) in enumerate(parts):
        yield f"{header} {{" if number == 0 else f"}} {header} {{"
        for statement in body:
            for line in _statement(statement):
                yield f"  {line}"
    yield "}"


def _statement(node: tree.Statement) -> Iterator[str]:
    match node:
        case tree.If():
            arms = []
            for number, arm in enumerate(node.arms):
                keyword = "if" if number == 0 else "else if"
                arms.append((f"{keyword} {format_expression(arm.condition)}", arm.body))
            if node.otherwise:
                arms.append(("else", node.otherwise))
            return _blocks(arms)
        case tree.While():
            header = f"while {format_expression(node.condition)}"
            return _blocks([(header + _clauses(node.clauses), node.body)])
        case tree.For():
            dots = "..=" if node.is_inclusive else ".."
            bounds = format_expression(node.start) + dots + format_expression(node.stop)
            header = f"for {node.variable.text} in {bounds}"
            if node.step:
                header += f" by {format_expression(node.step)}"
            return _blocks([(header + _clauses(node.clauses), node.body)])
    return iter([f"{_simple(node)};"])


def _simple(node: tree.Statement | tree.Constant) -> str:
    match node:
        case tree.Constant():
            return f"const {node.name.text} = {format_expression(node.value)}"
        case tree.Declare() if node.values:
            return f"var {_list(node.names)} = {_list(node.values)}"
        case tree.Declare():
            return f"var {_list(node.names)}"
        case tree.DeclareArray() if node.length:
            return f"var {node.name.text}[{format_expression(node.length)}]"
        case tree.DeclareArray():
            return f"var {node.name.text}[] = [{_list(node.values)}]"
        case tree.Print():
            return f"print({', '.join(map(_item, node.items))})"
        case tree.Assign():
            return f"{_list(node.targets)} = {_list(node.values)}"
        case tree.Update():
            return (
                f"{format_expression(node.target)} {node.operator}= {format_expression(node.value)}"
            )
        case tree.Return():
            return f"return {_list(node.values)}".rstrip()
        case tree.CallStatement():
            return format_expression(node.call)
        case tree.Assert():
            return f"assert {format_expression(node.condition)}"
        case tree.Claim():
            return format_clause(node.clauses[0])
    return "break" if isinstance(node, tree.Break) else "continue"


def _clauses(clauses: list[tree.Clause]) -> str:
    return "".join(f" {format_clause(clause)}" for clause in clauses)


def format_clause(clause: tree.Clause) -> str:
    return f"{clause.kind} {_list(clause.values) or '*'}"


def _item(node: tree.Expression | tree.Text) -> str:
    if not isinstance(node, tree.Text):
        return format_expression(node)
    return '"' + node.value.translate(_ESCAPED) + '"'


def _list(nodes: Sequence[tree.Expression]) -> str:
    return ", ".join(map(format_expression, nodes))


def format_expression(node: tree.Expression, loosest: int = QUANTIFIED) -> str:
    """In brackets if it binds more loosely than `loosest`."""
    match node:
        case tree.Name():
            return node.text
        case tree.Number():
            return format_integer(node.value)
        case tree.Index():
            return f"{node.array.text}[{format_expression(node.index)}]"
        case tree.Length():
            return f"len({node.array.text})"
        case tree.Call():
            return f"{node.callee}({_list(node.arguments)})"
        case tree.BuiltIn() | tree.LibraryCall():
            return f"{node.function}({_list(node.arguments)})"
        case tree.Old():
            return f"old({format_expression(node.operand)})"
        case tree.Implies():
            premise = format_expression(node.premise, OR)
            level, text = IMPLIES, f"{premise} ==> {format_expression(node.conclusion)}"
        case tree.Quantified():
            ends = (format_expression(each, OR) for each in (node.start, node.stop))
            bounds = ("..=" if node.is_inclusive else "..").join(ends)
            head = f"{node.quantifier} {node.variable.text} in {bounds}"
            level, text = QUANTIFIED, f"{head}: {format_expression(node.claim)}"
        case tree.Negate():
            level, text = NEGATE, f"-{format_expression(node.operand, NEGATE)}"
        case tree.Arithmetic():
            level = SUM if node.terms[0].operator in "+-" else PRODUCT
            words = [format_expression(node.first, level)]
            for term in node.terms:
                words += term.operator, format_expression(term.operand, level + 1)
            text = " ".join(words)
        case tree.Compare():
            left, right = format_expression(node.left, SUM), format_expression(node.right, SUM)
            level, text = COMPARE, f"{left} {node.operator} {right}"
        case tree.Chain():
            words = [format_expression(node.first, SUM)]
            for link in node.links:
                words += link.operator, format_expression(link.operand, SUM)
            level, text = COMPARE, " ".join(words)
        case tree.Not():
            level, text = NOT, f"not {format_expression(node.operand, NOT)}"
        case tree.Logical():
            level = OR if node.operator == "or" else AND
            first, *rest = node.operands
            words = [
                format_expression(first, level),
                *(format_expression(each, level + 1) for each in rest),
            ]
            text = f" {node.operator} ".join(words)
    return f"({text})" if level < loosest else text
