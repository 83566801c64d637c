"""Removes the parameters, results and global variables that no outcome depends on.

    proc f(n, unused) { … f(n - 1, unused + 1) … }        proc f(n) { … f(n - 1) … }

What computed them goes too, since it may have used a parameter that is now gone.
"""

from collections.abc import Hashable, Iterable
from itertools import compress

from pdsc.ir.callgraph import call_graph
from pdsc.ir.convention import frame_starts
from pdsc.ir.edit import keep_params
from pdsc.ir.flow import flow_of
from pdsc.ir.instructions import REMOVABLE, Call, Get, Load, Pure, Set
from pdsc.ir.model import Jump, Module, Procedure, Return
from pdsc.passes.dead_code import endless_products
from pdsc.passes.manager import Changes, module_pass

# Besides values, a global is live by its name, and a result by (procedure, index).
Live = set[Hashable]


@module_pass("dead arguments")
def dead_arguments(module: Module) -> Changes:
    live = _mark(module)
    params = {
        name: [param in live for param in procedure.entry.params]
        for name, procedure in module.procedures.items()
    }
    results = {
        name: [(name, index) in live for index in range(procedure.result_count)]
        for name, procedure in module.procedures.items()
    }
    return Changes({p: _sweep(p, live, params, results) for p in module.procedures.values()})


def _mark(module: Module) -> Live:
    graph, entry = call_graph(module), module.entry
    pending: list[Hashable] = [(entry.name, index) for index in range(entry.result_count)]
    pending += [*entry.entry.params, *frame_starts(module, graph)]
    needs: dict[Hashable, list[Hashable]] = {}

    def pass_on(receivers: Iterable[Hashable], senders: Iterable[Hashable]) -> None:
        for receiver, sender in zip(receivers, senders, strict=False):
            needs.setdefault(receiver, []).append(sender)

    for name, procedure in module.procedures.items():
        flow = flow_of(procedure)
        pending += endless_products(flow)
        for instruction in flow.instructions():
            args = instruction.args
            if isinstance(instruction, (Pure, Load)):
                for result in instruction.results:
                    needs[result] = [*args]
            elif isinstance(instruction, Jump):
                pass_on(instruction.target.params, args)
            elif isinstance(instruction, Call):
                pass_on(module.procedures[instruction.callee].entry.params, args)
                returned = [(instruction.callee, i) for i in range(len(instruction.results))]
                pass_on(instruction.results, returned)
            elif isinstance(instruction, Return):
                pass_on(((name, index) for index in range(len(args))), args)
            elif isinstance(instruction, Get):
                pass_on(instruction.results, [instruction.name])
            elif isinstance(instruction, Set):
                pass_on([instruction.name], args)
            else:
                pending += args
    live: Live = set()
    while pending:
        if (each := pending.pop()) not in live:
            live.add(each)
            pending += needs.get(each, ())
    return live


def _sweep(
    procedure: Procedure, live: Live, params: dict[str, list[bool]], results: dict[str, list[bool]]
) -> int:
    flow, kept_results = flow_of(procedure), results[procedure.name]
    removed = kept_results.count(False)
    procedure.result_count -= removed
    for block in flow.order:
        if not live.issuperset(block.params):
            keep = [param in live for param in block.params]
            keep_params(flow, block, keep)
            removed += keep.count(False)
        code = []
        for instruction in block.code:
            if isinstance(instruction, REMOVABLE):
                if live.isdisjoint(instruction.results):
                    continue
            elif isinstance(instruction, Set) and instruction.name not in live:
                continue
            elif isinstance(instruction, Call):
                instruction.args = list(compress(instruction.args, params[instruction.callee]))
                instruction.results = list(
                    compress(instruction.results, results[instruction.callee])
                )
            elif isinstance(instruction, Return):
                instruction.args = list(compress(instruction.args, kept_results))
            code.append(instruction)
        removed += len(block.code) - len(code)
        block.code = code
    return removed
