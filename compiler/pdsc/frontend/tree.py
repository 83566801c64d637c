"""The syntax tree. The parser builds it; the checker fills in the fields marked `checker`.

Operator chains and else-if arms are lists, so the tree is only as deep as the source is nested.
"""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from scmvm.errors import Diagnostic


class Position(NamedTuple):
    line: int  # from 1
    column: int  # from 1, in characters


NOWHERE = Position(0, 0)


@dataclass(eq=False, slots=True)
class Symbol:
    """One declaration. Every use of it shares this object."""

    name: str
    kind: Literal["constant", "scalar", "array"]
    is_global: bool = False
    # Over the integers: a constant's value, a global's first value, a global array's length.
    value: int = 0
    elements: tuple[int, ...] = ()  # of a global array that is written out
    # `value` came from testing a number for zero, which a ring may answer differently.
    depends_on_ring: bool = False


@dataclass(slots=True)
class Node:
    at: Position = field(default=NOWHERE, compare=False, kw_only=True)


@dataclass(slots=True)
class Number(Node):
    value: int  # true is 1 and false is 0


@dataclass(slots=True)
class Name(Node):
    """A use or a declaration of a constant, variable or array."""

    text: str
    symbol: Symbol = field(init=False, compare=False, repr=False)  # checker


@dataclass(slots=True)
class Index(Node):
    array: Name
    index: Expression


@dataclass(slots=True)
class Length(Node):
    array: Name


@dataclass(slots=True)
class Call(Node):
    callee: str
    arguments: list[Expression]  # an array argument is a Name


@dataclass(slots=True)
class BuiltIn(Node):
    function: str  # see built_ins.py
    arguments: list[Expression]


@dataclass(slots=True)
class LibraryCall(Node):
    """Of a function that only clauses have: see library.py."""

    function: str
    arguments: list[Expression]  # an array argument is a Name


@dataclass(slots=True)
class Negate(Node):
    operand: Expression


@dataclass(slots=True)
class Term(Node):
    """An operator, which is what `at` points to, and its right operand."""

    operator: str  # + - * / %
    operand: Expression


@dataclass(slots=True)
class Arithmetic(Node):
    """`first`, then each term applied in turn."""

    first: Expression
    terms: list[Term]


@dataclass(slots=True)
class Compare(Node):
    left: Expression
    operator: str  # == != < <= > >=
    right: Expression


@dataclass(slots=True)
class Chain(Node):
    """`0 <= i < n`: `first`, then two or more links, each with a sign of comparison."""

    first: Expression
    links: list[Term]


@dataclass(slots=True)
class Not(Node):
    operand: Expression


@dataclass(slots=True)
class Logical(Node):
    operator: str  # and, or
    operands: list[Expression]


@dataclass(slots=True)
class Implies(Node):
    premise: Expression
    conclusion: Expression


@dataclass(slots=True)
class Quantified(Node):
    quantifier: str  # forall, exists
    variable: Name
    start: Expression
    stop: Expression
    is_inclusive: bool
    claim: Expression


@dataclass(slots=True)
class Old(Node):
    operand: Expression


Expression = (
    Number
    | Name
    | Index
    | Length
    | Call
    | BuiltIn
    | LibraryCall
    | Negate
    | Arithmetic
    | Compare
    | Chain
    | Not
    | Logical
    | Implies
    | Quantified
    | Old
)
Target = Name | Index
# These add no instruction, so compiled code cannot hold them.
ClauseForm = LibraryCall | Chain | Implies | Quantified | Old


@dataclass(slots=True)
class Clause(Node):
    kind: str  # requires, ensures, returns, invariant, decreases, claim
    # Several only for `decreases`, and the Names of `returns`. `decreases *` has none.
    values: list[Expression]


def stated(clauses: list[Clause], kind: str) -> list[Expression]:
    return [value for clause in clauses if clause.kind == kind for value in clause.values]


def may_not_end(clauses: list[Clause]) -> bool:
    return any(clause.kind == "decreases" and not clause.values for clause in clauses)


@dataclass(slots=True)
class Declare(Node):
    """`values` is empty, one for each name, or a single call that gives them all."""

    names: list[Name]
    values: list[Expression]


@dataclass(slots=True)
class DeclareArray(Node):
    """`length` zeros, or with no length the `values`."""

    name: Name
    length: Expression | None
    values: list[Expression] = field(default_factory=list)


@dataclass(slots=True)
class Assign(Node):
    targets: list[Target]
    values: list[Expression]  # one for each target, or a single call


@dataclass(slots=True)
class Update(Node):
    target: Target
    operator: str  # + - * / %
    value: Expression


@dataclass(slots=True)
class Arm(Node):
    condition: Expression
    body: list[Statement]


@dataclass(slots=True)
class If(Node):
    arms: list[Arm]
    otherwise: list[Statement]


@dataclass(slots=True)
class While(Node):
    condition: Expression
    body: list[Statement]
    clauses: list[Clause] = field(default_factory=list)


@dataclass(slots=True)
class For(Node):
    variable: Name
    start: Expression
    stop: Expression
    body: list[Statement]
    is_inclusive: bool = False
    step: Expression | None = None
    clauses: list[Clause] = field(default_factory=list)
    stride: int = field(default=1, compare=False)  # checker: the step's value


@dataclass(slots=True)
class Break(Node):
    pass


@dataclass(slots=True)
class Continue(Node):
    pass


@dataclass(slots=True)
class Return(Node):
    values: list[Expression]  # a single call passes on all its results, even none


@dataclass(slots=True)
class CallStatement(Node):
    call: Call


@dataclass(slots=True)
class Assert(Node):
    condition: Expression


@dataclass(slots=True)
class Claim(Node):
    clauses: list[Clause]  # one, of the kind "claim"


@dataclass(slots=True)
class Text(Node):
    value: str


@dataclass(slots=True)
class Print(Node):
    items: list[Expression | Text]  # an array is a Name


Statement = (
    Declare
    | DeclareArray
    | Assign
    | Update
    | If
    | While
    | For
    | Break
    | Continue
    | Return
    | CallStatement
    | Assert
    | Claim
    | Print
)


@dataclass(slots=True)
class Constant(Node):
    name: Name
    value: Expression


@dataclass(slots=True)
class Parameter(Node):
    name: Name
    is_array: bool


@dataclass(slots=True)
class Procedure(Node):
    name: str
    parameters: list[Parameter]
    body: list[Statement]
    end: Position = field(default=NOWHERE, compare=False)  # the closing brace
    result_count: int = field(default=0, compare=False)  # checker
    clauses: list[Clause] = field(default_factory=list)
    # checker: for `ensures`, the index of the result that each name stands for
    result_symbols: dict[Symbol, int] = field(default_factory=dict, compare=False, repr=False)


@dataclass(slots=True)
class Module:
    globals: list[Constant | Declare | DeclareArray]  # in source order
    procedures: list[Procedure]
    source_name: str = field(default="<source>", compare=False)
    source_lines: tuple[str, ...] = field(default=(), compare=False, repr=False)
    warnings: list[Diagnostic] = field(default_factory=list, compare=False, repr=False)  # checker
