"""Statements, translated directly: each variable is one value, assigned as often as it is."""

from collections.abc import Iterable
from typing import NamedTuple

from pdsc.frontend import tree
from pdsc.ir.instructions import Add, Copy, Print, Set, Sub
from pdsc.ir.model import Block, Return, Stop
from pdsc.ir.values import Operand, Scope, Value
from pdsc.lowering import marks
from pdsc.lowering.expressions import Array, Context, ExpressionLowering
from pdsc.targets.signs import COMPARISONS
from scmvm.contents import Trap
from scmvm.debuginfo import LENGTH


class _Loop(NamedTuple):
    on_continue: Block
    on_break: Block


class StatementLowering(ExpressionLowering):
    def __init__(self, context: Context, procedure_name: str) -> None:
        super().__init__(context, procedure_name)
        self.loops: list[_Loop] = []

    def declare(self, symbol: tree.Symbol, value: Value) -> None:
        self.variables[symbol] = value
        self.set_scope(Scope(symbol.name, value, None, self.source.scope))

    def declare_array(self, symbol: tree.Symbol, array: Array) -> None:
        self.context.arrays[symbol] = array
        self.set_scope(Scope(symbol.name, *array, self.source.scope))

    def mark(self, kind: str, at: tree.Position, *extras: Operand | Array) -> None:
        wanted = self.context.marks
        if wanted is None or not (extras or (kind, at) in wanted):
            return
        shown = [
            self.context.arrays.get(symbol) or self.read(symbol)
            for symbol in wanted.get((kind, at), ())
        ]
        items = [each if isinstance(each, Array) else (each,) for each in (*shown, *extras)]
        args = [operand for item in items for operand in item]
        self.emit(Print([], args, self.source, (marks.tag(kind, at), *map(len, items))))

    def leave(self, results: list[Operand]) -> None:
        if self.source.procedure == "main":
            self.mark(marks.END, tree.NOWHERE)
        self.finish(Return([], results, self.source))

    def body(self, statements: list[tree.Statement]) -> None:
        # Going back to the earlier top is all it takes to free the block's arrays.
        scope, stack_top = self.source.scope, self.stack_top
        for statement in statements:
            self.at_line(statement.at.line)
            self._statement(statement)
        self.set_scope(scope)
        self.stack_top = stack_top

    def _statement(self, node: tree.Statement) -> None:
        match node:
            case tree.Assign():
                self._assign(node)
            case tree.Update():
                self._update(node)
            case tree.Declare():
                values = self.values(node.values) or [0] * len(node.names)
                for name, value in zip(node.names, values, strict=True):
                    self.declare(name.symbol, self.compute(Copy, value, name=name.text))
            case tree.If():
                self._if(node)
            case tree.While():
                self._while(node)
            case tree.For():
                self._for(node)
            case tree.Return():
                self.leave(self.values(node.values))
            case tree.CallStatement():
                self.call(node.call)
            case tree.DeclareArray():
                self._allocate(node)
            case tree.Print():
                self._print(node)
            case tree.Continue():
                self.jump(self.loops[-1].on_continue)
            case tree.Break():
                self.jump(self.loops[-1].on_break)
            case tree.Claim():
                self.mark(marks.CLAIM, node.at)
            case tree.Assert():
                holds, fails = Block("holds"), Block("fails")
                self.condition(node.condition, holds, fails)
                self.start(fails)
                self.finish(
                    Stop([], [], self.source, trap=Trap("assert", "its condition is false"))
                )
                self.start(holds)

    def _assign(self, node: tree.Assign) -> None:
        values = self.values(node.values)
        # An earlier target may be the variable that a later value names.
        values[1:] = [
            self.compute(Copy, value) if isinstance(value, Value) and value.name else value
            for value in values[1:]
        ]
        for target, value in zip(node.targets, values, strict=True):
            if isinstance(target, tree.Index):
                self.store(target.array.symbol, self.address(target), value)
            else:
                self._write(target.symbol, value)

    def _write(self, symbol: tree.Symbol, value: Operand) -> None:
        if symbol in self.variables:
            self.assign(self.variables[symbol], Copy, value)
        else:
            self.emit(Set([], [value], self.source, symbol.name))

    def _update(self, node: tree.Update) -> None:
        if isinstance(node.target, tree.Index):
            array, address = node.target.array.symbol, self.address(node.target)

            element = self.load(array, address)
            new = self.apply(node.operator, element, self.value(node.value))
            self.store(array, address, new)
        else:
            old = self.value(node.target)
            self._write(node.target.symbol, self.apply(node.operator, old, self.value(node.value)))

    def _if(self, node: tree.If) -> None:
        join = Block("endif")
        for arm in node.arms:
            then, otherwise = Block("then"), Block("else")
            self.at_line(arm.at.line)
            self.condition(arm.condition, then, otherwise)
            self.start(then)
            self.body(arm.body)
            self.jump(join)
            self.start(otherwise)
        self.body(node.otherwise)
        self.fall_into(join)

    def _while(self, node: tree.While) -> None:
        test, body, done = Block("while"), Block("do"), Block("done")
        self.fall_into(test)
        self.mark(marks.HEAD, node.at)
        self.condition(node.condition, body, done)
        self.start(body)
        self.loops.append(_Loop(on_continue=test, on_break=done))
        self.body(node.body)
        self.loops.pop()
        self.at_line(node.at.line)
        self.jump(test)
        self.start(done)

    def _for(self, node: tree.For) -> None:
        scope = self.source.scope
        counter = self.compute(Copy, self.value(node.start), name=node.variable.text)
        stop = self.compute(Copy, self.value(node.stop))  # the body may change its variables
        self.declare(node.variable.symbol, counter)
        test, body, step, done = Block("for"), Block("do"), Block("next"), Block("done")
        self.fall_into(test)
        self.mark(marks.HEAD, node.at, counter, stop)
        comparison = "<" if node.stride > 0 else ">"
        if node.is_inclusive:
            comparison += "="
        self.branch(self.compute(Sub, counter, stop), COMPARISONS[comparison], body, done)
        self.start(body)
        self.loops.append(_Loop(on_continue=step, on_break=done))
        self.body(node.body)
        self.loops.pop()
        self.fall_into(step)
        self.at_line(node.at.line)
        self.assign(counter, Add, counter, node.stride)
        self.jump(test)
        self.set_scope(scope)
        self.start(done)

    def _allocate(self, node: tree.DeclareArray) -> None:
        name, symbol = node.name.text, node.name.symbol
        length: Operand = len(node.values)
        if node.length:
            length = self.compute(Copy, self.value(node.length), name=f"len({name})")
            if self.context.checked:
                self.check(length, ">=", f"length of {name} is negative", node, {LENGTH: length})
        if symbol in self.context.fixed_places:
            array = Array(self.compute(Copy, self.context.fixed_places[symbol], name=name), length)
        else:
            array = Array(self.compute(Copy, self.stack_top, name=name), length)
            self.stack_top = self.compute(Add, *array)
        if node.length:
            self.clear(symbol, array)
        else:
            self.fill(symbol, array, node.values)
        self.declare_array(symbol, array)

    def _print(self, node: tree.Print) -> None:
        args: list[Operand] = []
        items: list[str | int] = []
        for item in node.items:
            if isinstance(item, tree.Text):
                items.append(item.value)
                continue
            if isinstance(item, tree.Name) and item.symbol in self.context.arrays:
                operands = list(self.context.arrays[item.symbol])
            else:
                operands = [self.value(item)]
            args += operands
            items.append(len(operands))
        self.emit(Print([], args, self.source, tuple(items)))

    def fill(self, symbol: tree.Symbol, array: Array, values: Iterable[tree.Expression]) -> None:
        self.mark(marks.ARRAY, tree.NOWHERE, array)
        for index, value in enumerate(values):
            self.store(symbol, array.first_cell, self.value(value), index)

    def clear(self, symbol: tree.Symbol, array: Array) -> None:
        """Upward, so that the emulator's memory grows without gaps."""
        self.mark(marks.ARRAY, tree.NOWHERE, array)
        cell, left = self.compute(Copy, array.first_cell), self.compute(Copy, array.length)
        test, body, done = Block("clear"), Block("zero"), Block("cleared")
        self.fall_into(test)
        self.mark(marks.CLEAR, tree.NOWHERE, array, left)
        self.branch(left, COMPARISONS[">"], body, done)
        self.start(body)
        self.store(symbol, cell, 0)
        self.assign(cell, Add, cell, 1)
        self.assign(left, Add, left, -1)
        self.jump(test)
        self.start(done)
