"""Decides when to translate, and what.

Code is translated once interpreting it has cost about as much as translating it will. So no run
spends much more than half its time in LLVM, whatever the size of the program.
"""

from bisect import bisect_left
from itertools import accumulate
from operator import sub
from typing import NamedTuple

from scmvm.native.flow import split
from scmvm.native.llvm import MachineCode
from scmvm.native.microcode import Op
from scmvm.native.packed import PackedMemory
from scmvm.native.region import Region, plan_region
from scmvm.native.table import AWKWARD, COUNT, ENTERED, ENTRY, LOWEST, READ_UNSET, Table
from scmvm.native.translate import FUNCTION, translate

# Costs, in interpreted steps.
_TRANSLATION = 400_000
_TRANSLATED_INSTRUCTION = 40_000
_REVIEWED_INSTRUCTION = 100

_LARGEST_REGION = 1000  # LLVM's time grows faster than a function's size
_EAGER_FIRST_PATIENCE, _EAGER_GROWTH = 12, 4


class Policy(NamedTuple):
    eager: bool = False  # for testing: translate whatever has run, without counting the cost
    optimise: bool = True


class _Translation(NamedTuple):
    region: Region
    code: MachineCode


class Tiering:
    def __init__(self, table: Table, memory: PackedMemory, policy: Policy) -> None:
        self._table, self._memory, self._policy = table, memory, policy
        self._translations: list[_Translation] = []
        self._changing: set[int] = set()  # cells wrongly taken for constants
        self._at_translation = self._at_review = self._tally()
        self._reluctance = 1  # grows while translating again brings no new code
        self._interpreted = 0  # since the last translation; if eager, since the start
        self._least_patience = _TRANSLATION + _REVIEWED_INSTRUCTION * len(table.code)
        # Interpreted steps until the next review.
        self.patience = _EAGER_FIRST_PATIENCE if policy.eager else self._least_patience

    def note(self, interpreted_steps: int) -> None:
        self._interpreted += interpreted_steps
        self.patience -= interpreted_steps
        if self.patience > 0:
            return
        now = self._tally()
        # The shorter view finds a hot loop that follows a long stretch of lukewarm code.
        if self._review(now, self._at_translation) or self._review(now, self._at_review):
            self._at_translation = now
            if not self._policy.eager:
                self._interpreted = 0
        self._at_review = now
        if self._policy.eager:
            self.patience = _EAGER_GROWTH * self._interpreted
        else:  # spaced out as they pass, so that reviews cost little
            self.patience = max(self._least_patience, self._interpreted // 4)

    def _tally(self) -> list[list[int]]:
        return [self._table.column(column) for column in (COUNT, AWKWARD, ENTERED)]

    def _review(self, now: list[list[int]], then: list[list[int]]) -> bool:
        """Translates what has been hot enough between two tallies, and tells if anything was."""
        counts, awkward, entered = (list(map(sub, *pair)) for pair in zip(now, then, strict=True))
        work = sum(counts)
        least = 1 if self._policy.eager else 2
        hot = [p for p, count in enumerate(counts) if count >= least]
        unfit = {p for p in hot if 2 * awkward[p] > counts[p] or not self._translatable(p)}
        hot = sorted(set(hot) - unfit, key=lambda p: (-counts[p], p))
        # Translated code that keeps falling back to the interpreter is translated again.
        merged = [
            old
            for old in self._translations
            if 1000 * sum(entered[p] for p in old.region.entries) > work
        ]
        if sum(len(old.region.positions) for old in merged) > _LARGEST_REGION:
            merged = [old for old in merged if not old.region.positions.isdisjoint(hot)]
        kept = {p for old in merged for p in old.region.positions} - unfit
        chosen = hot if self._policy.eager else self._worth_translating(hot, kept, counts)
        if not chosen:
            return False
        self._reluctance = 2 * self._reluctance if kept.issuperset(chosen) else 1
        self._translate(kept.union(chosen), merged)
        return True

    def _worth_translating(self, hot: list[int], kept: set[int], counts: list[int]) -> list[int]:
        """Nothing until the hottest nine tenths have paid their way; then lukewarm code too."""
        totals = list(accumulate(counts[p] for p in hot))
        if not totals:
            return []
        core = bisect_left(totals, totals[-1] * 9 // 10) + 1
        price = _TRANSLATION + _TRANSLATED_INSTRUCTION * (core + 2 * len(kept))
        return hot[: 4 * core + 100] if totals[-1] >= price * self._reluctance else []

    def _translatable(self, position: int) -> bool:
        table = self._table
        reads_junk = table[position, READ_UNSET] and self._memory.junk_key is not None
        folds_address = min(table[position, LOWEST], table[position, LOWEST + 1]) < 0
        return table.code[position].op >= Op.GO and not reads_junk and not folds_address

    def _translate(self, positions: set[int], replaced: list[_Translation]) -> None:
        table, words = self._table, self._memory.words
        for old in replaced:
            constants = old.region.constants
            self._changing.update(cell for cell in constants if words[cell] != constants[cell])
        regions = [
            plan_region(table, self._memory, part, landings, self._changing)
            for part, landings in split(table, positions, _LARGEST_REGION)
        ]
        if regions == [old.region for old in replaced]:
            return
        self._translations = [old for old in self._translations if old not in replaced]
        for region in regions:
            code = MachineCode(translate(region, table, self._memory), self._policy.optimise)
            self._translations.append(_Translation(region, code))
        for position in (p for old in replaced for p in old.region.entries):
            table[position, ENTRY] = 0
        for translation in self._translations:
            address = translation.code.address(FUNCTION)
            for position in translation.region.entries:
                table[position, ENTRY] = address
