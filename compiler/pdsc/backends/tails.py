"""Replaces a goto by a copy of the code that it leads to.

        goto L                    AddTo(n,-1)
        …                         n >=0_goto body
    L:  AddTo(n,-1)               goto done
        n >=0_goto body
    done:

The copy ends at a jump, so no path gets longer. On a loop's first test this is loop rotation.
"""

from dataclasses import replace
from math import prod
from typing import NamedTuple

from pdsc.backends.code import TRANSFERS, Enter, Goto, Label, Line, Piece, Test

_LONGEST = 10
_WORTH_A_LINE = 0.06  # of a step saved, each time the goto would have run
_LEAST_WORTH = 0.1
_RARE = 0.05
_LEAST_BUDGET = 3
_LINES_FOR_ONE_MORE = 5


class _Tail(NamedTuple):
    lines: list[Line]
    gain: float  # the chance that it saves the step
    onward: Piece | None = None  # where to go if its last line, a test, falls through

    def growth(self) -> int:
        """The goto is saved, unless the copy needs one of its own."""
        return len(self.lines) if self.onward else len(self.lines) - 1

    def copied_for(self, goto: Goto) -> list[Line]:
        copies = [replace(line) for line in self.lines]
        if self.onward:
            copies.append(Goto(copies[-1].source, self.onward))
        if isinstance(copies[-1], Goto):
            falling = prod(1 - each.chance for each in copies if isinstance(each, Test))
            copies[-1].frequency = goto.frequency * falling
        return copies


def budget_for_tails(lines: list[Line]) -> int:
    size = sum(not isinstance(line, Label) for line in lines)
    return _LEAST_BUDGET + size // _LINES_FOR_ONE_MORE


def duplicate_tails(lines: list[Line], budget: int) -> tuple[list[Line], int, int]:
    """The new lines, how many gotos were replaced, and what is left of the budget of lines."""
    starts = {line.piece: index for index, line in enumerate(lines) if isinstance(line, Label)}
    candidates = []
    for line in lines:
        if (
            isinstance(line, Goto)
            and line.target in starts
            and not line.target.is_entered_from_afar
        ):
            longest = min(_LONGEST, budget) if line.frequency > _RARE else 0
            tail = _best_tail(lines, starts[line.target], longest)
            if tail and tail.lines != [line]:
                candidates.append((line.frequency * tail.gain / (1 + tail.growth()), line, tail))
    chosen: dict[Line, list[Line]] = {}
    for _, line, tail in sorted(candidates, key=lambda candidate: -candidate[0]):
        if tail.growth() <= budget:
            budget -= tail.growth()
            chosen[line] = tail.copied_for(line)
    return [new for line in lines for new in chosen.get(line, (line,))], len(chosen), budget


def _best_tail(lines: list[Line], start: int, most_growth: int) -> _Tail | None:
    best, best_worth = None, _LEAST_WORTH
    falling = 1.0  # the chance of passing all tests so far
    taken: list[Line] = []
    for index in range(start, len(lines)):
        line = lines[index]
        if isinstance(line, Label):
            continue
        if isinstance(line, Enter) or len(taken) > most_growth:
            break
        taken.append(line)
        if isinstance(line, TRANSFERS):
            return _Tail(taken, 1.0) if 1.0 - _WORTH_A_LINE * len(taken) > best_worth else best
        if isinstance(line, Test):
            falling *= 1 - line.chance
            worth = 1 - falling - _WORTH_A_LINE * (len(taken) + 1)
            if worth > best_worth and isinstance(after := lines[index + 1], Label):
                best, best_worth = _Tail(taken[:], 1 - falling, after.piece), worth
    return best
