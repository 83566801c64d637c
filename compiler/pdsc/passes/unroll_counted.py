"""Runs several trips of a counted loop for one test and one step of the counter.

    while i < n { B(i); i += 1; }
    while i + 3 < n { B(i); B(i + 1); B(i + 2); B(i + 3); i += 4; }  then the loop as it was

Where the trips are known now, the second loop is not needed, and a few are simply written out. A
loop that has another way out is left alone, as it often ends before the extra test has paid. This
comes after `induction`, so that the two loops share their pointers.
"""

from collections.abc import Iterator
from typing import NamedTuple

from pdsc.ir.branches import can_jump_to, variants
from pdsc.ir.callgraph import call_graph
from pdsc.ir.counting import LARGEST_UNROLLED, Count, count_of, is_worth_unrolling
from pdsc.ir.edit import chain_copies, definitions, flow_with_preheaders, home_blocks, retarget
from pdsc.ir.flow import Loop, flow_of
from pdsc.ir.frequency import call_frequencies, frequencies
from pdsc.ir.instructions import Copy, Mul
from pdsc.ir.linear import Forms, Linear, forms_of
from pdsc.ir.model import USUAL_TRIPS, Block, Branch, Module, Procedure, jump
from pdsc.ir.rotation import rotation_period
from pdsc.ir.ssa import build_ssa
from pdsc.ir.values import Value
from pdsc.passes.manager import Changes, Tidy, module_pass
from pdsc.targets import Law, Target

_LEAST_GROWTH = 8
_MOST_TRIPS_WRITTEN_OUT = 8
_LOOP_CONTROL = 3  # instructions: the test, and the counter's step
_FAST_LOOP_CONTROL = 6  # and those that go into and out of the unrolled loop too


class _Candidate(NamedTuple):
    procedure: Procedure
    loop: Loop
    counting: Count
    forms: Forms
    heat: float  # its trips in a run of the program

    def merit(self) -> float:
        """Of two loops that are about as hot, the smaller gains more for less."""
        return float(self.heat / self.loop.size() ** 0.25)


@module_pass("unroll counted loops", needs=Law.ORDERED, wants=Tidy.FULLY)
def unroll_counted(module: Module) -> Changes:
    """The hottest loops of the whole program come first, while the budget lasts."""
    runs = call_frequencies(module, call_graph(module))
    module.growth_left += module.growth_for_loops
    if module.growth_left < _LEAST_GROWTH:
        return Changes()
    found: list[_Candidate] = []
    for name, procedure in module.procedures.items():
        found += _candidates(procedure, runs[name])
    unrolled = Changes()
    for each in sorted(found, key=_Candidate.merit, reverse=True):
        if _unroll(each.loop, each.counting, each.forms, module):
            unrolled[each.procedure] += 1
    for procedure in unrolled:
        build_ssa(procedure)
    return unrolled


def _candidates(procedure: Procedure, runs: float) -> Iterator[_Candidate]:
    if not any(map(is_worth_unrolling, flow_of(procedure).loops)):
        return
    flow = flow_with_preheaders(procedure)
    forms, homes, made_by = forms_of(flow), home_blocks(flow), definitions(flow)
    for loop in filter(is_worth_unrolling, flow.loops):
        if count := count_of(loop, flow, forms, homes):
            heat = runs * frequencies(flow)[loop.header]
            bound = _left_at_first(loop, count, forms)
            if any(isinstance(made_by.get(atom), Mul) for atom in bound.terms):
                heat *= USUAL_TRIPS  # it goes over a whole table
            yield _Candidate(procedure, loop, count, forms, heat)


def _left_at_first(loop: Loop, count: Count, forms: Forms) -> Linear:
    return forms.on_arrival(count.left, loop.header, loop.entries[0].end)


def _unroll(loop: Loop, count: Count, forms: Forms, module: Module) -> bool:
    (preheader,) = loop.entries
    body_size = max(loop.size() - _LOOP_CONTROL, 1)
    at_first = _left_at_first(loop, count, forms)
    trips = None if at_first.terms else at_first.constant // count.step + 1
    if trips is not None and trips <= _MOST_TRIPS_WRITTEN_OUT:
        if trips < 1 or trips * body_size > LARGEST_UNROLLED:
            return False
        if not module.may_grow(max(trips * body_size - loop.size(), 0)):
            return False
        # The next test stays, to be folded: `i != 7` still holds if i has stepped over 7.
        (last,) = chain_copies(loop, 1, loop.header)
        retarget(preheader, loop.header, _without_tests(loop, count, trips, last[loop.header]))
        return True

    factors = [3] if rotation_period(loop) == 3 else [4, 2]
    for factor in factors:
        if factor * loop.size() > LARGEST_UNROLLED:
            continue
        if trips is not None and module.may_grow((factor - 1 + trips % factor) * body_size):
            _unroll_in_place(loop, count, factor, trips % factor)
            return True
        if module.may_grow(factor * body_size + _FAST_LOOP_CONTROL):
            _add_fast_loop(loop, count, factor, module.target)
            loop.header.trips = (factor + 1) / 2
            return True
    return False


def _unroll_in_place(loop: Loop, count: Count, factor: int, odd_trips: int) -> None:
    """The odd trips are written out first, so that those left are a multiple of the factor."""
    others = _without_tests(loop, count, factor - 1, loop.header)
    if odd_trips:
        retarget(loop.entries[0], loop.header, _without_tests(loop, count, odd_trips, loop.header))
    for latch in loop.latches:
        retarget(latch, loop.header, others)


def _add_fast_loop(loop: Loop, count: Count, factor: int, target: Target) -> None:
    """It counts with a value of its own, which stands in for the old counter where it can."""
    test, params = count.block.end, loop.header.params
    source = test.source
    enter = Block()
    header = Block("unrolled")
    many, few = Block("do"), Block("rest")  # as there are trips enough left, or not
    again = Block()
    enough = count.left.shifted((1 - factor) * count.step)
    form, targets = min(
        variants(enough, (few, many, many), target.laws),
        key=lambda variant: (not can_jump_to(variant[1], many, target), variant[0].cost()),
    )
    counter = Value()
    (first, scale), *others = form.terms.items()
    replaced = first if abs(scale) == 1 and not others else None
    kept = [param for param in params if param is not replaced]
    header.params = [counter, *kept]
    if replaced:
        old = Linear.of(counter).shifted(-form.constant).times(scale)
        value = old.build(header.code, source)
        header.code.append(Copy([replaced], [value], source))
    header.code.append(Branch([], [counter], source, targets))

    enter.params, again.params = params[:], params[:]
    enter.code.append(jump(header, [form.build(enter.code, source), *kept], source))
    stride = -factor * count.step if form.terms == enough.terms else factor * count.step
    stepped = Linear({counter: 1}, stride).build(again.code, source)
    again.code.append(jump(header, [stepped, *kept], source))
    many.code.append(jump(_without_tests(loop, count, factor, again), [*params], source))
    few.code.append(jump(loop.header, [*params], source))
    retarget(loop.entries[0], loop.header, enter)


def _without_tests(loop: Loop, count: Count, trips: int, then: Block) -> Block:
    copies = chain_copies(loop, trips, then)
    for copy in copies:
        copy[count.block].end_in_jump(copy[count.onward])
    return copies[0][loop.header]
