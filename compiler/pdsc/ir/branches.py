"""The ways to ask one question of a value, and what each costs on a machine.

Over the integers x < 0 is x + 1 <= 0, -x > 0 and -x - 1 >= 0. A machine has an instruction for only
some of these, and only some values are at hand.
"""

from collections.abc import Iterator
from functools import cache
from typing import TypeVar

from pdsc.ir.flow import Loop
from pdsc.ir.instructions import Check
from pdsc.ir.linear import Linear
from pdsc.ir.model import Block, Branch
from pdsc.targets import Law, Target
from pdsc.targets.signs import ANY_SIGN, NEGATIVE, POSITIVE, SIGNS, ZERO, separates, sign_index

SignTest = Branch | Check
# What happens for each sign: a branch's blocks or a check's verdicts, and None where it cannot be.
Outcomes = tuple[Block | bool | None, ...]
Outcome = TypeVar("Outcome", bound=Block | bool | None)


def outcomes(test: SignTest) -> Outcomes:
    if isinstance(test, Branch):
        return test.targets
    return tuple(bool(sign & test.signs) for sign in SIGNS)


def set_outcomes(test: SignTest, new: Outcomes) -> None:
    if isinstance(test, Branch):
        test.targets = tuple(each if isinstance(each, Block) else None for each in new)
    else:
        test.signs = signs_of(new, True)


def signs_of(among: Outcomes, outcome: object) -> int:
    negative, zero, positive = among
    signs = 0
    if negative is outcome:
        signs |= NEGATIVE
    if zero is outcome:
        signs |= ZERO
    if positive is outcome:
        signs |= POSITIVE
    return signs


def known_sign_index(number: int, laws: Law) -> int | None:
    """The target that a constant takes. In some rings 2 is 0."""
    return sign_index(number) if abs(number) <= 1 or Law.CHARACTERISTIC_ZERO in laws else None


def variants(
    form: Linear, among: tuple[Outcome, ...], laws: Law
) -> Iterator[tuple[Linear, tuple[Outcome, ...]]]:
    """Tests that decide alike, this one first."""
    negative, zero, positive = among
    shifts = [(form, among)]
    if Law.ORDERED in laws and negative is not positive:
        if zero is positive or zero is None or positive is None:
            shifts.append((form.shifted(1), (negative, negative, _either(zero, positive))))
        if zero is negative or zero is None or negative is None:
            shifts.append((form.shifted(-1), (_either(zero, negative), positive, positive)))
    for shifted, results in shifts:
        yield shifted, results
        yield shifted.times(-1), results[::-1]


def _either(one: Outcome, other: Outcome) -> Outcome:
    return other if one is None else one


def can_jump_to(among: Outcomes, outcome: object, target: Target) -> bool:
    """Whether one instruction jumps for this outcome and falls through for the rest."""
    taken = signs_of(among, outcome)
    falling = ANY_SIGN & ~taken & ~signs_of(among, None)
    return _has_test(target.tests, taken, falling)


@cache
def _has_test(tests: tuple[int, ...], taken: int, falling: int) -> bool:
    return any(separates(test, taken, falling) for test in tests)


def awkwardness(test: SignTest, among: Outcomes, target: Target, loop: Loop | None) -> float:
    """Steps lost for want of the right instruction: a second test, or a goto round the loop."""
    distinct = [outcome for outcome in dict.fromkeys(among) if outcome is not None]
    if len(distinct) != 2:
        return 0.0
    jumped_to = [outcome for outcome in distinct if can_jump_to(among, outcome, target)]
    if not jumped_to:
        return 1.0
    if loop and isinstance(test, Branch) and not any(block in loop.blocks for block in jumped_to):
        return 0.5
    return 0.0
