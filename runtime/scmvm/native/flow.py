"""The control flow among a set of positions."""

from collections import Counter
from collections.abc import Iterable, Mapping, Set

from scmvm.native.layout import Row
from scmvm.native.microcode import ANY_SIGN, Op
from scmvm.native.table import Table

Successors = Mapping[int, tuple[int, ...]]


def find_successors(table: Table, positions: Set[int]) -> Successors:
    """For a return, the resume points where the profile suggests that it has gone."""
    saves = [micro for micro in table.code if micro.op == Op.PUT and micro.target]
    resumes = sorted({save.target for save in saves if save.target in positions})
    successors = {}
    for position in sorted(positions):
        micro = table.code[position]
        targets: Iterable[int]
        match micro.op:
            case Op.JUMP if micro.n != ANY_SIGN:
                targets = [micro.target, position + 1]
            case Op.GO | Op.JUMP:
                targets = [micro.target]
            case Op.RET:
                targets = [p for p in resumes if table[position, Row.TAKEN] & (1 << p % 64)]
            case _:
                targets = [position + 1]
        successors[position] = tuple(p for p in targets if p in positions)
    return successors


def find_entries(table: Table, successors: Successors) -> set[int]:
    """Where nothing else in the set leads, and a few more so that every loop passes through one.

    Those are the positions to which a depth-first search comes back while it is still below them.
    """
    reached = {target for targets in successors.values() for target in targets}
    entries = successors.keys() - reached
    joins = find_joins(successors)
    others = sorted(reached, key=lambda p: (p not in joins, -table[p, Row.COUNT], p))
    seen = set[int]()
    for root in [*sorted(entries), *others]:
        if root in seen:
            continue
        seen.add(root)
        entries.add(root)
        stack = {root: iter(successors[root])}  # each with the successors yet to be tried
        while stack:
            target = next(stack[next(reversed(stack))], None)
            if target is None:
                stack.popitem()
            elif target in stack:
                entries.add(target)
            elif target not in seen:
                seen.add(target)
                stack[target] = iter(successors[target])
    return entries


def split(table: Table, positions: Set[int], most: int) -> list[tuple[set[int], set[int]]]:
    """Stretches of at most this many positions, each with those that the others lead to."""
    ordered = sorted(positions)
    parts = [(set(ordered[at : at + most]), set[int]()) for at in range(0, len(ordered), most)]
    part_of = {position: parts[index // most] for index, position in enumerate(ordered)}
    for position, targets in find_successors(table, positions).items():
        for target in targets:
            if part_of[target] is not part_of[position]:
                part_of[target][1].add(target)
    return parts


def find_joins(successors: Successors) -> set[int]:
    arrivals = Counter(target for targets in successors.values() for target in targets)
    return {position for position, count in arrivals.items() if count > 1}


def live_sets(
    successors: Successors, reads: Mapping[int, int], writes: Mapping[int, int]
) -> dict[int, int]:
    """What may be read before it is written, from each position on. The sets are bit masks."""
    live = dict.fromkeys(successors, 0)
    changed = True
    while changed:
        changed = False
        for position in reversed(live):
            later = 0
            for target in successors[position]:
                later |= live[target]
            now = reads[position] | (later & ~writes[position])
            if now != live[position]:
                live[position] = now
                changed = True
    return live


def nearby(successors: Successors, start: int, most: int) -> list[int]:
    """The first positions that can be reached from the start, breadth first."""
    found = [start]
    for position in found:
        if len(found) >= most:
            break
        found += [target for target in successors[position] if target not in found]
    return found
