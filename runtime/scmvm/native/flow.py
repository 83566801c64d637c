"""The control flow among a set of positions."""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Set

from scmvm.native.layout import Row
from scmvm.native.microcode import ANY_SIGN, Op
from scmvm.native.table import Table

Successors = Mapping[int, tuple[int, ...]]

LEAST_RUNS = 2  # a position that has run less often is cold
_LONGEST_DETOUR = 16
_POSITIONS_PER_DETOUR_STEP = 4  # so that detours add little to a translation's cost


def find_successors(table: Table, positions: Set[int]) -> Successors:
    """For a return, the resume points where the profile suggests that it has gone."""
    saves = [micro for micro in table.code if micro.op == Op.PUT and micro.target]
    resumes = sorted({save.target for save in saves if save.target in positions})
    successors = {}
    for position in sorted(positions):
        targets = _targets(table, position)
        if table.code[position].op == Op.RET:
            targets = [p for p in resumes if table[position, Row.TAKEN] & (1 << p % 64)]
        successors[position] = tuple(p for p in targets if p in positions)
    return successors


def _targets(table: Table, position: int) -> list[int]:
    """Those that the instruction itself names, so none for a return."""
    micro = table.code[position]
    match micro.op:
        case Op.JUMP if micro.n != ANY_SIGN:
            return [micro.target, position + 1]
        case Op.GO | Op.JUMP:
            return [micro.target]
        case Op.RET:
            return []
    return [position + 1]


def linked_to(table: Table, positions: Set[int], roots: Iterable[int]) -> set[int]:
    """Those of the positions that steps among them link to a root, in either direction."""
    neighbours: dict[int, list[int]] = {position: [] for position in positions}
    for position, targets in find_successors(table, positions).items():
        for target in targets:
            neighbours[position].append(target)
            neighbours[target].append(position)
    found, waiting = set[int](), list(roots)
    while waiting:
        position = waiting.pop()
        if position not in found:
            found.add(position)
            waiting += neighbours[position]
    return found


def find_detours(table: Table, positions: Set[int], may_pass: Callable[[int], bool]) -> set[int]:
    """Short ways that leave the set and come back to it, like the step of an outer loop.

    They have no loops, which would need a profile to be translated well.
    """
    starts = {target for position in positions for target in _targets(table, position)}
    found = set[int]()
    for start in sorted(starts - positions):
        way = _shortest_way(table, start, positions, may_pass)
        if len(found.union(way)) <= len(positions) // _POSITIONS_PER_DETOUR_STEP:
            found.update(way)
    return found


def _shortest_way(
    table: Table, start: int, goals: Set[int], may_pass: Callable[[int], bool]
) -> list[int]:
    ways, seen = [[start]], {start}
    for way in ways:
        if way[-1] in goals:
            return way[:-1]
        if len(way) > _LONGEST_DETOUR or not may_pass(way[-1]):
            continue
        targets = _targets(table, way[-1])
        if not any(target in way for target in targets):
            ways += [[*way, target] for target in targets if target not in seen]
            seen.update(targets)
    return []


def find_entries(table: Table, successors: Successors) -> set[int]:
    """Where the interpreter may enter. Every loop passes through one.

    A loop that takes a cold position has its entry there, so that hot ones pay for no more.
    """
    cold = {position for position in successors if table[position, Row.COUNT] < LEAST_RUNS}
    hot = successors.keys() - cold
    entries = {target for position in hot for target in successors[position] if target in cold}
    for part in hot, cold:
        inner = {p: tuple(target for target in successors[p] if target in part) for p in part}
        entries |= _starts_and_loop_heads(table, inner)
    return entries


def _starts_and_loop_heads(table: Table, successors: Successors) -> set[int]:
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
