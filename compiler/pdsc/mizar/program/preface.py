"""The comments that open an article: what it holds, and which cells are inputs and outputs."""

from collections.abc import Iterator, Sequence

from pdsc.mizar.layout import comment
from pdsc.mizar.program.terms import SCM_RING, dialect_of
from scmvm.program import Program
from scmvm.rings import format_element
from scmvm.state import ring_of
from scmvm.text import counted


def preface(program: Program, summary: Sequence[str] = (), note: str = "") -> str:
    source = f", compiled from {program.debug.source_name}" if program.debug else ""
    size = counted(len(program.code), "instruction")
    paragraphs = [
        [f"Written by pdsc: a program of {size} for {program.machine.name}{source}."],
        list(_interface(program)),
        list(summary),
        [note] if note else [],
    ]
    return "\n::\n".join("\n".join(map(comment, lines)) for lines in paragraphs if lines) + "\n"


def _interface(program: Program) -> Iterator[str]:
    cell = dialect_of(program).cell
    for slot in program.inputs:
        if slot.length_cell is None:
            yield f"Input {slot.name}: {cell(slot.cell)}"
        else:
            yield (
                f"Input {slot.name}[]: the number of element 0's cell is in {cell(slot.cell)}, "
                f"and the length in {cell(slot.length_cell)}"
            )
    if program.heap and any(slot.length_cell is not None for slot in program.inputs):
        yield f"Array inputs lie end to end from {cell(program.heap.start)}"
    if program.heap and program.heap.end_cell is not None:
        yield (
            f"Input {cell(program.heap.end_cell)}: the number of the first cell past the "
            f"array inputs, which start at {cell(program.heap.start)}"
        )
    for number, value in program.data.items():
        ring = None if isinstance(value, int) else ring_of(program)  # an int n stands for n·1
        yield f"Constant: {cell(number)} must start as {format_element(ring, value)}"
    for index, number in enumerate(program.outputs, 1):
        yield f"Output {index}: {cell(number)}"
    for position, trap in sorted(program.traps.items()):
        message = f" ({trap.message})" if trap.message else ""
        yield f"Halting at position {position} is the trap {trap.kind}{message}"
    if dialect_of(program) == SCM_RING:
        yield "R is any ring, and the number n stands for the sum of n ones"
