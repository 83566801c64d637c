"""Where the paths leave no doubt, no run may show a problem that they did not."""

from random import Random

import pytest

from pdsc import compile_source
from scmvm import load
from scmvm.checking import check_code
from scmvm.checking.watching import problems_in_runs
from scmvm.machines import scmpds
from scmvm.machines.model import CELL
from tests.checking.test_hand_written import COUNT_DOWN, SILENCES, WARNINGS

FIBONACCI = """
proc twice(n) { return n + n; }
proc f(n) { if n < 2 { return twice(n); } return f(n - 1) + f(n - 2); }
proc main(n) { return f(n) + twice(n); }"""
HAND_WRITTEN = [
    COUNT_DOWN.format(3),
    SILENCES["a known pointer"][0],
    WARNINGS["the caller's RetIC overwritten"][0].replace("-4", "2"),
]
PROGRAMS = [
    compile_source(FIBONACCI, target="scmpds", opt=0)._replace(debug=None),
    *(load(code.replace("; ", "\n"), "mine.scmpds") for code in HAND_WRITTEN),
]
NUMBERS = [*range(-4, 7), -20, -21, 19, 20, 21, 22, 23, 24, 26, 100, 101]


def mutant(program, random):
    def operand(kind):
        return random.choice((0, 0, 1, 1, 2, 3)) if kind == CELL else random.choice(NUMBERS)

    code = list(program.code)
    for _ in range(random.randint(1, 2)):
        position = random.randrange(len(code))
        operation, operands = code[position]
        if operands and random.random() < 0.7:
            place = random.randrange(len(operands))
            new = operand(operation.kinds[place])
            code[position] = operation(*operands[:place], new, *operands[place + 1 :])
        else:
            operation = random.choice(scmpds.SCMPDS.operations)
            code[position] = operation(*map(operand, operation.kinds))
    return program._replace(code=tuple(code))


@pytest.mark.parametrize("number", range(len(PROGRAMS)))
def test_mutants(number, count=150):
    random, clean = Random(number), 0
    for _ in range(count):
        program = mutant(PROGRAMS[number], random)
        report = check_code(program)
        if report.is_complete and not report.problems:
            clean += 1
            assert problems_in_runs(program, [[0], [1], [4]], 1500).problems == [], str(program)
    assert clean > count // 20
