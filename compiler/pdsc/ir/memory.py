"""What loads and stores have to do with each other, and with the course of a loop."""

from collections.abc import Iterable

from pdsc.ir.edit import definitions
from pdsc.ir.flow import Flow
from pdsc.ir.instructions import ANY_ARRAY, Access, Call, Check, Instruction, Pure, Store
from pdsc.ir.values import Operand


def arrays_written(code: Iterable[Instruction]) -> int:
    written = 0
    for instruction in code:
        if isinstance(instruction, Store):
            written |= instruction.arrays
        elif isinstance(instruction, Call):
            return ANY_ARRAY
    return written


def indexing_values(flow: Flow) -> set[Operand]:
    """Those that go into an address or a check.

    Any other element is an operand at no cost, so nothing is gained by keeping it in a cell.
    """
    made_by = definitions(flow)
    pending = [each.args[0] for each in flow.instructions() if isinstance(each, (Access, Check))]
    found = set()
    while pending:
        if (value := pending.pop()) not in found:
            found.add(value)
            if isinstance(made := made_by.get(value), Pure):
                pending += made.args
    return found
