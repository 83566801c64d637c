"""The calling convention: the top of the stack is an ordinary value, and is passed last.

Every procedure that declares an array, is recursive, or calls such a one takes it. Passes treat it
as any other parameter, except that a recursive procedure keeps it, as its frame starts there.
"""

from pdsc.graphs.calls import CallGraph
from pdsc.ir.instructions import Call
from pdsc.ir.model import Module, Procedure
from pdsc.ir.values import Operand, Value


def add_top_parameter(procedure: Procedure) -> Value:
    procedure.entry.params.append(Value())
    return top_parameter(procedure)


def add_top_argument(call: Call, top: Operand) -> None:
    call.args.append(top)


def top_parameter(procedure: Procedure) -> Value:
    return procedure.entry.params[-1]


def top_argument(call: Call) -> Operand:
    return call.args[-1]


def frame_starts(module: Module, graph: CallGraph) -> list[Value]:
    """The parameters that each call moves, though the IR does not say so."""
    return [top_parameter(p) for name, p in module.procedures.items() if graph.is_recursive(name)]


def drop_top_parameter(procedure: Procedure) -> Value:
    """For the back end, where SBP takes its place."""
    return procedure.entry.params.pop()


def drop_top_argument(call: Call) -> None:
    call.args.pop()


def result_name(index: int) -> str:
    """Under which marked code's debug information gives the cell of any procedure's result."""
    return f"(result {index})"
