"""The grammar, and the tree that each rule builds.

A rule's function takes the values of its right side; a token's value is the Token itself.
"""

from collections.abc import Callable
from typing import Any

from pdsc.frontend import tree
from pdsc.frontend.lexer import Token
from pdsc.frontend.library import LIBRARY
from pdsc.frontend.tree import Expression, Statement

Builder = Callable[..., Any]
Block = tuple[list[Statement], Token]  # with its closing brace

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
)
def longer_list(items: list[Any], *rest: Any) -> list[Any]:
    items.append(rest[-1])
    return items


@rule(
    "item : declaration",
    "statement : declaration",
    "statement : conditional",
    "parameters : parameter_list",
    "arguments : values",
    "shown : shown_list",
    "shown_item : expression",
    "expression : sum",
    "expression : comparison",
    "sum : target",
    "sum : call",
)
def same(value: Any) -> Any:
    return value


@rule("name : NAME", "target : NAME")
def name(token: Token) -> tree.Name:
    return tree.Name(token.value, at=token.at)


@rule("item : const name = expression ;")
def constant(keyword: Token, name: tree.Name, _: Token, value: Expression, __: Token) -> Any:
    return tree.Constant(name, value, at=keyword.at)


@rule("item : proc NAME ( parameters ) clauses block")
def procedure(*parts: Any) -> tree.Procedure:
    _, title, _, parameters, _, clauses, (body, brace) = parts
    return tree.Procedure(title.value, parameters, body, brace.at, clauses=clauses, at=title.at)


@rule("clause : CLAUSE values")
def clause(keyword: Token, values: list[Expression]) -> tree.Clause:
    return tree.Clause(keyword.text, values, at=keyword.at)


@rule("clause : CLAUSE ANY_MEASURE")
def need_not_end(keyword: Token, _: Token) -> tree.Clause:
    return tree.Clause(keyword.text, [], at=keyword.at)


@rule("parameter : name", "parameter : name [ ]")
def parameter(name: tree.Name, *brackets: Token) -> tree.Parameter:
    return tree.Parameter(name, bool(brackets), at=name.at)


@rule("block : { statements }")
def block(_: Token, body: list[Statement], brace: Token) -> Block:
    return body, brace


@rule("declaration : var names ;", "declaration : var names = values ;")
def declare(keyword: Token, names: list[tree.Name], *rest: Any) -> Statement:
    return tree.Declare(names, rest[1] if len(rest) > 1 else [], at=keyword.at)


@rule("declaration : var name [ expression ] ;")
def declare_array(keyword: Token, name: tree.Name, *rest: Any) -> Statement:
    return tree.DeclareArray(name, rest[1], at=keyword.at)


@rule("declaration : var name [ ] = [ arguments ] ;")
def written_out_array(keyword: Token, name: tree.Name, *rest: Any) -> Statement:
    return tree.DeclareArray(name, None, rest[4], at=keyword.at)


@rule("statement : targets = values ;")
def assign(targets: list[tree.Target], _: Token, values: list[Expression], __: Token) -> Statement:
    return tree.Assign(targets, values, at=targets[0].at)


@rule("statement : target UPDATE expression ;")
def update(target: tree.Target, operator: Token, value: Expression, _: Token) -> Statement:
    return tree.Update(target, operator.text[0], value, at=target.at)


@rule("conditional : arms", "conditional : arms else block")
def conditional(arms: list[tree.Arm], *rest: Any) -> Statement:
    return tree.If(arms, rest[1][0] if rest else [], at=arms[0].at)


@rule("arms : if expression block", "arms : arms else if expression block")
def arm(*parts: Any) -> list[tree.Arm]:
    keyword, condition, (body, _) = parts[-3:]
    arms: list[tree.Arm] = parts[0] if len(parts) > 3 else []
    arms.append(tree.Arm(condition, body, at=keyword.at))
    return arms


@rule("statement : while expression clauses block")
def while_loop(
    keyword: Token, condition: Expression, clauses: list[tree.Clause], body: Block
) -> Statement:
    return tree.While(condition, body[0], clauses, at=keyword.at)


@rule("statement : for name in expression RANGE expression step clauses block")
def for_loop(*parts: Any) -> Statement:
    keyword, variable, _, start, dots, stop, step, clauses, (body, _) = parts
    return tree.For(variable, start, stop, body, dots.text == "..=", step, clauses, at=keyword.at)


@rule("step :", "step : by expression")
def step(*parts: Any) -> Any:
    return parts[1] if parts else None


@rule("statement : break ;", "statement : continue ;")
def jump(keyword: Token, _: Token) -> Statement:
    return tree.Break(at=keyword.at) if keyword.type == "break" else tree.Continue(at=keyword.at)


@rule("statement : return arguments ;")
def return_(keyword: Token, values: list[Expression], _: Token) -> Statement:
    return tree.Return(values, at=keyword.at)


@rule("statement : call ;")
def call_statement(call: tree.Call | tree.Length, _: Token) -> Statement:
    if isinstance(call, tree.Length):  # left for the checker to refuse
        call = tree.Call("len", [call.array], at=call.at)
    return tree.CallStatement(call, at=call.at)


@rule("statement : assert expression ;")
def assertion(keyword: Token, condition: Expression, _: Token) -> Statement:
    return tree.Assert(condition, at=keyword.at)


@rule("statement : claim expression ;")
def claim(keyword: Token, condition: Expression, _: Token) -> Statement:
    return tree.Claim([tree.Clause("claim", [condition], at=keyword.at)], at=keyword.at)


@rule("statement : print ( shown ) ;")
def print_(
    keyword: Token, _: Token, items: list[Expression | tree.Text], *rest: Token
) -> Statement:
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
def quantified(*parts: Any) -> Expression:
    word, variable, _, start, dots, stop, _, claim = parts
    return tree.Quantified(word.text, variable, start, stop, dots.text == "..=", claim, at=word.at)


@rule("sum : old ( expression )")
def old(word: Token, _: Token, operand: Expression, __: Token) -> Expression:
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


@rule("sum : ( expression )")
def bracketed(_: Token, inner: Expression, __: Token) -> Expression:
    return inner


@rule("sum : NUMBER")
def number(token: Token) -> Expression:
    return tree.Number(token.value, at=token.at)


@rule("target : NAME [ expression ]")
def element(array: Token, _: Token, index: Expression, __: Token) -> Expression:
    return tree.Index(name(array), index, at=array.at)


@rule("call : NAME ( arguments )")
def call(callee: Token, _: Token, arguments: list[Expression], __: Token) -> Expression:
    # `len` is no keyword, so that it stays free as the name of a variable.
    if callee.value == "len" and len(arguments) == 1 and isinstance(arguments[0], tree.Name):
        return tree.Length(arguments[0], at=callee.at)
    return tree.Call(callee.value, arguments, at=callee.at)


@rule("sum : BUILT_IN ( arguments )")
def built_in(function: Token, _: Token, arguments: list[Expression], __: Token) -> Expression:
    if function.text in LIBRARY:
        return tree.LibraryCall(function.text, arguments, at=function.at)
    return tree.BuiltIn(function.text, arguments, at=function.at)
