"""The bounds of one value, as the prover and the search for guards both need them.

A bound is a form that is >= 0. With `sign` 1 it is a lower bound, such as x - 3, and with `sign` -1
an upper one, such as n - x.
"""

from collections.abc import Callable, Iterator

from pdsc.ir.facts import Fact, Facts, Knowledge
from pdsc.ir.instructions import Divide, Mul
from pdsc.ir.linear import Linear
from pdsc.ir.model import Block
from pdsc.ir.values import Value

Holds = Callable[[Linear], bool]  # whether a form is shown to be >= 0


def stated_bounds(value: Value, sign: int, facts: Facts) -> list[Fact]:
    """Those that a branch or a check has established."""
    return [
        fact for fact in facts if not fact.is_nonzero and fact.form.terms.get(value, 0) * sign > 0
    ]


def bounds_by_origin(value: Value, sign: int, known: Knowledge, holds: Holds) -> Iterator[Linear]:
    """Those of a product, a quotient or a remainder."""
    made, is_lower = known.origin[value], sign > 0
    if isinstance(made, Mul):
        left, right = (known.forms[arg] for arg in made.args)
        if is_lower and (left is right or (holds(left) and holds(right))):
            yield Linear.of(value)
    elif isinstance(made, Divide):
        dividend, divisor = (known.forms[arg] for arg in made.args)
        if value is made.results[0]:
            yield from _of_quotient(Linear.of(value), dividend, divisor, is_lower, holds)
        else:
            yield from _of_remainder(Linear.of(value), divisor, is_lower, holds)


def _of_quotient(
    quotient: Linear, dividend: Linear, divisor: Linear, is_lower: bool, holds: Holds
) -> Iterator[Linear]:
    if not divisor.terms and divisor.constant > 0:
        remainder = dividend.plus(quotient, -divisor.constant)
        yield remainder.times(-1).shifted(divisor.constant - 1) if is_lower else remainder
    elif holds(divisor) and holds(dividend):
        yield quotient if is_lower else dividend.plus(quotient, -1)


def _of_remainder(
    remainder: Linear, divisor: Linear, is_lower: bool, holds: Holds
) -> Iterator[Linear]:
    if is_lower and holds(divisor):
        yield remainder
    elif not is_lower and holds(divisor.shifted(-1)):
        yield divisor.plus(remainder, -1).shifted(-1)


def bound_by_start(value: Value, sign: int, known: Knowledge, holds: Holds) -> Linear | None:
    """A loop's variable that moves only one way is bounded by its first value."""
    moved = distance_moved(value, known)
    if moved and holds(moved.times(sign)):
        return moved.times(sign)
    return None


def distance_moved(value: Value, known: Knowledge) -> Linear | None:
    """A loop's variable, less the value that it starts with."""
    header, flow = known.origin[value], known.flow
    if not isinstance(header, Block) or not flow.is_header(header):
        return None
    entry, *others = flow.loop_of[header].entries
    if others:
        return None
    first = known.forms[entry.end.args[header.params.index(value)]]
    return Linear.of(value).plus(first, -1)
