"""Measures to try for a `while` or a recursion that has no `decreases`."""

from collections.abc import Iterator, Sequence

from pdsc.frontend import tree
from pdsc.frontend.effects import Effects
from pdsc.frontend.walking import declared_names, walk

Measure = list[tree.Expression]
_MOST_GUESSES = 6
_OPPOSITE = {"<": ">=", "<=": ">", ">": "<=", ">=": "<", "==": "!=", "!=": "=="}


def loop_measures(loop: tree.While, effects: Effects) -> list[Measure]:
    """The distance to the failure of its test, or to a test in its body that leaves it."""
    distances = [*_distances(loop.condition, True), *_distances_to_exits(loop.body)]
    inner = {name.symbol for name in _declared(loop.body)}
    usable = [each for each in distances if _is_usable(each, inner, effects)][:_MOST_GUESSES]
    guesses = [[each] for each in usable]
    if isinstance(loop.condition, tree.Logical) and _is_usable(loop.condition, inner, effects):
        # The last round may only set a flag. Then the value of the test itself falls.
        guesses += ([loop.condition, each] for each in usable[:2])
    return _distinct(guesses)


def recursion_measures(cycle: Sequence[tree.Procedure]) -> list[dict[str, Measure]]:
    """Each guess has a measure for every procedure of the cycle."""
    options = {each.name: _procedure_measures(each) for each in cycle}
    count = max(map(len, options.values()))
    return [{name: _nth_or_last(own, n) for name, own in options.items()} for n in range(count)]


def _nth_or_last(measures: list[Measure], n: int) -> Measure:
    return measures[min(n, len(measures) - 1)] if measures else []


def _procedure_measures(procedure: tree.Procedure) -> list[Measure]:
    if stated := tree.stated(procedure.clauses, "decreases"):
        return [stated]
    local = {name.symbol for name in _declared(procedure.body)}
    distances = [d for d in _distances_to_exits(procedure.body) if _is_usable(d, local, None)]
    numbers: Measure = [each.name for each in procedure.parameters if not each.is_array]
    lengths: Measure = [tree.Length(each.name) for each in procedure.parameters if each.is_array]
    singles = [[each] for each in (*distances[:_MOST_GUESSES], *numbers, *lengths)]
    if len(numbers) > 1:
        singles.append(numbers)
    return singles


def _distinct(measures: list[Measure]) -> list[Measure]:
    return [each for n, each in enumerate(measures) if each not in measures[:n]]


def _distances_to_exits(body: list[tree.Statement]) -> Iterator[tree.Expression]:
    for statement in body:
        if not isinstance(statement, tree.If):
            continue
        for arm in statement.arms:
            if arm.body and isinstance(arm.body[-1], tree.Break | tree.Return):
                yield from _distances(arm.condition, False)


def _distances(test: tree.Expression, holds: bool) -> Iterator[tree.Expression]:
    """How far the test is from no longer having this value."""
    match test:
        case tree.Not():
            yield from _distances(test.operand, not holds)
        case tree.Logical():
            for operand in test.operands:
                yield from _distances(operand, holds)
        case tree.Compare(left, sign, right):
            sign = sign if holds else _OPPOSITE[sign]
            high, low = (right, left) if "<" in sign else (left, right)
            if sign == "!=":
                yield tree.BuiltIn("abs", [combined(high, "-", low)])
                yield combined(left, "+", right)
            elif sign != "==":
                yield combined(high, "-", low)
        case tree.Name() | tree.Arithmetic() if holds:
            yield tree.BuiltIn("abs", [test])


def combined(left: tree.Expression, sign: str, right: tree.Expression) -> tree.Expression:
    """A sum or difference, with no needless 0."""
    zero = tree.Number(0)
    if right == zero:
        return left
    if left == zero:
        return right if sign == "+" else tree.Negate(right)
    return tree.Arithmetic(left, [tree.Term(sign, right)])


def _declared(body: list[tree.Statement]) -> Iterator[tree.Name]:
    return (name for node in walk(body) for name in declared_names(node))


def _is_usable(measure: tree.Expression, inner: set[tree.Symbol], effects: Effects | None) -> bool:
    """It must be fit for a clause. Without `effects`, it may call nothing."""
    for node in walk(measure):
        if isinstance(node, tree.Name) and node.symbol in inner:
            return False
        if isinstance(node, tree.Call) and not (effects and node.callee in effects.functions):
            return False
    return True
