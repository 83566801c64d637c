"""Gives lines their positions, and makes the Program."""

from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import zip_longest

from pdsc.backends.code import Aimed, Datum, Goto, Halt, Label, Line, Piece, Probe, Skip
from pdsc.backends.debuginfo import describe
from pdsc.backends.emit import Emitter
from scmvm.contents import Array, Cell, Heap, Input, Item, Print, Trap
from scmvm.machines.model import Instruction
from scmvm.program import Program


def assemble(emitter: Emitter, procedures: dict[str, list[Line]]) -> Program:
    module = emitter.module
    placed: list[tuple[int, Line]] = []
    positions: dict[Piece, int] = {}
    extents: dict[str, tuple[int, int]] = {}
    position = 0
    for name, lines in procedures.items():
        start = position
        for line in _without_self_jumps(_with_probes_apart(lines)):
            if isinstance(line, Label):
                positions[line.piece] = position
            placed.append((position, line))
            position += line.length
        extents[name] = start, position

    code: list[Instruction] = []
    traps: dict[int, Trap] = {}
    prints: dict[int, list[Print]] = {}
    for position, line in placed:
        if isinstance(line, Probe):
            prints.setdefault(position, []).append(tuple(map(_probe_item, line.items)))
        elif not isinstance(line, Label):
            there = positions[line.target] if isinstance(line, Aimed) else position + 1
            code += emitter.encode(line, position, there)
            if isinstance(line, Halt) and line.trap:
                # The line is in the message too, for a file that has lost its debug directives.
                kind, message = line.trap
                traps[position] = Trap(kind, f"{message} (line {line.source.line})")
    inputs, heap = _interface(emitter)
    return Program(
        module.target.machine,
        tuple(code),
        data=emitter.data(),
        inputs=inputs,
        heap=heap,
        outputs=tuple(emitter.cells.result(i).offset for i in range(module.entry.result_count)),
        traps=traps,
        labels=_labels(placed, extents),
        debug=describe(emitter, placed, positions, extents),
        prints={position: tuple(lines) for position, lines in prints.items()},
    )


def _probe_item(item: str | tuple[Datum, ...]) -> Item:
    if isinstance(item, str):
        return item
    numbers = [
        each if isinstance(each, int) else Cell(None if each.is_fixed else each.base, each.offset)
        for each in item
    ]
    return Array(*numbers) if len(numbers) == 2 else numbers[0]


def _with_probes_apart(lines: list[Line]) -> Iterator[Line]:
    """A probe fires however its position is reached, so it must not share one with a label."""
    for line, following in zip_longest(lines, lines[1:]):
        yield line
        if isinstance(line, Probe) and isinstance(following, Label):
            yield Skip(line.source)


def _without_self_jumps(lines: Iterable[Line]) -> list[Line]:
    """`goto 0` is the 1999 edition's halt, so an empty endless loop takes two gotos."""
    result: list[Line] = []
    labels_here = set()
    for line in lines:
        if isinstance(line, Goto) and line.target in labels_here:
            again = Piece("spin")
            result += [Goto(line.source, again), Label(line.source, again)]
        if isinstance(line, Label):
            labels_here.add(line.piece)
        elif line.length:
            labels_here = set()
        result.append(line)
    return result


def _interface(emitter: Emitter) -> tuple[tuple[Input, ...], Heap | None]:
    module = emitter.module
    plan = emitter.plans[module.entry.name]
    cells = (plan.locations[param].offset for param in module.entry.entry.params)
    inputs = tuple(
        Input(name, next(cells), next(cells) if is_array else None)
        for name, is_array in module.inputs
    )
    if not any(is_array for _, is_array in module.inputs):
        return inputs, None
    return inputs, Heap(module.heap_start, next(cells, None))


def _labels(placed: list[tuple[int, Line]], extents: dict[str, tuple[int, int]]) -> dict[str, int]:
    """A procedure's name at its start, and one name, such as `fact_else`, at each other target."""
    labels = {name: start for name, (start, _) in extents.items()}
    owners = {start: name for name, start in labels.items()}
    named, counts, owner = set(owners), Counter[str](), ""
    targets = {line.target for _, line in placed if isinstance(line, Aimed)}
    for position, line in placed:
        owner = owners.get(position, owner)
        if isinstance(line, Label) and position not in named and line.piece in targets:
            named.add(position)
            label = stem = f"{owner}_{line.piece.hint or 'on'}"
            while label in labels:
                counts[stem] += 1
                label = f"{stem}{counts[stem] + 1}"
            labels[label] = position
    return dict(sorted(labels.items(), key=lambda item: item[1]))
