"""The loops that the optimiser rewrites, and their near misses. Each of them ends."""

from collections.abc import Iterator
from contextlib import contextmanager, nullcontext

from pdsc.difftest.generate.draft import INTEGERS, RING, Catalogue, Draft
from pdsc.difftest.generate.expressions import (
    OPPOSITE,
    atom,
    comparison,
    condition,
    expression,
    free_scalar,
    number,
    offset,
    scalar,
    small,
    spelled,
)
from pdsc.difftest.generate.statements import body, observe

LOOPS = Catalogue()


def maybe_skip(d: Draft) -> None:
    if d.often("skips", 0.2):
        d.emit(f"if {condition(d)} {{ {d.pick('continue', 'continue', 'break')}; }}")


@contextmanager
def while_loop(d: Draft, left: str, operator: str, right: str, step: str) -> Iterator[None]:
    """A loop that runs while the comparison holds, and does `step` once each time round."""
    forms = ["while"] * 5 + ["step first", "break first", "break last", "and"]
    form = d.pick(*forms)
    test = spelled(d, left, operator, right)
    leave = f"if {spelled(d, left, OPPOSITE[operator], right)} {{ break; }}"
    if form == "break last" and operator == "!=":  # it could start past its only way out
        form = "while"
    if form == "and":
        test = f"{test} and ({condition(d, 0)})"
    with d.loop(f"while {'true' if 'break' in form else test}", form == "step first"):
        if form == "break first":
            d.emit(leave)
        if form == "step first":
            d.emit(step)
            maybe_skip(d)
        yield
        if form != "step first":
            d.emit(step)
        if form == "break last":
            d.emit(leave)


@contextmanager
def counting(d: Draft) -> Iterator[str]:
    """Some loop with a counter, whose name it yields."""
    if d.dialect == RING or d.chance(0.1):
        # Counting to a literal by ones ends in every ring, though sooner in some.
        count, is_up = str(d.random.randint(0, 7)), d.chance(0.5)
        i = d.declare("i", "0" if is_up else count)
        step = f"{i} += 1;" if is_up else f"{i} -= 1;"
        with while_loop(d, i, "!=", count if is_up else "0", step):
            yield i
    elif not d.loops and d.often("long loops", 0.08):
        with _long_loop(d) as i:
            yield i
    elif d.chance(0.45):
        start, stop = d.pick("0", "0", "1", "-1", small(d)), offset(d, small(d))
        i, steps = d.fresh("i"), f"{start}..{stop}"
        if d.often("other ranges", 0.4):
            stride = d.pick(1, 2, 3, -1, -1, -2, -3)
            if stride < 0:
                start, stop = stop, start
            steps = start + d.pick("..", "..=") + stop
            if stride != 1:
                steps += f" by {d.pick(stride, stride, f'{stride + 1} - 1')}"
        with d.loop(f"for {i} in {steps}", may_continue=True):
            d.add(i, "small")
            maybe_skip(d)
            yield i
    else:
        with _stepping(d) as i:
            yield i


@contextmanager
def _long_loop(d: Draft) -> Iterator[str]:
    """Enough trips for an unrolled loop to repeat, and for the native engine to translate it."""
    i = d.fresh("i")
    more = small(d) if d.chance(0.6) else d.random.randint(-3, 3)  # or the trips are known
    with d.loop(f"for {i} in 0..{more} + {d.pick(12, 20, 30)}", may_continue=True):
        yield d.add(i, "fixed")


@contextmanager
def _stepping(d: Draft) -> Iterator[str]:
    low, high = d.pick("0", "0", "1", "-2", small(d)), offset(d, small(d))
    kind = "small"
    if d.often("far counters", 0.15):
        low = d.declare("b", atom(d))
        high, kind = f"{low} + {high}", "fixed"
    sign = d.pick("+", "-")
    start, bound = (low, high) if sign == "+" else (high, low)
    bound = d.declare("n", bound, kind) if " " in bound or d.chance(0.2) else bound
    i = d.declare("i", start, kind)
    stride = d.pick(1, 1, 1, 1, 2, 2, 3)
    step = d.pick(f"{i} {sign}= {stride};", f"{i} = {i} {sign} {stride};")
    operator = d.pick("<", "<=") if sign == "+" else d.pick(">", ">=")
    with while_loop(d, d.near(i, f"{i} + 1", f"2 * {i} - {i}"), operator, bound, step):
        yield i
        if d.often("conditional steps", 0.15):
            d.emit(f"if {comparison(d)} {{ {i} {sign}= {d.pick(1, 2)}; }}")
        if bound in d.blocks[-2].variables and bound[0] == "n" and d.often("moving bounds", 0.2):
            d.emit(f"{bound} {'-' if sign == '+' else '+'}= 1;")
    if d.chance(0.4):
        observe(d, i)


@LOOPS.shape(weight=5, nests=True)
def counted_loop(d: Draft) -> None:
    with counting(d) as i:
        body(d, 3)
        if d.chance(0.4):
            observe(d, i)


@LOOPS.shape(weight=1, dialect=INTEGERS)
def stepping_over_the_bound(d: Draft) -> None:
    """Its `!=` test may never fail; then the assertion ends it."""
    sign, stride, trips = d.pick("", "-"), d.pick(2, 2, 3), d.pick(1, 2, 3, 5, 12)
    bound = stride * trips + d.pick(0, 0, 1)
    i = d.declare("i", d.pick("0", "0", "0", small(d)), "fixed")
    with d.loop(f"while {spelled(d, i, '!=', f'{sign}{bound}')}", may_continue=False):
        d.emit(f"assert {sign}{i} < {bound + stride};")
        observe(d, i)
        d.emit(f"{i} {sign or '+'}= {stride};")


@LOOPS.shape(weight=1, dialect=INTEGERS, nests=True)
def loop_that_changes_its_bound(d: Draft) -> None:
    n, i = d.declare("n", small(d), "free"), d.fresh("i")
    bounds = f"{d.pick('0', '0', '1', f'{n} - 3')}..{d.pick(n, offset(d, n))}"
    with d.loop(f"for {i} in {bounds}", may_continue=True):
        d.add(i, "fixed")
        d.emit(f"{n} {d.pick('-= 1', '/= 2', f'= {i}')};")
        d.statements(1)
        observe(d, f"{i} + 1")


@LOOPS.shape(weight=2, nests=True)
def induction_variables(d: Draft) -> None:
    followers = [d.declare("p", atom(d)) for _ in range(d.pick(1, 1, 2))]
    total = free_scalar(d)
    with counting(d) as i:
        if d.chance(0.7):
            d.emit(f"{total} += {d.pick(i, *followers)} * {atom(d)} + {d.pick(i, atom(d))};")
        d.statements(1)
        for name in followers:
            step = f"{name} {d.pick('+', '-')}= {d.pick('1', '2', number(d), scalar(d), i)};"
            d.emit(f"if {comparison(d)} {{ {step} }}" if d.chance(0.25) else step)
    if d.chance(0.7):
        observe(d, " - ".join(followers))


@LOOPS.shape(weight=2, nests=True)
def rows_and_columns(d: Draft) -> None:
    """A counter times a variable, which the body's other statements may or may not change."""
    width, arrays = d.pick(scalar(d), d.declare("n", small(d), "small")), d.visible("array")
    with counting(d) as row, counting(d) if d.chance(0.4) else nullcontext(row) as column:
        forms = (f"{row} * {width}", f"{width} * {row}", f"2 * {row} * {width}")
        shifted = f"({d.pick(row, column, f'2 * {row}')} {d.pick('+ 1', '- 1', '+ 3')}) * {width}"
        place = f"{d.pick(*forms)} + {d.pick(column, atom(d))}"
        if arrays and d.chance(0.4):
            a = d.pick(*arrays).name
            place = f"{a}[{d.pick(place, f'({place}) % len({a})')}]"
        observe(d, place)
        d.statements(1)
        if d.chance(0.6):
            observe(d, d.pick(shifted, shifted, f"{row} * {column}"))


@LOOPS.shape(weight=1.5, nests=True)
def invariant_work(d: Draft) -> None:
    """It was in scope before the loop, but may trap, or be changed by the body."""
    value, arrays = expression(d), d.visible("array")
    if arrays and d.chance(0.6):
        value = f"{d.pick(*arrays).name}[{d.pick(scalar(d), offset(d, small(d)))}]"
    with counting(d):
        d.statements(1)
        if d.chance(0.25):
            d.emit(f"assert {value} != {atom(d)};")
        with d.block(f"if {comparison(d)}") if d.chance(0.3) else nullcontext():
            observe(d, value)


@LOOPS.shape(weight=1, dialect=INTEGERS, nests=True)
def counter_times_a_variable(d: Draft) -> None:
    factor = d.declare("w", scalar(d), "fixed")
    with counting(d) as i:
        for multiple in (i, i, offset(d, i)):
            observe(d, f"({multiple}) * {factor}")


@LOOPS.shape(weight=0.6, dialect=INTEGERS, nests=True)
def hot_division(d: Draft) -> None:
    """Native code has its own sequence for each kind of divisor."""
    if not d.loops:
        with _long_loop(d) as i:
            observe(d, f"({atom(d)} - {i}) {d.pick('/', '%')} {d.pick(3, 7, 10, 8, -5)}")


@LOOPS.shape(weight=2, nests=True)
def rotation(d: Draft) -> None:
    names = [d.declare("u", atom(d), "free") for _ in range(d.pick(2, 2, 2, 3))]
    first, last = names[0], names[-1]
    with counting(d) as i:
        new = d.pick(first, f"{first} + {last}", f"{last} + {first}", f"{first} - {last} * {i}")
        values = [*names[1:], new]
        form = d.pick("parallel", "parallel", "temporary", "lost copy")
        if form == "parallel":
            d.emit(f"{', '.join(names)} = {', '.join(values)};")
        elif form == "temporary":
            values[-1] = d.declare("t", new)
            d.emit(*(f"{name} = {value};" for name, value in zip(names, values, strict=True)))
        else:
            d.emit(f"{first} = {last};", f"{last} += {atom(d)};")
        if d.chance(0.3):
            d.statement()
    observe(d, d.pick(first, last, f"{first} * 3 + {last}"))


@LOOPS.shape(weight=1.5, dialect=INTEGERS, nests=True)
def outgrowing_a_word(d: Draft) -> None:
    """A value passes 2^62 or 2^63 only after many trips, when its loop runs as native code."""
    if d.loops:
        return
    edge, sign = d.pick(2**62, 2**62, 2**63), d.pick("+", "-")
    is_product = d.chance(0.5)
    u = d.declare("u", f"{small(d)} + 2" if is_product else f"0 {sign} {edge - 100}")
    with _long_loop(d) as i:
        step = f"* {d.pick(9, -17, 40)} + {i}" if is_product else f"{sign} {d.pick('7', '9', i)}"
        d.emit(f"{u} = {u} {step};")
        d.statements(1)
        observe(d, d.pick(u, f"{u} % 7", f"{u} / -5", f"({u} > 0)"))


@LOOPS.shape(weight=2.5, dialect=INTEGERS, nests=True)
def large_numbers(d: Draft) -> None:
    """Values of one, two and more words, of both signs, that grow and shrink in a hot loop."""
    if d.loops:
        return

    def large() -> str:
        bits = d.pick(61, 63, 64, 64, 65, 100, 127, 128, 128, 129, 200)
        size = d.pick(2**bits + d.pick(-1, 0, 1), d.random.getrandbits(bits))
        return str(size * d.pick(1, 1, -1))

    u, v = d.declare("u", f"{large()} + {atom(d)}"), d.declare("v", large())
    arrays = d.visible("array")
    with _long_loop(d) as i:
        factor, modulus = d.pick(u, v, large(), f"({i} - 7)"), d.pick(large(), large(), v)
        d.emit(f"{u} = ({u} * {factor} {d.pick('+', '-')} {d.pick(v, i, large())}) % {modulus};")
        if d.chance(0.6):
            d.emit(d.pick(f"{v} += {u};", f"{v} = {u} - {v};", f"{u}, {v} = {v}, {u};"))
        if arrays and d.chance(0.5):
            a = d.pick(*arrays).name
            d.emit(f"if len({a}) {{ {a}[{i} % len({a})] {d.pick('=', '+=', '-=')} {u}; }}")
        d.statements(1)
        observe(d, d.pick(f"{u} / {d.pick(v, large(), '-7', i)}", f"({u} < {v})", f"{v} % 1009"))
    observe(d, u)


@LOOPS.shape(weight=1, dialect=INTEGERS, nests=True)
def euclid(d: Draft) -> None:
    x, y = d.declare("u", expression(d, 1)), d.declare("v", expression(d, 1))
    with d.loop(f"while {d.pick(y, f'{y} != 0', f'{y} > 0', f'{y} > 1')}"):
        if d.chance(0.3):
            observe(d, f"{x} / {y}")
        if d.chance(0.5):
            d.emit(f"{x}, {y} = {y}, {x} % {y};")
        else:
            rest = d.declare("t", d.pick(f"{x} % {y}", f"{x} - {x} / {y} * {y}"))
            d.emit(f"{x} = {y};", f"{y} = {rest};")
        if d.chance(0.2):
            d.statement()
    observe(d, d.pick(x, f"{x} + {y}"))


@LOOPS.shape(weight=0.6, dialect=INTEGERS, nests=True)
def subtraction(d: Draft) -> None:
    x, y = d.declare("u", f"{small(d)} + 3"), d.declare("v", offset(d, small(d)))
    with d.block(f"if {x} > 0 and {y} > 0"), d.loop(f"while {spelled(d, x, '!=', y)}"):
        test = spelled(d, x, d.pick(">", ">="), y)
        d.emit(f"if {test} {{ {x} -= {y}; }} else {{ {y} -= {x}; }}")
        d.statements(1)
    observe(d, d.pick(x, y))


@LOOPS.shape(weight=1, dialect=INTEGERS, nests=True)
def digits(d: Draft) -> None:
    n, base = d.declare("n", expression(d, 1)), d.pick(2, 2, 3, 10)
    operator, bound = d.pick((">", "0"), (">", "0"), (">=", "1"), (">", "1"), ("<", "-1"))
    with while_loop(d, n, operator, bound, f"{n} /= {base};"):
        with d.block(f"if {n} % {d.near(str(base), '-2', '4')} {d.pick('== 0', '== 1', '> 0')}"):
            if d.chance(0.3):
                observe(d, f"({n} - {d.pick(1, 1, 2)}) / {base}")
            body(d, 1)
        if d.chance(0.5):
            with d.block("else"):
                body(d, 1)
