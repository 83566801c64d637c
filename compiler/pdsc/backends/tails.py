"""Replaces a goto by a copy of the code that it leads to.

        goto L                    AddTo(n,-1)
        …                         n >=0_goto body
    L:  AddTo(n,-1)               goto done
        n >=0_goto body
    done:

The copy ends at a jump, so no path gets longer. On a loop's first test this is loop rotation.
"""

from dataclasses import replace

from pdsc.backends.code import TRANSFERS, Line, Piece

_LONGEST = 10
_WORTH_A_LINE = 0.06  # of a step saved, each time the goto would have run
_RARE = 0.05


def duplicate_tails(lines: list[Line], budget: int) -> tuple[list[Line], int, int]:
    """The new lines, how many gotos were replaced, and what is left of the budget of lines."""
    starts = {line.target: index for index, line in enumerate(lines) if line.op == "label"}
    candidates = []
    for line in lines:
        if line.op == "goto" and line.target in starts and not line.target.is_entered_from_afar:
            gain, tail = _best_tail(lines, starts[line.target], line, budget)
            if len(tail) == 1 or (tail and line.weight > _RARE):
                candidates.append((line.weight * gain / len(tail), line, tail))
    chosen: dict[Line, list[Line]] = {}
    for _, line, tail in sorted(candidates, key=lambda candidate: -candidate[0]):
        if len(tail) - 1 <= budget:
            budget -= len(tail) - 1
            chosen[line] = tail
    return [new for line in lines for new in chosen.get(line, (line,))], len(chosen), budget


def _best_tail(lines: list[Line], start: int, goto: Line, budget: int) -> tuple[float, list[Line]]:
    """The copy worth most, with the chance that it saves the step."""
    best: tuple[float, list[Line]] = (0.0, [])
    best_worth, falling = 0.1, 1.0
    tail: list[Line] = []
    for index in range(start, len(lines)):
        line = lines[index]
        if line.op == "label":
            continue
        if line.op == "call" or len(tail) > min(_LONGEST, budget):
            break
        tail.append(
            replace(line, weight=goto.weight * falling) if line.op == "goto" else replace(line)
        )
        if line.op in TRANSFERS:
            is_better = 1.0 - _WORTH_A_LINE * len(tail) > best_worth
            is_same = len(tail) == 1 and line.target is goto.target
            return (1.0, tail) if is_better and not is_same else best
        if line.op == "test":
            falling *= 1 - line.weight
            worth = 1 - falling - _WORTH_A_LINE * (len(tail) + 1)
            if worth > best_worth and lines[index + 1].op == "label":
                onward: Piece = lines[index + 1].target
                rest = Line("goto", line.source, target=onward, weight=goto.weight * falling)
                best_worth, best = worth, (1 - falling, [*tail, rest])
    return best
