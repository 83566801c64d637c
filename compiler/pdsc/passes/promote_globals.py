"""Keeps a global in a local variable, in a procedure none of whose callees touches it.

    while … { @g := @g + 1 }          g = @g; while … { g = g + 1 }; @g := g

Other passes can then reason about it. Outside the entry procedure the two copies pay only for a
global used in a loop. A trap may skip the write back, since a trap has no results.
"""

from pdsc.ir.callgraph import call_graph
from pdsc.ir.flow import flow_of
from pdsc.ir.model import Instruction, Module, Procedure, Value
from pdsc.ir.ssa import build_ssa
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
                if instruction.op in ("get", "set"):
                    touched[component[0]] |= bits[instruction.detail]
                elif instruction.op == "call":
                    touched[component[0]] |= touched[instruction.detail]
        touched.update(dict.fromkeys(component, touched[component[0]]))
    for name, procedure in module.procedures.items():
        by_callees = 0
        for callee in graph.graph[name]:
            by_callees |= touched[callee]
        flow, is_entry = flow_of(procedure), procedure is module.entry
        private = {
            instruction.detail: Value(instruction.detail)
            for block in (flow.order if is_entry else flow.loop_of)
            for instruction in block.code
            if instruction.op in ("get", "set") and not bits[instruction.detail] & by_callees
        }
        if private:
            _promote(procedure, private, is_entry)
            promoted[procedure] = len(private)
    return promoted


def _promote(procedure: Procedure, variables: dict[str, Value], is_entry: bool) -> None:
    flow, written = flow_of(procedure), {}
    for instruction in flow.instructions():
        if instruction.op == "get" and instruction.detail in variables:
            instruction.become_copy(variables[instruction.detail])
        elif instruction.op == "set" and instruction.detail in variables:
            instruction.results = [variables[instruction.detail]]
            written[instruction.detail] = variables[instruction.detail]
            instruction.become_copy(instruction.args[0])
    source = flow.entry.code[0].source
    flow.entry.code[:0] = [
        # The entry procedure sets every global before it reads one.
        Instruction("copy", [variable], [0], source) if is_entry
        else Instruction("get", [variable], [], source, name)
        for name, variable in variables.items()
    ]  # fmt: skip
    for block in flow.order:
        end = block.code[-1]
        if end.op == "return" and not is_entry:
            block.code[-1:-1] = [
                Instruction("set", [], [v], end.source, n) for n, v in written.items()
            ]
    build_ssa(procedure)
