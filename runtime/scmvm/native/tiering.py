"""Decides when to translate, and what.

Code is translated once interpreting it has cost about as much as translating it will. So no run
spends much more than half its time in LLVM, whatever the size of the program. But a run that is
waiting for the interpreter may translate sooner, on a credit that is small beside what it has
already spent on loading LLVM and on its steps.
"""

from bisect import bisect_left
from collections.abc import Set
from ctypes import c_int64
from itertools import accumulate
from operator import add, sub
from typing import NamedTuple

from scmvm.native.exits import COUNTERS
from scmvm.native.flow import LEAST_RUNS, find_detours, linked_to, split
from scmvm.native.layout import Row
from scmvm.native.llvm import MachineCode
from scmvm.native.microcode import Op
from scmvm.native.packed import PackedMemory
from scmvm.native.region import Region, plan_region
from scmvm.native.table import LOWEST, Table
from scmvm.native.translate import FUNCTION, translate

# Costs, in interpreted steps.
_TRANSLATION = 400_000
_TRANSLATED_INSTRUCTION = 40_000
_REVIEWED_INSTRUCTION = 100
_FIRST_CREDIT = 16_000_000

# So many translated steps take about five times as long as one that is interpreted.
_MANY_STEPS = 150
_HASTE = 10  # on credit, code waits for this part of its price

_CORE_SHARE = 0.9  # of the steps, made by the code that must pay for a translation
# How many instructions in all may come along with it: so many for each of its own, and some more.
_LUKEWARM_PER_CORE = 4
_LUKEWARM = 100
# Large values that come to an instruction less than once in so many runs are interpreted.
_RARE = 2000
_OFTEN_LEFT = 1000  # translated code that is entered once in so many interpreted steps
_OFTEN_AWKWARD = 10  # with a step in so many awkward, translating the others gains nothing
_FIRST_DOUBT = 1 << 28  # steps until code for large values is first tried as small again
_DOUBT_GROWTH = 8
_LARGEST_REGION = 1000  # LLVM's time grows faster than a function's size
_EAGER_FIRST_PATIENCE = 12
_EAGER_GROWTH = 4


class Policy(NamedTuple):
    eager: bool = False  # for testing: translate whatever has run, without counting the cost
    optimise: bool = True
    counting: bool = False  # translated code counts its steps by position


class _Translation(NamedTuple):
    region: Region
    code: MachineCode
    trails: list[tuple[int, ...]]

    def add_counts(self, counts: list[int]) -> None:
        if not self.trails:
            return
        counters = (c_int64 * len(self.trails)).from_address(self.code.address(COUNTERS))
        for trail, times in zip(self.trails, counters, strict=True):
            for position in trail:
                counts[position] += times


class _Tally(NamedTuple):
    """The steps of both levels, and four columns of the profile."""

    steps: int
    counts: list[int]
    awkward: list[int]
    entered: list[int]
    large: list[int]

    def since(self, earlier: "_Tally") -> "_Tally":
        return _Tally(
            self.steps - earlier.steps,
            list(map(sub, self.counts, earlier.counts)),
            list(map(sub, self.awkward, earlier.awkward)),
            list(map(sub, self.entered, earlier.entered)),
            list(map(sub, self.large, earlier.large)),
        )


class Tiering:
    def __init__(self, table: Table, memory: PackedMemory, policy: Policy) -> None:
        self._table, self._memory, self._policy = table, memory, policy
        self._translations: list[_Translation] = []
        self._changing: set[int] = set()  # cells wrongly taken for constants
        self._mixed: set[int] = set()  # it seldom shrinks, so values that vary cause no storm
        self._steps = 0
        self._next_doubt = _FIRST_DOUBT
        self._dropped_counts = [0] * len(table.code)
        self._at_translation = self._at_review = self._tally()
        self._reluctance = 1  # grows while translating again brings no new code
        self._borrowed = 0
        self._interpreted = 0  # since the last translation; if eager, since the start
        self._least_patience = _TRANSLATION // _HASTE + _REVIEWED_INSTRUCTION * len(table.code)
        # Interpreted steps until the next review.
        self.patience = _EAGER_FIRST_PATIENCE if policy.eager else self._least_patience

    def counts(self) -> list[int]:
        counts = list(map(add, self._table.column(Row.COUNT), self._dropped_counts))
        for translation in self._translations:
            translation.add_counts(counts)
        return counts

    def drop(self, positions: Set[int]) -> None:
        """Forgets the translations that hold any of these."""
        self._forget(
            [t for t in self._translations if not t.region.positions.isdisjoint(positions)]
        )

    def _forget(self, translations: list[_Translation]) -> None:
        self._translations = [kept for kept in self._translations if kept not in translations]
        for old in translations:
            old.add_counts(self._dropped_counts)
            for position in old.region.entries:
                self._table[position, Row.ENTRY] = 0
        for translation in self._translations:
            self._open(translation)

    def _open(self, translation: _Translation) -> None:
        address = translation.code.address(FUNCTION)
        for position in translation.region.entries:
            self._table[position, Row.ENTRY] = address

    def note(self, interpreted_steps: int, all_steps: int) -> None:
        self._steps += all_steps
        if self._steps >= self._next_doubt:
            # Values may have become small again. Asking ever more seldom costs little.
            self._next_doubt *= _DOUBT_GROWTH
            self.drop(self._mixed)
            self._mixed = set()
        self._interpreted += interpreted_steps
        self.patience -= interpreted_steps
        if self.patience > 0:
            return
        now = self._tally()
        # The shorter view finds a hot loop that follows a long stretch of lukewarm code.
        views = (self._at_translation, self._at_review)
        if any(self._review(now.since(then)) for then in views):
            self._at_translation = now
            if not self._policy.eager:
                self._interpreted = 0
        self._at_review = now
        if self._policy.eager:
            self.patience = _EAGER_GROWTH * self._interpreted
        else:  # spaced out as they pass, so that reviews cost little
            self.patience = max(self._least_patience, self._interpreted // 4)

    def _tally(self) -> _Tally:
        columns = (Row.COUNT, Row.AWKWARD, Row.ENTERED, Row.LARGE)
        return _Tally(self._steps, *map(self._table.column, columns))

    def _review(self, tally: _Tally) -> bool:
        """Translates what has been hot enough in this stretch, and tells if anything was."""
        counts = tally.counts
        least = 1 if self._policy.eager else LEAST_RUNS
        hot = [p for p, count in enumerate(counts) if count >= least]
        unfit = {p for p in hot if 2 * tally.awkward[p] > counts[p] or not self._translatable(p)}
        hot = sorted(set(hot) - unfit, key=lambda p: (-counts[p], p))
        replaced = self._often_left(tally, hot)
        kept = {p for old in replaced for p in old.region.positions} - unfit
        chosen = hot if self._policy.eager else self._worth_translating(tally, hot, kept)
        if not chosen:
            return False
        self._reluctance = 2 * self._reluctance if kept.issuperset(chosen) else 1
        if any(self._memory.large.operations):
            code = self._table.code
            self._mixed.update(
                p for p in hot if _RARE * tally.large[p] > counts[p] and code[p].op != Op.RET
            )
        positions = kept.union(chosen)
        # Taking these along is cheaper than translating everything again once they have run.
        positions |= find_detours(
            self._table, positions, lambda p: p not in unfit and self._translatable(p)
        )
        self._translate(positions, replaced)
        return True

    def _often_left(self, tally: _Tally, hot: list[int]) -> list[_Translation]:
        """The translations that keep falling back to the interpreter, to be made again."""
        work = sum(tally.counts)
        found = [
            old
            for old in self._translations
            if _OFTEN_LEFT * sum(tally.entered[p] for p in old.region.entries) > work
        ]
        if sum(len(old.region.positions) for old in found) > _LARGEST_REGION:
            return [old for old in found if not old.region.positions.isdisjoint(hot)]
        return found

    def _worth_translating(self, tally: _Tally, hot: list[int], kept: set[int]) -> list[int]:
        """Nothing until the hottest code has paid its way; then the lukewarm code around it too."""
        totals = list(accumulate(tally.counts[p] for p in hot))
        if not totals or _OFTEN_AWKWARD * sum(tally.awkward) > totals[-1]:
            return []
        work = totals[-1]
        core = bisect_left(totals, work * _CORE_SHARE) + 1
        price = _TRANSLATION + _TRANSLATED_INSTRUCTION * (core + len(kept))
        is_mostly_old = 2 * sum(tally.counts[p] for p in hot if p in kept) > work
        if is_mostly_old:
            price *= self._reluctance
        debt = price - work
        if debt > 0:
            credit = _FIRST_CREDIT + self._steps // _MANY_STEPS - self._borrowed
            is_waiting = _MANY_STEPS * work > tally.steps
            if not is_waiting or debt > min(credit, (_HASTE - 1) * work):
                return []
            self._borrowed += debt
        lukewarm = kept.union(hot[: _LUKEWARM_PER_CORE * core + _LUKEWARM])
        return sorted(linked_to(self._table, lukewarm, hot[:core]))

    def _translatable(self, position: int) -> bool:
        table = self._table
        if position >= len(table.code):
            return False
        reads_junk = table[position, Row.READ_UNSET] and self._memory.junk_key is not None
        folds_address = any(table[position, column] < 0 for column in LOWEST)
        is_special = table.code[position].op in (Op.STOP, Op.PYTHON) or table[position, Row.STOPS]
        return not (is_special or reads_junk or folds_address)

    def _translate(self, positions: set[int], replaced: list[_Translation]) -> None:
        table, words = self._table, self._memory.words
        for old in replaced:
            constants = old.region.constants
            self._changing.update(cell for cell in constants if words[cell] != constants[cell])
        regions = [
            plan_region(table, self._memory, part, landings, self._changing, self._mixed)
            for part, landings in split(table, positions, _LARGEST_REGION)
        ]
        if regions == [old.region for old in replaced]:
            return
        self._forget(replaced)
        for region in regions:
            ir, trails = translate(region, table, self._memory, self._policy.counting)
            translation = _Translation(region, MachineCode(ir, self._policy.optimise), trails)
            self._translations.append(translation)
            self._open(translation)
