"""Resolves names and checks everything that the grammar cannot."""

import sys

from pdsc.frontend import tree
from pdsc.frontend.clause_checker import ClauseChecker
from pdsc.frontend.constants import Folder, value_if_constant
from pdsc.frontend.definition_checker import check_uses_of_definitions
from pdsc.frontend.diagnostics import Report, in_source_order, plural
from pdsc.frontend.expression_checker import AS_RESULT, AS_VALUE
from pdsc.frontend.results import passed_on
from pdsc.frontend.scopes import Kind
from scmvm.errors import closest
from scmvm.text import quote

_NO_LOOP = tree.Position(sys.maxsize, 0)  # later than every read


def check(module: tree.Module, report: Report, needs_main: bool = True) -> None:
    """Fill in the checker's fields of `module`, or raise all the errors in `report`."""
    checker = _Checker(module, report)
    checker.check_module(module)
    if needs_main or not module.procedures:
        checker.require_main()
    if report.errors:
        raise report.failure()
    module.warnings = in_source_order(report.warnings)


class _Checker(ClauseChecker):
    def __init__(self, module: tree.Module, report: Report) -> None:
        super().__init__({each.name: each for each in reversed(module.procedures)}, report)
        self.folder = Folder(report)
        self.loop_has_break: list[bool] = []  # innermost last
        self.outermost_loop = tree.NOWHERE
        self.returns: list[tree.Return] = []  # of the procedure being checked

    def check_module(self, module: tree.Module) -> None:
        for item in module.globals:
            names = item.names if isinstance(item, tree.Declare) else [item.name]
            self.scopes.later_globals.update(name.text for name in names)
        for item in module.globals:
            self.global_item(item)
        bodies = []
        for procedure in module.procedures:
            returns, reaches_end = self.procedure(procedure)
            bodies.append((procedure, returns, reaches_end))
        # Last, since the count of a procedure that never returns comes from its uses.
        for procedure, returns, reaches_end in bodies:
            if self.procedures[procedure.name] is procedure:
                self.results(procedure, returns, reaches_end)
                if procedure.clauses:
                    self.contract(procedure)
        check_uses_of_definitions(self.procedures, self.clause_calls, self.body_forms, self.report)
        self.scopes.leave()

    def require_main(self) -> None:
        if "main" not in self.procedures:
            message = "there is no procedure 'main', where a run starts"
            if name := closest("main", self.procedures):
                self.report.error(self.procedures[name].at, f"{message}; did you mean 'main'?")
            else:
                self.report.error(tree.Position(1, 1), f"{message}; add 'proc main() {{ ... }}'")

    def global_item(self, item: tree.Constant | tree.Declare | tree.DeclareArray) -> None:
        errors_before = len(self.report.errors)
        if isinstance(item, tree.Constant):
            self.expression(item.value, 1)
            self.scopes.declare(item.name, "constant")
            definitions = [(item.name, item.value)]
        elif isinstance(item, tree.Declare):
            self.statement(item, 0)
            definitions = list(zip(item.names, item.values, strict=False))
        else:
            self.statement(item, 0)
            definitions = [(item.name, item.length)] if item.length else []
        if len(self.report.errors) > errors_before:
            return
        if isinstance(item, tree.DeclareArray) and not item.length:
            item.name.symbol.elements = tuple(map(self.folder.value, item.values))
            item.name.symbol.value = len(item.values)
        for name, value in definitions:
            self.folder.define(name.symbol, value)
            if name.symbol.kind == "array" and name.symbol.value < 0:
                self.report.error(value.at, f"the length of {quote(name.text)} is negative")

    def procedure(self, procedure: tree.Procedure) -> tuple[list[tree.Return], bool]:
        """Its returns, and whether control can reach its end."""
        first = self.procedures[procedure.name]
        if first is not procedure:
            self.scopes.declared_twice(procedure.name, first.at, procedure.at)
        if procedure.name == "len":
            self.report.error(procedure.at, "'len' is built in; give this procedure another name")
        self.returns = []
        self.current = procedure.name
        self.scopes.unknown.clear()
        self.scopes.enter()
        for parameter in procedure.parameters:
            kind: Kind = "array" if parameter.is_array else "scalar"
            self.scopes.declare(parameter.name, kind, "parameter")
        reaches_end = self.statements(procedure.body, 1)
        self.scopes.leave()
        return self.returns, reaches_end

    def results(
        self, procedure: tree.Procedure, returns: list[tree.Return], reaches_end: bool
    ) -> None:
        count = procedure.result_count = self.counts.of(procedure.name, 0)
        for statement in returns:
            call = passed_on(statement.values)
            if call and call.callee not in self.procedures:
                continue
            given = self.counts.of(call.callee, count) if call else len(statement.values)
            if given != count:
                self.report.error(
                    statement.at,
                    f"this returns {plural(given, 'value')}, but elsewhere "
                    f"{quote(procedure.name)} returns {plural(count, 'value')}",
                )
        if count and reaches_end:
            self.report.error(
                procedure.end,
                f"{quote(procedure.name)} returns {plural(count, 'value')}, "
                "but can reach its end without a 'return'",
            )

    def block(self, body: list[tree.Statement], depth: int) -> bool:
        self.scopes.enter()
        reaches_end = self.statements(body, depth + 1)
        self.scopes.leave()
        return reaches_end

    def statements(self, body: list[tree.Statement], depth: int) -> bool:
        """Whether control can reach the end of `body`."""
        is_reachable, has_warned = True, False
        for statement in body:
            if not is_reachable and not has_warned:
                self.report.warn(statement.at, "unreachable code: this can never run")
                has_warned = True
            if not self.statement(statement, depth):
                is_reachable = False
        return is_reachable

    def statement(self, node: tree.Statement, depth: int) -> bool:
        """Whether control can go on to the next statement."""
        self.check_depth(node, depth)
        inner = depth + 1
        match node:
            case tree.Assign():
                self.values(node, len(node.targets), "target", inner)
                for target in node.targets:
                    self.target(target, inner, is_read=False)
            case tree.Update():
                self.expression(node.value, inner)
                self.target(node.target, inner, is_read=True)
                self.check_divisor(node.operator, node.value)
            case tree.Declare():
                if node.values:
                    self.values(node, len(node.names), "variable", inner)
                for name in node.names:
                    self.scopes.declare(name, "scalar")
            case tree.DeclareArray():
                for value in [node.length] if node.length else node.values:
                    self.expression(value, inner)
                self.scopes.declare(node.name, "array")
            case tree.If():
                goes_on = False
                for arm in node.arms:
                    self.condition(arm, inner)
                    goes_on |= self.block(arm.body, depth)
                return self.block(node.otherwise, depth) or goes_on
            case tree.While():
                self.condition(node, inner)
                # Only 1 is true in every ring.
                return self.loop_body(node, depth) or not _is_literal(node.condition, 1)
            case tree.For():
                self.range(node, inner)
                self.scopes.enter()
                self.scopes.declare(node.variable, "scalar", "counter")
                self.loop_body(node, depth)
                self.scopes.leave()
            case tree.Break() | tree.Continue():
                if not self.loop_has_break:
                    word = "break" if isinstance(node, tree.Break) else "continue"
                    self.report.error(node.at, f"'{word}' is outside any loop")
                elif isinstance(node, tree.Break):
                    self.loop_has_break[-1] = True
                return False
            case tree.Return():
                self.returns.append(node)
                if call := passed_on(node.values):
                    self.call(call, None, inner)
                else:
                    for value in node.values:
                        self.expression(value, inner, AS_RESULT)
                return False
            case tree.CallStatement():
                self.call(node.call, None, inner)
            case tree.Assert():
                self.expression(node.condition, inner)
                return not _is_literal(node.condition, 0)
            case tree.Claim():
                self.claim(node, inner)
            case tree.Print():
                for item in node.items:
                    if isinstance(item, tree.Name):
                        self.scopes.resolve(item)
                    elif not isinstance(item, tree.Text):
                        self.expression(item, inner)
        return True

    def loop_body(self, loop: tree.While | tree.For, depth: int) -> bool:
        """Whether it holds a `break`."""
        if not self.loop_has_break:
            self.outermost_loop = loop.at
        self.loop_clauses(loop, depth + 1)
        self.loop_has_break.append(False)
        self.block(loop.body, depth)
        return self.loop_has_break.pop()

    def range(self, loop: tree.For, depth: int) -> None:
        errors_before = len(self.report.errors)
        for part in filter(None, (loop.start, loop.stop, loop.step)):
            self.expression(part, depth)
        if loop.step and len(self.report.errors) == errors_before:
            loop.stride = Folder(self.report, "after 'by'").value(loop.step)
            if not loop.stride and len(self.report.errors) == errors_before:
                self.report.error(loop.step.at, "the step is 0, so the counter would never move")
        if len(self.report.errors) == errors_before:
            self.warn_if_empty(loop)

    def warn_if_empty(self, loop: tree.For) -> None:
        start = value_if_constant(loop.start)
        stop = None if start is None else value_if_constant(loop.stop)
        if start is None or stop is None:
            return
        if start == stop and not loop.is_inclusive:
            hint = "'..' stops before its end"
        elif start > stop and loop.stride > 0:
            hint = "counting down takes a negative step, as in 9..=0 by -1"
        elif start < stop and loop.stride < 0:
            hint = "a negative step counts down"
        else:
            return
        self.report.warn(loop.start.at, f"this range is empty, so the loop never runs; {hint}")

    def condition(self, node: tree.Arm | tree.While, depth: int) -> None:
        self.expression(node.condition, depth)
        if node.body and _is_literal(node.condition, 0):
            self.report.warn(node.body[0].at, "unreachable code: the condition is always false")

    def values(self, node: tree.Assign | tree.Declare, wanted: int, noun: str, depth: int) -> None:
        if call := passed_on(node.values):
            self.call(call, wanted, depth)
            return
        for value in node.values:
            self.expression(value, depth, AS_VALUE)
        if len(node.values) != wanted:
            message = f"{plural(wanted, noun)} but {plural(len(node.values), 'value')}"
            self.report.error(node.at, f"{message}; give one value for each")

    def target(self, node: tree.Target, depth: int, is_read: bool) -> None:
        if isinstance(node, tree.Index):
            self.expression(node, depth)
            return
        binding = self.scopes.resolve(node, is_store=True)
        if binding is None:
            return
        binding.is_read |= is_read
        name = quote(node.text)
        if binding.role == "counter":
            problem = f"the loop variable {name} is read-only; use a 'while' loop to change it"
        elif node.symbol.kind == "constant":
            problem = f"{name} is a constant; declare it with 'var' to change it"
        elif node.symbol.kind == "array":
            problem = f"the array {name} cannot be assigned; set its elements one by one"
        else:
            if binding.role == "parameter":
                loop = self.outermost_loop if self.loop_has_break else _NO_LOOP
                binding.unread_stores.append((node.at, loop))
            return
        self.report.error(node.at, problem)


def _is_literal(node: tree.Expression, value: int) -> bool:
    return isinstance(node, tree.Number) and node.value == value
