"""Random procedures. Recursive ones end because a parameter nears a limit with each call."""

from collections.abc import Iterator
from contextlib import contextmanager, nullcontext

from pdsc.difftest.generate.array_loops import (
    beside,
    middle_of,
    move_within,
    partition_between,
    work_on,
)
from pdsc.difftest.generate.draft import FULL, Block, Catalogue, Draft, Signature, Variable
from pdsc.difftest.generate.expressions import atom, condition, element, expression, spelled
from pdsc.difftest.generate.statements import (
    call_procedure,
    local_array,
    observe,
    return_statement,
    store_between_loads,
    use_results,
)

PROCEDURES = Catalogue()


def parameters(d: Draft, *kinds: str) -> list[Variable]:
    return [Variable(d.fresh("a" if kind == "array" else "p"), kind) for kind in kinds]


def any_kinds(d: Draft, most: int) -> list[str]:
    kinds = ["free", "free", "free", "small"]
    if d.dialect == FULL:
        kinds += ["array", "array", "array"]
    return [d.pick(*kinds) for _ in range(d.random.randint(0, most))]


@contextmanager
def procedure(d: Draft, signature: Signature, fuel: int) -> Iterator[None]:
    names = (
        f"{each.name}[]" if each.kind == "array" else each.name for each in signature.parameters
    )
    d.result_count, d.fuel = signature.result_count, fuel
    with d.block(f"proc {signature.name}({', '.join(names)})"):
        for name, kind, _ in signature.parameters:
            d.add(name, "small" if kind in ("first", "last", "length") else kind)
        yield


def final_return(d: Draft) -> None:
    """Return values that depend on much of what the procedure has done."""
    names = [each.name for each in d.visible("free") if each.name in d.blocks[-1].variables]
    if d.result_count and names and d.chance(0.8):
        sums = [names[start :: d.result_count] or [atom(d)] for start in range(d.result_count)]
        d.emit(f"return {', '.join(d.pick(' + ', ' - ').join(each[-3:]) for each in sums)};")
    elif d.result_count or d.chance(0.2):
        d.emit(return_statement(d))


@PROCEDURES.shape(weight=5)
def helper(d: Draft) -> None:
    signature = Signature(d.fresh("f"), parameters(d, *any_kinds(d, 3)), d.pick(0, 1, 1, 1, 2, 3))
    with procedure(d, signature, d.pick(1, 2, 3, 5)):
        while d.fuel > 0:
            d.statement()
        final_return(d)
    d.procedures.append(signature)


@PROCEDURES.shape(weight=3)
def side_effect(d: Draft) -> None:
    """A short procedure for use inside expressions, which changes what they read."""
    signature = Signature(d.fresh("f"), parameters(d, *any_kinds(d, 1)), 1)
    shared = d.visible("free")
    with procedure(d, signature, 0):
        for variable in shared[:2]:
            d.emit(f"{variable.name} {d.pick('+= 1', '*= -2', f'-= {atom(d)}')};")
        if arrays := d.visible("array"):
            d.emit(f"{element(d, d.recent(arrays))} += 1;")
        d.emit(f"return {expression(d, 1)};")
    d.procedures.append(signature)


@PROCEDURES.shape(weight=3)
def go_between(d: Draft) -> None:
    """It calls another from several places, and touches no global itself."""
    if not d.procedures:
        side_effect(d)
    callee = d.pick(*d.procedures)
    kinds = ["array"] if any(each.kind == "array" for each in callee.parameters) else []
    signature = Signature(d.fresh("f"), parameters(d, "free", *kinds), 1)
    outside, d.blocks[0] = d.blocks[0], Block()
    with procedure(d, signature, 0):
        for _ in range(d.pick(1, 2, 3, 4)):
            call_procedure(d, callee)
        final_return(d)
    d.blocks[0] = outside
    d.procedures.append(signature)


@PROCEDURES.shape(weight=3, dialect=FULL)
def between_recursions(d: Draft) -> None:
    """A procedure with no frame calls a recursion, and runs both under a frame and before any."""
    inner, plain, outer = (Signature(d.fresh(s), parameters(d, "small"), 1) for s in "rfr")
    for own, callee in (inner, None), (plain, inner), (outer, plain):
        n = own.parameters[0].name
        with procedure(d, own, 1):
            if own is not plain:
                d.emit(f"if {n} <= 0 {{ return {atom(d)}; }}")
            d.statements(1)
            calls = []
            if callee:
                calls += [f"{callee.name}({n} - {k})" for k in range(2, d.pick(3, 6))]
            if own is not plain:
                calls.append(f"{own.name}({n} - 1) * 2")
            d.emit(f"return {' + '.join(calls)} + 1;")
    d.procedures += d.pick([outer, plain], [outer, plain], [plain, outer])


@PROCEDURES.shape(weight=2, dialect=FULL)
def recursion_in_a_base_case(d: Draft) -> None:
    """Either may be declared first, and so be optimised first."""
    inner, outer = (Signature(d.fresh("r"), parameters(d, "small"), 1) for _ in range(2))
    for own in d.pick((inner, outer), (outer, inner)):
        n = own.parameters[0].name
        with procedure(d, own, 0):
            base = atom(d) if own is inner else f"{inner.name}({n} + {d.pick(0, 1, 2)})"
            d.emit(f"if {n} < 2 {{ return {base}; }}")
            d.emit(f"return {own.name}({n} - 2) * 2 - {own.name}({n} - 3);")
    d.procedures.append(outer)


@PROCEDURES.shape(weight=2, dialect=FULL)
def two_arrays(d: Draft) -> None:
    """Its callers often pass one array for both."""
    signature = Signature(d.fresh("f"), parameters(d, "array", "array", "free"), 1)
    a, b, x = (each.name for each in signature.parameters)
    with procedure(d, signature, 2):
        place = d.pick("0", "0", "1", f"len({a}) - 1")
        d.blocks[-1].indices += [(a, place), (b, place)]
        d.emit(f"{a}[{place}] += {x};")
        saved = d.declare("t", f"{a}[{place}]")
        d.emit(f"{b}[{place}] += {atom(d)};", f"{x} += {d.pick(saved, f'{a}[{place}]')};")
        d.pick(store_between_loads, Draft.statement)(d)
        final_return(d)
    d.procedures.append(signature)


@PROCEDURES.shape(weight=16, dialect=FULL)
def recursion(d: Draft) -> None:
    """One to three procedures in a cycle. The first parameter of each is the depth left."""
    results = d.pick(0, 1, 1, 1, 2)
    cycle = [
        Signature(d.fresh("r"), parameters(d, "small", *any_kinds(d, 3)), results)
        for _ in range(d.pick(1, 1, 1, 2, 2, 3))
    ]
    for own, following in zip(cycle, [*cycle[1:], cycle[0]], strict=True):
        with procedure(d, own, d.pick(1, 2, 3) if len(cycle) == 1 else 1):
            _recursive_body(d, own, following, cycle)
    d.procedures += cycle[: d.pick(1, len(cycle))]
    d.called.update(each.name for each in cycle[1:])


def _recursive_body(d: Draft, own: Signature, following: Signature, cycle: list[Signature]) -> None:
    depth = own.parameters[0].name
    if d.chance(0.2):  # callers must then leave the base case to the call
        d.emit(f"print({depth});")
    if d.chance(0.25):  # the base case last
        with d.block(f"if {spelled(d, depth, '>', '0')}"):
            _recur(d, own, following, cycle)
        final_return(d)
        return
    with d.block(f"if {spelled(d, depth, d.pick('<=', '<'), d.pick('0', '1'))}"):
        d.statements(1)
        d.emit(return_statement(d))
    if not _recur(d, own, following, cycle):
        final_return(d)


def _recur(d: Draft, own: Signature, following: Signature, cycle: list[Signature]) -> bool:
    """The part with the recursive calls; true if it ends in a return."""
    if d.often("arrays in frames", 0.3):
        local_array(d)
    elif (arrays := d.visible("array")) and d.chance(0.4):  # its address outlives the calls
        observe(d, element(d, arrays[-1]))
    d.statements(2)
    forms = ["tail", "nearly tail", "once", "twice"] * 2 + ["either", "in a loop", "nested"]
    form = d.pick(*forms)
    if form == "twice":
        with d.block(f"if {condition(d)}") if d.chance(0.5) else nullcontext():
            use_results(d, _inner_call(d, own, d.pick(*cycle), 2), own.result_count)
    elif form == "either":
        text = _inner_call(d, own, d.pick(*cycle))
        d.emit(f"if {condition(d)} {{ return {text}; }}")
    elif form == "in a loop":
        i = d.fresh("i")
        with d.loop(f"for {i} in 0..{d.pick('2', f'{own.parameters[0].name} % 3')}"):
            d.add(i, "small")
            use_results(d, _inner_call(d, own, d.pick(*cycle), 3), own.result_count)
    elif form == "nested" and own.result_count == 1:
        inner = _inner_call(d, own, own, 3)
        d.emit(f"return {_inner_call(d, own, following, 2, inner)} + {atom(d)};")
        return True
    text = _inner_call(d, own, following, 2 if form in ("twice", "in a loop") else 1)
    if form == "nearly tail" and own.result_count:
        names = [d.fresh("r") for _ in range(own.result_count)]
        returned = names[::-1] if len(names) > 1 else [own.parameters[0].name]
        d.emit(f"var {', '.join(names)} = {text};", f"return {', '.join(returned)};")
        return True
    if form == "tail" or (form != "once" and d.chance(0.4)):
        is_return = own.result_count or d.chance(0.5)
        d.emit(f"return {text};" if is_return else f"{text};")
        return bool(is_return)
    if own.result_count == 1 and d.chance(0.4):
        d.emit(f"return {atom(d)} {d.pick('+', '*', '-')} {text};")
        return True
    use_results(d, text, own.result_count)
    d.statements(1)
    if arrays := d.visible("array"):
        observe(d, element(d, arrays[-1]))
    return False


def _inner_call(d: Draft, own: Signature, callee: Signature, drop: int = 1, value: str = "") -> str:
    arguments = [f"{own.parameters[0].name} - {drop}"]
    for parameter in callee.parameters[1:]:
        if parameter.kind == "array" and not d.visible("array"):
            local_array(d)
        alike = d.visible(parameter.kind)
        if parameter.kind == "free" and value:
            arguments.append(value)
            value = ""
        elif callee is own and d.chance(0.45):
            arguments.append(parameter.name)
        elif parameter.kind == "free" and (not alike or d.chance(0.5)):
            arguments.append(expression(d, 1))
        else:
            arguments.append(d.recent(alike).name)
    return f"{callee.name}({', '.join(arguments)})"


@PROCEDURES.shape(weight=4, dialect=FULL)
def divide_and_conquer(d: Draft) -> None:
    """Recursion on a part of an array, whose bounds hold by induction over the calls."""
    form = d.pick("search", "halves", "quicksort", "walk")
    is_closed = form == "quicksort" or d.chance(0.5)
    kinds = ("array", "first", "last" if is_closed else "length", "free")
    signature = Signature(d.fresh("r"), parameters(d, *kinds), 1)
    a, low, high, x = (each.name for each in signature.parameters)

    def again(first: str, last: str) -> str:
        return f"{signature.name}({a}, {first}, {last}, {d.pick(x, x, f'{x} + 1')})"

    with procedure(d, signature, 1):
        is_empty = spelled(d, low, ">" if is_closed and form != "quicksort" else ">=", high)
        d.emit(f"if {is_empty} {{ return {d.near(x, f'{a}[{low}]', f'{a}[{high}]')}; }}")
        if form == "walk":
            with d.loop("while true"):
                work_on(d, a, [low, high if is_closed else f"{high} - 1"])
                d.emit("break;")
            rest = again(f"{low} + 1", d.pick(high, f"{high} - 1"))
            d.emit(f"return {d.pick('', f'{a}[{low}] + ')}{rest};")
        else:
            if form == "quicksort":
                middle = partition_between(d, a, low, high)
                d.emit(f"if {middle} > {high} {{ return 0; }}" if d.slip_rate else f"{x} += 1;")
            else:
                middle = d.declare("m", middle_of(d, low, high))
            left = again(low, f"{middle} - 1" if is_closed else middle)
            right, here = again(f"{middle} + 1", high), f"{a}[{beside(d, middle)}]"
            if form == "search":
                d.emit(f"if {here} < {x} {{ return {right}; }}", f"return {left};")
            else:
                d.emit(f"{x} += {left} + {here};", f"return {right};")
    d.procedures.append(signature)


@PROCEDURES.shape(weight=3, dialect=FULL)
def wandering_recursion(d: Draft) -> None:
    """Its index starts within the array, and only its own calls can take it out."""
    kinds = ("small", "array", d.pick("first", "last"))
    signature = Signature(d.fresh("r"), parameters(d, *kinds), 1)
    depth, a, i = (each.name for each in signature.parameters)
    with procedure(d, signature, 1):
        total = d.declare("x", f"{a}[{i}]", "free")
        d.emit(f"if {depth} <= 0 {{ return {total}; }}")
        d.statements(1)
        moves = d.pick(1, 2)
        for _ in range(moves):
            test, moved = move_within(d, a, i)
            again = f"{signature.name}({depth} - {moves}, {a}, {moved})"
            d.emit(f"if {test} {{ {total} = {total} * 2 + {again}; }}")
        d.emit(f"return {total};")
    d.procedures.append(signature)


@PROCEDURES.shape(weight=1.5, dialect=FULL)
def shrinking_copies(d: Draft) -> None:
    """Each call hands the next an array of its own, also when the call comes last."""
    signature = Signature(d.fresh("r"), parameters(d, "array", "free"), 1)
    a, x = (each.name for each in signature.parameters)
    with procedure(d, signature, 1):
        d.emit(f"if len({a}) < 2 {{ return {x} + {d.pick(f'{a}[0]', f'len({a})')}; }}")
        b, i = d.fresh("a"), d.fresh("i")
        d.emit(f"var {b}[len({a}) {d.pick('/ 2', '- 1')}];")
        d.emit(f"for {i} in 0..len({b}) {{ {b}[{i}] = {a}[{beside(d, i)}] + {a}[{i} + 1]; }}")
        d.add(b, "array")
        d.statements(1)
        after = d.pick("", "", f" + {b}[0]", f" - {a}[1]")
        d.emit(f"return {signature.name}({b}, {x} + {b}[0]){after};")
    d.procedures.append(signature)
