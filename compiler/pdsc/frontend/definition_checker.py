"""The checks on who may call whom, once every procedure has been read."""

from typing import NamedTuple

from pdsc.frontend import tree
from pdsc.frontend.definitions import obstacles
from pdsc.frontend.diagnostics import Report
from pdsc.frontend.walking import calls_in
from scmvm.text import quote


class BodyForm(NamedTuple):
    """A form of a clause that stands in a body. It is an error if code can run that body."""

    procedure: str  # empty in a global's value
    at: tree.Position
    message: str


def check_uses_of_definitions(
    procedures: dict[str, tree.Procedure],
    clause_calls: list[tree.Call],
    body_forms: list[BodyForm],
    report: Report,
) -> None:
    has_lemma_like = any(_promises_without_result(each) for each in procedures.values())
    if not (clause_calls or body_forms or has_lemma_like):
        return
    is_resolved = not report.errors  # else some names have no symbol
    found = obstacles(procedures) if is_resolved else {}
    for call in clause_calls:
        if call.callee in found:
            report.error(
                call.at,
                "a clause can call only a procedure that defines a function, "
                f"and {quote(call.callee)} {found[call.callee]}",
            )
    code = _reached(procedures, ["main", *found])
    for form in body_forms:
        if not form.procedure or form.procedure in code:
            report.error(form.at, form.message)
    if is_resolved:
        _warn_of_lemmas_that_run(procedures, code, found, report)


def _promises_without_result(procedure: tree.Procedure) -> bool:
    return procedure.result_count == 0 and bool(tree.stated(procedure.clauses, "ensures"))


def _warn_of_lemmas_that_run(
    procedures: dict[str, tree.Procedure], code: set[str], found: dict[str, str], report: Report
) -> None:
    lemmas = {
        name
        for name, each in procedures.items()
        if name not in found and name != "main" and _promises_without_result(each)
    }
    for name, procedure in procedures.items():
        if name not in code or name in lemmas:
            continue
        for call in calls_in(procedure):
            if call.callee in lemmas:
                message = f"{quote(call.callee)} could be a lemma, but this call of it runs"
                report.warn(call.at, f"{message}; 'claim {call.callee}(...);' takes no steps")


def _reached(procedures: dict[str, tree.Procedure], first: list[str]) -> set[str]:
    reached: set[str] = set()
    pending = list(first)
    while pending:
        name = pending.pop()
        if name in procedures and name not in reached:
            reached.add(name)
            pending += [call.callee for call in calls_in(procedures[name])]
    return reached
