"""What earlier branches and checks have established at each point of a procedure."""

from collections.abc import Iterable
from typing import NamedTuple

from pdsc.ir.branches import signs_of
from pdsc.ir.flow import flow_of
from pdsc.ir.instructions import Call, Check, Divide, Instruction, Mul
from pdsc.ir.linear import Linear, forms_of
from pdsc.ir.model import Block, Branch, Procedure
from pdsc.ir.polynomials import Monomial
from pdsc.ir.values import Value
from pdsc.targets.signs import ANY_SIGN, NEGATIVE, POSITIVE, ZERO

_MOST_REMEMBERED = 32


class Fact(NamedTuple):
    """form >= 0, or form != 0."""

    form: Linear
    is_nonzero: bool = False
    is_checked: bool = False  # by a check, not a branch


Facts = tuple[Fact, ...]  # the latest first


def inequalities(form: Linear, signs: int) -> list[Linear]:
    """The forms that are >= 0 when this one has one of these signs."""
    strict = 0 if signs & ZERO else -1
    found = [] if signs & NEGATIVE else [form.shifted(strict)]
    return found if signs & POSITIVE else [*found, form.times(-1).shifted(strict)]


def _adding(facts: Facts, form: Linear, signs: int, is_checked: bool = False) -> Facts:
    if not form.terms:
        return facts
    if signs == NEGATIVE | POSITIVE:
        return Fact(form, True), *facts[:_MOST_REMEMBERED]
    new = (Fact(each, False, is_checked) for each in inequalities(form, signs))
    return *new, *facts[:_MOST_REMEMBERED]


def evident_signs(form: Linear, facts: Facts) -> int:
    """The signs that the form may have, going only by facts about this very sum."""
    signs = ANY_SIGN
    for fact, is_nonzero, _ in facts:
        if fact.terms.keys() == form.terms.keys():
            for side, ruled_out in (form, NEGATIVE), (form.times(-1), POSITIVE):
                if side.terms != fact.terms:
                    continue
                if is_nonzero:
                    signs &= ~ZERO if side.constant == fact.constant else ANY_SIGN
                elif side.constant >= fact.constant:
                    signs &= ~(ruled_out | ZERO) if side.constant > fact.constant else ~ruled_out
    return signs


class _Ranks(dict[Value, float]):
    def __missing__(self, atom: Value) -> float:
        if not isinstance(atom, Monomial):
            raise KeyError(atom)
        return max(self[factor] for factor in atom.factors) + 0.5


class Knowledge:
    def __init__(self, procedure: Procedure) -> None:
        self.procedure = procedure
        self.flow = flow = flow_of(procedure)
        self.forms = forms = forms_of(flow)
        self.before: dict[Instruction, Facts] = {}  # each check, call, mul, divmod and terminator
        self.rank = _Ranks()  # a value outranks all that dominate it
        self.origin: dict[Value, Block | Instruction] = {}
        for block in flow.order:
            facts: Facts = ()
            if block is not flow.entry:
                above = flow.idom[block].end
                facts = self.before[above]
                if isinstance(above, Branch) and block in above.targets:
                    facts = _adding(facts, forms[above.args[0]], signs_of(above.targets, block))
            for param in block.params:
                self.rank[param], self.origin[param] = len(self.rank), block
            for instruction in block.code:
                if isinstance(instruction, Check):
                    self.before[instruction] = facts
                    facts = _adding(facts, forms[instruction.args[0]], instruction.signs, True)
                elif isinstance(instruction, (Call, Mul, Divide)):
                    self.before[instruction] = facts
                for result in instruction.results:
                    self.rank[result], self.origin[result] = len(self.rank), instruction
            self.before[block.end] = facts

    def latest(self, values: Iterable[Value]) -> Value:
        return max(values, key=self.rank.__getitem__)
