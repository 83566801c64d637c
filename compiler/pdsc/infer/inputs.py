"""Small and varied arguments that meet a procedure's `requires`."""

from collections.abc import Iterator
from random import Random

from pdsc.frontend import tree
from pdsc.frontend.walking import walk
from pdsc.interpreter import Interpreter
from pdsc.prove.refutation import inputs_that_count
from scmvm.machines.model import Value

_MOST_DRAWS = 3000
_FEW = 10  # with fewer, the solver is asked too
_STEPS_TO_SEE_THE_REQUIRES = 1500
LONGEST_ARRAY = 8


def landmarks(module: tree.Module) -> list[int]:
    """The numbers that the program names."""
    numbers = {0, 1}
    for node in walk([*module.globals, *module.procedures], with_clauses=True):
        if isinstance(node, tree.Number):
            numbers.add(node.value)
        elif isinstance(node, tree.Name) and node.symbol.kind == "constant":
            numbers.add(node.symbol.value)
    return sorted(numbers)


def inputs_of(module: tree.Module, interpreter: Interpreter, name: str) -> Iterator[list[Value]]:
    random, marks = Random(1), landmarks(module)
    kinds = interpreter.kinds(name)
    has_requires = tree.stated(interpreter.procedures[name].clauses, "requires")
    seen: set[str] = set()
    count = 0
    for _ in range(_MOST_DRAWS if kinds else 1):
        args = _drawn(random, kinds, marks)
        if repr(args) in seen:
            continue
        seen.add(repr(args))
        if has_requires:
            result = interpreter.run(args, _STEPS_TO_SEE_THE_REQUIRES, procedure=name)
            if result.status == "excluded":
                continue
        count += 1
        yield args
    if has_requires and count < _FEW:
        yield from inputs_that_count(module, name)


def _drawn(random: Random, kinds: list[str], marks: list[int]) -> list[Value]:
    """Within one draw the values are alike, as a `requires` often ties them to each other."""
    highest = random.choice((1, 2, 5, 9, 9, 14, 30, 60))
    lowest = random.choice((0, 0, 1, -2, -highest))
    length = random.randint(0, LONGEST_ARRAY - 1)
    is_sorted = random.random() < 0.3

    def number() -> int:
        if random.random() < 0.12:
            return random.choice(marks) + random.randint(-1, 3)
        return random.randint(lowest, highest)

    def array() -> list[int]:
        size = random.choice((length, length, length + 1, random.randint(0, LONGEST_ARRAY)))
        elements = [random.randint(lowest, highest) for _ in range(size)]
        return sorted(elements) if is_sorted else elements

    return [array() if kind == "array" else number() for kind in kinds]
