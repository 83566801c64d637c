"""Whole programs: memory layout, start-up code and procedures."""

from collections.abc import Iterator

from pdsc.frontend import tree
from pdsc.frontend.constants import value_if_constant
from pdsc.ir.convention import add_top_parameter
from pdsc.ir.instructions import ANY_ARRAY, Set
from pdsc.ir.model import Input, Module, Procedure
from pdsc.ir.values import Operand, Value
from pdsc.lowering.aliases import array_bits
from pdsc.lowering.expressions import Array, Context
from pdsc.lowering.marks import ENTRY, Marks
from pdsc.lowering.statements import StatementLowering
from pdsc.lowering.survey import Survey
from pdsc.targets import Law, Target

_LONGEST_PLACED = 4096  # the cells of a longer array might be much memory that no run uses


def lower(
    survey: Survey, target: Target, checked: bool, static_start: int, marks: Marks | None = None
) -> Module:
    """From `static_start` lie arrays with a fixed place, the array arguments, and the stack."""
    bits = array_bits(survey) if marks is None else {}  # a proof would have to know them too
    context = Context(survey, checked, Law.ORDERED in target.laws, {}, bits, marks)
    global_arrays, heap_start = {}, static_start
    for symbol in survey.globals:
        if symbol.kind == "array":
            context.arrays[symbol] = Array(heap_start, symbol.value)
            global_arrays[symbol.name] = heap_start, symbol.value
            heap_start += symbol.value

    if marks is None:
        for symbol, length in _small_lasting_arrays(survey):
            context.fixed_places[symbol] = heap_start
            heap_start += length

    main = survey.procedures["main"]
    procedures = {
        name: _procedure(context, node)
        for name, node in survey.procedures.items()
        if node is not main or survey.graph.is_recursive("main")
    }
    entry = _entry(context, _starter(survey) if "main" in procedures else main, heap_start)
    input_arrays = 0
    for parameter in main.parameters:
        if parameter.is_array:
            input_arrays |= bits.get(parameter.name.symbol, ANY_ARRAY)
    return Module(
        target,
        {entry.name: entry, **procedures},
        entry,
        [Input(parameter.name.text, parameter.is_array) for parameter in main.parameters],
        [symbol.name for symbol in _stored_globals(context)],
        {s.name: s.value for s in survey.globals if s.kind == "constant" and context.is_folded(s)},
        global_arrays,
        static_start,
        heap_start,
        survey.module.source_name,
        survey.module.source_lines,
        input_arrays,
        is_for_proof=marks is not None,
    )


def _small_lasting_arrays(survey: Survey) -> Iterator[tuple[tree.Symbol, int]]:
    """Those of main's own that would follow the array arguments, at an address not known now."""
    main = survey.procedures["main"]
    if survey.graph.is_recursive("main") or not any(each.is_array for each in main.parameters):
        return
    for node in main.body:
        if isinstance(node, tree.DeclareArray):
            length = value_if_constant(node.length) if node.length else len(node.values)
            if length is not None and 0 <= length <= _LONGEST_PLACED:
                yield node.name.symbol, length


def _stored_globals(context: Context) -> list[tree.Symbol]:
    """A constant that each ring must work out for itself is kept like a global."""
    return [
        symbol
        for symbol in context.survey.globals
        if symbol.kind == "scalar" or (symbol.kind == "constant" and not context.is_folded(symbol))
    ]


def _starter(survey: Survey) -> tree.Procedure:
    """A procedure that only calls main, since a recursive main must not set the globals again."""
    main, name = survey.procedures["main"], "start"
    while name in survey.procedures:
        name += "_"
    call = tree.Call("main", [parameter.name for parameter in main.parameters])
    return tree.Procedure(
        name, main.parameters, [tree.Return([call])], tree.NOWHERE, main.result_count
    )


def _procedure(context: Context, node: tree.Procedure) -> Procedure:
    lowering = StatementLowering(context, node.name)
    procedure = Procedure(node.name, lowering.block, node.result_count)
    _declare_parameters(lowering, node, None)
    if node.name in context.survey.stack_users:
        lowering.stack_top = add_top_parameter(procedure)
    _body(lowering, node)
    return procedure


def _entry(context: Context, node: tree.Procedure, heap_start: int) -> Procedure:
    lowering = StatementLowering(context, node.name)
    procedure = Procedure(node.name, lowering.block, node.result_count)
    _declare_parameters(lowering, node, heap_start)
    lowering.stack_top = heap_start
    if "main" in context.survey.stack_users and any(p.is_array for p in node.parameters):
        lowering.stack_top = add_top_parameter(procedure)
    lowering.source = lowering.source._replace(procedure="")  # to the tools, this is start-up code
    for symbol in _stored_globals(context):
        expression = context.survey.globals[symbol]
        lowering.at_line(expression.at.line)
        first = symbol.value if context.is_folded(symbol) else lowering.value(expression)
        lowering.emit(Set([], [first], lowering.source, symbol.name))
    for symbol, expression in context.survey.globals.items():
        if symbol.kind == "array":
            lowering.at_line(expression.at.line)
            if symbol.elements:
                lowering.fill(symbol, context.arrays[symbol], map(tree.Number, symbol.elements))
            else:
                lowering.clear(symbol, context.arrays[symbol])
    lowering.source = lowering.source._replace(line=0, procedure=node.name)
    _body(lowering, node)
    return procedure


def _declare_parameters(
    lowering: StatementLowering, node: tree.Procedure, first_array: int | None
) -> None:
    """The first array argument of a run always starts the heap, so its address is known."""
    for parameter in node.parameters:
        symbol, value = parameter.name.symbol, Value(parameter.name.text)
        lowering.block.params.append(value)
        if parameter.is_array:
            length = Value(f"len({symbol.name})")
            lowering.block.params.append(length)
            address: Operand = value if first_array is None else first_array
            lowering.declare_array(symbol, Array(address, length))
            first_array = None
        else:
            lowering.declare(symbol, value)


def _body(lowering: StatementLowering, node: tree.Procedure) -> None:
    lowering.mark(ENTRY, node.at)
    lowering.body(node.body)
    lowering.at_line(node.end.line)
    # The checker has shown that a procedure with results never gets here.
    lowering.leave([0] * node.result_count)
