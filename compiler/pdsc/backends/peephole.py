"""Last tidying of a procedure's lines."""

from pdsc.backends.code import (
    TRANSFERS,
    Aimed,
    Datum,
    Goto,
    Label,
    Line,
    Location,
    Operate,
    Probe,
    Skip,
    Test,
)

_MOST_REMEMBERED = 12


def drop_needless_jumps(lines: list[Line]) -> list[Line]:
    """Remove code that nothing reaches, and gotos to the next line."""
    starts = {line.piece: index for index, line in enumerate(lines) if type(line) is Label}
    reached = [False] * len(lines)
    pending = [index for piece, index in starts.items() if piece.is_entered_from_afar]
    while pending:
        index = pending.pop()
        while index < len(lines) and not reached[index]:
            reached[index], line = True, lines[index]
            if type(line) is Operate:  # most are
                index += 1
                continue
            if isinstance(line, (Goto, Test)) and line.target in starts:
                pending.append(starts[line.target])
            if isinstance(line, TRANSFERS):
                break
            index += 1
    kept: list[Line] = []
    labels_ahead = set()
    for index in reversed(range(len(lines))):
        line = lines[index]
        if not reached[index] or (type(line) is Goto and line.target in labels_ahead):
            continue
        if type(line) is Label:
            labels_ahead.add(line.piece)
        elif labels_ahead:
            labels_ahead = set()
        kept.append(line)
    return kept[::-1]


def drop_unused_labels(lines: list[Line]) -> list[Line]:
    used = {line.target for line in lines if isinstance(line, Aimed)}
    return [
        line
        for line in lines
        if not isinstance(line, Label) or line.piece in used or line.piece.is_entered_from_afar
    ]


def drop_repeated_copies(lines: list[Line]) -> list[Line]:
    """After `x := d`, neither it nor `d := x` does anything until one of the two changes."""
    equal: list[tuple[Location, Datum]] = []
    kept: list[Line] = []
    for line in lines:
        if isinstance(line, Operate):
            cell, operand = line.cell, line.operand
            if line.op == "mov" and ((cell, operand) in equal or (operand, cell) in equal):
                continue
            equal = [pair for pair in equal if not _changes(cell, *pair)]
            if line.op == "div" and isinstance(operand, Location):
                equal = [pair for pair in equal if not _changes(operand, *pair)]
            if line.op == "mov" and _is_plain(cell) and _is_plain(operand):
                equal = [*equal[-_MOST_REMEMBERED:], (cell, operand)]
                if isinstance(operand, Location) and cell.may_change(operand):
                    equal.pop()
        elif not isinstance(line, (Test, Probe, Skip)):
            equal = []
        kept.append(line)
    return kept


def _is_plain(datum: Datum) -> bool:
    return not (isinstance(datum, Location) and datum.arrays)


def _changes(written: Location, cell: Location, origin: Datum) -> bool:
    return written.may_change(cell) or (isinstance(origin, Location) and written.may_change(origin))
