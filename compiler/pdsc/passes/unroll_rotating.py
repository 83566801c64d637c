"""Repeats a loop's body until its variables are back in their own cells, so that no copy is left.

    while … { a, b = b, a + b; }        while … { a += b; if not … break; b += a; }

Each copy keeps its tests. This comes last, when the order of instructions is final.
"""

from pdsc.ir.edit import chain_copies, retarget
from pdsc.ir.flow import flow_of
from pdsc.ir.model import USUAL_TRIPS, Module, Procedure
from pdsc.ir.rotation import rotation_period
from pdsc.ir.ssa import build_ssa
from pdsc.passes.manager import procedure_pass

_LARGEST_LOOP = 16


@procedure_pass("unroll rotating loops")
def unroll_rotating(procedure: Procedure, module: Module) -> int:
    unrolled = 0
    for loop in flow_of(procedure).loops:
        if (
            loop.height
            or loop.header.trips < USUAL_TRIPS
            or loop.header.is_rare
            or loop.size() > _LARGEST_LOOP
        ):
            continue
        extra = rotation_period(loop) - 1
        if extra and module.may_grow(extra * (loop.size() + len(loop.exits))):
            second = chain_copies(loop, extra, loop.header)[0][loop.header]
            retarget(loop.latches[0], loop.header, second)
            unrolled += 1
    if unrolled:
        build_ssa(procedure)
    return unrolled
