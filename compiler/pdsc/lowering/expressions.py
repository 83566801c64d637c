"""Expressions and conditions, strictly left to right.

A local variable is used where it stands, as no call can change it. A global is read at once.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import NamedTuple

from pdsc.frontend import tree
from pdsc.ir.convention import add_top_argument
from pdsc.ir.instructions import (
    ANY_ARRAY,
    Add,
    Call,
    Check,
    Copy,
    Divide,
    Get,
    Load,
    Mul,
    Store,
    Sub,
)
from pdsc.ir.model import Block
from pdsc.ir.values import Operand, Value
from pdsc.lowering.builder import Builder
from pdsc.lowering.marks import Marks
from pdsc.lowering.survey import Survey
from pdsc.targets.signs import COMPARISONS
from scmvm.contents import Trap
from scmvm.debuginfo import INDEX, LENGTH

_OPERATIONS = {kind.symbol: kind for kind in (Add, Sub, Mul)}


class Array(NamedTuple):
    first_cell: Operand
    length: Operand


@dataclass
class Context:
    """What all procedures share."""

    survey: Survey
    checked: bool
    over_integers: bool
    arrays: dict[tree.Symbol, Array]
    bits: dict[tree.Symbol, int]  # see aliases.py
    marks: Marks | None = None
    fixed_places: dict[tree.Symbol, int] = field(default_factory=dict)  # of local arrays

    def is_folded(self, symbol: tree.Symbol) -> bool:
        """Whether the checker's value for a constant or a global holds on this target."""
        return self.over_integers or not symbol.depends_on_ring


class ExpressionLowering(Builder):
    def __init__(self, context: Context, procedure_name: str) -> None:
        super().__init__(procedure_name)
        self.context = context
        self.variables: dict[tree.Symbol, Value] = {}
        self.stack_top: Operand = 0

    def read(self, symbol: tree.Symbol) -> Operand:
        if symbol in self.variables:
            return self.variables[symbol]
        if symbol.kind == "constant" and self.context.is_folded(symbol):
            return symbol.value
        result = Value()
        self.emit(Get([result], [], self.source, symbol.name))
        return result

    def load(self, array: tree.Symbol, address: Operand) -> Value:
        result = Value()
        self.emit(Load([result], [address], self.source, 0, self._bits(array)))
        return result

    def store(self, array: tree.Symbol, address: Operand, value: Operand, offset: int = 0) -> None:
        self.emit(Store([], [address, value], self.source, offset, self._bits(array)))

    def _bits(self, array: tree.Symbol) -> int:
        return self.context.bits.get(array, ANY_ARRAY)

    def value(self, node: tree.Expression) -> Operand:
        match node:
            case tree.Name(symbol=symbol):
                return self.read(symbol)
            case tree.Number(value=number):
                return number
            case tree.Arithmetic():
                total = self.value(node.first)
                for term in node.terms:
                    total = self.apply(term.operator, total, self.value(term.operand))
                return total
            case tree.Index():
                return self.load(node.array.symbol, self.address(node))
            case tree.Call():
                return self.call(node)[0]
            case tree.Length():
                return self.context.arrays[node.array.symbol].length
            case tree.BuiltIn():
                return self._built_in(node)
            case tree.Negate():
                operand = self.value(node.operand)
                return -operand if isinstance(operand, int) else self.compute(Sub, 0, operand)
        return self._truth_value(node)

    def values(self, nodes: list[tree.Expression]) -> list[Operand]:
        if len(nodes) == 1 and isinstance(nodes[0], tree.Call):
            return list(self.call(nodes[0]))
        return [self.value(node) for node in nodes]

    def apply(self, operator: str, left: Operand, right: Operand) -> Value:
        if operator in _OPERATIONS:
            return self.compute(_OPERATIONS[operator], left, right)
        quotient, remainder = Value(), Value()
        self.emit(Divide([quotient, remainder], [left, right], self.source))
        return quotient if operator == "/" else remainder

    def address(self, node: tree.Index) -> Value:
        array, name = self.context.arrays[node.array.symbol], node.array.text
        index = self.value(node.index)
        if self.context.checked:
            shown = {INDEX: index, LENGTH: array.length}
            self.check(index, ">=", f"index of {name} is negative", node, shown)
            past_end = self.compute(Sub, index, array.length)
            self.check(past_end, "<", f"index of {name} is len({name}) or more", node, shown)
        return self.compute(Add, index, array.first_cell)

    def check(
        self,
        value: Operand,
        comparison: str,
        fault: str,
        node: tree.Node,
        shown: dict[str, Operand],
    ) -> None:
        statement_line = self.source.line
        self.at_line(node.at.line)
        signs, trap = COMPARISONS[comparison], Trap("bounds", fault)
        self.emit(Check([], [value], self.source, signs, trap, shown))
        self.at_line(statement_line)

    def call(self, node: tree.Call) -> list[Value]:
        survey = self.context.survey
        callee = survey.procedures[node.callee]
        args: list[Operand] = []
        for parameter, argument in zip(callee.parameters, node.arguments, strict=True):
            if parameter.is_array and isinstance(argument, tree.Name):
                args += self.context.arrays[argument.symbol]
            else:
                args.append(self.value(argument))
        call = Call([Value() for _ in range(callee.result_count)], args, self.source, callee.name)
        if callee.name in survey.stack_users:
            add_top_argument(call, self.stack_top)
        self.emit(call)
        return call.results[:]

    def condition(self, node: tree.Expression, yes: Block, no: Block) -> None:
        match node:
            case tree.Compare():
                left, right = self.value(node.left), self.value(node.right)
                difference = left if right == 0 else self.compute(Sub, left, right)
                self.branch(difference, COMPARISONS[node.operator], yes, no)
            case tree.Logical():
                for operand in node.operands[:-1]:
                    undecided = Block(node.operator)
                    if node.operator == "and":
                        self.condition(operand, undecided, no)
                    else:
                        self.condition(operand, yes, undecided)
                    self.start(undecided)
                self.condition(node.operands[-1], yes, no)
            case tree.Not():
                self.condition(node.operand, no, yes)
            case tree.Number(value=0 | 1 as truth):
                self.jump(yes if truth else no)
            case _:
                self.branch(self.value(node), COMPARISONS["!="], yes, no)

    def _built_in(self, node: tree.BuiltIn) -> Value:
        first, *others = node.arguments
        result = self.compute(Copy, self.value(first))
        match node.function:
            case "abs":
                with self._when(result, "<"):
                    self.assign(result, Sub, 0, result)
            case "min" | "max":
                beaten_when = ">" if node.function == "min" else "<"
                for rival in map(self.value, others):
                    with self._when(self.compute(Sub, result, rival), beaten_when):
                        self.assign(result, Copy, rival)
            case _:
                raise NotImplementedError(f"lowering does not know '{node.function}'")
        return result

    @contextmanager
    def _when(self, value: Operand, comparison: str) -> Iterator[None]:
        then, join = Block("then"), Block("endif")
        self.branch(value, COMPARISONS[comparison], then, join)
        self.start(then)
        yield
        self.fall_into(join)

    def _truth_value(self, node: tree.Expression) -> Value:
        truth = Value()
        yes, no, join = Block("true"), Block("false"), Block()
        self.condition(node, yes, no)
        for block, number in (yes, 1), (no, 0):
            self.start(block)
            self.assign(truth, Copy, number)
            self.jump(join)
        self.start(join)
        return truth
