"""The checks on contracts."""

from collections.abc import Iterator
from contextlib import contextmanager

from pdsc.frontend import tree
from pdsc.frontend.definition_checker import BodyForm
from pdsc.frontend.diagnostics import Report, plural
from pdsc.frontend.expression_checker import AS_OPERAND, ExpressionChecker
from pdsc.frontend.library import LIBRARY, is_multiset
from scmvm.text import quote

_ON_PROCEDURES = ("requires", "ensures", "returns", "decreases")
_ON_LOOPS = ("invariant", "decreases")
_CONDITIONS = (tree.Compare, tree.Chain, tree.Logical, tree.Not, tree.Implies, tree.Quantified)
_OLD_ARRAY = "put all that speaks of it in 'old', as in old({0}[i]) or old(multiset({0}))"
_NO_NUMBER = "a multiset is no number: add multisets with '+', and compare them with '==' or '!='"
_HINTS_ON_LOCALS = {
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
        self.current = ""  # the procedure whose body is being checked
        self.clause_calls: list[tree.Call] = []
        self.body_forms: list[BodyForm] = []

    def claim(self, node: tree.Claim, depth: int) -> None:
        self._clause(node.clauses[0], depth, is_at_entry=False)

    def loop_clauses(self, loop: tree.While | tree.For, depth: int) -> None:
        self._check_one_measure(loop.clauses)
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
        self._check_one_measure(procedure.clauses)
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

    def _check_one_measure(self, clauses: list[tree.Clause]) -> None:
        measure = tree.stated(clauses, "decreases")
        if measure and tree.may_not_end(clauses):
            message = "'decreases *' says that this need not end, so it takes no measure beside it"
            self.report.error(measure[0].at, message)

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
            result = tree.Name("result", at=procedure.at)
            self.scopes.declare(result, "scalar", "result")
            procedure.result_symbols[result.symbol] = 0
        elif count == 1 and not names and tree.stated(procedure.clauses, "ensures"):
            message = "in 'ensures', 'result' is this parameter; name the result with 'returns'"
            self.report.warn(self.scopes.blocks[-1]["result"].at, message)
        hint = "this procedure has no result"
        if count:
            hint = f"this procedure has {count} results; name them with 'returns'"
        self.scopes.hint_on_result = hint

    def _clause(self, clause: tree.Clause, depth: int, is_at_entry: bool) -> None:
        self.clause, self.is_at_entry = clause.kind, is_at_entry
        if clause.kind != "ensures":
            self.scopes.hint_on_result = "only 'ensures' can speak of the result"
        if is_at_entry or clause.kind == "ensures":
            self.scopes.hint_on_locals = _HINTS_ON_LOCALS[clause.kind]
        if len(clause.values) > 1 and clause.kind != "decreases":
            message = f"'{clause.kind}' takes one condition; join them with 'and'"
            self.report.error(clause.values[1].at, message)
        for value in clause.values:
            self.expression(value, depth)
            if clause.kind == "decreases" and isinstance(value, _CONDITIONS):
                message = "this is a condition, so 0 or 1; 'decreases' takes a number that falls"
                self.report.warn(value.at, message)
        self.clause = ""
        self.scopes.hint_on_locals = ""
        if clause.kind != "ensures":
            self.scopes.hint_on_result = ""

    def expression(self, node: tree.Expression, depth: int, if_array: str = AS_OPERAND) -> None:
        if isinstance(node, tree.ClauseForm):
            self.check_depth(node, depth)
            self._clause_form(node, depth + 1)
        elif isinstance(node, tree.Compare) and any(map(is_multiset, (node.left, node.right))):
            self._compared_multisets(node, depth + 1)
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

    def _clause_form(self, node: tree.ClauseForm, depth: int) -> None:
        match node:
            case tree.Implies():
                self._require_clause(node, "'==>'", "write 'not a or b'")
                self.expression(node.premise, depth)
                self.expression(node.conclusion, depth)
            case tree.Quantified():
                self._require_clause(node, f"'{node.quantifier}'", "write a loop")
                self.expression(node.start, depth)
                self.expression(node.stop, depth)
                self.scopes.enter()
                self.scopes.declare(node.variable, "scalar", "bound")
                self.expression(node.claim, depth)
                self.scopes.leave()
            case tree.Chain():
                self._chain(node, depth)
            case tree.LibraryCall():
                if node.function == "multiset":
                    self.report.error(node.at, _NO_NUMBER)
                self._library_call(node, depth)
            case tree.Old():
                with self._in_old(node):
                    self.expression(node.operand, depth, _OLD_ARRAY)

    @contextmanager
    def _in_old(self, node: tree.Old) -> Iterator[None]:
        if not self.clause:
            message = (
                "'old' can stand only in a clause or a 'claim'; in code, keep it in a variable"
            )
            self.report.error(node.at, message)
        elif self.is_at_entry:
            message = f"'{self.clause}' speaks of the procedure's entry; leave out 'old'"
            self.report.error(node.at, message)
        outer_depth = self.old_depth
        if self.clause:
            self.old_depth += 1
        yield
        self.old_depth = outer_depth

    def _chain(self, node: tree.Chain, depth: int) -> None:
        signs = {link.operator for link in node.links}
        if not (signs <= {"<", "<=", "=="} or signs <= {">", ">=", "=="}):
            message = "these comparisons do not chain, as they do not run in one direction"
            self.report.error(node.at, f"{message}; write 'a < b and b > c'")
        elif not self.clause:
            message = "comparisons do not chain; write 'a < b and b < c'"
            self.body_forms.append(BodyForm(self.current, node.at, message))
        self.expression(node.first, depth)
        for link in node.links:
            self.expression(link.operand, depth)

    def _library_call(self, node: tree.LibraryCall, depth: int) -> None:
        name, arguments = node.function, node.arguments
        self._require_clause(node, f"'{name}'", "write a procedure of your own for it")
        given = "".join("a" if self.is_array(each) else "n" for each in arguments)
        errors_before = len(self.report.errors)
        meant_now, self.means_now = self.means_now, True
        for argument in arguments:
            if isinstance(argument, tree.Name) and self.is_array(argument):
                self.array(argument)
            else:
                self.expression(argument, depth)
        self.means_now = meant_now
        forms = LIBRARY[name]
        if given not in forms and len(self.report.errors) == errors_before:
            self.report.error(node.at, f"this is written {' or '.join(forms.values())}")

    def _compared_multisets(self, node: tree.Compare, depth: int) -> None:
        if node.operator not in ("==", "!="):
            self.report.error(node.at, _NO_NUMBER)
        self._multiset(node.left, depth)
        self._multiset(node.right, depth)

    def _multiset(self, node: tree.Expression, depth: int) -> None:
        self.check_depth(node, depth)
        if not is_multiset(node):
            message = "a multiset is needed here; multiset(x) is the one that holds just x"
            self.report.error(node.at, message)
            self.expression(node, depth, "its elements are multiset({0})")
        elif isinstance(node, tree.LibraryCall):
            self._library_call(node, depth + 1)
        elif isinstance(node, tree.Old):
            with self._in_old(node):
                self._multiset(node.operand, depth + 1)
        elif isinstance(node, tree.Arithmetic):
            self._multiset(node.first, depth + 1)
            for term in node.terms:
                if term.operator != "+":
                    self.report.error(term.at, "multisets can only be added; add to the other side")
                self._multiset(term.operand, depth + 1)

    def _require_clause(self, node: tree.Node, what: str, advice: str) -> None:
        if not self.clause:
            message = f"{what} can stand only in a clause or a 'claim'; in code, {advice}"
            self.body_forms.append(BodyForm(self.current, node.at, message))

    def call(self, node: tree.Call, wanted: int | None, depth: int) -> None:
        if self.clause:  # what it wants must not decide the count of a procedure that never returns
            self.clause_calls.append(node)
        super().call(node, None if self.clause else wanted, depth)
