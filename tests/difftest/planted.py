"""`python -m tests.difftest.planted`: `diff`'s solver against code with a planted rare fault.

The fault shows only where x is one large number. Real runs there say which claims would be false.
Each source's loops take at most `rounds`, so that a claim with a bound can be judged too.
"""

import sys
from itertools import product
from random import Random
from unittest.mock import patch

import scmvm
from pdsc import compile_source
from pdsc.difftest.endings import TRAPS, ending_of_outcome, ending_of_result
from pdsc.difftest.solving import exploration
from pdsc.frontend import analyse
from pdsc.interpreter import Interpreter
from scmvm.contents import Heap, Input
from scmvm.machines import scm, scmpds
from tests.campaigns import run_campaign

RARE = 123457
FLAG, JUNK, POINTER, LENGTH = 96, 97, 98, 99  # cells that these small programs do not use
ARRAYS = ([], [4], [1, 2], [3, 0, 5])
NUMBERS = (0, 1, 2, 3, 5, -1)
# Per question, and in all. The small ones run out at every kind of place.
LIMITS = (30, 100, 300, 1000, 3000, 60_000, 60_000)
BUDGETS = (5000, 30_000, 150_000, 400_000, 400_000)

RING_STEPS = ("t += x * 3;", "t = t - y;", "if y == 2 { t += 1; }", "assert y != 5;", "print(t);")
STEPS = (*RING_STEPS, "t = min(t + 2, max(y, t - 2));", "if y % 3 == 0 { t += y / 2; }")
ARRAY_STEPS = (*STEPS, "a[0] = t;", "t += a[1];", "if len(a) > 1 { a[1] += y; }", "print(a);")
RING_LOOPS = ("", "", "var i = y * y; while i != 0 { i -= 1; t += 2; }")
LOOPS = (*RING_LOOPS, "for i in 0..y { t += i; }")
ARRAY_LOOPS = (*LOOPS, "for i in 0..len(a) { a[i] += t; }", "t += down(y);")
DOWN = "proc down(n) { if n <= 0 { return 0; } return down(n - 1) + 2; }"


def source(random, target):
    """With ARRAY for the array among the parameters; and its loop."""
    steps, loops = {
        "scm-ring": (RING_STEPS, RING_LOOPS),
        "scm": (STEPS, LOOPS),
        "scmpds": (ARRAY_STEPS, ARRAY_LOOPS),
    }[target]
    loop = random.choice(loops)
    body = [loop, *random.choices(steps, k=random.choice((0, 1, 2, 4, 12)))]
    random.shuffle(body)
    return f"proc main(ARRAY x, y) {{ var t = 0; {' '.join(body)} return t; }} {DOWN}", loop


def rounds(loop, array, y):
    if "len(a)" in loop:
        return len(array)
    if "y * y" in loop:
        return y * y
    return max(y, 0) if loop else 0


def with_unused_array(program, random):
    """SCM has no compiled arrays, but code written by hand can reach their cells."""
    inputs = (Input("a", POINTER, LENGTH), *program.inputs)
    return program._replace(inputs=inputs, heap=Heap(random.choice((60, 100, 200))))


def planted(program, random):
    """At the start it notes whether x is rare; if so it does harm before one instruction."""
    x = program.inputs[-2].cell
    element = program.heap.start + random.choice((0, 1)) if program.heap else program.outputs[0]
    victim = random.choice((program.outputs[0], element, element, random.randrange(2, 8)))
    is_scmpds = program.machine.name == "SCMPDS"
    code, data = list(program.code), {**program.data, FLAG: RARE, JUNK: 77}
    if (
        program.heap and random.random() < 0.15
    ):  # an element's first value is the argument's, whatever .data says
        data[element] = 0

    def goto(here, there):
        return scmpds.GO(there - here) if is_scmpds else scm.GO(there)

    def detour(position, extra):
        start = len(code)
        code.extend([*extra, code[position], goto(start + len(extra) + 1, position + 1)])
        code[position] = goto(position, start)

    movable = [
        position
        for position, each in enumerate(code)
        if each.operation.name in ("Mov", "Add", "Sub", "Mul", "Put", "Inc", "Set")
        and position not in program.prints
    ]
    if movable[:1] != [0]:
        return None
    if is_scmpds:
        harm = random.choice(
            (
                scmpds.ADD(FLAG, victim, FLAG, JUNK),
                scmpds.PUT(FLAG, -victim, 9),
                scmpds.INC(program.inputs[0].cell, random.choice((0, 1, -98)), 1),
                scmpds.GO(-1),
            )
        )
        harmful = [scmpds.JNE(JUNK, FLAG - 77, 2), harm]
        noting = [scmpds.SUB(JUNK, FLAG - 77, JUNK, x - 77)]
    else:
        here = len(code)
        harm = random.choice((scm.ADD(victim, JUNK), scm.MOV(victim, JUNK), scm.GO(here + 2)))
        harmful = [scm.JEQ(FLAG, here + 2), scm.GO(here + 3), harm]
        noting = [scm.SUB(FLAG, x)]
    detour(random.choice(movable), harmful)
    if code[0] == program.code[0]:
        detour(0, noting)
        return program._replace(code=tuple(code), data=data, debug=None)
    return None


def case(seed):
    random = Random(f"planted {seed}")
    while True:
        target = random.choice(("scm", "scm-ring", "scmpds", "scmpds"))
        text, loop = source(random, target)
        plain = text.replace("ARRAY", "")
        full = plain if target == "scm-ring" else text.replace("ARRAY", "a[],")
        program = compile_source(plain if target == "scm" else full, target, random.randrange(3))
        if target == "scm":
            program = with_unused_array(program, random)
        if faulty := planted(program, random):
            return random, full, loop, scmvm.load(str(faulty))


def judged(seed):
    random, text, loop, program = case(seed)
    module = analyse(text)
    is_zeroed, with_traps = random.random() < 0.5, random.random() < 0.5
    search = exploration.Exploration(module, program, is_zeroed, with_traps, random.choice(BUDGETS))
    with patch.object(exploration, "_LIMIT", random.choice(LIMITS)):
        for _ in search.suspects():
            break
    shown = search.shown
    if not shown.is_everything and shown.depth is None:
        return "no claim", None
    word = "equal on all inputs" if shown.is_everything else "equal within a bound"
    interpreter = Interpreter(module)
    for array, y in product(ARRAYS, NUMBERS):
        args = [array, RARE, y] if program.heap else [RARE, y]
        result = interpreter.run(args)
        if result.status in TRAPS and not with_traps:
            continue
        if not shown.is_everything and rounds(loop, array, y) > shown.depth:
            continue
        outcome = scmvm.run(program, args, "reference", 5000, fill=None if is_zeroed else 5)
        if not ending_of_outcome(outcome, program).matches(ending_of_result(result)):
            return word, f"{word} ({shown.depth}) on {program.machine.name}, but not {args}: {text}"
    return word, None


if __name__ == "__main__":
    sys.exit(run_campaign(judged, __doc__))
