"""Which array names may share cells. Each gets a set of bits, and two that share none never do.

A parameter may be any array that a call passes it. Global arrays, main's arguments and the arrays
in main's outermost block last to the end of the run, and each has a bit of its own. All others come
and go on the stack, where one may take the cells of another, so they have one bit between them.
"""

import networkx as nx

from pdsc.frontend import tree
from pdsc.frontend.walking import walk
from pdsc.lowering.survey import Survey

_PASSING = 1


def array_bits(survey: Survey) -> dict[tree.Symbol, int]:
    bits = _lasting(survey)
    handed: nx.DiGraph[tree.Symbol] = nx.DiGraph()
    handed.add_nodes_from([*bits, *survey.local_arrays])
    for call in survey.calls():
        pairs = zip(survey.procedures[call.callee].parameters, call.arguments, strict=True)
        for parameter, argument in pairs:
            if parameter.is_array and isinstance(argument, tree.Name):
                handed.add_edge(argument.symbol, parameter.name.symbol)
    declared = {**dict.fromkeys(survey.local_arrays, _PASSING), **bits}
    found = dict(declared)
    for array, own in declared.items():
        for name in nx.descendants(handed, array):
            found[name] = found.get(name, 0) | own
    return found


def _own_bit(number: int) -> int:
    return _PASSING << (number + 1)


def _lasting(survey: Survey) -> dict[tree.Symbol, int]:
    main = survey.procedures["main"]
    fixed = [symbol for symbol in survey.globals if symbol.kind == "array"]
    fixed += [parameter.name.symbol for parameter in main.parameters if parameter.is_array]
    bits = {symbol: _own_bit(number) for number, symbol in enumerate(fixed)}
    if survey.graph.is_recursive("main") or not survey.local_arrays:
        return bits
    reused = 0  # the cells that come next may have been another array's
    for statement in main.body:
        if not reused and _uses_the_stack_within(statement, survey):
            reused = _PASSING
        if isinstance(statement, tree.DeclareArray):
            bits[statement.name.symbol] = _own_bit(len(bits)) | reused
    return bits


def _uses_the_stack_within(statement: tree.Statement, survey: Survey) -> bool:
    for node in walk(statement):
        if isinstance(node, tree.DeclareArray) and node is not statement:
            return True
        if isinstance(node, tree.Call) and node.callee in survey.stack_users:
            return True
    return False
