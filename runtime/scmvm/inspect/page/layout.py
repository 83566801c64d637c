"""What the page needs to know of the program: its code, its variables and its frames' shapes."""

from collections.abc import Iterable
from typing import Any

from scmvm.debuginfo import Place
from scmvm.inspect.frames import Frame
from scmvm.inspect.programmap import START_UP, ProgramMap
from scmvm.machines import scmpds
from scmvm.machines.effects import Assign, Branch, Constant, Effect, Halt, Update, named_cells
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
    call = program.calls.get(position)
    effect = program.program.code[position].effect_at(position)
    if status_at(program.program, position):
        effect = Halt()  # which `goto 0` is in one edition
    return {
        "text": printable(program.listing[position]),
        "effect": _effect(effect),
        "line": program.line(position),
        "owner": program.owner(position),
        "author": program.author(position),
        "callee": call.callee if call else None,
    }


def _effect(effect: Effect) -> dict[str, Any]:
    """What commentary.js puts in words. The recording has the cells of each step."""
    described: dict[str, Any] = {"kind": type(effect).__name__}
    if isinstance(effect, Assign | Update):
        described["hasConstant"] = isinstance(effect.source, Constant)
    if isinstance(effect, Update):
        described["operator"] = effect.operator
    if isinstance(effect, Branch):
        described["relation"] = effect.relation
    return described


def _place(place: Place | int | None) -> dict[str, Any] | None:
    if isinstance(place, Place):
        return {"offset": format_integer(place.offset), "inFrame": place.in_frame}
    return None if place is None else {"constant": format_integer(place)}


def _procedures(program: ProgramMap, frames: Iterable[Frame]) -> list[tuple[str, dict[str, Any]]]:
    """`reach` counts the slots that the code addresses, and `size` those below the next frame."""
    reach = dict.fromkeys(program.entries, _PROTOCOL_SLOTS)
    for position, instruction in enumerate(program.program.code):
        name = program.owner(position)
        for cell in named_cells(instruction.effect_at(position)):
            if name in reach and cell.base == scmpds.SBP:
                reach[name] = min(max(reach[name], cell.offset + 1), _MOST_SLOTS)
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
