"""Loops over arrays whose bounds checks can be proved, or miss that by one."""

from pdsc.difftest.generate.draft import FULL, Catalogue, Draft
from pdsc.difftest.generate.expressions import atom, comparison, offset, relation, small, spelled
from pdsc.difftest.generate.loops import counting, while_loop
from pdsc.difftest.generate.statements import local_array, observe

ARRAY_LOOPS = Catalogue()


def some_array(d: Draft) -> str:
    if not d.visible("array"):
        local_array(d)
    return d.pick(*d.visible("array")).name


def beside(d: Draft, index: str) -> str:
    return d.near(index, f"{index} + 1", f"{index} - 1")


def work_on(d: Draft, a: str, indices: list[str]) -> None:
    """A loop's body, for which `indices` are meant to be within `a`."""
    d.blocks[-1].indices += [(a, each) for each in indices]
    for _ in range(d.pick(1, 1, 2)):
        here, there = (f"{a}[{beside(d, d.pick(*indices))}]" for _ in range(2))
        other = f"{d.pick(*d.visible('array')).name}[{d.pick(*indices)}]"
        match d.pick("read", "read", "write", "swap", "other", "test", "assert", "any"):
            case "read":
                observe(d, d.pick(here, f"{here} * {indices[0]}", f"{here} - {there}"))
            case "write":
                d.emit(f"{here} {d.pick('=', '+=')} {d.pick(there, indices[0])} + {atom(d)};")
            case "swap":
                d.emit(f"{here}, {there} = {there}, {here};")
            case "other":
                d.emit(d.pick(f"{here} += {other};", f"{other} = {here} + 1;"))
            case "test":
                with d.block(f"if {here} {relation(d)} {atom(d)}"):
                    d.emit(d.pick("break;", f"{there} += 1;", f"{other} -= 1;"))
            case "assert":  # which of two traps comes first must not change
                d.emit(f"assert {d.pick(here, indices[0])} != {atom(d)};", f"{there} += 1;")
            case _:
                d.statement()


@ARRAY_LOOPS.shape(weight=4, dialect=FULL, nests=True)
def walk(d: Draft) -> None:
    a, i = some_array(d), d.fresh("i")
    behind, ahead = d.pick(0, 0, 1, 2), d.pick(0, 0, 0, 1)
    indices = [i]
    if behind:
        indices.append(f"{i} - {behind}")
    if ahead:
        indices.append(f"{i} + {ahead}")
    if not behind and d.chance(0.25):
        indices.append(f"len({a}) - 1 - {i}")
    first = beside(d, str(behind))
    stop = beside(d, f"len({a}) - {ahead}" if ahead else f"len({a})")
    stride = d.pick(1, 1, 1, 2, 3)
    match d.pick("for", "for", "up", "down"):
        case "for":
            loop = d.loop(f"for {i} in {first}..{stop}", may_continue=True)
        case "up":
            d.emit(f"var {i} = {first};")
            loop = while_loop(d, d.add(i, "small"), d.near("<", "<="), stop, f"{i} += {stride};")
        case _:
            d.emit(f"var {i} = {stop} - 1;")
            loop = while_loop(d, d.add(i, "small"), ">=", first, f"{i} -= {stride};")
    with loop:
        d.add(i, "small")
        work_on(d, a, indices)


@ARRAY_LOOPS.shape(weight=3.5, dialect=FULL, nests=True)
def unproved_walk(d: Draft) -> None:
    """Only a test at run time can tell whether the whole loop stays within the array."""
    a = some_array(d)
    shift = d.declare("k", d.pick("0", "1", small(d)), "small") if d.chance(0.3) else ""
    with counting(d) as i:
        forms = [i, i, offset(d, i), f"2 * {i}", f"{i} / 2", f"len({a}) - {i} - 1"]
        work_on(
            d, a, [d.pick(f"{i} + {shift}", f"{shift} - {i}", shift) if shift else d.pick(*forms)]
        )


def move_within(d: Draft, a: str, i: str) -> tuple[str, str]:
    """A test, and a new index that the test keeps within `a` or, quite often, does not."""
    stride, slack = d.pick(1, 1, 2), d.pick(0, 0, 0, 1, 1, 3)
    if d.chance(0.5):
        return spelled(d, i, ">=", str(stride - slack)), f"{i} - {stride}"
    return spelled(d, f"{i} + {stride - slack}", "<", f"len({a})"), f"{i} + {stride}"


@ARRAY_LOOPS.shape(weight=1, dialect=FULL, nests=True)
def wandering_index(d: Draft) -> None:
    a = some_array(d)
    k = d.declare("k", d.pick("0", "1", f"len({a}) - 1", f"len({a}) / 2"))
    with counting(d):
        work_on(d, a, [k])
        for _ in range(d.pick(1, 2)):
            test, moved = move_within(d, a, k)
            d.emit(f"if {test} {{ {k} = {moved}; }}")


@ARRAY_LOOPS.shape(weight=1, dialect=FULL, nests=True)
def both_ends(d: Draft) -> None:
    a = some_array(d)
    i, j = d.declare("i", beside(d, "0")), d.declare("j", beside(d, f"len({a}) - 1"))
    both = f"{i} += 1; {j} -= 1;"
    either = f"if {a}[{i}] < {a}[{j}] {{ {i} += 1; }} else {{ {j} -= {d.pick(1, 1, 2)}; }}"
    with while_loop(d, i, d.pick("<", "<="), j, d.pick(both, either)):
        work_on(d, a, [i, j])
    observe(d, d.near(i, f"{a}[{i}]", f"{a}[{j}]"))


@ARRAY_LOOPS.shape(weight=1, dialect=FULL, nests=True)
def compaction(d: Draft) -> None:
    """A second index that steps only sometimes, and so stays behind the first."""
    a, i = some_array(d), d.fresh("i")
    k = d.declare("k", beside(d, "0"))
    with d.loop(f"for {i} in 0..len({a})", may_continue=True):
        d.add(i, "small")
        with d.block(f"if {d.pick(f'{a}[{i}] {relation(d)} {atom(d)}', comparison(d))}"):
            lines = [f"{d.near(a, some_array(d))}[{k}] = {a}[{i}];", f"{k} += {d.near('1', '2')};"]
            if d.slips():
                lines.reverse()
            d.emit(*lines)
        d.statements(1)
    observe(d, d.near(k, f"{a}[{k}]", f"{a}[{k} - 1]"))


@ARRAY_LOOPS.shape(weight=1, dialect=FULL, nests=True)
def insertion(d: Draft) -> None:
    a, i = some_array(d), d.fresh("i")
    with d.loop(f"for {i} in {d.pick('1', '1', '0')}..{beside(d, f'len({a})')}"):
        d.add(i, "small")
        if d.chance(0.5):
            j = d.declare("j", beside(d, i))
            guard = d.near(spelled(d, j, ">", "0"), f"{j} >= 0", "true")
            with d.loop(f"while {guard} and {a}[{j} - 1] {d.pick('>', '>=', '<')} {a}[{j}]"):
                d.emit(f"{a}[{j} - 1], {a}[{j}] = {a}[{j}], {a}[{j} - 1];", f"{j} -= 1;")
        else:
            key, j = d.declare("t", f"{a}[{i}]"), d.declare("j", beside(d, f"{i} - 1"))
            guard = d.near(spelled(d, j, ">=", "0"), f"{j} >= -1", f"{j} != 0")
            with d.loop(f"while {guard} and {a}[{j}] > {key}"):
                d.emit(f"{a}[{j} + 1] = {a}[{j}];", f"{j} -= {d.near('1', '2')};")
            d.emit(f"{a}[{beside(d, f'{j} + 1')}] = {key};")


@ARRAY_LOOPS.shape(weight=1, dialect=FULL, nests=True)
def triangle(d: Draft) -> None:
    a, i, j = some_array(d), d.fresh("i"), d.fresh("j")
    with d.loop(f"for {i} in 0..{beside(d, f'len({a})')}"):
        d.add(i, "small")
        best = d.declare("k", i)
        bounds = d.pick(f"{i} + 1..len({a})", f"0..{i}", f"0..len({a}) - {i}")
        with d.loop(f"for {j} in {beside(d, bounds)}", may_continue=True):
            d.add(j, "small")
            d.emit(f"if {a}[{j}] < {a}[{best}] {{ {best} = {beside(d, j)}; }}")
        work_on(d, a, [i, best])


def middle_of(d: Draft, low: str, high: str) -> str:
    return d.pick(f"({low} + {high}) / 2", f"{low} + ({high} - {low}) / 2")


@ARRAY_LOOPS.shape(weight=1, dialect=FULL, nests=True)
def binary_search(d: Draft) -> None:
    a, key, is_closed = some_array(d), atom(d), d.chance(0.5)
    low = d.declare("l", beside(d, "0"))
    high = d.declare("h", beside(d, f"len({a}) - 1" if is_closed else f"len({a})"))
    with d.loop(f"while {spelled(d, low, '<=' if is_closed else '<', high)}"):
        middle = d.declare("m", middle_of(d, low, high))
        if d.chance(0.4):
            d.emit(f"if {a}[{middle}] == {key} {{ break; }}")
        lower = f"{high} = {middle}{' - 1' if is_closed else ''};"
        test = f"{a}[{beside(d, middle)}] < {key}"
        d.emit(f"if {test} {{ {low} = {middle} + 1; }} else {{ {lower} }}")
    observe(d, d.near(low, f"{a}[{low}]", f"{a}[{high}]"))


def partition_between(d: Draft, a: str, low: str, high: str) -> str:
    """Partition a[low], ..., a[high], and give the variable that says where the pivot went."""
    if d.chance(0.5):
        pivot, k, i = d.declare("t", f"{a}[{high}]"), d.declare("k", low), d.fresh("i")
        with d.loop(f"for {i} in {low}..{d.near(high, f'{high} + 1')}"):
            swap = f"{a}[{i}], {a}[{k}] = {a}[{k}], {a}[{i}];"
            d.emit(f"if {a}[{i}] < {pivot} {{ {swap} {k} += 1; }}")
        d.emit(f"{a}[{beside(d, k)}], {a}[{high}] = {pivot}, {a}[{k}];")
        return k
    pivot = d.declare("t", f"{a}[{low}]")
    i, j = d.declare("i", f"{low} + 1"), d.declare("j", high)
    with d.loop("while true"):
        for scan, test, step in ((j, ">", "-"), (i, "<", "+")):
            guard = d.near(f"{i} <= {j}", f"{i} <= {j} + 1", f"{i} < {j}", "true")
            d.emit(f"while {guard} and {a}[{scan}] {test} {pivot} {{ {scan} {step}= 1; }}")
        d.emit(f"if {i} {d.near('>=', '>')} {j} {{ break; }}")
        d.emit(f"{a}[{i}], {a}[{j}] = {a}[{j}], {a}[{i}];", f"{i} += 1;", f"{j} -= 1;")
    d.emit(f"{a}[{low}], {a}[{d.near(j, i)}] = {a}[{j}], {pivot};")
    return j


@ARRAY_LOOPS.shape(weight=0.6, dialect=FULL, nests=True)
def partition(d: Draft) -> None:
    a = some_array(d)
    with d.block(f"if len({a}) > {d.near('0', '-1', '1')}"):
        high = d.declare("h", beside(d, f"len({a}) - 1"))
        observe(d, partition_between(d, a, "0", high))
