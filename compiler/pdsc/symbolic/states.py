"""The state of a run on unknown inputs, and how two such states join."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Mapping

from pdsc.frontend import tree
from pdsc.symbolic import terms
from pdsc.symbolic.expressions import Array, Values
from pdsc.symbolic.terms import FALSE, Term

_LONGEST_SUM = 8


class Storage:
    """One array, under however many names."""

    def __init__(self, name: str, length: Term) -> None:
        self.name, self.length = name, length


class State:
    """`path` says whether the run is here. The values are of variables, and of Storages."""

    def __init__(self, path: Term, values: dict[Hashable, Term]) -> None:
        self.path, self.values = path, values

    def where(self, condition: Term) -> State:
        return State(terms.every(self.path, condition), dict(self.values))


class Activation:
    """One call of a procedure."""

    def __init__(self, procedure: tree.Procedure, arrays: dict[tree.Symbol, Storage]) -> None:
        self.procedure = procedure
        self.arrays = arrays  # the globals too
        self.entry: Values = {}
        self.returns: list[State] = []
        self.breaks: list[State] = []
        self.continues: list[State] = []

    def key(self, symbol: tree.Symbol) -> Hashable:
        """What a state keeps the symbol's value under."""
        if symbol.kind == "array":
            return self.arrays[symbol]
        return symbol if symbol.is_global else (self, symbol)


class View(Mapping[tree.Symbol, Term | Array]):
    """A state's values as they are now, by the names of one activation."""

    def __init__(self, activation: Activation, state: State) -> None:
        self._activation, self._values = activation, dict(state.values)
        self._arrays = dict(activation.arrays)

    def __getitem__(self, symbol: tree.Symbol) -> Term | Array:
        if symbol.kind == "array":
            return Array(self._values[self._arrays[symbol]], self._arrays[symbol].length)
        return self._values[self._activation.key(symbol)]

    def __iter__(self) -> Iterator[tree.Symbol]:
        yield from (symbol for symbol, storage in self._arrays.items() if storage in self._values)
        for key in self._values:
            if isinstance(key, tree.Symbol):
                yield key
            elif isinstance(key, tuple) and key[0] is self._activation:
                yield from (each for each in key[1:] if isinstance(each, tree.Symbol))

    def __len__(self) -> int:
        return sum(1 for _ in self)


def joined(states: list[State]) -> State:
    """The states are on different paths. What one of them lacks has gone out of scope."""
    live = [state for state in states if state.path is not FALSE]
    if not live:
        return State(FALSE, states[0].values if states else {})
    result = live.pop()
    for state in reversed(live):
        path, is_first = _union(state.path, result.path)
        values = {
            key: _either(is_first, value, result.values[key])
            for key, value in state.values.items()
            if key in result.values
        }
        result = State(path, values)
    return result


def _union(one: Term, other: Term) -> tuple[Term, Term]:
    """The two paths together, and what tells the first from the second."""
    if one is terms.negation(other):
        return terms.TRUE, one
    if one.op == other.op == "and" and len(one.args) == len(other.args) == 2:
        trunk, turn = one.args
        other_trunk, other_turn = other.args
        if trunk is other_trunk and turn is terms.negation(other_turn):
            return trunk, turn
    return terms.some(one, other), one


def _either(condition: Term, yes: Term, no: Term) -> Term:
    """`s + 1` or `s` is s plus (1 or 0): a solver can bound that sum without trying every path."""
    if yes is no:
        return yes
    sums_of_no = dict(_as_sums(no))
    for base, rest in _as_sums(yes):
        if base in sums_of_no:
            return terms.arithmetic("+", base, terms.choice(condition, rest, sums_of_no[base]))
    return terms.choice(condition, yes, no)


def _as_sums(term: Term) -> Iterator[tuple[Term, Term]]:
    """Each way to see it as a first part plus a rest."""
    if term.sort != terms.INTEGER:
        return
    rest = terms.ZERO
    for _ in range(_LONGEST_SUM):
        yield term, rest
        if term.op not in ("+", "-"):
            return
        rest, term = terms.arithmetic(term.op, rest, term.args[1]), term.args[0]
