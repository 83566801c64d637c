"""The grammar, and the tree that each rule builds.

A rule's function takes the values of its right side, but for the PUNCTUATION. A token's value is
the Token itself.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

from pdsc.frontend import tree
from pdsc.frontend.lexer import Token
from pdsc.frontend.library import LIBRARY
from pdsc.frontend.tree import Expression, Statement

Builder = Callable[..., Any]

PUNCTUATION = frozenset(["(", ")", "[", "]", "{", ",", ";", ":", "=", "in", "else", "by"])
RULES: list[tuple[str, Builder]] = []  # the first rule's left side is the start symbol
PRECEDENCE = (
    ("right", ":"),
    ("right", "IMPLIES"),
    ("left", "or"),
    ("left", "and"),
    ("right", "not"),
    ("left", "+", "-"),
    ("left", "PRODUCT"),
    ("right", "NEGATE"),
)


class Block(NamedTuple):
    statements: list[Statement]
    end: tree.Position  # the closing brace


def rule(*productions: str) -> Callable[[Builder], Builder]:
    def attach(build: Builder) -> Builder:
        RULES.extend((production, build) for production in productions)
        return build

    return attach


@rule("items :", "statements :", "parameters :", "arguments :", "shown :", "clauses :")
def empty_list() -> list[Any]:
    return []


@rule(
    "names : name",
    "targets : target",
    "values : expression",
    "parameter_list : parameter",
    "shown_list : shown_item",
    "arms : arm",
)
def first_of_list(item: Any) -> list[Any]:
    return [item]


@rule(
    "items : items item",
    "statements : statements statement",
    "clauses : clauses clause",
    "names : names , name",
    "targets : targets , target",
    "values : values , expression",
    "parameter_list : parameter_list , parameter",
    "shown_list : shown_list , shown_item",
    "arms : arms else arm",
)
def longer_list(items: list[Any], item: Any) -> list[Any]:
    items.append(item)
    return items


@rule(
    "item : declaration",
    "statement : declaration",
    "parameters : parameter_list",
    "arguments : values",
    "shown : shown_list",
    "shown_item : expression",
    "expression : sum",
    "expression : comparison",
    "sum : target",
    "sum : call",
    "sum : ( expression )",
    "step : by expression",
)
def same(value: Any) -> Any:
    return value


@rule("name : NAME", "target : NAME")
def name(token: Token) -> tree.Name:
    return tree.Name(token.value, at=token.at)


@rule("item : const name = expression ;")
def constant(keyword: Token, name: tree.Name, value: Expression) -> tree.Constant:
    return tree.Constant(name, value, at=keyword.at)


@rule("item : proc NAME ( parameters ) clauses block")
def procedure(
    _: Token,
    title: Token,
    parameters: list[tree.Parameter],
    clauses: list[tree.Clause],
    body: Block,
) -> tree.Procedure:
    return tree.Procedure(
        title.value, parameters, body.statements, body.end, clauses=clauses, at=title.at
    )


@rule("clause : CLAUSE values")
def clause(keyword: Token, values: list[Expression]) -> tree.Clause:
    return tree.Clause(keyword.text, values, at=keyword.at)


@rule("clause : CLAUSE ANY_MEASURE")
def need_not_end(keyword: Token, _: Token) -> tree.Clause:
    return tree.Clause(keyword.text, [], at=keyword.at)


@rule("parameter : name")
def number_parameter(name: tree.Name) -> tree.Parameter:
    return tree.Parameter(name, is_array=False, at=name.at)


@rule("parameter : name [ ]")
def array_parameter(name: tree.Name) -> tree.Parameter:
    return tree.Parameter(name, is_array=True, at=name.at)


@rule("block : { statements }")
def block(statements: list[Statement], brace: Token) -> Block:
    return Block(statements, brace.at)


@rule("declaration : var names ;", "declaration : var names = values ;")
def declare(
    keyword: Token, names: list[tree.Name], values: list[Expression] | None = None
) -> Statement:
    return tree.Declare(names, values or [], at=keyword.at)


@rule("declaration : var name [ expression ] ;")
def declare_array(keyword: Token, name: tree.Name, length: Expression) -> Statement:
    return tree.DeclareArray(name, length, at=keyword.at)


@rule("declaration : var name [ ] = [ arguments ] ;")
def written_out_array(keyword: Token, name: tree.Name, values: list[Expression]) -> Statement:
    return tree.DeclareArray(name, None, values, at=keyword.at)


@rule("statement : targets = values ;")
def assign(targets: list[tree.Target], values: list[Expression]) -> Statement:
    return tree.Assign(targets, values, at=targets[0].at)


@rule("statement : target UPDATE expression ;")
def update(target: tree.Target, operator: Token, value: Expression) -> Statement:
    return tree.Update(target, operator.text.removesuffix("="), value, at=target.at)


@rule("statement : arms", "statement : arms else block")
def conditional(arms: list[tree.Arm], otherwise: Block | None = None) -> Statement:
    return tree.If(arms, otherwise.statements if otherwise else [], at=arms[0].at)


@rule("arm : if expression block")
def arm(keyword: Token, condition: Expression, body: Block) -> tree.Arm:
    return tree.Arm(condition, body.statements, at=keyword.at)


@rule("statement : while expression clauses block")
def while_loop(
    keyword: Token, condition: Expression, clauses: list[tree.Clause], body: Block
) -> Statement:
    return tree.While(condition, body.statements, clauses, at=keyword.at)


@rule("statement : for name in expression RANGE expression step clauses block")
def for_loop(
    keyword: Token,
    variable: tree.Name,
    start: Expression,
    dots: Token,
    stop: Expression,
    step: Expression | None,
    clauses: list[tree.Clause],
    body: Block,
) -> Statement:
    is_inclusive = dots.text == "..="
    return tree.For(
        variable, start, stop, body.statements, is_inclusive, step, clauses, at=keyword.at
    )


@rule("step :")
def no_step() -> None:
    return None


@rule("statement : break ;", "statement : continue ;")
def jump(keyword: Token) -> Statement:
    return tree.Break(at=keyword.at) if keyword.type == "break" else tree.Continue(at=keyword.at)


@rule("statement : return arguments ;")
def return_(keyword: Token, values: list[Expression]) -> Statement:
    return tree.Return(values, at=keyword.at)


@rule("statement : call ;")
def call_statement(call: tree.Call | tree.Length) -> Statement:
    if isinstance(call, tree.Length):  # left for the checker to refuse
        call = tree.Call("len", [call.array], at=call.at)
    return tree.CallStatement(call, at=call.at)


@rule("statement : assert expression ;")
def assertion(keyword: Token, condition: Expression) -> Statement:
    return tree.Assert(condition, at=keyword.at)


@rule("statement : claim expression ;")
def claim(keyword: Token, condition: Expression) -> Statement:
    return tree.Claim([tree.Clause("claim", [condition], at=keyword.at)], at=keyword.at)


@rule("statement : print ( shown ) ;")
def print_(keyword: Token, items: list[Expression | tree.Text]) -> Statement:
    return tree.Print(items, at=keyword.at)


@rule("shown_item : STRING")
def text(token: Token) -> tree.Text:
    return tree.Text(token.value, at=token.at)


@rule("expression : expression or expression", "expression : expression and expression")
def logical(left: Expression, operator: Token, right: Expression) -> Expression:
    if isinstance(left, tree.Logical) and left.operator == operator.text:
        left.operands.append(right)
        return left
    return tree.Logical(operator.text, [left, right], at=operator.at)


@rule("expression : expression IMPLIES expression")
def implication(premise: Expression, arrow: Token, conclusion: Expression) -> Expression:
    return tree.Implies(premise, conclusion, at=arrow.at)


@rule("expression : QUANTIFIER name in expression RANGE expression : expression")
def quantified(
    word: Token,
    variable: tree.Name,
    start: Expression,
    dots: Token,
    stop: Expression,
    claim: Expression,
) -> Expression:
    return tree.Quantified(word.text, variable, start, stop, dots.text == "..=", claim, at=word.at)


@rule("sum : old ( expression )")
def old(word: Token, operand: Expression) -> Expression:
    return tree.Old(operand, at=word.at)


@rule("expression : not expression")
def negation(keyword: Token, operand: Expression) -> Expression:
    return tree.Not(operand, at=keyword.at)


@rule("comparison : sum COMPARE sum")
def comparison(left: Expression, operator: Token, right: Expression) -> Expression:
    return tree.Compare(left, operator.text, right, at=operator.at)


@rule("comparison : comparison COMPARE sum")
def chain(left: tree.Compare | tree.Chain, operator: Token, right: Expression) -> Expression:
    if isinstance(left, tree.Compare):
        link = tree.Term(left.operator, left.right, at=left.at)
        left = tree.Chain(left.left, [link], at=operator.at)
    left.links.append(tree.Term(operator.text, right, at=operator.at))
    return left


@rule("sum : sum + sum", "sum : sum - sum", "sum : sum PRODUCT sum")
def arithmetic(left: Expression, operator: Token, right: Expression) -> Expression:
    term = tree.Term(operator.text, right, at=operator.at)
    is_sum = term.operator in "+-"
    if isinstance(left, tree.Arithmetic) and (left.terms[0].operator in "+-") == is_sum:
        left.terms.append(term)
        return left
    return tree.Arithmetic(left, [term], at=left.at)


@rule("sum : - sum %prec NEGATE")
def minus(sign: Token, operand: Expression) -> Expression:
    return tree.Negate(operand, at=sign.at)


@rule("sum : NUMBER")
def number(token: Token) -> Expression:
    return tree.Number(token.value, at=token.at)


@rule("target : NAME [ expression ]")
def element(array: Token, index: Expression) -> Expression:
    return tree.Index(name(array), index, at=array.at)


@rule("call : NAME ( arguments )")
def call(callee: Token, arguments: list[Expression]) -> Expression:
    # `len` is no keyword, so that it stays free as the name of a variable.
    if callee.value == "len" and len(arguments) == 1 and isinstance(arguments[0], tree.Name):
        return tree.Length(arguments[0], at=callee.at)
    return tree.Call(callee.value, arguments, at=callee.at)


@rule("sum : BUILT_IN ( arguments )")
def built_in(function: Token, arguments: list[Expression]) -> Expression:
    if function.text in LIBRARY:
        return tree.LibraryCall(function.text, arguments, at=function.at)
    return tree.BuiltIn(function.text, arguments, at=function.at)
