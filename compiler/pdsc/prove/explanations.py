"""Says why an obligation is open: on which path, and from which state.

A state is shown only once it has been checked with the interpreter's values of all functions.
"""

from collections.abc import Container
from typing import NamedTuple

from pdsc.frontend import tree
from pdsc.frontend.effects import Effects
from pdsc.frontend.printer import format_expression
from pdsc.interpreter import Interpreter
from pdsc.prove.obligations import Event, Obligation
from pdsc.symbolic import terms
from pdsc.symbolic.evaluation import Contents, Evaluation, Undecided
from pdsc.symbolic.expressions import Array
from pdsc.symbolic.functions import Functions
from pdsc.symbolic.models import Model, small_models, value_in
from pdsc.symbolic.solver import Status
from pdsc.symbolic.terms import Term
from scmvm.numerals import abbreviate_integer

_CLAIMS = {
    "requires": "this requires is not shown to hold",
    "ensures": "this ensures is not shown to hold",
    "invariant": "this invariant is not shown to hold",
    "claim": "this claim is not shown to hold",
    "decreases": "this is not shown to fall, from a value that is not negative,",
    "assert": "this assertion is not shown to hold",
    "bounds": "this index or length is not shown to be within bounds",
}
_GAVE_UP = "so this may well be true; a 'claim' of a step on the way can help it"
_MOST_TURNS = 12
_MOST_VALUES = 16
_MOST_ELEMENTS = 12


def headline(obligation: Obligation) -> str:
    if obligation.obstacle:
        return obligation.obstacle
    if not obligation.guesses:
        return f"{_CLAIMS[obligation.kind]} {obligation.occasion}".rstrip()
    what = "recursion" if obligation.measured == tree.NOWHERE else "loop"
    message = f"this {what} is not shown to end; say what falls with 'decreases'"
    tried = [", ".join(map(format_expression, each)) for each in obligation.guesses if each]
    return f"{message} (tried: {'; '.join(dict.fromkeys(tried))})" if tried else message


class Explainer(NamedTuple):
    obligation: Obligation
    functions: Functions
    usable: Container[str]
    interpreter: Interpreter

    def reasons(self) -> list[str]:
        last = self.obligation.answer
        if last and last.status is Status.OUT_OF_TIME:
            return [f"{last.trouble}, {_GAVE_UP}"]
        formulas = self.obligation.counter_formulas()
        unknowns = self._unknowns(formulas)
        has_false_state = False
        for answer in small_models(formulas, unknowns, self.functions, self.usable):
            last = answer
            if answer.status is Status.SATISFIABLE:
                if lines := self._if_real(unknowns, answer.values):
                    return lines
                has_false_state = True
        called = self._functions_in(formulas)
        if has_false_state and called:
            return _needs_induction(called)
        if has_false_state:
            return [
                "no state that breaks it was found; it may lean on an element outside its array"
            ]
        trouble = last.trouble if last else ""
        return [f"{trouble or 'the solver gave up at its limit'}, {_GAVE_UP}"]

    def has_small_counter_state(self) -> bool:
        formulas = self.obligation.counter_formulas()
        unknowns = self._unknowns(formulas)
        answer = next(small_models(formulas, unknowns, self.functions, self.usable))
        if answer.status is not Status.SATISFIABLE:
            return False
        return bool(self._if_real(unknowns, answer.values, may_stray=False))

    def _functions_in(self, formulas: list[Term]) -> list[str]:
        names: dict[str, None] = {}
        for term in terms.subterms(formulas):
            if term.op == "library":
                names["multiset" if term.data == "occurrences" else term.data] = None
            elif term.op == "apply" and self._is_called(term.data[0]):
                names[term.data[0]] = None
        return list(names)

    def _is_called(self, name: str) -> bool:
        """A function's own proof names it even if nothing there calls it."""
        return name != self.obligation.unit.name or self.functions.effects.uses.is_recursive(name)

    def _unknowns(self, formulas: list[Term]) -> list[Term | Array]:
        roots = list(formulas)
        for event in self.obligation.events:
            roots.append(event.path)
            for value in (event.values or {}).values():
                roots += value if isinstance(value, Array) else [value]
        lengths = self.obligation.lengths
        roots += [lengths[term] for term in terms.subterms(roots) if term in lengths]
        variables = [term for term in terms.subterms(roots) if term.op == "variable"]
        return [Array(each, lengths[each]) if each in lengths else each for each in variables]

    def _if_real(
        self, unknowns: list[Term | Array], model: Model, may_stray: bool = True
    ) -> list[str]:
        """The explanation, if the model is a state that the facts really allow."""
        obligation = self.obligation
        values: dict[Term, int | Contents] = {}
        for each in unknowns:
            variable = each.contents if isinstance(each, Array) else each
            value = value_in(model, each)
            values[variable] = value if isinstance(value, int) else Contents(variable.data, value)
        try:
            state, at_goal = (
                Evaluation(self.interpreter, values),
                Evaluation(self.interpreter, values),
            )
            if not all(state.value(each) for each in [*obligation.facts, obligation.path]):
                return []
            if at_goal.value(obligation.goals[0]) and not at_goal.stray:
                return []
            if at_goal.stray and not may_stray:
                return []
            passed = [event for event in obligation.events if state.value(event.path)]
            lines = _way(passed, state, self.functions.effects)
        except (Undecided, RecursionError):
            return []
        if at_goal.stray:
            return [*lines, f"there {at_goal.stray}, and nothing is known of such a value"]
        return [*lines, _advice(obligation, passed, self.functions.effects)]


def _needs_induction(functions: list[str]) -> list[str]:
    listed = ", ".join(functions)
    return [
        f"no state that really breaks it was found, only ones with wrong values of {listed}",
        "what is missing is probably a fact that needs induction: state it as an 'ensures' of a "
        "recursive procedure, such as a lemma that a 'claim' calls",
    ]


def _way(passed: list[Event], state: Evaluation, effects: Effects) -> list[str]:
    """From the last place where the proof started afresh."""
    start = max(n for n, event in enumerate(passed) if event.what in ("entry", "head"))
    lines = [_origin(passed[start], state)]
    turns = [_turn(event, state, effects) for event in passed[start + 1 :]]
    if len(turns) > _MOST_TURNS:
        turns[:-_MOST_TURNS] = ["..."]
    if turns:
        lines.append(f"on the path: {'; '.join(turns)}")
    return lines


def _has(node: tree.Node, kind: str) -> bool:
    return bool(tree.stated(getattr(node, "clauses", []), kind))


def _origin(event: Event, state: Evaluation) -> str:
    node, values = event.node, _values(event, state) or "any state"
    if isinstance(node, tree.Procedure):
        allows = "its requires allows" if _has(node, "requires") else "nothing rules out"
        return f"at the entry of {node.name}, {allows}: {values}"
    allows = "the invariant allows" if _has(node, "invariant") else "no invariant rules out"
    return f"at the head of the loop on line {node.at.line}, {allows}: {values}"


def _values(event: Event, state: Evaluation) -> str:
    parts = []
    for symbol, value in list((event.values or {}).items())[-_MOST_VALUES:]:
        if isinstance(value, Term):
            parts.append(f"{symbol.name} = {abbreviate_integer(state.value(value))}")
            continue
        elements = state.value(value.contents).elements
        shown = [abbreviate_integer(each) for each in elements[:_MOST_ELEMENTS]]
        if len(elements) > _MOST_ELEMENTS:
            shown.append("...")
        parts.append(f"{symbol.name} = [{', '.join(shown)}]")
    return ", ".join(parts)


def _turn(event: Event, state: Evaluation, effects: Effects) -> str:
    node, line = event.node, event.node.at.line
    if not isinstance(node, tree.Call):
        if event.what == "returns":
            return f"line {line} returns"
        return f"the test on line {line} {event.what}"
    if not event.values:
        return f"{node.callee} on line {line} returns"
    if node.callee in effects.functions:
        return f"{node.callee} on line {line} gives {_values(event, state)}"
    return f"the contract of {node.callee} on line {line} allows {_values(event, state)}"


def _advice(obligation: Obligation, passed: list[Event], effects: Effects) -> str:
    loops = [event.node for event in passed if event.what == "head"]
    called = [event.node.callee for event in passed if isinstance(event.node, tree.Call)]
    suspects = []
    for loop in reversed(loops):
        if not _has(loop, "invariant"):
            suspects.append(f"the loop on line {loop.at.line} needs an invariant")
        elif len(loops) > 1:
            suspects.append(f"the invariant of the loop on line {loop.at.line} is too weak")
        else:
            suspects.append("the invariant is too weak")
    for name in dict.fromkeys(called):
        if name not in effects.functions:  # a function's values here are its real ones
            suspects.append(_weak(effects.procedures[name], "ensures"))
    if obligation.unit.name != "main":
        suspects.append(_weak(effects.procedures[obligation.unit.name], "requires"))
    if any(alias is not None for alias in obligation.unit.aliases):
        suspects.append("it fails where a caller passes one array under two names")
    if obligation.kind == "decreases":
        suspects.insert(0, "another measure is needed")
    if not suspects:
        return "no failing input was found, as the runs that were tried took too long"
    return f"no failing input was found, so probably {', or '.join(suspects)}"


def _weak(procedure: tree.Procedure, kind: str) -> str:
    if _has(procedure, kind):
        return f"the {kind} of {procedure.name} is too weak"
    article = "an" if kind == "ensures" else "a"
    return f"{procedure.name} needs {article} {kind}"
