"""Finds a loop's induction variables, and everything that reads one; and adds new ones."""

from collections.abc import Callable
from typing import NamedTuple

from pdsc.ir.edit import build_before, home_blocks, users
from pdsc.ir.flow import Flow, Loop
from pdsc.ir.instructions import Arithmetic, Copy, Instruction
from pdsc.ir.linear import Linear, forms_of
from pdsc.ir.model import Block, Jump
from pdsc.ir.values import Operand, Value

_MOST_PARAMS = 12


class Step(NamedTuple):
    """At the end of `block`, the parameter `param` gets `previous` + `amount`."""

    block: Block
    param: Value
    previous: Value
    amount: Linear


class Reset(NamedTuple):
    """At the end of `block`, the parameter `param` gets a value that is no step from its last."""

    block: Block
    param: Value
    value: Operand


class Use(NamedTuple):
    """An argument, of an instruction that is no sum, whose form holds one of the parameters."""

    block: Block
    instruction: Instruction
    position: int
    form: Linear


class Induction(NamedTuple):
    """One variable: a parameter of the header, and of each join and inner loop on the way round."""

    loop: Loop
    params: dict[Value, Block]
    first: Operand
    steps: list[Step]
    resets: list[Reset]
    uses: list[Use]
    sums: list[Instruction]  # on the way from the parameters to the uses


class InductionFinder:
    def __init__(self, flow: Flow) -> None:
        self.flow = flow
        self.forms = forms_of(flow)
        self.homes = home_blocks(flow)
        self.users = users(flow)
        self.rewritten: set[tuple[Instruction, int]] = set()  # uses that are out of date

    def before_loop(self, form: Linear, loop: Loop) -> Linear:
        """The part of a form, met in or after the loop, that is already known on entering it."""
        start, index = self.flow.index[loop.header], self.flow.index
        return form.without([atom for atom in form.terms if index[self.homes[atom]] >= start])

    def induction(self, param: Value, loop: Loop) -> Induction | None:
        params = {param: loop.header}
        steps, resets = [], []
        pending = [param]
        while pending:
            current = pending.pop()
            block = params[current]
            position = block.params.index(current)
            origins = loop.latches if block is loop.header else self.flow.predecessors[block]
            for origin in origins:
                if len(params) > _MOST_PARAMS:
                    return None
                passed = origin.end.args[position]
                amount = self.before_loop(self.forms[passed], loop)
                previous = self.forms[passed].plus(amount, -1).as_operand()
                if not isinstance(previous, Value) or not self._may_carry(previous, param, loop):
                    resets.append(Reset(origin, current, passed))
                    continue
                if previous not in params:
                    params[previous] = self.homes[previous]
                    pending.append(previous)
                steps.append(Step(origin, current, previous, amount))
        if resets and not self._is_worth_following(params, steps, resets):
            return None
        first = loop.entries[0].end.args[loop.header.params.index(param)]
        return Induction(loop, params, first, steps, resets, *self._uses(params))

    def _may_carry(self, value: Value, param: Value, loop: Loop) -> bool:
        """Whether the value is the header's parameter, or one of a block on the way round."""
        home = self.homes[value]
        return value is param or (home is not loop.header and value in home.params)

    def _is_worth_following(
        self, params: dict[Value, Block], steps: list[Step], resets: list[Reset]
    ) -> bool:
        """It does step sometimes, and is not reset to a sum that holds its own old value."""
        if all(step.amount.as_operand() == 0 for step in steps):
            return False
        return all(params.keys().isdisjoint(self.forms[reset.value].terms) for reset in resets)

    def _uses(self, params: dict[Value, Block]) -> tuple[list[Use], list[Instruction]]:
        sums: list[Instruction] = []
        found: dict[tuple[Instruction, int], Use] = {}
        pending, seen = list(params), set(params)
        while pending:
            value = pending.pop()
            for block, user in self.users.get(value, ()):
                if self._is_sum(user):
                    result = user.results[0]
                    if result not in seen and not params.keys().isdisjoint(
                        self.forms[result].terms
                    ):
                        seen.add(result)
                        pending.append(result)
                        sums.append(user)
                    continue
                for position, arg in enumerate(user.args):
                    is_step = isinstance(user, Jump) and user.target.params[position] in params
                    if arg is value and not is_step:
                        found[user, position] = Use(block, user, position, self.forms[value])
        return list(found.values()), sums

    def _is_sum(self, instruction: Instruction) -> bool:
        """Whether its result has a form over other values."""
        if not isinstance(instruction, (Arithmetic, Copy)):
            return False
        result = instruction.results[0]
        return result not in self.forms[result].terms


def ahead_of(loop: Loop, form: Linear) -> Operand:
    """Compute an invariant form once, before the loop."""
    (preheader,) = loop.entries
    return build_before(form, preheader, preheader.end)


def add_twin(
    variable: Induction,
    stride: Callable[[Linear], Linear],
    start: Callable[[Operand, Block], Operand],
) -> dict[Value, Value]:
    """A new variable that steps wherever this one does. Gives each parameter's twin.

    `start` computes the twin of a first value, or of a reset's, at the end of a block.
    """
    (preheader,) = variable.loop.entries
    twin = {param: Value(param.name) for param in variable.params}
    preheader.end.args.append(start(variable.first, preheader))
    for param, home in variable.params.items():
        home.params.append(twin[param])
        for step in variable.steps:
            if step.param is param:
                amount = Linear.of(ahead_of(variable.loop, stride(step.amount)))
                stepped = Linear.of(twin[step.previous]).plus(amount)
                end = step.block.end
                end.args.append(build_before(stepped, step.block, end))
        for reset in variable.resets:
            if reset.param is param:
                reset.block.end.args.append(start(reset.value, reset.block))
    return twin
