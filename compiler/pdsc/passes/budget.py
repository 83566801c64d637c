"""Opens the size budget that the passes of -O2 draw on. Until then they may not add code.

It is set once the program is about as small as -O1 leaves it. With the copies that the back end
makes of short tails, -O2's code stays within about three times -O1's.
"""

from pdsc.ir.flow import flow_of
from pdsc.ir.model import Module
from pdsc.passes.manager import Changes, Tidy, module_pass

_SMALL_PROGRAM = 400  # instructions
_FOR_ANY_PROGRAM = 6
_KEPT_FOR_LOOPS = 0.15  # unrolling comes late, and might otherwise find nothing left
_GROWTH_WHEN_SMALL, _GROWTH_BEYOND = 1.75, 0.25  # less beyond, to keep compiling quick


@module_pass("allow growth", wants=Tidy.FULLY)
def allow_growth(module: Module) -> Changes:
    size = sum(flow_of(procedure).size() for procedure in module.procedures.values())
    small = min(size, _SMALL_PROGRAM)
    growth = _GROWTH_WHEN_SMALL * small + _GROWTH_BEYOND * (size - small)
    module.growth_left = _FOR_ANY_PROGRAM + int(growth)
    module.growth_for_loops = int(_KEPT_FOR_LOOPS * small)
    return Changes()
