"""Picks the form in which each comparison is cheapest on this machine.

    x - 1 < 0                    x <= 0, with no subtraction
    x - y > 0, to stay in a loop y - x - 1 >= 0, or better a form that is computed anyway
    n - 2 < 0 …  f(n - 1)        t = n - 1; t <= 0 …  f(t), once values are numbered again

It comes late, since earlier passes see only linear forms and are indifferent to the choice.
"""

from pdsc.ir.branches import SignTest, awkwardness, outcomes, set_outcomes, variants
from pdsc.ir.flow import flow_of
from pdsc.ir.frequency import frequencies
from pdsc.ir.instructions import Arithmetic, Check, Get, Instruction, Load
from pdsc.ir.linear import Linear, Terms, forms_of
from pdsc.ir.model import Block, Branch, Module, Procedure
from pdsc.ir.sums import Sums, is_linear
from pdsc.ir.values import Value
from pdsc.passes.manager import Tidy, procedure_pass

_MOST_CONSIDERED = 8
_LATER = 1e-9  # breaks ties for the value that is needed soonest, and so kept least long


@procedure_pass("comparisons", wants=Tidy.SIMPLE)
def comparisons(procedure: Procedure, module: Module) -> int:
    chooser = _Chooser(procedure, module)
    improved = 0
    for block in chooser.flow.order:
        code: list[Instruction] = []
        for instruction in block.code:
            if isinstance(instruction, (Branch, Check)):
                improved += chooser.improve(block, instruction, code)
            code.append(instruction)
        block.code = code
    return improved


class _Chooser:
    def __init__(self, procedure: Procedure, module: Module) -> None:
        self.target = module.target
        self.flow = flow_of(procedure)
        self.sums, self.forms = Sums(self.flow), forms_of(self.flow)
        self.frequency = frequencies(self.flow)
        self.computed: dict[tuple[Terms, int], list[Value]] = {}
        self.rank: dict[Value, int] = {}
        for instruction in self.flow.instructions():
            if isinstance(instruction, Arithmetic):
                result = instruction.results[0]
                self.rank[result] = len(self.rank)
                self.computed.setdefault(self.forms[result].key(), []).append(result)

    def improve(self, block: Block, test: SignTest, code: list[Instruction]) -> bool:
        tested, sums = test.args[0], self.sums
        made = sums.made_by.get(tested)
        if made is None or not is_linear(made) or not sums.is_private(tested, block):
            return False
        total, parts = sums.expand(made, block)
        own = {part.results[0] for part in parts}
        loop = self.flow.loop_of.get(block)
        options = list(variants(total, outcomes(test), self.target.laws))  # as it is, first
        costs = [
            self._cost(form, block, own) + awkwardness(test, results, self.target, loop)
            for form, results in options
        ]
        best = costs.index(min(costs))
        form, results = options[best]
        if best == 0 or not form.terms:
            return False
        test.args[0] = form.build(code, test.source)
        set_outcomes(test, results)
        return True

    def _cost(self, form: Linear, block: Block, own: set[Value]) -> float:
        if not form.cost():
            return 0.0
        first = next((atom for atom, k in form.terms.items() if k > 0), None)
        # A value used only here is overwritten, unless it is a load, which stays an operand.
        in_place = (
            first is not None
            and self.sums.is_private(first, block)
            and not isinstance(self.sums.made_by[first], (Load, Get))
        )
        cost = form.cost() if in_place else form.cost() + 1
        whole = form.substituted({atom: self.forms[atom] for atom in form.terms})
        shared = 0.0
        for value in self.computed.get(whole.key(), [])[:_MOST_CONSIDERED]:
            home = self.sums.homes[value]
            if value in own or not self.sums.uses[value]:
                continue
            if self.flow.dominates(home, block):
                return 0.0
            if self.flow.dominates(block, home):
                chance = min(self.frequency[home] / (self.frequency[block] or 1.0), 1.0)
                shared = max(shared, chance - _LATER * self.rank[value])
        return cost * (1 - shared)
