"""The passes of each -O level, in their order."""

from pdsc.passes.addresses_from_checks import addresses_from_checks
from pdsc.passes.base_cases import base_cases
from pdsc.passes.bounds_checks import bounds_checks
from pdsc.passes.budget import allow_growth
from pdsc.passes.checks_on_arrival import checks_on_arrival
from pdsc.passes.comparisons import comparisons
from pdsc.passes.constants import constants
from pdsc.passes.dead_arguments import dead_arguments
from pdsc.passes.dead_fills import dead_fills
from pdsc.passes.differences import differences
from pdsc.passes.divisions import divisions
from pdsc.passes.hoist import hoist
from pdsc.passes.induction import induction
from pdsc.passes.inline import inline
from pdsc.passes.into_ssa import into_ssa
from pdsc.passes.keep_elements import keep_elements
from pdsc.passes.manager import Pass
from pdsc.passes.merge_checks import merge_checks
from pdsc.passes.offsets import offsets
from pdsc.passes.products import products
from pdsc.passes.promote_globals import promote_globals
from pdsc.passes.ranges import ranges
from pdsc.passes.reassociate import reassociate
from pdsc.passes.simplify import simplify
from pdsc.passes.sink import sink
from pdsc.passes.split_joins import split_joins
from pdsc.passes.tail_calls import tail_calls
from pdsc.passes.thread_jumps import thread_jumps
from pdsc.passes.unroll_counted import unroll_counted
from pdsc.passes.unroll_recursion import unroll_recursion
from pdsc.passes.unroll_rotating import unroll_rotating
from pdsc.passes.version_loops import version_loops

# Until `allow_growth`, a pass does only what adds no code. The manager tidies in between.
_CALLS = [promote_globals, constants, dead_arguments]
# Twice, for procedures that call each other.
_START = [into_ssa, tail_calls, inline, tail_calls, inline, *_CALLS]
_GROW = [bounds_checks, allow_growth, inline, *(each.after(inline) for each in _CALLS)]
_SHAPE = [base_cases, unroll_recursion, keep_elements, hoist]
_VALUES = [thread_jumps, bounds_checks, ranges, divisions, reassociate]
_ARRAYS = [dead_fills, version_loops]
_CHECKS = [merge_checks, checks_on_arrival]
_INDUCTION = [induction(height=2), induction(height=1), induction(height=0)]
_LOOPS = [hoist, products, *_INDUCTION, reassociate, hoist, comparisons]
_UNROLL = [split_joins, unroll_counted, reassociate, hoist.after(reassociate)]
_JOIN_STEPS = reassociate.after(reassociate)  # those that an unrolled sum no longer reads
_FINISH = [differences, sink, offsets, addresses_from_checks]
_ROTATE = [unroll_rotating, simplify]

LEVELS: dict[int, list[Pass]] = {
    0: [],
    1: [*_START, *_VALUES, *_CHECKS, *_LOOPS, *_FINISH],
    2: [
        *_START,
        *_GROW,
        *_SHAPE,
        *_VALUES,
        *_ARRAYS,
        *_CHECKS,
        *_LOOPS,
        *_UNROLL,
        _JOIN_STEPS,
        *_FINISH,
        *_ROTATE,
    ],
}
