"""The checks on contracts."""

from pdsc.frontend import tree
from pdsc.frontend.definitions import obstacles
from pdsc.frontend.diagnostics import Report, plural
from pdsc.frontend.expression_checker import AS_OPERAND, ExpressionChecker
from scmvm.text import quote

_ON_PROCEDURES = ("requires", "ensures", "returns", "decreases")
_ON_LOOPS = ("invariant", "decreases")
_HINTS = {
    "ensures": "'ensures' sees parameters, globals and results; name those with 'returns'",
    **dict.fromkeys(("requires", "decreases"), "a procedure's clause sees no local variable"),
}


class ClauseChecker(ExpressionChecker):
    def __init__(self, procedures: dict[str, tree.Procedure], report: Report) -> None:
        super().__init__(procedures, report)
        self.clause = ""  # the kind of the one being checked
        self.is_at_entry = False  # it is evaluated when the procedure is entered
        self.old_depth = 0
        self.means_now = False  # within `old`, a local variable may stand here
        self.clause_calls: list[tree.Call] = []

    def loop_clauses(self, loop: tree.While | tree.For, depth: int) -> None:
        for clause in loop.clauses:
            if clause.kind in _ON_LOOPS:
                self._clause(clause, depth, is_at_entry=False)
            else:
                message = f"'{clause.kind}' belongs to a procedure; a loop has 'invariant'"
                self.report.error(clause.at, message)

    def contract(self, procedure: tree.Procedure) -> None:
        """Once the number of results is known."""
        self.scopes.unknown.clear()
        self.scopes.enter()
        for parameter in procedure.parameters:
            self.scopes.declare_again(parameter.name)
        for clause in procedure.clauses:
            if clause.kind not in _ON_PROCEDURES:
                message = "'invariant' belongs to a loop; a procedure has 'requires' and 'ensures'"
                self.report.error(clause.at, message)
            elif clause.kind in ("requires", "decreases"):
                self._clause(clause, 1, is_at_entry=True)
        self._name_results(procedure)
        for clause in procedure.clauses:
            if clause.kind == "ensures":
                self._clause(clause, 1, is_at_entry=False)
        self.scopes.leave()

    def _name_results(self, procedure: tree.Procedure) -> None:
        names, count = tree.stated(procedure.clauses, "returns"), procedure.result_count
        if names and len(names) != count:
            message = f"this names {plural(len(names), 'result')}, but {quote(procedure.name)}"
            self.report.error(names[0].at, f"{message} returns {plural(count, 'value')}")
        for index, name in enumerate(names):
            if isinstance(name, tree.Name):
                self.scopes.declare(name, "scalar", "result")
                procedure.result_symbols[name.symbol] = index
            else:
                self.report.error(name.at, "'returns' lists names, as in 'returns q, r'")
        if count == 1 and "result" not in self.scopes.blocks[-1]:
            self.scopes.declare(result := tree.Name("result", at=procedure.at), "scalar", "result")
            procedure.result_symbols[result.symbol] = 0
        elif count == 1 and not names and tree.stated(procedure.clauses, "ensures"):
            message = "in 'ensures', 'result' is this parameter; name the result with 'returns'"
            self.report.warn(self.scopes.blocks[-1]["result"].at, message)
        hint = "this procedure has no result"
        if count:
            hint = f"this procedure has {count} results; name them with 'returns'"
        self.scopes.hints = {"result": hint}

    def _clause(self, clause: tree.Clause, depth: int, is_at_entry: bool) -> None:
        self.clause, self.is_at_entry = clause.kind, is_at_entry
        if clause.kind != "ensures":
            self.scopes.hints = {"result": "only 'ensures' can speak of the result"}
        if is_at_entry or clause.kind == "ensures":
            self.scopes.hints[""] = _HINTS[clause.kind]
        if len(clause.values) > 1 and clause.kind != "decreases":
            message = f"'{clause.kind}' takes one condition; join them with 'and'"
            self.report.error(clause.values[1].at, message)
        for value in clause.values:
            self.expression(value, depth)
            is_condition = (tree.Compare, tree.Logical, tree.Not, tree.Implies, tree.Quantified)
            if clause.kind == "decreases" and isinstance(value, is_condition):
                message = "this is a condition, so 0 or 1; 'decreases' takes a number that falls"
                self.report.warn(value.at, message)
        self.clause = ""
        self.scopes.hints.pop("", None)
        if clause.kind != "ensures":
            self.scopes.hints = {}

    def expression(self, node: tree.Expression, depth: int, if_array: str = AS_OPERAND) -> None:
        if isinstance(node, tree.Implies | tree.Quantified | tree.Old):
            self.check_depth(node, depth)
            self._clause_form(node, depth + 1)
        elif self.old_depth:
            self._within_old(node, depth, if_array)
        else:
            super().expression(node, depth, if_array)

    def _within_old(self, node: tree.Expression, depth: int, if_array: str) -> None:
        meant_now = self.means_now
        self.means_now |= isinstance(node, tree.Index | tree.Call)
        super().expression(node, depth, if_array)
        self.means_now = meant_now
        if isinstance(node, tree.Name) and not meant_now:
            self._require_old(node)

    def array(self, name: tree.Name) -> None:
        super().array(name)
        if self.old_depth:
            self._require_old(name)

    def _require_old(self, name: tree.Name) -> None:
        binding = self.scopes.find(name.text)
        if binding and not name.symbol.is_global and binding.role not in ("parameter", "bound"):
            message = f"{quote(name.text)} did not exist when the procedure was entered"
            self.report.error(name.at, f"{message}, so it has no old value")

    def _clause_form(self, node: tree.Implies | tree.Quantified | tree.Old, depth: int) -> None:
        match node:
            case tree.Implies():
                self._require_clause(node, "'==>'", "; in code, write 'not a or b'")
                self.expression(node.premise, depth)
                self.expression(node.conclusion, depth)
            case tree.Quantified():
                self._require_clause(node, f"'{node.quantifier}'", "; in code, write a loop")
                self.expression(node.start, depth)
                self.expression(node.stop, depth)
                self.scopes.enter()
                self.scopes.declare(node.variable, "scalar", "bound")
                self.expression(node.claim, depth)
                self.scopes.leave()
            case tree.Old():
                self._require_clause(node, "'old'", "; in code, keep the value in a variable")
                if self.clause and self.is_at_entry:
                    message = f"'{self.clause}' speaks of the procedure's entry; leave out 'old'"
                    self.report.error(node.at, message)
                self.old_depth += bool(self.clause)
                self.expression(node.operand, depth, "write old({0}[i]) for an element")
                self.old_depth -= bool(self.clause)

    def _require_clause(self, node: tree.Node, what: str, advice: str) -> None:
        if not self.clause:
            self.report.error(node.at, f"{what} can stand only in a clause{advice}")

    def call(self, node: tree.Call, wanted: int | None, depth: int) -> None:
        if self.clause:  # what it wants must not decide the count of a procedure that never returns
            self.clause_calls.append(node)
        super().call(node, None if self.clause else wanted, depth)

    def check_clause_calls(self) -> None:
        found = obstacles(self.procedures) if self.clause_calls and not self.report.errors else {}
        for call in self.clause_calls:
            if call.callee in found:
                self.report.error(
                    call.at,
                    f"a clause can call only a procedure that defines a function, "
                    f"and {quote(call.callee)} {found[call.callee]}",
                )
