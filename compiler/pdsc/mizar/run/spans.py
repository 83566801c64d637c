"""Proves a run span by span.

A span is one step or a nested proof of several. It states the position after it, the values it
wrote, and that all other cells are unchanged. Before a span, each cell that it reads is fetched
through the "unchanged" facts of the spans since that cell's value was last stated.

In the article, C(k) is the position after k steps and V(k,n) the value of cell n then.
"""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from pdsc.mizar.layout import by, conjunction
from pdsc.mizar.limits import LARGEST_NUMERAL, MOST_LABELS, SPAN_LENGTHS, too_many_labels
from pdsc.mizar.numerals import number
from pdsc.mizar.run.runs import Run
from pdsc.mizar.run.steps import Inference

FIRST_LABEL = "S0"


class _Fact(NamedTuple):
    time: int
    label: str


class Proof:
    """The lines that lead from the first state to the last."""

    def __init__(self, run: Run, visible_labels: int) -> None:
        self.steps = run.steps
        self.lines: list[str] = []
        self.values = dict(run.first)
        self.last_uses = _last_uses(run)
        self.needed_until: dict[int, int] = {}
        self.far_cells: dict[int, int] = {}
        stated = {cell: _Fact(0, f"{FIRST_LABEL}n{i}") for i, cell in enumerate(run.first)}
        self.top = Scope(self, 0, stated, FIRST_LABEL, visible_labels)
        if run.steps:
            # The last step stands alone: halting is proved from the positions around it.
            last = len(run.steps) - 1
            self.top.prove(0, last)
            self.before_last = self.top.position_label
            self.top.prove(last, last + 1)


class Scope:
    """The spans that one `proof ... end` holds."""

    def __init__(
        self, proof: Proof, depth: int, stated: dict[int, _Fact], position_label: str, labels: int
    ) -> None:
        self._proof = proof
        self._depth = depth
        self._stated = stated  # where each cell's present value was last stated
        self._spans: list[_Fact] = []  # each by the time of its start
        self._labels = labels
        self.position_label = position_label

    def prove(self, start: int, end: int) -> None:
        length = SPAN_LENGTHS[self._depth]
        for time in range(start, end, length):
            self._prove_span(time, min(time + length, end))

    def fetch(self, cell: int, now: int) -> str:
        """The label of a statement of the cell's value now."""
        then, source = self._stated[cell]
        if then == now:
            return source
        *later, earliest = [span for span in reversed(self._spans) if span.time >= then]
        chain = "".join(f"{_value(span.time, cell)} by {span.label} .= " for span in later)
        label = self._new_label(f"R{now}{self._cell_name(cell)}")
        value = number(self._proof.values[cell])
        self._say(f"{label}: {_value(now, cell)} = {chain}{value}{by(earliest.label, source)};")
        self._stated[cell] = _Fact(now, label)
        return label

    def _prove_span(self, start: int, end: int) -> None:
        read: set[int] = set()
        written: set[int] = set()
        for step in self._proof.steps[start:end]:
            read |= step.reads.keys() - written
            written.update(write.cell for write in step.writes)
        sources = {cell: _Fact(start, self.fetch(cell, start)) for cell in sorted(read)}
        if end == start + 1:
            label = self._prove_step(start, [fact.label for fact in sources.values()])
        else:
            label = self._prove_nested(start, end, sources, sorted(written))
        self._spans.append(_Fact(start, label))
        self._stated.update(dict.fromkeys(written, _Fact(end, label)))
        self.position_label = label

    def _prove_step(self, time: int, sources: Sequence[str]) -> str:
        step, after = self._proof.steps[time], f"{time}+1"
        inference = Inference(step)
        label = self._new_label(f"S{time + 1}")
        claims = [
            f"C({after}) = {inference.next_position}",
            *(f"{_value(after, cell)} = {term}" for cell, term in inference.values.items()),
            _unchanged(time, after, sorted(inference.values)),
        ]
        reasons = by(self.position_label, *sources, f"I{step.position}", inference.lemma)
        statements = [
            conjunction(inference.arithmetic),
            conjunction(dict.fromkeys(inference.facts)) + by(*inference.fact_lemmas),
            f"{label}: {conjunction(claims)}{reasons}",
        ]
        for index, statement in enumerate(filter(None, statements)):
            self._say(f"then {statement};" if index else f"{statement};")
        self._proof.values.update((write.cell, write.new) for write in step.writes)
        self._proof.needed_until.update(self._proof.last_uses[time])
        return label

    def _prove_nested(
        self, start: int, end: int, sources: dict[int, _Fact], written: Sequence[int]
    ) -> str:
        proof, label = self._proof, self._new_label(f"T{start}t{end}")
        heading = len(proof.lines)
        self._say(f"{label}: ")  # its claims are known once the steps have been followed
        self._say("proof")
        inner = Scope(proof, self._depth + 1, sources, self.position_label, self._labels)
        inner.prove(start, end)
        claims = [f"C({end}) = {proof.steps[end - 1].next_position}"]
        inner._say(f"thus {claims[0]} by {inner.position_label};")
        for cell in written:
            if proof.needed_until[cell] >= end:
                claims.append(f"{_value(end, cell)} = {number(proof.values[cell])}")
                inner._say(f"thus {claims[-1]} by {inner.fetch(cell, end)};")
        inner._conclude_unchanged(end, written)
        self._say("end;")
        proof.lines[heading] += conjunction([*claims, _unchanged(start, end, written)])
        return label

    def _conclude_unchanged(self, end: int, written: Sequence[int]) -> None:
        self._say(f"let m; assume W: {_other_than(written)};" if written else "let m;")
        assumed = ["W"] if written else []
        links = [f"V({span.time},m){by(*assumed, span.label)}" for span in reversed(self._spans)]
        self._say(f"thus V({end},m) = {' .= '.join(links)};")

    def _new_label(self, label: str) -> str:
        self._labels += 1
        if self._labels > MOST_LABELS:
            raise too_many_labels(f"a run of {len(self._proof.steps):,} steps")
        return label

    def _cell_name(self, cell: int) -> str:
        if cell <= LARGEST_NUMERAL:
            return f"c{cell}"
        far_cells = self._proof.far_cells
        return f"f{far_cells.setdefault(cell, len(far_cells))}"

    def _say(self, line: str) -> None:
        self._proof.lines.append(" " * (self._depth + 2) + line)


def _last_uses(run: Run) -> list[dict[int, int]]:
    """For each step and each cell it writes, the last time that this value is read.

    A result counts as read when the run ends, and a value that is never read has -1.
    """
    last_read = dict.fromkeys(run.last, len(run.steps))
    uses = []
    for time, step in reversed(list(enumerate(run.steps))):
        uses.append({write.cell: last_read.pop(write.cell, -1) for write in step.changes()})
        for cell in step.reads:
            last_read.setdefault(cell, time)
    return uses[::-1]


def _value(time: int | str, cell: int) -> str:
    return f"V({time},{number(cell)})"


def _other_than(cells: Iterable[int]) -> str:
    return conjunction(f"m <> {number(cell)}" for cell in cells)


def _unchanged(start: int, end: int | str, written: Sequence[int]) -> str:
    condition = f" st {_other_than(written)}" if written else ""
    return f"for m{condition} holds V({end},m) = V({start},m)"
