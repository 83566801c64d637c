"""Tables in rows and columns, elements as indices, and stores that a comparison decides."""

from pdsc.difftest.generate.array_loops import beside, some_array, work_on
from pdsc.difftest.generate.draft import FULL, Catalogue, Draft
from pdsc.difftest.generate.expressions import atom, comparison, relation, small
from pdsc.difftest.generate.statements import observe

ELEMENTS = Catalogue()


def _sides(d: Draft) -> tuple[str, str]:
    """Often both negative, so that their product is positive though no loop runs."""
    height = d.declare("h", d.pick(f"{small(d)} % 4", f"{small(d)} % 5 - 2"), "small")
    width = d.pick(height, "3", f"{small(d)} % 4 + 1", f"{small(d)} % 5 - 2")
    return height, d.declare("w", width, "small")


def _new_array(d: Draft, length: str) -> str:
    a = d.fresh("a")
    d.emit(f"var {a}[{length}];")
    return d.add(a, "array")


def _fill(d: Draft, a: str, index: str, counter: str) -> None:
    """Stores to the element, and so spares its clearing; or nearly does."""
    store = f"{a}[{index}] = {counter} + {atom(d)};"
    reads = f"{a}[{index}] += {counter} + 1;", f"{a}[{index}] = {a}[len({a}) - 1] + 1;"
    skips = f"if {counter} != 1 {{ {store} }}", f"{store} if {counter} == 1 {{ break; }}"
    d.emit(d.near(store, *reads, *skips))


def _read_all(d: Draft, a: str) -> None:
    i = d.fresh("i")
    with d.loop(f"for {i} in 0..len({a})"):
        observe(d, f"{a}[{i}] * ({i} + 1)")


@ELEMENTS.shape(weight=2.5, dialect=FULL, nests=True)
def filled_array(d: Draft) -> None:
    n, i = d.declare("n", f"{small(d)} + {d.pick(0, 1, 3)}", "small"), d.fresh("i")
    a, stop = _new_array(d, n), d.pick(n, n, f"{n} - 1", beside(d, n))
    if d.slips():  # it is read first
        observe(d, f"{a}[0]")
    with d.loop(f"for {i} in {d.near('0', '1')}..{stop}{d.near('', ' by 2')}"):
        _fill(d, a, d.near(i, f"{i} / 2"), i)
    _read_all(d, a)


@ELEMENTS.shape(weight=2.5, dialect=FULL, nests=True)
def filled_table(d: Draft) -> None:
    height, width = _sides(d)
    i, j = d.fresh("i"), d.fresh("j")
    a = _new_array(d, d.near(f"{height} * {width}", f"{height} * {width} + 1"))
    right = d.pick(f"{i} * {width} + {j}", f"{j} * {height} + {i}")
    with (
        d.loop(f"for {i} in {d.near('0', '1')}..{beside(d, height)}"),
        d.loop(f"for {j} in 0..{d.near(width, f'{width} - 1', f'{i} + 1')}"),
    ):
        _fill(d, a, d.near(right, f"{i} * {height} + {j}", f"{i} + {j}"), j)
    _read_all(d, a)


@ELEMENTS.shape(weight=2, dialect=FULL, nests=True)
def table_walk(d: Draft) -> None:
    """Over a table of its own, where a proof may do; or any array, where a test must."""
    height, width = _sides(d)
    i, j = d.fresh("i"), d.fresh("j")
    a = _new_array(d, beside(d, f"{height} * {width}")) if d.chance(0.6) else some_array(d)
    edge = d.pick(0, 0, 1)
    indices = [d.pick(f"{i} * {width} + {j}", f"{j} * {height} + {i}", f"{i} * {j}")]
    if edge:
        indices += [f"({i} - 1) * {width} + {j} - 1", f"{i} * {width} + {j} - 1"]
    first, last = d.near(str(edge), "0", "-1"), d.near(f"{height} - 1", height)
    with d.loop(f"for {i} in {d.pick(f'{first}..={last}', f'{last}..={first} by -1')}"):
        d.add(i, "small")
        with d.loop(f"for {j} in {d.near(str(edge), '0', '-1')}..{beside(d, width)}", True):
            d.add(j, "small")
            work_on(d, a, indices)


@ELEMENTS.shape(weight=1.5, dialect=FULL, nests=True)
def strided_walk(d: Draft) -> None:
    """Which end of the array it may run off depends on the sign of its stride."""
    a, i = some_array(d), d.fresh("i")
    stride = d.declare("w", f"{d.pick(small(d), atom(d))} % 4 - 2")
    first = d.pick("0", "1", f"len({a}) - 1")
    with d.loop(f"for {i} in 0..{d.pick('2', '3', small(d))}"):
        observe(d, f"{a}[{first} + {i} * {stride}]")


@ELEMENTS.shape(weight=1.5, dialect=FULL, nests=True)
def element_as_index(d: Draft) -> None:
    """The element stays the same, unless the array that is written turns out to be its own."""
    steps, table, i = some_array(d), some_array(d), d.fresh("i")
    step = f"{steps}[{d.pick('0', '0', '1', f'len({steps}) - 1')}] % 3"
    first = d.pick(step, step, "2")
    with d.loop(f"for {i} in {first}..len({table})", may_continue=True):
        d.add(i, "small")
        if d.chance(0.3):
            d.emit(f"if {comparison(d)} {{ {d.pick(steps, table)}[0] += 1; }}")
        d.emit(f"{table}[{d.pick(i, '0')}] += {table}[{i} - {step}] + 1;")
        d.statements(1)
        observe(d, f"{table}[{step}]")


def _two_elements(d: Draft) -> tuple[str, str]:
    a, b = some_array(d), some_array(d)
    return f"{a}[{d.pick('0', '0', '1', small(d))}]", f"{b}[{d.pick('0', '1', f'len({b}) - 1')}]"


@ELEMENTS.shape(weight=1, dialect=FULL)
def best_so_far(d: Draft) -> None:
    best, rival = _two_elements(d)
    sides = [f"{rival} + {atom(d)}", best]
    update = f"{best} = {sides[0]};"
    d.random.shuffle(sides)
    d.emit(f"if {sides[0]} {relation(d)} {sides[1]} {{ {update} }}")
    observe(d, f"{best} - 2 * {rival}")


@ELEMENTS.shape(weight=2.5, dialect=FULL)
def swap_if(d: Draft) -> None:
    """Of what was compared, unless a store has come between."""
    x, y = one, other = _two_elements(d)
    if d.chance(0.6):  # names that nothing else will use
        x, y = d.fresh("t"), d.fresh("t")
        d.emit(f"var {x}, {y} = {one}, {other};")
    between = d.pick("", f"{one} += 1; ", f"{other} = {atom(d)}; ")
    d.emit(f"if {x} {relation(d)} {y} {{ {between}{one}, {d.near(other, one)} = {y}, {x}; }}")
    observe(d, f"{one} - 2 * {other}")


@ELEMENTS.shape(weight=1.5, dialect=FULL, nests=True)
def sinking_long_number(d: Draft) -> None:
    """Long numbers are compared in their own cell, which nothing else may see."""
    a = some_array(d)
    d.emit(f"{a}[{d.pick('0', f'len({a}) - 1')}] += {d.pick(1, -1) * 10**30};")
    j = d.declare("j", f"len({a}) - 1")
    one, other = f"{a}[{j} - 1]", f"{a}[{d.pick(j, j, f'{j} / 2')}]"
    with d.loop(f"while {j} > 0 and {one} {d.pick('>', '>=', '<', '!=')} {other}"):
        if d.chance(0.3):
            d.emit(d.pick(f"print({a});", f"print({one});"))
        d.emit(f"{one}, {other} = {other}, {one};", f"{j} -= 1;")
    _read_all(d, a)


@ELEMENTS.shape(weight=1.5, dialect=FULL)
def chosen_element(d: Draft) -> None:
    """One of two values is stored, perhaps just after its cell was read."""
    a, place = some_array(d), d.pick("0", "1")
    if d.chance(0.7):  # so that no check stands between the choice and the store
        observe(d, f"{a}[{place}]")
    chosen = d.declare("t", d.pick(comparison(d), f"max({a}[0], {atom(d)})"))
    before = d.declare("t", d.pick(f"{a}[{place}]", "1"))
    d.emit(f"{a}[{place}] = {chosen};")
    observe(d, f"{before} - 2 * {a}[{place}]")


@ELEMENTS.shape(weight=0.7, dialect=FULL)
def reused_cells(d: Draft) -> None:
    """An element is read, and then another array takes its cell."""
    kept, gone, new = d.declare("t", "0"), d.fresh("a"), d.fresh("a")
    d.emit(f"if true {{ var {gone}[] = [{atom(d)}, 7]; {gone}[0] += 1; {kept} = {gone}[0]; }}")
    d.emit(f"var {d.add(new, 'array', 2)}[] = [{atom(d)}, 5];")
    observe(d, f"{kept} - {new}[0]")
