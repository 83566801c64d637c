"""What earlier branches and checks have established at each point of a procedure."""

from collections.abc import Iterable
from typing import NamedTuple

from pdsc.ir.branches import signs_of
from pdsc.ir.flow import flow_of
from pdsc.ir.instructions import Check, Instruction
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
    shift = 0 if signs & ZERO else -1  # x > 0 is x - 1 >= 0
    found = []
    if not signs & NEGATIVE:
        found.append(form.shifted(shift))
    if not signs & POSITIVE:
        found.append(form.times(-1).shifted(shift))
    return found


def _adding(facts: Facts, form: Linear, signs: int, is_checked: bool = False) -> Facts:
    if not form.terms:
        return facts
    if signs == NEGATIVE | POSITIVE:
        return Fact(form, is_nonzero=True), *facts[:_MOST_REMEMBERED]
    new = [Fact(each, is_checked=is_checked) for each in inequalities(form, signs)]
    return *new, *facts[:_MOST_REMEMBERED]


def evident_signs(form: Linear, facts: Facts) -> int:
    """The signs that the form may have, going only by facts about this very sum."""
    signs = ANY_SIGN
    for fact, is_nonzero, _ in facts:
        if fact.terms.keys() != form.terms.keys():
            continue
        for side, ruled_out in (form, NEGATIVE), (form.times(-1), POSITIVE):
            if side.terms != fact.terms:
                continue
            excess = side.constant - fact.constant
            if is_nonzero:
                if excess == 0:
                    signs &= ~ZERO
            elif excess == 0:
                signs &= ~ruled_out
            elif excess > 0:
                signs &= ~(ruled_out | ZERO)
    return signs


class _Ranks(dict[Value, float]):
    """A monomial comes just after its latest factor."""

    def __missing__(self, atom: Value) -> float:
        if not isinstance(atom, Monomial):
            raise KeyError(atom)
        return max(self[factor] for factor in atom.factors) + 0.5


class Knowledge:
    def __init__(self, procedure: Procedure) -> None:
        self.procedure = procedure
        self.flow = flow = flow_of(procedure)
        self.forms = forms = forms_of(flow)
        self.before: dict[Instruction, Facts] = {}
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
                self.rank[param] = len(self.rank)
                self.origin[param] = block
            for instruction in block.code:
                self.before[instruction] = facts
                if isinstance(instruction, Check):
                    checked = forms[instruction.args[0]]
                    facts = _adding(facts, checked, instruction.signs, is_checked=True)
                for result in instruction.results:
                    self.rank[result] = len(self.rank)
                    self.origin[result] = instruction

    def latest(self, values: Iterable[Value]) -> Value:
        return max(values, key=self.rank.__getitem__)
