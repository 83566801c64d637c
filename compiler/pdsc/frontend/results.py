"""How many results each procedure gives. `return f(…)` makes that depend on other procedures."""

from collections import defaultdict
from collections.abc import Iterator

from pdsc.frontend import tree


def passed_on(values: list[tree.Expression]) -> tree.Call | None:
    """The call that gives all of `values`, if they are a single call."""
    return values[0] if len(values) == 1 and isinstance(values[0], tree.Call) else None


class ResultCounts:
    """A procedure's count is that of its first plain return, or else of a call it passes on.

    One that only passes on calls in a cycle never returns; it takes the count first asked of it.
    """

    def __init__(self, procedures: dict[str, tree.Procedure]) -> None:
        self.known: dict[str, int] = {}
        self.passers: dict[str, list[str]] = defaultdict(list)
        for name, procedure in procedures.items():
            returns = list(_returns(procedure.body))
            if not returns:
                self.known[name] = 0
            for statement in returns:
                if call := passed_on(statement.values):
                    self.passers[call.callee].append(name)
                else:
                    self.known.setdefault(name, len(statement.values))
        self._spread(list(self.known))

    def of(self, name: str, wanted: int) -> int:
        if name not in self.known:
            self.known[name] = wanted
            self._spread([name])
        return self.known[name]

    def _spread(self, pending: list[str]) -> None:
        for callee in pending:
            for passer in self.passers[callee]:
                if passer not in self.known:
                    self.known[passer] = self.known[callee]
                    pending.append(passer)


def _returns(body: list[tree.Statement]) -> Iterator[tree.Return]:
    """In source order. It keeps its own stack, as the nesting has not been checked yet."""
    pending = body[::-1]
    while pending:
        match statement := pending.pop():
            case tree.Return():
                yield statement
            case tree.While() | tree.For():
                pending += reversed(statement.body)
            case tree.If():
                pending += reversed(statement.otherwise)
                for arm in reversed(statement.arms):
                    pending += reversed(arm.body)
