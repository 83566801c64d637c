"""The tree written out in the order of evaluation, as operations on a stack of values.

Walking the tree by recursion would tie the program's depth of calls to Python's.
"""

import operator
from collections import ChainMap
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from pdsc.frontend import tree
from scmvm.machines.model import Value
from scmvm.rings import Ring

Operation = tuple[str, Any]

ARITHMETIC: dict[str, Callable[[Value, Value], Value]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": lambda x, y: 0 if y == 0 else x // y,
    "%": lambda x, y: 0 if y == 0 else x - x // y * y,
}
# Each is applied from the left. One that has a single argument is given 0 as a second.
BUILT_INS: dict[str, Callable[[Value, Value], Value]] = {
    "min": min,
    "max": max,
    "abs": lambda x, _: abs(x),
}
COMPARISONS: dict[str, Callable[[Value, Value], Value]] = {
    "==": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}


@dataclass(slots=True)
class Label:
    position: int = 0


@dataclass(slots=True)
class Routine:
    position: int = 0
    parameter_count: int = 0
    slot_count: int = 0  # the parameters come first


class Code(NamedTuple):
    operations: list[Operation]  # they start by setting the globals, and then make one call
    global_count: int
    routines: dict[str, Routine]
    definitions: dict[str, Routine]  # the copies that clauses call
    while_loops: dict[int, tree.While]  # by the position of the head


class Variable(NamedTuple):
    place: str  # "local" or "global"
    slot: int


@dataclass
class _Loop:
    again: Label = field(default_factory=Label)
    done: Label = field(default_factory=Label)


def flatten(module: tree.Module, writer: "Writer") -> Code:
    for item in module.globals:
        if isinstance(item, tree.Constant):
            item = tree.Declare([item.name], [item.value])
        writer.statement(item)
    global_count = writer.routine.slot_count
    writer.emit("call entry")
    writer.emit("stop")
    writer.procedures(module)
    return Code(
        writer.operations, global_count, writer.routines, writer.definitions, writer.while_loops
    )


class Writer:
    def __init__(self, module: tree.Module, ring: Ring | None) -> None:
        self.number: Callable[[int], Value] = ring.from_integer if ring else int
        self.operations: list[Operation] = []
        self.routines = {
            each.name: Routine(parameter_count=len(each.parameters)) for each in module.procedures
        }
        self.definitions: dict[str, Routine] = {}
        self.while_loops: dict[int, tree.While] = {}
        self.routine = Routine()
        self.place = "global"
        self.names: ChainMap[str, Variable] = ChainMap()
        self.loops: list[_Loop] = []

    def emit(self, name: str, operand: Any = None) -> None:
        self.operations.append((name, operand))

    def mark(self, label: Label | Routine) -> None:
        label.position = len(self.operations)

    def new_slot(self) -> int:
        self.routine.slot_count += 1
        return self.routine.slot_count - 1

    def declare(self, name: tree.Name) -> None:
        self.names[name.text] = Variable(self.place, self.new_slot())

    def procedures(self, module: tree.Module) -> None:
        for procedure in module.procedures:
            self.procedure(procedure, self.routines[procedure.name])

    def procedure(self, node: tree.Procedure, routine: Routine) -> None:
        self.routine, self.place = routine, "local"
        self.mark(self.routine)
        self.names = self.names.new_child()
        for parameter in node.parameters:
            self.declare(parameter.name)
        self.body(node)
        self.names = self.names.parents

    # The next five are where clauses.py adds its checks.

    def body(self, node: tree.Procedure) -> None:
        self.block(node.body)
        self.leave()

    def leave(self) -> None:
        self.emit("return")

    def call(self, node: tree.Call) -> None:
        self.emit("call", self.routines[node.callee])

    def loop_entry(self, loop: tree.While | tree.For) -> int:
        return 0

    def loop_head(self, loop: tree.While | tree.For, slot: int) -> None:
        pass

    def block(self, body: list[tree.Statement]) -> None:
        self.names = self.names.new_child()
        for statement in body:
            self.statement(statement)
        for statement in body:
            if isinstance(statement, tree.DeclareArray):
                self.emit("push", 0)  # frees the array
                self.store(statement.name)
        self.names = self.names.parents

    def statement(self, node: tree.Statement) -> None:
        match node:
            case tree.Declare():
                self.values(node.values or [tree.Number(0) for _ in node.names], len(node.names))
                for name in node.names:
                    self.declare(name)
                    self.store(name)
            case tree.DeclareArray():
                if node.length:
                    self.expression(node.length)
                    self.emit("new array", node.at)
                else:
                    for value in node.values:
                        self.expression(value)
                    self.emit("array of", len(node.values))
                self.declare(node.name)
                self.store(node.name)
            case tree.Assign():
                self.values(node.values, len(node.targets))
                for target in node.targets:
                    self.locate(target)
                    self.store(target)
            case tree.Update():
                self.update(node)
            case tree.If():
                self.conditional(node)
            case tree.While():
                loop, slot = _Loop(), self.loop_entry(node)
                self.mark(loop.again)
                self.while_loops[loop.again.position] = node
                self.loop_head(node, slot)
                self.expression(node.condition)
                self.loop_body(loop, node.body)
            case tree.For():
                self.for_loop(node)
            case tree.Break():
                self.emit("jump", self.loops[-1].done)
            case tree.Continue():
                self.emit("jump", self.loops[-1].again)
            case tree.Return():
                for value in node.values:
                    self.expression(value)
                self.leave()
            case tree.CallStatement():
                height = self.new_slot()
                self.emit("note height", height)
                self.expression(node.call)
                self.emit("drop to height", height)
            case tree.Assert():
                self.expression(node.condition)
                self.emit("assert", node.at)
            case tree.Print():
                for item in node.items:
                    if isinstance(item, tree.Text):
                        self.emit("push", item)
                    else:
                        self.expression(item)
                self.emit("print", len(node.items))

    def values(self, values: list[tree.Expression], count: int) -> None:
        """Evaluate them all, and leave the first on top."""
        for value in values:
            self.expression(value)
        if count > 1:
            self.emit("reverse", count)

    def locate(self, target: tree.Target) -> None:
        if isinstance(target, tree.Index):
            self.expression(target.array)
            self.expression(target.index)

    def store(self, target: tree.Target) -> None:
        if isinstance(target, tree.Index):
            self.emit("set element", target.at)
        else:
            variable = self.names[target.text]
            self.emit("set local" if variable.place == "local" else "set global", variable.slot)

    def update(self, node: tree.Update) -> None:
        if isinstance(node.target, tree.Index):
            self.locate(node.target)
            self.emit("copy", 2)
            self.emit("element", node.target.at)
        else:
            self.expression(node.target)
        self.expression(node.value)
        self.emit("arithmetic", ARITHMETIC[node.operator])
        if isinstance(node.target, tree.Index):
            self.emit("reverse", 3)  # array, index, value becomes value, array, index
            self.emit("reverse", 2)
        self.store(node.target)

    def conditional(self, node: tree.If) -> None:
        done = Label()
        for arm in node.arms:
            next_arm = Label()
            self.expression(arm.condition)
            self.emit("jump if zero", next_arm)
            self.block(arm.body)
            self.emit("jump", done)
            self.mark(next_arm)
        self.block(node.otherwise)
        self.mark(done)

    def loop_body(self, loop: _Loop, body: list[tree.Statement]) -> None:
        """The part of a loop that follows the evaluation of its condition."""
        self.emit("jump if zero", loop.done)
        self.loops.append(loop)
        self.block(body)
        self.loops.pop()
        self.emit("jump", loop.again)
        self.mark(loop.done)

    def for_loop(self, node: tree.For) -> None:
        loop, test = _Loop(), Label()
        stop, step = self.new_slot(), self.new_slot()
        self.expression(node.start)
        self.expression(node.stop)
        self.emit("set local", stop)
        self.expression(node.step or tree.Number(1))
        self.emit("set local", step)
        self.names = self.names.new_child()
        self.declare(node.variable)
        self.store(node.variable)
        slot = self.loop_entry(node)
        self.emit("jump", test)
        self.mark(loop.again)
        self.expression(node.variable)
        self.emit("local", step)
        self.emit("arithmetic", operator.add)
        self.store(node.variable)
        self.mark(test)
        self.loop_head(node, slot)
        self.expression(node.variable)
        self.emit("local", stop)
        if node.step:  # times the step, the counter always rises toward the bound
            self.emit("arithmetic", operator.sub)
            self.emit("local", step)
            self.emit("arithmetic", operator.mul)
            self.emit("push", 0)
        self.emit("compare", operator.le if node.is_inclusive else operator.lt)
        self.loop_body(loop, node.body)
        self.names = self.names.parents

    def expression(self, node: tree.Expression) -> None:
        match node:
            case tree.Name():
                self.emit(*self.names[node.text])
            case tree.Number():
                self.emit("push", self.number(node.value))
            case tree.Arithmetic():
                self.expression(node.first)
                for term in node.terms:
                    self.expression(term.operand)
                    self.emit("arithmetic", ARITHMETIC[term.operator])
            case tree.Compare():
                self.expression(node.left)
                self.expression(node.right)
                self.emit("compare", COMPARISONS[node.operator])
            case tree.Index():
                self.locate(node)
                self.emit("element", node.at)
            case tree.Length():
                self.expression(node.array)
                self.emit("length")
            case tree.Call():
                for argument in node.arguments:
                    self.expression(argument)
                self.call(node)
            case tree.BuiltIn():
                first, *others = node.arguments
                self.expression(first)
                for argument in others or [tree.Number(0)]:
                    self.expression(argument)
                    self.emit("arithmetic", BUILT_INS[node.function])
            case tree.Negate():
                self.emit("push", self.number(0))
                self.expression(node.operand)
                self.emit("arithmetic", operator.sub)
            case tree.Not():
                self.expression(node.operand)
                self.emit("push", self.number(0))
                self.emit("compare", operator.eq)
            case tree.Logical():
                self.logical(node)

    def logical(self, node: tree.Logical) -> None:
        is_or = node.operator == "or"
        decided, done = Label(), Label()
        for operand in node.operands:
            self.expression(operand)
            self.emit("jump unless zero" if is_or else "jump if zero", decided)
        self.emit("push", self.number(int(not is_or)))
        self.emit("jump", done)
        self.mark(decided)
        self.emit("push", self.number(int(is_or)))
        self.mark(done)
