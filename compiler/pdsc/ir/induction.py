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
        steps = []
        pending = [param]
        while pending:
            current = pending.pop()
            block = params[current]
            position = block.params.index(current)
            origins = loop.latches if block is loop.header else self.flow.predecessors[block]
            for origin in origins:
                passed = self.forms[origin.end.args[position]]
                amount = self.before_loop(passed, loop)
                previous = passed.plus(amount, -1).as_operand()
                if not isinstance(previous, Value) or len(params) > _MOST_PARAMS:
                    return None
                if previous not in params:
                    home = self.homes[previous]
                    if home is loop.header or previous not in home.params:
                        return None
                    params[previous] = home
                    pending.append(previous)
                steps.append(Step(origin, current, previous, amount))
        first = loop.entries[0].end.args[loop.header.params.index(param)]
        return Induction(loop, params, first, steps, *self._uses(params))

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
    variable: Induction, first: Operand, stride: Callable[[Linear], Linear]
) -> dict[Value, Value]:
    """A new variable that steps wherever this one does. Gives each parameter's twin."""
    twin = {param: Value(param.name) for param in variable.params}
    variable.loop.entries[0].end.args.append(first)
    for param, home in variable.params.items():
        home.params.append(twin[param])
        for step in variable.steps:
            if step.param is param:
                amount = Linear.of(ahead_of(variable.loop, stride(step.amount)))
                stepped = Linear.of(twin[step.previous]).plus(amount)
                end = step.block.end
                end.args.append(build_before(stepped, step.block, end))
    return twin
