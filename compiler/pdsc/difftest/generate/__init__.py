"""Random valid programs that end, each made from its seed alone."""

from random import Random
from typing import NamedTuple

from pdsc.difftest.generate.array_loops import ARRAY_LOOPS
from pdsc.difftest.generate.draft import FULL, INTEGERS, RING, Draft, Signature, Variable
from pdsc.difftest.generate.elements import ELEMENTS, reused_cells
from pdsc.difftest.generate.expressions import expression, number
from pdsc.difftest.generate.indices import INDICES
from pdsc.difftest.generate.loops import LOOPS
from pdsc.difftest.generate.procedures import PROCEDURES, parameters, procedure
from pdsc.difftest.generate.statements import STATEMENTS, call_procedure

__all__ = ["Generated", "generate"]


class Generated(NamedTuple):
    text: str
    parameter_kinds: list[str]  # main's: "free", "array", or "small" for a number of repeats


def generate(random: Random, for_ring: bool = False) -> Generated:
    dialect = RING if for_ring else random.choices((RING, INTEGERS, FULL), weights=(1, 5, 12))[0]
    d = Draft(random, dialect, [*STATEMENTS, *LOOPS, *ARRAY_LOOPS, *ELEMENTS, *INDICES])
    _globals(d)
    parts = [_take_lines(d)]
    shapes = d.reweighted(PROCEDURES)
    size = d.pick(0, 0, 10, 10, 10, 20, 25)  # lines of procedures other than main
    while sum(part.count("\n") for part in parts[1:]) < size * 0.6:
        d.write_one_of(shapes)
        parts.append(_take_lines(d))
    kinds = _main(d, fuel=d.pick(2, 3, 4) if size else d.pick(4, 5, 6, 8))
    parts.insert(random.randint(1, len(parts)), _take_lines(d))
    return Generated("\n".join(part for part in parts if part), kinds)


def _take_lines(d: Draft) -> str:
    lines, d.lines = d.lines, []
    return "".join(f"{line}\n" for line in lines)


def _globals(d: Draft) -> None:
    for _ in range(d.pick(0, 0, 0, 1, 2)):
        name, value = d.fresh("C"), expression(d)
        if d.dialect >= INTEGERS and d.chance(0.3):  # the checker divides constants itself
            value = f"{d.random.randint(-9, 9)} {d.pick('/', '%')} {d.pick(-4, -3, 0, 2, 4)}"
        d.emit(f"const {name} = {value};")
        d.add(name, "fixed")
    values = [d.pick("", f" = {number(d)}", f" = {expression(d, 1)}") for _ in range(2)]
    for value in values[: d.pick(0, 1, 1, 2)]:
        d.emit(f"var {d.add(d.fresh('g'), 'free')}{value};")
    if d.dialect == FULL and d.chance(0.3):
        length = d.random.randint(1, 6)
        name, shape = d.fresh("a"), f"[{length}]"
        if d.chance(0.4):
            shape = f"[] = [{', '.join([number(d) for _ in range(length)])}]"
        d.emit(f"var {d.add(name, 'array', length)}{shape};")


def _main(d: Draft, fuel: int) -> list[str]:
    kinds = ["free"] * d.pick(1, 2, 2)
    if d.dialect >= INTEGERS:
        kinds += ["small"] * d.pick(1, 1, 2)
    if d.dialect == FULL:
        kinds += ["array"] * d.pick(0, 1, 1, 1, 2)
    d.random.shuffle(kinds)
    own = parameters(d, *kinds)
    result_count = d.pick(2, 3, 4)
    with procedure(d, Signature("main", own, result_count), fuel):
        for callee in reversed(d.procedures):
            d.statements(1)
            if callee.name not in d.called:
                # Several calls keep a procedure from being inlined.
                for _ in range(d.pick(1, 1, 1, 2, 3)):
                    call_procedure(d, callee)
        while d.fuel > 0:
            d.statement()
        if d.dialect == FULL and d.chance(0.1):
            reused_cells(d)  # the optimiser tells arrays apart most boldly in main's outer block
        _return_everything(d, own)
    return kinds


def _return_everything(d: Draft, own: list[Variable]) -> None:
    names = [each.name for each in d.visible("free")]
    for array in d.visible("array"):
        if array not in own and d.chance(0.7):
            total, i = d.declare("s", "0"), d.fresh("i")
            step = f"{total} = {total} * 3 + {array.name}[{i}];"
            d.emit(f"for {i} in 0..len({array.name}) {{ {step} }}")
            names.append(total)
    sums = [names[start :: d.result_count] or ["0"] for start in range(d.result_count)]
    # With equal weights, two swapped variables would go unnoticed.
    d.emit(f"return {', '.join(' - 2 * '.join(each) for each in sums)};")
