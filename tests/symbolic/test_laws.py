"""The laws hold in the interpreter, as text and as formulas; and a false one would be noticed."""

from collections import Counter
from random import Random

import pytest

from pdsc.frontend import analyse
from pdsc.interpreter import Interpreter, library
from pdsc.symbolic.evaluation import Contents, Evaluation
from pdsc.symbolic.laws import laws, laws_module

MODULE = laws_module()
INTERPRETER = Interpreter(MODULE)
TEXT = "\n".join(MODULE.source_lines)


def arguments(name):
    """Small and alike, so that they often meet the premise."""
    random = Random(name)
    for _ in range(600):
        spread = random.choice((1, 2, 3, 12))
        array = [random.randint(-1, 2) for _ in range(random.randint(0, 4))]
        args = []
        for kind in INTERPRETER.kinds(name):
            if kind == "array":
                args.append(array)
                changed = [random.choice((x, x, x, 1)) for x in array]
                array = random.choice((changed, array[::-1], [0, *array]))
            else:
                args.append(random.randint(random.choice((0, -spread)), spread))
        yield args


def statuses(interpreter, name):
    return Counter(interpreter.run(args, procedure=name).status for args in arguments(name))


@pytest.mark.parametrize("name", laws())
def test_a_law_holds_in_the_interpreter(name):
    found = statuses(INTERPRETER, name)
    assert found.keys() <= {"ok", "excluded"}
    assert found["ok"] >= 5


@pytest.mark.parametrize("name", laws())
def test_its_formula_holds(name):
    law = laws()[name]
    for args in list(arguments(name))[:150]:
        values = [Contents("a", each) if type(each) is list else each for each in args]
        state = Evaluation(INTERPRETER, dict(zip(law.variables, values, strict=True)))
        assert state.value(law.instance(law.variables)), args


@pytest.mark.parametrize(
    ("name", "right", "wrong"),
    [
        ("gcd_zero", "y == 0 ensures gcd(x, y) == abs(x)", "y == 0 ensures gcd(x, y) == x"),
        (
            "gcd_remainder",
            "requires y != 0 ensures gcd(x, y) == gcd(y,",
            "ensures gcd(x, y) == gcd(y,",
        ),
        ("fib_step", "n >= 2 ensures fib", "n >= 1 ensures fib"),
        ("power_odd", "x * power(x * x", "power(x * x"),
        ("sum_split", "requires low <= middle <= high\n  ensures sum", "ensures sum"),
        ("occurrences_member", "i < high\n  ensures occ", "i <= high\n  ensures occ"),
    ],
)
def test_a_seeded_fault_in_a_law_is_noticed(name, right, wrong):
    assert right in TEXT
    faulty = Interpreter(analyse(TEXT.replace(right, wrong), needs_main=False))
    assert "ensures" in statuses(faulty, name)


def test_the_functions_have_their_known_values():
    assert [library.fib(n) for n in range(-1, 9)] == [0, 0, 1, 1, 2, 3, 5, 8, 13, 21]
    assert [library.fusc(n) for n in range(12)] == [0, 1, 1, 2, 1, 3, 2, 3, 1, 4, 3, 5]
    assert (library.factorial(5), library.power(0, 0), library.power(-2, 3)) == (120, 1, -8)
