"""Inlines a recursion into itself once, so that only every other level makes a call.

    proc f(n) { … f(n - 1) … }        proc f(n) { … { … f(n - 2) … } … }

The calls that are left keep the saveIC/return protocol.
"""

from pdsc.ir.callgraph import call_graph, calls_to
from pdsc.ir.flow import flow_of
from pdsc.ir.inlining import copied, expand_calls
from pdsc.ir.model import Module
from pdsc.ir.recursion import busy_recursions
from pdsc.passes.manager import Changes, Tidy, module_pass

_LARGEST = 40


@module_pass("unroll recursion", wants=Tidy.FULLY)
def unroll_recursion(module: Module) -> Changes:
    changes = Changes()
    for procedure in busy_recursions(module, call_graph(module)):
        size = flow_of(procedure).size()
        own = calls_to(procedure.name, procedure)
        chosen = [call for call in own if size <= _LARGEST and module.may_grow(size)]
        if chosen:
            bodies = dict.fromkeys(chosen, copied(procedure))
            changes[procedure] = expand_calls(procedure, bodies.get, deeply=False)
    return changes
