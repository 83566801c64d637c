"""Last tidying of a procedure's lines."""

from pdsc.backends.code import TRANSFERS, Datum, Line, Location

_MOST_REMEMBERED = 12


def drop_needless_jumps(lines: list[Line]) -> list[Line]:
    """Remove code that nothing reaches, and gotos to the next line."""
    starts = {line.target: index for index, line in enumerate(lines) if line.op == "label"}
    reached = [False] * len(lines)
    pending = [index for piece, index in starts.items() if piece.is_entered_from_afar]
    while pending:
        index = pending.pop()
        while index < len(lines) and not reached[index]:
            reached[index], line = True, lines[index]
            if line.op in ("goto", "test") and line.target in starts:
                pending.append(starts[line.target])
            if line.op in TRANSFERS:
                break
            index += 1
    kept: list[Line] = []
    labels_ahead = set()
    for index in reversed(range(len(lines))):
        line = lines[index]
        if not reached[index] or (line.op == "goto" and line.target in labels_ahead):
            continue
        if line.op == "label":
            labels_ahead.add(line.target)
        else:
            labels_ahead = set()
        kept.append(line)
    return kept[::-1]


def drop_unused_labels(lines: list[Line]) -> list[Line]:
    used = {line.target for line in lines if line.op != "label"}
    return [
        line
        for line in lines
        if line.op != "label" or line.target in used or line.target.is_entered_from_afar
    ]


def drop_repeated_copies(lines: list[Line]) -> list[Line]:
    """After `x := d`, neither it nor `d := x` does anything until one of the two changes."""
    equal: list[tuple[Location, Datum]] = []
    kept = []
    for line in lines:
        if line.op == "mov" and ((line.a, line.b) in equal or (line.b, line.a) in equal):
            continue
        kept.append(line)
        if line.op in ("label", "call", *TRANSFERS):
            equal = []
        elif line.op not in ("test", "print"):
            for written in (line.a, line.b) if line.op == "div" else (line.a,):
                equal = [pair for pair in equal if not _changes(written, *pair)]
            if line.op == "mov" and _is_plain(line.a) and _is_plain(line.b):
                equal = [*equal[-_MOST_REMEMBERED:], (line.a, line.b)]
                if isinstance(line.b, Location) and line.a.may_change(line.b):
                    equal.pop()
    return kept


def _is_plain(datum: Datum) -> bool:
    return not (isinstance(datum, Location) and datum.is_element)


def _changes(written: Location, cell: Location, origin: Datum) -> bool:
    return written.may_change(cell) or (isinstance(origin, Location) and written.may_change(origin))
