"""Keeps an induction variable times an invariant up to date by addition.

    for k in 0..m { … b[k * n + j] … }        p = 0; for k in 0..m { … b[p + j] …; p += n; }

The product is then an induction variable itself, which `induction` can turn into a pointer.
"""

from pdsc.ir.edit import build_before, flow_with_preheaders, redefine
from pdsc.ir.flow import Loop, flow_of
from pdsc.ir.frequency import frequencies
from pdsc.ir.induction import Induction, InductionFinder, Use, add_twin
from pdsc.ir.instructions import Copy, Instruction, Mul
from pdsc.ir.linear import Linear
from pdsc.ir.model import Block, Module, Procedure
from pdsc.ir.sizes import Sizes, is_product
from pdsc.ir.values import Operand, Value
from pdsc.passes.manager import Tidy, procedure_pass
from pdsc.targets import Law


@procedure_pass("products", needs=Law.COMMUTATIVE, wants=Tidy.FULLY)
def products(procedure: Procedure, module: Module) -> int:
    if not any(_has_product(loop) for loop in flow_of(procedure).loops if not loop.parent):
        return 0
    flow = flow_with_preheaders(procedure)
    finder, frequency = InductionFinder(flow), frequencies(flow)
    variables = [finder.induction(p, loop) for loop in flow.loops for p in loop.header.params]
    sizes = Sizes(flow)  # the first product is made even if the loop never runs
    counters = [each for each in variables if each and not each.resets]
    plans = [plan for each in counters for plan in _plans(each, finder, frequency)]
    done: set[Instruction] = set()
    for variable, factor, uses in plans:
        if sizes.may_all_be_huge([variable.first]):
            continue
        if done.isdisjoint(use.instruction for use in uses):
            _reduce(variable, factor, uses)
            done.update(use.instruction for use in uses)
    return len(done)


def _has_product(loop: Loop) -> bool:
    return any(map(is_product, loop.instructions()))


def _plans(
    variable: Induction, finder: InductionFinder, frequency: dict[Block, float]
) -> list[tuple[Induction, Value, list[Use]]]:
    if any(step.amount.terms for step in variable.steps):
        return []
    by_factor: dict[Value, list[Use]] = {}
    for use in variable.uses:
        is_plain = len(use.form.terms) == 1 and use.block in variable.loop.blocks
        if isinstance(use.instruction, Mul) and is_plain:
            factor = use.instruction.args[1 - use.position]
            if (
                isinstance(factor, Value)
                and finder.before_loop(Linear.of(factor), variable.loop).terms
            ):
                by_factor.setdefault(factor, []).append(use)
    upkeep = sum(frequency[step.block] for step in variable.steps if step.amount.constant)
    upkeep += 2 * frequency[variable.loop.entries[0]]
    return [
        (variable, factor, uses)
        for factor, uses in by_factor.items()
        if sum(2 * frequency[use.block] for use in uses if not use.form.constant) > upkeep
    ]


def _reduce(variable: Induction, factor: Value, uses: list[Use]) -> None:
    def start(first: Operand, block: Block) -> Operand:
        product = Value()
        block.code.insert(-1, Mul([product], [first, factor], block.end.source))
        return product

    twin = add_twin(variable, lambda amount: Linear.of(factor).times(amount.constant), start)
    for block, product, _, form in uses:
        ((param, scale),) = form.terms.items()
        value = Linear({twin[param]: scale}).plus(Linear.of(factor), form.constant)
        copied = build_before(value, block, product)
        redefine(block, Copy(product.results, [copied], product.source))
