"""Random statements other than loops."""

from contextlib import nullcontext

from pdsc.difftest.generate.draft import FULL, INTEGERS, RING, Catalogue, Draft, Signature
from pdsc.difftest.generate.expressions import (
    atom,
    call,
    comparison,
    condition,
    element,
    expression,
    free_scalar,
    number,
    operand,
    relation,
    scalar,
    small,
)

STATEMENTS = Catalogue()


def target(d: Draft) -> str:
    arrays = d.visible("array")
    if arrays and d.often("stores", 0.3):
        return element(d, d.recent(arrays))
    return free_scalar(d)


def observe(d: Draft, value: str) -> None:
    """Fold a value into a variable that outlives it, so that a wrong one shows in the results."""
    if not d.visible("free"):
        d.declare("x", value, "free")
        return
    outer = [each for each in d.visible("free") if each.name not in d.blocks[-1].variables]
    candidates = outer or d.visible("free")
    total = d.pick(*candidates).name
    d.emit(d.pick(f"{total} += {value};", f"{total} = {value} - {total} * 2;"))


def body(d: Draft, most: int = 2) -> None:
    """Some statements, at least one, whose own variables are not wasted."""
    known = set(d.blocks[-1].variables)
    d.statement()
    d.statements(most - 1)
    made = [each.name for each in d.blocks[-1].variables.values() if each.kind != "array"]
    if made := [name for name in made if name not in known]:
        observe(d, " + ".join(made[-2:]))


def return_statement(d: Draft) -> str:
    callees = [each for each in d.procedures if each.result_count == d.result_count]
    if callees and d.chance(0.2) and (text := call(d, d.pick(*callees))):
        return f"return {text};"
    values = ", ".join(expression(d, d.pick(0, 0, 1)) for _ in range(d.result_count))
    return f"return {values};" if values else "return;"


def use_results(d: Draft, text: str, result_count: int) -> None:
    """A statement around the call `text`."""
    if not result_count or d.chance(0.1):
        d.emit(f"{text};")
    elif result_count == 1 and d.chance(0.6):
        # The other operand is read first, and the call may change it.
        other = d.pick(*d.visible("free")).name if d.visible("free") else atom(d)
        value = d.pick(text, f"{other} {d.pick('+', '-', '*')} {text}", f"{text} - {other}")
        d.emit(f"{target(d)} {d.pick('=', '+=', '-=')} {value};")
    elif d.chance(0.5):
        d.emit(f"{', '.join([target(d) for _ in range(result_count)])} = {text};")
    else:
        names = [d.fresh("r") for _ in range(result_count)]
        d.emit(f"var {', '.join(names)} = {text};")
        for name in names:
            d.add(name, "free")


def call_procedure(d: Draft, callee: Signature) -> None:
    if not d.visible("array") and any(each.kind == "array" for each in callee.parameters):
        local_array(d)
    use_results(d, call(d, callee), callee.result_count)


@STATEMENTS.shape(weight=4)
def assignment(d: Draft) -> None:
    d.emit(f"{target(d)} = {expression(d)};")


@STATEMENTS.shape(weight=5)
def update(d: Draft) -> None:
    operators = ["+", "+", "+", "-", "-", "*"]
    if d.dialect >= INTEGERS:
        operators += ["/", "%"]
    operator = d.pick(*operators)
    d.emit(f"{target(d)} {operator}= {expression(d, 1 if operator in '+-' else d.pick(0, 1))};")


@STATEMENTS.shape(weight=2)
def declaration(d: Draft) -> None:
    names = [d.fresh(d.pick("x", "y", "z", "δ")) for _ in range(d.pick(1, 1, 1, 2))]
    values = ", ".join([expression(d) for _ in names])
    d.emit(f"var {', '.join(names)}{f' = {values}' if d.chance(0.8) else ''};")
    for name in names:
        d.add(name, "free")


@STATEMENTS.shape(weight=2)
def parallel_assignment(d: Draft) -> None:
    targets = [target(d) for _ in range(d.pick(2, 2, 3))]
    arrays = d.visible("array")
    if arrays and targets[0].isidentifier() and d.chance(0.4):
        name = d.recent(arrays).name
        targets[1] = f"{name}[{targets[0]} % len({name})]"  # sees the store before it
    values = [text if d.chance(0.6) else expression(d, 1) for text in (*targets[1:], targets[0])]
    d.emit(f"{', '.join(targets)} = {', '.join(values)};")


@STATEMENTS.shape(weight=3)
def call_statement(d: Draft) -> None:
    if d.procedures:
        call_procedure(d, d.pick(*d.procedures))


@STATEMENTS.shape(weight=2.5)
def printing(d: Draft) -> None:
    others = ['"x ="', '""', r'"δ \"::\" \\"', *(each.name for each in d.visible("array"))]
    count = d.pick(0, 1, 1, 1, 2, 3)
    items = [d.pick(*others) if d.chance(0.3) else expression(d, 1) for _ in range(count)]
    d.emit(f"print({', '.join(items)});")


@STATEMENTS.shape(weight=0.5)
def assertion(d: Draft) -> None:
    likely = f"{expression(d, 1)} != {atom(d)}"
    d.emit(f"assert {d.pick(likely, likely, f'{condition(d)} or {condition(d)}')};")


@STATEMENTS.shape(weight=1.5)
def early_exit(d: Draft) -> None:
    exits = []
    if d.loops:
        exits += ["break;", "break;"]
        if d.loops[-1]:  # the loop may hold one
            exits += ["continue;", "continue;", "continue;"]
    if not exits and d.chance(0.5):
        return
    with d.block(f"if {condition(d)}"):
        d.statements(1)
        d.emit(d.pick(*exits, "") or return_statement(d))


@STATEMENTS.shape(weight=4, nests=True)
def conditional(d: Draft) -> None:
    headers = ["if"] + ["else if"] * d.pick(0, 0, 0, 1, 2)
    if d.pick(False, True):
        headers.append("else")
    for header in headers:
        with d.block(header if header == "else" else f"{header} {condition(d)}"):
            if d.often("shadowing", 0.15) and (variables := d.visible("free")):
                name = d.pick(*variables).name
                d.emit(f"var {name} = {name} + {operand(d, 1)};")
                observe(d, d.add(name, "free"))
            body(d)


@STATEMENTS.shape(weight=1, nests=True)
def flag(d: Draft) -> None:
    """A test whose answer is known along some of the paths to it."""
    name = d.declare("f", d.pick("false", "0", "2", f"({condition(d, 0)})"))
    with d.block(f"if {condition(d)}"):
        d.emit(f"{name} = {d.pick('true', '1', '-1', '3', atom(d))};")
        d.statements(1)
    d.statements(1)
    with d.block(f"if {d.pick(name, f'not {name}', f'{name} {relation(d)} {number(d)}')}"):
        body(d, 1)


@STATEMENTS.shape(weight=1.5, nests=True)
def narrowing_tests(d: Draft) -> None:
    """A test that the one around it decides, or just fails to."""
    x, y, c = scalar(d), scalar(d), d.pick(0, 0, 1, 2, 3, -1)
    tests = [f"{x} * {y}", f"{x} * {d.pick(2, 3, -1)}", f"{x} + {y}", f"{x} - {y}", x, x]
    if d.dialect >= INTEGERS:
        tests += [f"{x} {d.pick('/', '%')} {d.pick('2', '3', '-2', y)}", f"{x} * {x}"]
    outer = f"{d.pick(*tests)} {relation(d)} {c}"
    if d.dialect >= INTEGERS and d.chance(0.4):
        outer = f"{x} {d.pick('>', '>=')} {c} and {y} {relation(d)} {d.pick(x, '0', str(c + 2))}"
    with d.block(f"if {outer}"):
        for _ in range(d.pick(1, 2)):
            inner = f"{d.pick(*tests, x, y)} {relation(d)} {d.pick(c, c, c + 1, c - 1, 0)}"
            observe(d, f"({inner})")


@STATEMENTS.shape(weight=2, dialect=INTEGERS)
def quotient_and_remainder(d: Draft) -> None:
    x, y = scalar(d), atom(d)
    first, second = d.pick(("/", "%"), ("%", "/"))
    for value in (f"{x} {first} {y}", f"{x} {second} {y} + {y}"):
        with d.block(f"if {comparison(d)}") if d.chance(0.5) else nullcontext():
            observe(d, value)
        d.statements(1)


@STATEMENTS.shape(weight=1, dialect=INTEGERS, nests=True)
def spelled_out_division(d: Draft) -> None:
    """It equals a plain / or % only if the test around it is just right."""
    x, y, c = scalar(d), atom(d), d.pick(2, 2, 3, 4, -2)
    if d.chance(0.5):
        test = d.near(d.pick(f"{y} != 0", f"{y} > 0"), f"{y} >= 0", f"{x} != 0", "true")
        product = d.pick(f"{x} / {y} * {d.near(y, scalar(d))}", f"{y} * ({x} / {y})")
        value = d.pick(f"{x} - {product}", f"{product} - {x} + {number(d)}")
    else:
        rest = d.pick(0, 1, 1, 2)
        test = f"{x} % {c} {d.near('==', '!=', '>=', '<=')} {rest}"
        shift = d.near(f"- {rest}", f"- {rest + 1}", f"+ {rest}", f"+ {c - rest}")
        value = f"({x} {shift}) {d.pick('/', '/', '%')} {d.near(str(c), str(c + 1))}"
    with d.block(f"if {test}"):
        observe(d, value)


@STATEMENTS.shape(weight=1.2, dialect=FULL)
def local_array(d: Draft) -> None:
    name = d.fresh("a")
    length = d.pick(0, 0, 1, 2, 3, 4, 5)
    size = str(length) if length else d.near(f"{operand(d, 1)} % 4 + 1", small(d), small(d))
    if length and d.often("written-out arrays", 0.3):
        d.emit(f"var {name}[] = [{', '.join([expression(d, 1) for _ in range(length)])}];")
    else:
        d.emit(f"var {name}[{size}];")
    d.add(name, "array", length)
    array = d.blocks[-1].variables[name]
    if d.chance(0.4):
        i = d.fresh("i")
        d.emit(f"for {i} in 0..len({name}) {{ {name}[{i}] += {atom(d)} - {i}; }}")
    else:
        d.emit(f"{element(d, array)} += {atom(d)};")
    if len(d.blocks) > 2:
        observe(d, element(d, array))


@STATEMENTS.shape(weight=1.5, dialect=FULL)
def store_between_loads(d: Draft) -> None:
    """The store may or may not be to the cell that is loaded."""
    if arrays := d.visible("array"):
        place = element(d, d.recent(arrays))
        if d.chance(0.3):
            d.emit(f"{place} = {expression(d, 1)};")
        saved = d.declare("t", place)
        if d.procedures and d.chance(0.3):
            call_statement(d)
        else:
            d.emit(f"{element(d, d.pick(*arrays))} {d.pick('=', '+=')} {expression(d, 1)};")
        observe(d, d.pick(place, saved, f"{saved} - {place}"))


@STATEMENTS.shape(weight=1.5, dialect=FULL)
def colliding_indices(d: Draft) -> None:
    """Two indices that look unrelated, but are often equal."""
    if arrays := d.visible("array"):
        a = d.pick(*arrays).name
        one, other = (f"{a}[{scalar(d)} % {d.pick('2', f'len({a})')}]" for _ in range(2))
        saved = d.declare("t", one)
        d.emit(f"{other} {d.pick('=', '+=', '-=')} {d.pick(scalar(d), '5', f'{one} + 1')};")
        observe(d, d.pick(saved, saved, one, f"{saved} * 2 - {one}"))


@STATEMENTS.shape(weight=1.5, dialect=FULL, nests=True)
def guarded_element(d: Draft) -> None:
    if arrays := d.visible("array"):
        a, i = d.recent(arrays).name, scalar(d)
        lower = d.near(d.pick(f"{i} >= 0", f"{i} > -1", f"0 <= {i}"), f"{i} >= -1", f"{i} != 0")
        upper = d.near(d.pick(f"{i} < len({a})", f"{i} <= len({a}) - 1"), f"{i} <= len({a})")
        with d.block(f"if {lower} {d.near('and', 'or')} {upper}"):
            d.blocks[-1].indices.append((a, i))
            d.statements(1)
            observe(d, f"{a}[{d.near(i, f'{i} + 1', f'{i} - 1')}]")


@STATEMENTS.shape(weight=0.7, dialect=RING)
def products(d: Draft) -> None:
    """Either factor may be the one that dies, which tempts a back end to swap them."""
    x, y = free_scalar(d), scalar(d)
    d.emit(d.pick(f"{x} = {y} * {x};", f"{x} = {x} * {y} - {y} * {x} + {atom(d)};"))
