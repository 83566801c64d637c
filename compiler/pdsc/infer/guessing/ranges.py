"""What holds of all the elements in a range, of some, or of all pairs from two ranges.

A set of places is one long integer, with a bit for each index in each state. A claim holds on a
range if the range's bits are among the claim's. Only the widest such ranges are kept.
"""

from collections.abc import Iterator
from itertools import islice, product
from typing import NamedTuple

from pdsc.infer.guessing.evidence import Evidence, column
from pdsc.infer.guessing.forms import nearby, size, tidied
from pdsc.infer.guessing.range_claims import FIRST, SECOND, claims_of_one, claims_of_pairs
from pdsc.infer.inputs import LONGEST_ARRAY
from pdsc.infer.runs import State
from pdsc.symbolic import terms
from pdsc.symbolic.terms import ZERO, Term

_WIDTH = LONGEST_ARRAY + 2  # the indices that are looked at
_MOST_STATES = 70
_MOST_ENDS = 30
_MOST_RANGES_IN_PAIRS = 70
_WIDEST_OF_ONE = 3
_WIDEST_OF_PAIRS = 6
_MOST_CLAIMS = 250
_RAREST_RANGE = 6  # of one that is empty in more than five states of six, much holds by chance


class Range(NamedTuple):
    start: Term
    stop: Term
    indices: list[range]  # in each state


class Ranges:
    def __init__(self, evidence: Evidence, states: list[State]) -> None:
        self.evidence = evidence
        self.states = states[:_MOST_STATES]
        self.ranges = self._ranges()  # by their bits; the simplest first

    def guesses(self) -> Iterator[Term]:
        """Those that the contract suggests first."""
        for claim, may_exist in islice(claims_of_one(self.evidence), _MOST_CLAIMS):
            true = self._where_true(claim)
            yield from self._for_all(claim, true)
            if may_exist:
                yield from self._for_some(claim, true)
        for claim in claims_of_pairs(self.evidence):
            yield from self._for_pairs(claim)

    def _may_be_index(self, number: Term) -> bool:
        """Whether it stays near the arrays, if there are any."""
        if not self.evidence.site.arrays:
            return True
        states = self.evidence.states
        pairs = zip(column(number, states), map(self._longest, states), strict=True)
        return all(value <= longest + 2 for value, longest in pairs)

    def _longest(self, state: State) -> int:
        return max(column(array.length, [state])[0] for array in self.evidence.site.arrays)

    def _ends(self) -> dict[Term, list[int]]:
        site, phrases = self.evidence.site, self.evidence.phrases
        lengths = [array.length for array in site.arrays]
        indices = [x for x in site.numbers if self._may_be_index(x)]
        ends = [ZERO, terms.ONE, *(y for x in indices for y in nearby(x))]
        for length, x in product(lengths, indices):
            if x not in lengths:
                ends += nearby(terms.arithmetic("-", length, x))[::2]
        for term in terms.subterms([*phrases.promises, *phrases.tests, *phrases.stores]):
            if term.op in ("forall", "exists"):
                ends += term.args[1:3]
            elif term.op == "<":
                ends += term.args
            elif term.op == "select":
                ends.append(term.args[1])
                ends += [each for each in term.args[1].args if terms.is_nonlinear(each)]  # a row
        found: dict[tuple[int, ...], Term] = {}
        for end in sorted(dict.fromkeys(map(tidied, ends)), key=size):
            if end.loose or phrases.holes_in(end):
                continue
            values = [self.evidence.value(end, state) for state in self.states]
            if all(value is not None and value >= -2 for value in values):
                found.setdefault(tuple(value or 0 for value in values), end)
        return {end: list(values) for values, end in islice(found.items(), _MOST_ENDS)}

    def _ranges(self) -> dict[int, Range]:
        ends = self._ends()
        found: dict[int, Range] = {}
        for start, stop in sorted(product(ends, repeat=2), key=lambda two: sum(map(size, two))):
            pairs = list(zip(ends[start], ends[stop], strict=True))
            if any(low < 0 and low < high for low, high in pairs):
                continue
            indices = [range(low, min(high, _WIDTH)) for low, high in pairs]
            lengths = [len(each) for each in indices if each]
            if len(lengths) * _RAREST_RANGE >= len(indices) and max(lengths, default=0) > 1:
                bits = sum(_bits(each) << (n * _WIDTH) for n, each in enumerate(indices))
                found.setdefault(bits, Range(start, stop, indices))
        return found

    def _where_true(self, claim: Term) -> int:
        bits = 0
        for n, state in enumerate(self.states):
            for index in range(self._width_for(claim, state)):
                if self.evidence.value(claim, {**state, FIRST: index}):
                    bits |= 1 << (n * _WIDTH + index)
        return bits

    def _width_for(self, claim: Term, state: State) -> int:
        """Past the arrays' ends, a claim about a further range is true but empty."""
        if claim.op == "forall" and self.evidence.site.arrays:
            return min(self._longest(state), _WIDTH)
        return _WIDTH

    def _for_all(self, claim: Term, true: int) -> Iterator[Term]:
        inside = [bits for bits in self.ranges if not bits & ~true]
        for bits in _widest(inside, _WIDEST_OF_ONE):
            start, stop, _ = self.ranges[bits]
            yield terms.quantified("forall", FIRST, start, stop, claim)

    def _for_some(self, claim: Term, true: int) -> Iterator[Term]:
        one_state = (1 << _WIDTH) - 1
        shifts = range(0, len(self.states) * _WIDTH, _WIDTH)
        fitting = [b for b in self.ranges if all((b & true) >> s & one_state for s in shifts)]
        for bits in sorted(fitting, key=int.bit_count)[:_WIDEST_OF_ONE]:
            start, stop, _ = self.ranges[bits]
            yield terms.quantified("exists", FIRST, start, stop, claim)

    def _for_pairs(self, claim: Term) -> Iterator[Term]:
        """The second index has a range of its own, or runs on from the first."""
        true = 0
        for n, state in enumerate(self.states):
            for p, q in product(range(_WIDTH), repeat=2):
                if self.evidence.value(claim, {**state, FIRST: p, SECOND: q}):
                    true |= 1 << ((n * _WIDTH + p) * _WIDTH + q)
        ranges = list(self.ranges.values())[:_MOST_RANGES_IN_PAIRS]
        everywhere = [range(_WIDTH)] * len(self.states)
        rows = [_pair_bits(each.indices, everywhere) for each in ranges]
        columns = [_pair_bits(everywhere, each.indices) for each in ranges]
        seconds = [
            (each.start, each.stop, bits) for each, bits in zip(ranges, columns, strict=True)
        ]
        for gap in 1, 0:
            triangle = _triangle(gap, len(self.states))
            start = terms.plus(FIRST, gap)
            seconds[:0] = [
                (start, each.stop, bits & triangle)
                for each, bits in zip(ranges, columns, strict=True)
                if each.start is ZERO
            ]
        found: dict[int, Term] = {}
        for first, row in zip(ranges, rows, strict=True):
            for start, stop, of_second in seconds:
                bits = row & of_second
                if bits and not bits & ~true and bits not in found:
                    inner = terms.quantified("forall", SECOND, start, stop, claim)
                    found[bits] = terms.quantified("forall", FIRST, first.start, first.stop, inner)
        for bits in _widest(list(found), _WIDEST_OF_PAIRS):
            yield found[bits]


def _bits(indices: range) -> int:
    return ((1 << len(indices)) - 1) << indices.start if indices else 0


def _pair_bits(firsts: list[range], seconds: list[range]) -> int:
    bits = 0
    for n, (rows, columns) in enumerate(zip(firsts, seconds, strict=True)):
        square = sum(_bits(columns) << (p * _WIDTH) for p in rows)
        bits |= square << (n * _WIDTH * _WIDTH)
    return bits


def _triangle(gap: int, states: int) -> int:
    square = sum(_bits(range(p + gap, _WIDTH)) << (p * _WIDTH) for p in range(_WIDTH))
    return sum(square << (n * _WIDTH * _WIDTH) for n in range(states))


def _widest(sets: list[int], most: int) -> list[int]:
    """Again and again the one that adds most to those before it."""
    kept: list[int] = []
    covered = 0
    while sets and len(kept) < most:
        best = max(sets, key=lambda bits: ((bits & ~covered).bit_count(), bits.bit_count()))
        if not best & ~covered:
            break
        kept.append(best)
        covered |= best
    return kept
