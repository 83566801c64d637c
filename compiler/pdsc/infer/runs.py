"""Runs the program, and notes the values at each site."""

from collections import Counter
from collections.abc import Sequence
from functools import partial
from itertools import islice
from random import Random
from typing import Any

from pdsc.frontend import tree
from pdsc.frontend.effects import Effects
from pdsc.infer.inputs import inputs_of
from pdsc.infer.sites import Loop, Site
from pdsc.interpreter import Interpreter
from pdsc.interpreter.postfix import Variable, Writer
from pdsc.symbolic.evaluation import Contents
from pdsc.symbolic.terms import Term

State = dict[Term, int | Contents]
_MOST_RUNS = 250
_STEPS_FOR_A_RUN = 6000
_STEPS_FOR_ALL_RUNS = 150_000
_MEMORY = 64 << 20
_VALUE_BYTES = 256
_LONGEST_COPY = 64  # elements past these are not noted
_STATES_OF_A_RUN = 14
_MOST_STATES = 600


class Record:
    """What was seen at one site."""

    def __init__(self) -> None:
        self.states: list[State] = []
        self.firsts: list[State] = []  # on arrival at a loop
        self.rounds: list[tuple[State, State]] = []  # before and after one of a loop


def observe(effects: Effects, checking: Interpreter, sites: list[Site]) -> dict[Site, Record]:
    writer = _Observer(effects.module, sites)
    interpreter = Interpreter(effects.module, writer=writer)
    records = {site: Record() for site in sites}
    random = Random(1)
    for root in effects.roots:
        if root not in effects.executed:
            continue
        steps = 0
        for args in islice(inputs_of(effects.module, checking, root), _MOST_RUNS):
            writer.seen = {site: Record() for site in sites}
            steps += interpreter.run(args, _STEPS_FOR_A_RUN, _MEMORY, _VALUE_BYTES, root).steps
            for site, seen in writer.seen.items():
                records[site].states += _some(seen.states, random)
                records[site].firsts += _some(seen.firsts, random)
                records[site].rounds += _some(seen.rounds, random)
            if steps > _STEPS_FOR_ALL_RUNS:
                break
    for record in records.values():
        record.states = _varied(record.states, random)
    return records


def _varied(states: list[State], random: Random) -> list[State]:
    """Shuffled, but those whose numbers an earlier one has too come last."""
    distinct = list({repr(list(state.values())): state for state in states}.values())
    random.shuffle(distinct)
    seen: Counter[tuple[int, ...]] = Counter()

    def repeats(state: State) -> int:
        numbers = tuple(value for value in state.values() if isinstance(value, int))
        seen[numbers] += 1
        return seen[numbers]

    return sorted(distinct, key=repeats)[:_MOST_STATES]


def _some(items: list[Any], random: Random) -> list[Any]:
    """The first and last ones, where bounds are met, and a few between."""
    if len(items) <= _STATES_OF_A_RUN:
        return items
    return [*items[:4], *random.sample(items[4:-3], _STATES_OF_A_RUN - 7), *items[-3:]]


def _copied(name: str, value: Any) -> int | Contents:
    return Contents(name, value[:_LONGEST_COPY]) if type(value) is list else int(value)


class _Observer(Writer):
    """A frame keeps the values at its entry in a slot, and each loop's latest state in another."""

    def __init__(self, module: tree.Module, sites: list[Site]) -> None:
        super().__init__(module, None)
        self.seen: dict[Site, Record] = {}
        self._sites = {(site.kind, id(site.node)): site for site in sites}
        self._procedure = module.procedures[0]
        self._entry_slot = 0

    def body(self, node: tree.Procedure) -> None:
        self._procedure = node
        self._entry_slot = self.new_slot()
        self.emit("observe", partial(self._note_entry, dict(self.names), self._entry_slot))
        self._observe("requires", node)
        super().body(node)

    def leave(self) -> None:
        self._observe("ensures", self._procedure)
        super().leave()

    def loop_entry(self, loop: Loop) -> int:
        slot = self.new_slot()
        self.emit("push", None)
        self.emit("set local", slot)
        return slot

    def loop_head(self, loop: Loop, slot: int) -> None:
        self._observe("invariant", loop, slot)

    def _observe(self, kind: str, node: tree.Node, slot: int | None = None) -> None:
        if site := self._sites.get((kind, id(node))):
            # In an `ensures`, names are those of the entry, whatever has shadowed them since.
            names = dict(self.names)
            if kind == "ensures":
                names = {**self.names.maps[-1], **self.names.maps[-2]}
            self.emit("observe", partial(self._note, site, names, self._entry_slot, slot))

    def _note_entry(
        self,
        names: dict[str, Variable],
        slot: int,
        frame: list[Any],
        globals_: list[Any],
        _: object,
    ) -> None:
        frame[slot] = tuple(
            (name, _copied(name, (frame if place == "local" else globals_)[index]))
            for name, (place, index) in names.items()
        )

    def _note(
        self,
        site: Site,
        names: dict[str, Variable],
        entry_slot: int,
        loop_slot: int | None,
        frame: list[Any],
        globals_: list[Any],
        stack: Sequence[Any],
    ) -> None:
        at_entry = dict(frame[entry_slot])
        results = dict(zip(reversed(site.results), reversed(stack), strict=False))
        state: State = {}
        for term, (symbol, is_old, is_length) in site.spellings.items():
            is_parameter = symbol.kind == "scalar" and not symbol.is_global
            if symbol in results:
                state[term] = int(results[symbol])
            elif is_old or (site.kind == "ensures" and is_parameter):
                state[term] = at_entry[symbol.name]
            else:
                place, index = names[symbol.name]
                value = (frame if place == "local" else globals_)[index]
                state[term] = len(value) if is_length else _copied(symbol.name, value)
        seen = self.seen[site]
        seen.states.append(state)
        if loop_slot is not None:
            if frame[loop_slot] is None:
                seen.firsts.append(state)
            else:
                seen.rounds.append((frame[loop_slot][0], state))
            frame[loop_slot] = (state,)
