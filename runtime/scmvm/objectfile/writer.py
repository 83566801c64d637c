"""Writing an object file, as a listing for people to read. `load` gives the same program back."""

from collections.abc import Iterator, Mapping

from scmvm.contents import Contents
from scmvm.debuginfo import DebugInfo
from scmvm.machines import scmpds
from scmvm.machines.model import CELL, DISTANCE, POSITION, Instruction, Machine, Value
from scmvm.machines.scm_ring import SCM_RING
from scmvm.numerals import format_integer
from scmvm.objectfile import FORMAT_WITH_PRINTS, PLAIN_FORMAT
from scmvm.objectfile.operands import NUMBER_NAMES
from scmvm.objectfile.probes import format_item
from scmvm.objectfile.strings import format_name, format_string
from scmvm.objectfile.tool_directives import format_debug_info
from scmvm.rings.protocol import Ring
from scmvm.text import printable, shortened

_COMMENT_WIDTH = 88
_SLOT_NAMES = {offset: name for name, offset in NUMBER_NAMES.items()}


def write(program: Contents) -> str:
    sections = [list(_header(program)), list(_listing(program)), list(_traps(program))]
    if program.debug:
        title = ":: For the debugger and the profiler. The rest never changes a run."
        sections.append([title, *format_debug_info(program.debug, len(program.code))])
    return "\n\n".join("\n".join(section) for section in sections if section) + "\n"


def format_instruction(
    instruction: Instruction, machine: Machine, ring: Ring | None = None, label: str | None = None
) -> str:
    """The instruction as a listing shows it. `label` stands for a jump's operand."""
    operation, operands = instruction
    words = []
    has_frames = machine.name == scmpds.SCMPDS.name
    slot_follows = False
    for kind, operand in zip(operation.kinds, operands, strict=True):
        if kind == CELL:
            words.append(format_cell(operand, machine))
        elif label is not None and kind in (POSITION, DISTANCE):
            words.append(label)
        elif slot_follows and operand in _SLOT_NAMES:
            words.append(_SLOT_NAMES[operand])
        else:
            words.append(_format_value(operand, ring))
        slot_follows = (
            has_frames and kind == CELL and operand == scmpds.SBP and operation != scmpds.SET
        )
    return operation.notation.format(*words)


def format_code(program: Contents) -> list[str]:
    """Each instruction's text, by position, with labels for the targets that have one."""
    label_at = first_labels(program.labels)
    return [
        format_instruction(
            instruction,
            program.machine,
            program.ring,
            label_at.get(_target(instruction, position)),
        )
        for position, instruction in enumerate(program.code)
    ]


def format_cell(cell: int, machine: Machine) -> str:
    if cell in scmpds.BASE_NAMES and machine.name == scmpds.SCMPDS.name:
        return scmpds.BASE_NAMES[cell]
    return f"dl.{format_integer(cell)}"


def _format_value(value: Value, ring: Ring | None) -> str:
    return format_integer(value) if ring is None or isinstance(value, int) else ring.format(value)


def _target(instruction: Instruction, position: int) -> int:
    """Where a jump goes before the sign is dropped, or -1."""
    operation, operands = instruction
    if DISTANCE in operation.kinds:
        return int(position + operands[-1])
    return int(operands[-1]) if POSITION in operation.kinds else -1


def first_labels(labels: Mapping[str, int]) -> dict[int, str]:
    return {position: name for name, position in reversed(list(labels.items()))}


def _header(program: Contents) -> Iterator[str]:
    machine, ring = program.machine, program.ring
    yield f".format {FORMAT_WITH_PRINTS if program.prints else PLAIN_FORMAT}"
    if machine == SCM_RING:
        yield f".machine SCM({'Z' if ring is None else ring.name})"
    else:
        yield f".machine {machine.name}"
    if program.edition != scmpds.EDITIONS[0]:
        yield f".edition {program.edition}"
    for name, cell, length_cell in program.inputs:
        if length_cell is None:
            yield f".input {format_name(name)} {format_cell(cell, machine)}"
        else:
            cells = f"{format_cell(cell, machine)} {format_cell(length_cell, machine)}"
            yield f".input {format_name(name)}[] {cells}"
    if program.heap:
        start, end_cell = program.heap
        end = "" if end_cell is None else " " + format_cell(end_cell, machine)
        yield f".heap {format_integer(start)}{end}"
    for cell in program.outputs:
        yield f".output {format_cell(cell, machine)}"
    for cell in sorted(program.data):
        yield f".data {format_cell(cell, machine)} {_format_value(program.data[cell], ring)}"


def _listing(program: Contents) -> Iterator[str]:
    labels: dict[int, list[str]] = {}
    for name, position in program.labels.items():
        labels.setdefault(position, []).append(f"{name}:")
    debug = program.debug or DebugInfo("", (), {})
    entries = {procedure.start for procedure in debug.procedures}
    shown_line = 0
    for position, text in enumerate(format_code(program)):
        if position and position in entries:
            yield ""
        yield from labels.get(position, ())
        yield from _probes(program, position)
        line = debug.origins[position].line if position in debug.origins else 0
        if line != shown_line and 0 < line <= len(debug.source_lines):
            yield f"  :: {line}| {_excerpt(debug.source_lines[line - 1])}"
        shown_line = line
        yield f"    {text}"
    yield from labels.get(len(program.code), ())


def _probes(program: Contents, position: int) -> Iterator[str]:
    for items in program.prints.get(position, ()):
        yield " ".join([f"    .print {position}", *map(format_item, items)])


def _excerpt(source_line: str) -> str:
    return printable(shortened(source_line.strip(), _COMMENT_WIDTH))


def _traps(program: Contents) -> Iterator[str]:
    label_at = first_labels(program.labels)
    for position, (kind, message) in sorted(program.traps.items()):
        quoted = " " + format_string(message) if message else ""
        yield f".trap {label_at.get(position, position)} {kind}{quoted}"
