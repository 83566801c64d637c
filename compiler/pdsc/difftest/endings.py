"""What the language promises about how a run ends, and so what is compared."""

from collections.abc import Sequence
from itertools import zip_longest
from typing import Any, NamedTuple

from pdsc.interpreter import Result
from scmvm import Outcome, Program
from scmvm.machines.model import Value
from scmvm.rings import Ring, format_element, json_value
from scmvm.text import counted, quote

TRAPS = ("assert", "bounds")
BROKEN_CLAUSES = ("requires", "ensures", "invariant", "decreases", "claim")
FAILURES = (*TRAPS, *BROKEN_CLAUSES)
EXCLUDED = "excluded"  # by main's `requires`
NOT_COMPARED = (*BROKEN_CLAUSES, EXCLUDED)  # code does not stop where a clause stops the source
LIMITS = ("step-limit", "memory-limit")


class Ending(NamedTuple):
    status: str
    results: Sequence[Value] = ()
    arrays: Sequence[tuple[str, list[Value]]] = ()
    line: int = 0  # of a trap, or 0 if that is unknown
    printed: Sequence[str] = ()

    def matches(self, other: "Ending") -> bool:
        """Arrays go by position: hand-written code may name them differently."""
        return (
            self.status == other.status
            and list(self.results) == list(other.results)
            and [values for _, values in self.arrays] == [values for _, values in other.arrays]
            and list(self.printed) == list(other.printed)
            and (self.line == other.line or not self.line or not other.line)
        )

    def prints_alike(self, other: "Ending") -> bool:
        """As far as both runs got."""
        return all(
            one == another for one, another in zip(self.printed, other.printed, strict=False)
        )

    def describe(self, ring: Ring | None, beside: "Ending | None" = None) -> str:
        """With the first printed line that differs from those of the ending `beside` it."""
        pairs = zip_longest(self.printed, beside.printed if beside else self.printed)
        for number, (own, other) in enumerate(pairs, 1):
            if own != other:
                line = "is missing" if own is None else f"is {quote(own, 80)}"
                return f"{self._values(ring)}; printed line {number} {line}"
        lines = f"; {counted(len(self.printed), 'line')} printed" if self.printed else ""
        return self._values(ring) + lines

    def _values(self, ring: Ring | None) -> str:
        if self.status != "ok":
            return f"{self.status} on line {self.line}" if self.line else self.status
        parts = [format_element(ring, value) for value in self.results]
        parts += [f"{name} = {format_argument(ring, values)}" for name, values in self.arrays]
        return f"ok: {', '.join(parts)}" if parts else "ok"

    def as_json(self, ring: Ring | None) -> dict[str, Any]:
        return {
            "status": self.status,
            "results": [json_value(ring, value) for value in self.results],
            "arrays": dict(self.arrays),
            "printed": list(self.printed),
        }


def ending_of_result(result: Result) -> Ending:
    return Ending(
        result.status, result.results, list(result.arrays.items()), result.at.line, result.printed
    )


def ending_of_outcome(outcome: Outcome, program: Program) -> Ending:
    line = 0
    if outcome.status in TRAPS and program.debug and outcome.ic in program.debug.origins:
        line = program.debug.origins[outcome.ic].line
    return Ending(
        outcome.status, outcome.results, list(outcome.arrays.items()), line, outcome.printed
    )


def format_argument(ring: Ring | None, value: Value) -> str:
    """As the command line reads it."""
    if type(value) is list:
        return f"[{','.join(format_element(None, element) for element in value)}]"
    return format_element(ring, value)


def json_arguments(ring: Ring | None, args: Sequence[Value]) -> list[Any]:
    return [value if type(value) is list else json_value(ring, value) for value in args]
