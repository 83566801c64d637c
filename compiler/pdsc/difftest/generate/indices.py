"""Indices that no loop bounds: neighbours, program counters, stack pointers and links."""

from pdsc.difftest.generate.array_loops import some_array
from pdsc.difftest.generate.draft import FULL, Catalogue, Draft
from pdsc.difftest.generate.expressions import atom, comparison, small
from pdsc.difftest.generate.statements import observe

INDICES = Catalogue()


def _own_array(d: Draft) -> str:
    a = d.fresh("a")
    d.emit(f"var {a}[{d.pick('3', '4', '6', f'{small(d)} % 3 + 3')}];")
    return d.add(a, "array")


@INDICES.shape(weight=2, dialect=FULL, nests=True)
def neighbours(d: Draft) -> None:
    """Whichever is out of bounds, the trap is that of the first, after what was printed."""
    a, i = some_array(d), d.fresh("i")
    with d.loop(f"for {i} in 0..{small(d)} + 1"):
        k = d.declare("k", f"({i} + {atom(d)}) % {d.pick('3', '5', f'len({a})')}")
        elements = [f"{a}[{k} + {shift}]" for shift in d.random.sample((-1, 0, 1, 2), 2)]
        if d.chance(0.4):
            observe(d, " - ".join(elements))
            return
        observe(d, elements[0])
        d.emit(d.pick(f"{elements[0]} += 1;", f"print({k});", f"{some_array(d)}[{i}] += 1;"))
        observe(d, elements[1])


@INDICES.shape(weight=2, dialect=FULL, nests=True)
def stack_machine(d: Draft) -> None:
    code, stack = some_array(d), d.pick(some_array, _own_array)(d)
    pc, sp = d.declare("k", d.near("0", small(d))), d.declare("k", d.pick("0", "2"))
    fuel = d.declare("n", f"{small(d)} + 2")
    actions = [
        f"{stack}[{sp}] = {fuel}; {sp} += 1; {pc} += 1;",
        f"{sp} -= 1; {stack}[{sp} - 1] += {stack}[{sp}]; {pc} += {d.near('1', '-1')};",
        f"{stack}[{sp} - 1] -= {pc}; {sp} -= 1;",
        f"{pc} = {atom(d)} % 3 - {d.pick(0, 0, 1)};",
        f"{pc} = {d.near('0', sp)};",
    ]
    d.random.shuffle(actions)
    with d.loop("while true"):
        if d.slips():  # an effect comes first
            d.emit(f"print({pc});")
        op = d.declare("t", f"({code}[{pc}] + {fuel}) % 4")
        d.emit(f"if {fuel} <= 0 {{ break; }}", f"{fuel} -= 1;")
        arms = [f"if {op} == {number} {{ {actions[number]} }} else" for number in range(3)]
        d.emit(f"{' '.join(arms)} {{ {actions[3]} }}")
    observe(d, f"{pc} - 3 * {sp} + {stack}[0]")


@INDICES.shape(weight=2, dialect=FULL, nests=True)
def circling_index(d: Draft) -> None:
    a, i = some_array(d), d.fresh("i")
    k, other = d.declare("k", "0"), d.declare("k", "1")
    with d.loop(f"for {i} in 0..{small(d)} + 3"):
        observe(d, f"{a}[{k}]")
        restart = d.pick("0", "1", other, f"{i} % 2")
        test = d.pick(f"{k} >= len({a})", f"{k} == 2", comparison(d))
        d.emit(f"{k} += {d.pick(1, 1, 2)};", f"if {test} {{ {k} = {restart}; }}")
        d.emit(d.pick(f"{other} = {k};", f"{other} = 1 - {other};"))
    observe(d, f"{k} - 2 * {other}")


@INDICES.shape(weight=2, dialect=FULL, nests=True)
def links(d: Draft) -> None:
    """No link is negative, unless one is stored through another array, or by a slip."""
    chain, i = _own_array(d), d.fresh("i")
    spare = d.pick(some_array, _own_array, _own_array)(d)
    d.emit(f"{spare}[0] = {d.pick('1', '-1')};")
    with d.loop(f"for {i} in 0..len({chain})"):
        link = d.pick(f"({i} + {atom(d)}) % len({chain})", f"{spare}[0]", f"{spare}[{i} / 9]")
        d.emit(f"{chain}[{i}] = {d.near(link, f'{link} - 1', f'{chain}[0] - 1')};")
    k = d.declare("k", "0")
    with d.loop(f"for {d.fresh('i')} in 0..{small(d)} + 2"):
        d.emit(f"{k} = {chain}[{k}];")
        observe(d, f"{some_array(d)}[{k}]" if d.chance(0.3) else k)
