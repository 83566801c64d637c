"""Puts a procedure's pieces in a line, so that the busiest edges need no goto.

A taken jump costs no more than a fall, but a machine has few tests: SCMPDS can jump on x <= 0 and
not on x > 0. So a test mostly dictates which arm should come next.
"""

from pdsc.backends.code import Arm, Goto, Halt, Label, Line, Piece, Test
from pdsc.targets.signs import ANY_SIGN, SIGNS, separates

# A test, the arm it jumps to, and the arm it falls to.
Option = tuple[int, Arm, Arm]


def lay_out(pieces: list[Piece], tests: tuple[int, ...], reorder: bool) -> list[Line]:
    pieces = _skip_empty(pieces)
    pieces = [part for piece in pieces for part in _split(piece, tests)]
    if reorder:
        pieces = _chained(pieces, tests)
    lines: list[Line] = []
    for piece, following in zip(pieces, [*pieces[1:], None], strict=True):
        lines.append(Label(piece.source, piece))
        lines += piece.lines
        if not piece.arms:
            continue
        fall = piece.arms[0]
        if piece.tested and len(piece.arms) == 2:
            test, taken, fall = min(
                _options(piece.arms, tests),
                key=lambda option: (option[2].piece is not following, option[2].chance),
            )
            lines.append(Test(piece.source, taken.piece, piece.tested, test, taken.chance))
        if fall.piece is not following:
            lines.append(Goto(piece.source, fall.piece, piece.frequency * fall.chance))
    return lines


def _skip_empty(pieces: list[Piece]) -> list[Piece]:
    """Aim arms past the pieces that only pass control on."""
    beyond: dict[Piece, Piece] = {}

    def final(piece: Piece) -> Piece:
        while piece in beyond:
            piece = beyond[piece]
        return piece

    for piece in reversed(pieces[1:]):
        if not piece.lines and len(piece.arms) == 1 and final(piece.arms[0].piece) is not piece:
            beyond[piece] = final(piece.arms[0].piece)
    kept = [piece for piece in pieces if piece not in beyond]
    for piece in kept:
        arms: dict[Piece, Arm] = {}
        for signs, target, chance in piece.arms:
            target = final(target)
            twin = arms.get(target, Arm(signs=0, piece=target, chance=0.0))
            arms[target] = Arm(twin.signs | signs, target, twin.chance + chance)
        piece.arms = list(arms.values())
    return kept


def _options(arms: list[Arm], tests: tuple[int, ...]) -> list[Option]:
    """The ways in which one instruction tells two arms apart."""
    return [
        (test, taken, fall)
        for taken, fall in (arms, arms[::-1])
        for test in tests
        if separates(test, taken.signs, fall.signs)
    ]


def _split(piece: Piece, tests: tuple[int, ...]) -> list[Piece]:
    """Where one instruction cannot decide, a first test takes off the likeliest sign it can."""
    arms = piece.arms
    if len(arms) < 2 or (len(arms) == 2 and _options(arms, tests)):
        return [piece]
    singles = [
        Arm(sign, arm.piece, arm.chance / arm.signs.bit_count())
        for arm in arms
        for sign in SIGNS
        if sign & arm.signs
    ]
    separable = [arm for arm in singles if arm.signs in tests or ANY_SIGN ^ arm.signs in tests]
    first = max(separable, key=lambda arm: arm.chance)
    left = sum(arm.chance for arm in singles if arm is not first)
    rest = Piece("test", piece.frequency * left, tested=piece.tested, source=piece.source)
    rest.arms = [arm._replace(chance=arm.chance / left) for arm in singles if arm is not first]
    piece.arms = [first, Arm(ANY_SIGN ^ first.signs, rest, left)]
    return [piece, rest]


def _chained(pieces: list[Piece], tests: tuple[int, ...]) -> list[Piece]:
    """Join pieces into chains along the edges that save most (Pettis and Hansen's method)."""
    edges: list[tuple[float, Piece, Piece]] = []
    for piece in pieces:
        falls = piece.arms
        if len(falls) == 2:
            falls = [fall for _, _, fall in _options(falls, tests)]
        # With neither arm next, the goto goes on the less likely one that can take it.
        saving = piece.frequency * min((arm.chance for arm in falls), default=0.0)
        edges += [(saving, piece, arm.piece) for arm in falls]
    following: dict[Piece, Piece] = {}
    head_of = {piece: piece for piece in pieces}  # for the last piece of each chain
    tail_of = dict(head_of)  # for the first
    for _, tail, head in sorted(edges, key=lambda edge: -edge[0]):
        if tail in head_of and head in tail_of and head_of[tail] is not head:
            following[tail] = head
            first, last = head_of.pop(tail), tail_of.pop(head)
            tail_of[first], head_of[last] = last, first
    ordered = []
    for head in sorted(tail_of, key=lambda piece: piece is not pieces[0] and _is_trap(piece)):
        ordered.append(head)
        while ordered[-1] in following:
            ordered.append(following[ordered[-1]])
    return ordered


def _is_trap(piece: Piece) -> bool:
    return len(piece.lines) == 1 and isinstance(only := piece.lines[0], Halt) and bool(only.trap)
