"""Inlines a recursion into itself once, so that only every other level makes a call.

    proc f(n) { … f(n - 1) … }        proc f(n) { … { … f(n - 2) … } … }

The calls that are left keep the saveIC/return protocol.
"""

from pdsc.ir.callgraph import call_graph, calls_to
from pdsc.ir.flow import Flow, Loop, flow_of
from pdsc.ir.frequency import frequencies
from pdsc.ir.inlining import copied, expand_calls
from pdsc.ir.instructions import Call
from pdsc.ir.model import Module
from pdsc.ir.recursion import busy_recursions
from pdsc.ir.rotation import rotation_period
from pdsc.passes.manager import Changes, Tidy, module_pass

_LARGEST = 40
_FEW_ROUNDS = 0.3


@module_pass("unroll recursion", wants=Tidy.FULLY)
def unroll_recursion(module: Module) -> Changes:
    changes = Changes()
    for procedure in busy_recursions(module, call_graph(module)):
        flow = flow_of(procedure)
        if any(_is_better_unrolled(loop, flow) for loop in flow.loops):
            continue
        size = flow.size()
        own = calls_to(procedure.name, procedure)
        chosen = [call for call in own if size <= _LARGEST and module.may_grow(size)]
        if chosen:
            bodies = dict.fromkeys(chosen, copied(procedure))
            changes[procedure] = expand_calls(procedure, bodies.get, deeply=False)
    return changes


def _is_better_unrolled(loop: Loop, flow: Flow) -> bool:
    """It calls in few of its rounds, and in all of them `unroll_rotating` would save a copy."""
    if loop.height or rotation_period(loop) == 1:
        return False
    frequency = frequencies(flow)
    calls = sum(frequency[b] for b in loop.blocks for each in b.code if isinstance(each, Call))
    return 0 < calls < _FEW_ROUNDS * frequency[loop.header]
