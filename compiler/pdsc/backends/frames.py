"""Decides how each procedure is called, before any cell is chosen.

A procedure in a cycle of calls has a frame: RetSP, RetIC, then just the values that are live
across a call into that cycle. Past the frame lies the next one, whose slots it fills directly, and
past those slots its local arrays. All other values, and other procedures, keep to fixed cells.
"""

from dataclasses import dataclass, field

import networkx as nx

from pdsc.backends.code import Location
from pdsc.backends.liveness import Liveness
from pdsc.backends.operands import fold_memory, make_copies
from pdsc.backends.split import split_lives
from pdsc.graphs.calls import CallGraph
from pdsc.ir.callgraph import calls_in
from pdsc.ir.convention import drop_top_argument, drop_top_parameter, top_argument
from pdsc.ir.edit import users
from pdsc.ir.flow import Flow, flow_of
from pdsc.ir.frequency import frequencies
from pdsc.ir.instructions import Call, Instruction, Print
from pdsc.ir.model import Block, Jump, Module, Procedure
from pdsc.ir.values import Value
from pdsc.targets import Law

FIRST_SLOT = 2  # after RetSP and RetIC


class StackTop(Instruction):
    """r = the first cell past this frame and the slots that it fills in the next."""

    __slots__ = ()


@dataclass(eq=False)
class Plan:
    procedure: Procedure
    flow: Flow
    frequency: dict[Block, float]
    liveness: Liveness
    calls: list[Call]
    framed: bool
    adjacent_calls: set[Call]  # their frame starts right after this procedure's
    needs_frame: set[Value]
    across_calls: set[Value]
    own_cell: set[Value]  # these keep a cell from start to finish
    slots: dict[Value, int]  # the parameters that arrive in the frame
    optimisations: dict[str, int]  # how often each applied
    # Cell allocation fills in the rest.
    locations: dict[Value, Location] = field(default_factory=dict)
    frame_size: int = 0
    locals_end: int = 0  # it and its callees use only the local cells below this
    level: int = 0  # its height in the call graph


def plan_procedure(module: Module, graph: CallGraph, procedure: Procedure) -> Plan:
    flow, calls = flow_of(procedure), calls_in(procedure)
    frequency = frequencies(flow)
    framed = graph.is_recursive(procedure.name)
    adjacent = _derive_stack_top(procedure, flow, graph) if framed else set()
    cyclic = [call for call in calls if graph.closes_cycle(procedure.name, call.callee)]

    folded = split = 0
    if module.is_ssa:
        split = split_lives(flow, cyclic)
        folded = fold_memory(flow)
    else:
        make_copies(flow)
    liveness = Liveness(flow, Law.COMMUTATIVE in module.target.laws)
    needs_frame = liveness.live_across(cyclic)

    params = procedure.entry.params
    if module.is_ssa:
        own_cell = _passed_unchanged(procedure, cyclic) & needs_frame
        needs_frame -= own_cell
        framed_params = _reaching_frame(flow, needs_frame, own_cell) if needs_frame else set()
    else:
        # Unoptimised code is for reading and stepping through: a variable stays in one place.
        own_cell = {value for value in liveness.spans if value.name}
        framed_params = own_cell if framed else set()
        needs_frame |= framed_params
    arriving = [param for param in params if param in framed_params]
    slots = {param: FIRST_SLOT + index for index, param in enumerate(arriving)}
    across = liveness.live_across(calls)
    if not module.is_ssa:
        across |= own_cell
    return Plan(
        procedure,
        flow,
        frequency,
        liveness,
        calls,
        framed,
        adjacent_calls=adjacent,
        needs_frame=needs_frame,
        across_calls=across,
        own_cell=own_cell,
        slots=slots,
        optimisations={"split lives": split, "fold memory operands": folded},
    )


def _derive_stack_top(procedure: Procedure, flow: Flow, graph: CallGraph) -> set[Call]:
    """SBP tells a framed procedure where the stack ends, so that stops being a parameter.

    Gives the calls that pass the top on unchanged to a framed callee; they drop the argument.
    """
    top = drop_top_parameter(procedure)
    adjacent = {
        call
        for call in calls_in(procedure)
        if graph.is_recursive(call.callee) and top_argument(call) is top
    }
    for call in adjacent:
        drop_top_argument(call)
    if remaining := users(flow).get(top):
        block = flow.common_dominator([block for block, _ in remaining])
        while block in flow.loop_of:
            block = flow.idom[block]
        first = block.code[0]
        # A mark of the entry stays first.
        place = 1 if isinstance(first, Print) and top not in first.args else 0
        block.code.insert(place, StackTop([top], [], first.source))
    return adjacent


def _passed_unchanged(procedure: Procedure, cyclic: list[Call]) -> set[Value]:
    """Parameters that are the same at every depth, so that one fixed cell serves all."""
    if any(call.callee != procedure.name for call in cyclic):
        return set()
    return {
        param
        for index, param in enumerate(procedure.entry.params)
        if all(call.args[index] is param for call in cyclic)
    }


def _reaching_frame(flow: Flow, needs_frame: set[Value], own_cell: set[Value]) -> set[Value]:
    """The values that jumps hand on to one that needs the frame, or that need it themselves."""
    handed: nx.DiGraph[Value] = nx.DiGraph()
    handed.add_nodes_from(needs_frame)
    for block in flow.order:
        end = block.end
        if isinstance(end, Jump):
            pairs = zip(end.target.params, end.args, strict=True)
            handed.add_edges_from((param, arg) for param, arg in pairs if isinstance(arg, Value))
    return {v for layer in nx.bfs_layers(handed, list(needs_frame)) for v in layer} - own_cell
