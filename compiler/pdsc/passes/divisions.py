"""Takes from one Divide what the source works out by other means.

    x - x / y * y, where y != 0          x % y
    (x - 1) / 2, where x % 2 == 1        x / 2
    if c { q = x / y; }  r = x % y;      one Divide, before the test

The first needs its condition: x / 0 and x % 0 are both 0, so x - x / 0 * 0 is x.
"""

from pdsc.ir.edit import redefine
from pdsc.ir.facts import Knowledge
from pdsc.ir.flow import flow_of
from pdsc.ir.frequency import frequencies
from pdsc.ir.instructions import Add, Copy, Divide, Instruction, Mul, Sub
from pdsc.ir.linear import Linear, Terms
from pdsc.ir.model import Block, Module, Procedure
from pdsc.ir.prover import QUICK, Prover
from pdsc.ir.values import Operand, Value
from pdsc.passes.manager import procedure_pass
from pdsc.targets import Law
from pdsc.targets.signs import ZERO

_CLEARLY_MORE = 1.01  # frequencies that ought to be equal differ by rounding and by traps


@procedure_pass("divisions", needs=Law.ORDERED)
def divisions(procedure: Procedure, module: Module) -> int:
    return _rewrite(procedure, module) + _pair(procedure)


def _rewrite(procedure: Procedure, module: Module) -> int:
    code = flow_of(procedure).instructions()
    divisors = {each.results[0]: each.args[1] for each in code if isinstance(each, Divide)}
    multiplied = any(isinstance(e, Mul) and not divisors.keys().isdisjoint(e.args) for e in code)
    constant = [each for each in divisors.values() if isinstance(each, int)]
    if not multiplied and len(set(constant)) == len(constant):
        return 0
    prover = Prover(module)
    known = prover.knowledge(procedure)
    return _share_quotients(prover, known) + _recognise_remainders(prover, known)


def _recognise_remainders(prover: Prover, known: Knowledge) -> int:
    forms = known.forms
    spelled_out: dict[Terms, tuple[Linear, Value]] = {}
    found = 0
    for block, instruction in known.flow.placed():
        if division := _multiplied_back(instruction, prover, known):
            form = forms[division.args[0]].plus(forms[instruction.results[0]], -1)
            for sign in 1, -1:
                spelled_out[form.times(sign).family()] = form, division.results[1]
        elif spelled_out and isinstance(instruction, (Add, Sub)):
            total = forms[instruction.results[0]]
            if total.family() in spelled_out:
                form, remainder = spelled_out[total.family()]
                sign = 1 if total.terms == form.terms else -1
                args: list[Operand] = [total.constant - sign * form.constant, remainder]
                kind = Add if sign > 0 else Sub
                redefine(block, kind(instruction.results, args, instruction.source))
                found += 1
    return found


def _multiplied_back(product: Instruction, prover: Prover, known: Knowledge) -> Instruction | None:
    """The division, if this multiplies its quotient by its divisor, and that is not 0."""
    if not isinstance(product, Mul):
        return None
    for quotient, divisor in product.args, product.args[::-1]:
        division = known.origin[quotient] if isinstance(quotient, Value) else None
        if isinstance(division, Divide):
            is_match = quotient is division.results[0] and divisor == division.args[1]
            if is_match and not ZERO & prover.signs(known.forms[divisor], known, product, QUICK):
                return division
    return None


def _share_quotients(prover: Prover, known: Knowledge) -> int:
    earlier: dict[tuple[Terms, int], tuple[Block, Instruction]] = {}
    shared = 0
    for block in known.flow.dominator_order:
        for division in [each for each in block.code if isinstance(each, Divide)]:
            dividend, divisor = known.forms[division.args[0]], division.args[1]
            if not isinstance(divisor, int) or divisor < 2:
                continue
            home, first = earlier.get((dividend.family(), divisor), (None, division))
            if home is None or not known.flow.dominates(home, block):
                earlier[dividend.family(), divisor] = block, division
                continue
            shift = dividend.constant - known.forms[first.args[0]].constant
            remainder = Linear({first.results[1]: 1}, shift)
            within = remainder, remainder.times(-1).shifted(divisor - 1)
            if shift and all(prover.shows(goal, known, division, QUICK) for goal in within):
                quotient, rest = division.results
                at, source = block.code.index(division), division.source
                block.code[at : at + 1] = [
                    Copy([quotient], [first.results[0]], source),
                    Add([rest], [first.results[1], shift], source),
                ]
                shared += 1
    return shared


def _pair(procedure: Procedure) -> int:
    """Division is total, so it is safe to do early. `value_numbering` removes the later ones."""
    flow = flow_of(procedure)
    places: dict[tuple[Operand, ...], list[Block]] = {}
    for block in flow.order:
        for instruction in block.code:
            if isinstance(instruction, Divide):
                places.setdefault(tuple(instruction.args), []).append(block)
    repeated = {operands: blocks for operands, blocks in places.items() if len(blocks) > 1}
    if not repeated:
        return 0
    frequency = frequencies(flow)
    paired = 0
    for operands, blocks in repeated.items():
        above = flow.common_dominator(blocks)
        apart = sum(frequency[block] for block in blocks)
        if above not in blocks and apart > _CLEARLY_MORE * frequency[above]:
            source = above.end.source
            above.code.insert(-1, Divide([Value(), Value()], [*operands], source))
            paired += 1
    return paired
