"""Says why an obligation is open: on which path, and from which state."""

from collections.abc import Container

from pdsc.frontend import tree
from pdsc.frontend.printer import format_expression
from pdsc.prove.discharge import counter_formulas
from pdsc.prove.models import Model, small_model, value_in
from pdsc.prove.obligations import Event, Obligation
from pdsc.symbolic.functions import Functions
from scmvm.numerals import abbreviate_integer

_CLAIMS = {
    "requires": "this requires is not shown to hold",
    "ensures": "this ensures is not shown to hold",
    "invariant": "this invariant is not shown to hold",
    "decreases": "this is not shown to fall, from a value that is not negative,",
    "assert": "this assertion is not shown to hold",
    "bounds": "this index or length is not shown to be within bounds",
}
_MOST_TURNS, _MOST_VALUES, _MOST_ELEMENTS = 12, 16, 12


def headline(obligation: Obligation) -> str:
    if not obligation.guesses:
        return f"{_CLAIMS[obligation.kind]} {obligation.occasion}".rstrip()
    what = "loop" if "loop" in obligation.occasion else "recursion"
    tried = "; ".join(", ".join(map(format_expression, each)) for each in obligation.guesses)
    tried = f" (tried: {tried})" if tried else ""
    return f"this {what} is not shown to end; say what falls with 'decreases'{tried}"


def reasons(obligation: Obligation, functions: Functions, usable: Container[str]) -> list[str]:
    events = obligation.events
    values = [value for event in events for value in (event.values or {}).values()]
    formulas = counter_formulas(obligation, obligation.goals[0])
    model = small_model(formulas, values, functions, usable, (event.path for event in events))
    if model is None:
        return [
            "the solver gave up at its limit, so the claim may well be true; "
            "an 'assert' of a step on the way can help it"
        ]
    passed = [event for event in events if model.get(event.path, 1)]
    start = max(n for n, event in enumerate(passed) if event.what in ("entry", "head"))
    lines = [_origin(passed[start], model)]
    turns = [text for event in passed[start + 1 :] if (text := _turn(event, model))]
    if turns:
        shown = turns if len(turns) <= _MOST_TURNS else ["...", *turns[-_MOST_TURNS:]]
        lines.append(f"on the path: {'; '.join(shown)}")
    return lines + _advice(obligation, passed[start:])


def _origin(event: Event, model: Model) -> str:
    state = _state(event, model) or "any state"
    if isinstance(event.node, tree.Procedure):
        return f"at the entry of {event.node.name}, its requires allows: {state}"
    return f"at the head of the loop on line {event.node.at.line}, the invariant allows: {state}"


def _state(event: Event, model: Model) -> str:
    parts = []
    for symbol, value in list((event.values or {}).items())[-_MOST_VALUES:]:
        found = value_in(model, value)
        if isinstance(found, int):
            parts.append(f"{symbol.name} = {abbreviate_integer(found)}")
        else:
            elements = [*map(abbreviate_integer, found[:_MOST_ELEMENTS])]
            elements += ["..."] if len(found) > _MOST_ELEMENTS else []
            parts.append(f"{symbol.name} = [{', '.join(elements)}]")
    return ", ".join(parts)


def _turn(event: Event, model: Model) -> str:
    line = event.node.at.line
    if isinstance(event.node, tree.Call):
        given = f" gives {_state(event, model)}" if event.values else " returns"
        return f"{event.node.callee} on line {line}{given}"
    return (
        f"line {line} returns"
        if event.what == "returns"
        else f"the test on line {line} {event.what}"
    )


def _advice(obligation: Obligation, events: list[Event]) -> list[str]:
    if obligation.kind == "decreases":
        return ["no failing input was found; either another measure or a stronger claim is needed"]
    suspects = []
    if events[0].what == "head":
        suspects.append("the invariant")
    elif obligation.unit.name != "main":
        suspects.append(f"the requires of {obligation.unit.name}")
    called = (event.node.callee for event in events if isinstance(event.node, tree.Call))
    suspects += (f"the ensures of {name}" for name in dict.fromkeys(called))
    if any(alias is not None for alias in obligation.unit.aliases):
        suspects = [*suspects, "the case where a caller passes one array under two names"]
        return [f"no failing input was found; look at {', and at '.join(suspects)}"]
    if not suspects:
        return ["no failing input was found; the claim may need a fact that only induction gives"]
    return [f"no failing input was found, so {' or '.join(suspects)} is probably too weak"]
