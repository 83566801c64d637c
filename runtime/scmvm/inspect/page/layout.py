"""What the page needs to know of the program: its code, its variables and its frames' shapes."""

from collections.abc import Iterable
from typing import Any

from scmvm.debuginfo import Place
from scmvm.inspect.frames import Frame
from scmvm.inspect.programmap import START_UP, ProgramMap
from scmvm.machines import scmpds
from scmvm.machines.model import CELL
from scmvm.numerals import format_integer
from scmvm.state import status_at
from scmvm.text import printable

_PROTOCOL_SLOTS = 2  # RetSP and RetIC
_MOST_SLOTS = 48


def describe_program(program: ProgramMap, frames: Iterable[Frame]) -> dict[str, Any]:
    code = program.program
    return {
        "compiled": program.compiled,
        "hasFrames": code.machine == scmpds.SCMPDS,
        "prints": bool(code.prints),
        "edition": code.edition,
        "startUp": START_UP,
        "source": [printable(line) for line in program.source_lines],
        "labels": list(code.labels.items()),
        "code": [_instruction(program, position) for position in range(len(code.code))],
        "procedures": _procedures(program, frames),
        "outputs": [format_integer(cell) for cell in code.outputs],
        "variables": [
            {
                **variable._asdict(),
                "place": _place(variable.place),
                "length": _place(variable.length),
            }
            for variable in program.variables
        ],
    }


def _instruction(program: ProgramMap, position: int) -> dict[str, Any]:
    call, ends = program.calls.get(position), status_at(program.program, position)
    return {
        "text": printable(program.listing[position]),
        "kind": "Halt" if ends else program.program.code[position].operation.name,
        "line": program.line(position),
        "owner": program.owner(position),
        "author": program.author(position),
        "callee": call.callee if call else None,
    }


def _place(place: Place | int | None) -> dict[str, Any] | None:
    if isinstance(place, Place):
        return {"offset": format_integer(place.offset), "inFrame": place.in_frame}
    return None if place is None else {"constant": format_integer(place)}


def _procedures(program: ProgramMap, frames: Iterable[Frame]) -> list[tuple[str, dict[str, Any]]]:
    """`reach` counts the slots that the code addresses, and `size` those below the next frame."""
    reach = dict.fromkeys(program.entries, _PROTOCOL_SLOTS)
    if program.program.machine == scmpds.SCMPDS:
        for position, (operation, operands) in enumerate(program.program.code):
            name = program.owner(position)
            for index, kind in enumerate(operation.kinds[:-1]):
                if name in reach and (kind, operands[index]) == (CELL, scmpds.SBP):
                    slots = 0 if operation == scmpds.SET else operands[index + 1] + 1
                    reach[name] = min(max(reach[name], slots), _MOST_SLOTS)
    size = dict(reach)
    for frame in frames:
        if frame.call and frame.caller and frame.base is not None and frame.caller.base is not None:
            name, distance = program.owner(frame.call.position), frame.base - frame.caller.base
            if name in size and distance >= _PROTOCOL_SLOTS:
                size[name] = min(size[name], distance)
    links = {name: procedure.link for name, procedure in program.procedures.items()}
    return [
        (
            name,
            {
                "size": size[name],
                "reach": reach[name],
                "link": [*map(format_integer, links.get(name, ()))],
            },
        )
        for name in reach
    ]
