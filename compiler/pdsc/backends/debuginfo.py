"""Tells tools where each instruction came from, and where variables are."""

from pdsc.backends.code import Datum, Enter, Halt, Line, Piece
from pdsc.backends.emit import Emitter
from pdsc.ir.convention import result_name
from pdsc.ir.values import Operand, Scope, Value
from scmvm.debuginfo import AT_TRAP, CallSite, DebugInfo, Origin, Place, Procedure, Variable


def describe(
    emitter: Emitter,
    placed: list[tuple[int, Line]],
    positions: dict[Piece, int],
    extents: dict[str, tuple[int, int]],
) -> DebugInfo:
    module = emitter.module
    origins: dict[int, Origin] = {}
    scopes: dict[int, Scope | None] = {}
    calls, at_traps = [], list[Variable]()
    for position, line in placed:
        if not line.length:
            continue
        last = position + line.length - 1
        for each in position, last:
            origins[each] = Origin(line.source.line, line.source.procedure)
            scopes[each] = line.source.scope
        if isinstance(line, Halt):
            at_traps += (
                Variable(name, AT_TRAP, position, position + 1, _place(datum))
                for name, datum in line.shown.items()
            )
        if isinstance(line, Enter):
            resume = positions.get(line.resume, last + 1) if line.resume else last + 1
            calls.append(CallSite(last, line.callee, resume, line.number))
    procedures = tuple(
        Procedure(
            name, start, end, emitter.plans[name].framed, emitter.link_cells(emitter.plans[name])
        )
        for name, (start, end) in extents.items()
    )
    variables = _globals(emitter, len(origins)) + _locals(emitter, origins, scopes) + at_traps
    return DebugInfo(
        module.source_name, module.source_lines, origins, procedures, tuple(calls), tuple(variables)
    )


def _place(datum: Datum) -> Place | int:
    return datum if isinstance(datum, int) else Place(datum.offset, not datum.is_fixed)


def _globals(emitter: Emitter, end: int) -> list[Variable]:
    module = emitter.module
    cells, are_in_cells = emitter.cells, module.is_for_proof or not module.is_ssa
    scalars = [
        Variable(name, "", 0, end, Place(cells.variable(name).offset) if are_in_cells else None)
        for name in module.globals
    ]
    if module.is_for_proof:
        for index in range(len(cells.results)):
            place = Place(cells.result(index).offset)
            scalars.append(Variable(result_name(index), "", 0, end, place))
    scalars += [Variable(name, "", 0, end, value) for name, value in module.constants.items()]
    return scalars + [Variable(name, "", 0, end, *at) for name, at in module.global_arrays.items()]


def _locals(
    emitter: Emitter, origins: dict[int, Origin], scopes: dict[int, Scope | None]
) -> list[Variable]:
    # Outer declarations come first. Each is visible wherever one inside it is.
    reach: dict[Scope, tuple[str, int, int]] = {}
    for position, innermost in scopes.items():
        if not origins[position].procedure:
            continue
        unseen, scope = [], innermost
        while scope is not None and scope not in reach:
            unseen.append(scope)
            scope = scope.outer
        for scope in reversed(unseen):
            reach[scope] = origins[position].procedure, position, position + 1
        if innermost is not None:
            procedure, start, _ = reach[innermost]
            reach[innermost] = procedure, start, position + 1
    for scope in reversed(reach):
        if scope.outer is not None:
            procedure, start, end = reach[scope.outer]
            reach[scope.outer] = procedure, start, max(end, reach[scope][2])

    def place(procedure: str, operand: Operand | None) -> Place | int | None:
        if not isinstance(operand, Value):
            return operand
        if emitter.module.is_ssa:
            return None  # its values have been spread over several cells, or none
        return _place(emitter.plans[procedure].locations[operand])

    variables = []
    for scope, (procedure, start, end) in reach.items():
        where, length = place(procedure, scope.value), place(procedure, scope.length)
        if scope.length is not None and length is None:
            where = None
        variables.append(Variable(scope.name, procedure, start, end, where, length))
    return variables
