"""Keeps a global in a local variable, in a procedure none of whose callees touches it.

    while … { @g := @g + 1 }          g = @g; while … { g = g + 1 }; @g := g

Other passes can then reason about it. Outside the entry procedure the two copies pay only for a
global used in a loop. A trap may skip the write back, since a trap has no results.
"""

from pdsc.ir.callgraph import call_graph
from pdsc.ir.flow import flow_of
from pdsc.ir.instructions import Call, Copy, Get, GlobalAccess, Set
from pdsc.ir.model import Module, Procedure, Return
from pdsc.ir.ssa import build_ssa
from pdsc.ir.values import Value
from pdsc.passes.manager import Changes, module_pass


@module_pass("promote globals")
def promote_globals(module: Module) -> Changes:
    if not module.globals:
        return Changes()
    graph = call_graph(module)
    bits = {name: 1 << index for index, name in enumerate(module.globals)}
    touched = dict.fromkeys(module.procedures, 0)  # by each procedure or its callees
    promoted = Changes()
    for component in graph.components:
        for name in component:
            for instruction in flow_of(module.procedures[name]).instructions():
                if isinstance(instruction, GlobalAccess):
                    touched[component[0]] |= bits[instruction.name]
                elif isinstance(instruction, Call):
                    touched[component[0]] |= touched[instruction.callee]
        touched.update(dict.fromkeys(component, touched[component[0]]))
    for name, procedure in module.procedures.items():
        by_callees = 0
        for callee in graph.graph[name]:
            by_callees |= touched[callee]
        flow, is_entry = flow_of(procedure), procedure is module.entry
        blocks = flow.order if is_entry else list(flow.loop_of)
        private = {
            instruction.name: Value(instruction.name)
            for block in blocks
            for instruction in block.code
            if isinstance(instruction, GlobalAccess) and not bits[instruction.name] & by_callees
        }
        if private:
            _promote(procedure, private, is_entry)
            promoted[procedure] = len(private)
    return promoted


def _promote(procedure: Procedure, variables: dict[str, Value], is_entry: bool) -> None:
    flow, written = flow_of(procedure), {}
    for block in flow.order:
        for at, each in enumerate(block.code):
            if isinstance(each, Get) and each.name in variables:
                block.code[at] = Copy(each.results, [variables[each.name]], each.source)
            elif isinstance(each, Set) and each.name in variables:
                written[each.name] = variables[each.name]
                block.code[at] = Copy([written[each.name]], each.args, each.source)
    source = flow.entry.code[0].source
    if is_entry:  # it sets every global before it reads one
        flow.entry.code[:0] = [Copy([variable], [0], source) for variable in variables.values()]
    else:
        flow.entry.code[:0] = [Get([each], [], source, name) for name, each in variables.items()]
    for block in flow.order:
        end = block.end
        if isinstance(end, Return) and not is_entry:
            block.code[-1:-1] = [Set([], [v], end.source, n) for n, v in written.items()]
    build_ssa(procedure)
