"""Defines the program as one sequence, and proves its length and each of its instructions.

Block j is the constant bj, and cj is blocks 0 to j joined. The theorem Bj gives the instructions
of block j by position, and Len the program's length.
"""

from collections.abc import Iterator, Sequence

from pdsc.mizar.layout import by, conjunction
from pdsc.mizar.limits import BLOCK_LENGTH, LONGEST_CHAIN
from pdsc.mizar.terms import SCM_RING, Dialect

Block = Sequence[str]

# The theorem of AFINSQ_1 that lists the terms of a sequence, by its length.
_TERMS_THEOREM = {1: 34, 2: 38, 3: 39, 4: 45, 5: 46, 6: 47, 7: 48, 8: 49}
_LONGEST_LITERAL = 3


def definition(dialect: Dialect, instructions: Sequence[str]) -> str:
    starts = range(0, len(instructions), BLOCK_LENGTH)
    blocks = [instructions[start : start + BLOCK_LENGTH] for start in starts]
    # "means it =" and "consider", because the checker would unfold "equals" and "set" everywhere.
    body = _chain([f"({_sequence(block)})" for block in blocks], " ^\n   ")
    head, name = (
        ("definition let R be Ring;", "code R") if dialect == SCM_RING else ("definition", "code")
    )
    lines = [
        head,
        f"  func {name} -> XFinSequence of the InstructionsF of {dialect.machine} means :Def: it =",
        f"   {body};",
        "  existence;",
        "  uniqueness;",
        "end;",
        "",
    ]
    if dialect == SCM_RING:
        lines += _ring_theorem(blocks, len(instructions))
    else:
        lines += _facts("code", "theorem ", blocks, len(instructions))
    return "\n".join(lines) + "\n"


def block_label(position: int) -> str:
    """The label of the theorem that gives the instruction at this position."""
    return f"B{position // BLOCK_LENGTH}"


def _ring_theorem(blocks: Sequence[Block], length: int) -> Iterator[str]:
    """R is fixed only inside a proof, so all the facts go in one theorem."""
    code = "(code R)"
    positions = conjunction(_positions(code, j, block) for j, block in enumerate(blocks))
    yield f"theorem for R being Ring holds len {code} = {length} & {positions}"
    yield "proof let R be Ring;"
    yield from _facts(code, "", blocks, length)
    yield f"thus thesis by Len, {_labels('B', blocks)};"
    yield "end;"


def _facts(code: str, keyword: str, blocks: Sequence[Block], length: int) -> Iterator[str]:
    last = len(blocks) - 1
    for j, block in enumerate(blocks):
        yield f"consider b{j} being XFinSequence such that E{j}: b{j} =\n    {_sequence(block)};"
    for j in range(len(blocks)):
        joined = f"c{j - 1}^b{j}" if j else "b0"
        yield f"consider c{j} being XFinSequence such that C{j}: c{j} = {joined};"
    whole = _chain([f"b{j}" for j in range(len(blocks))], " ^ ")
    yield f"{code} = {whole} by Def, {_labels('E', blocks)};"
    yield f"then All: c{last} = {code} by {_labels('C', blocks)};"
    yield f"then Q{last}: c{last} c= {code};"
    for j in range(last, 0, -1):
        yield f"then Q{j - 1}: c{j - 1} c= {code} by C{j},Pre;"
    for j, block in enumerate(blocks):
        yield from _block_facts(code, j, block)
        yield f"{keyword}B{j}: {_positions(code, j, block)} by G{j},H{j};"
    yield f"{keyword}Len: len {code} = {length} by L{last},All;"


def _block_facts(code: str, j: int, block: Block) -> Iterator[str]:
    start = j * BLOCK_LENGTH
    terms = conjunction(f"b{j}.{i} = {term}" for i, term in enumerate(block))
    yield f"G{j}: len b{j} = {len(block)} & {terms} by E{j},AFINSQ_1:{_TERMS_THEOREM[len(block)]};"
    if j == 0:
        yield f"L0: len c0 = {len(block)} by C0,G0;"
    else:
        yield f"len c{j} = len c{j - 1} + len b{j} by C{j},AFINSQ_1:17;"
        yield f"then L{j}: len c{j} = {start + len(block)} by G{j},L{j - 1};"
    places = conjunction(f"{code}.({start}+{i}) = b{j}.{i}" for i in range(len(block)))
    lemma = (f"L{j - 1}", "Off") if j else ("Get",)
    yield f"H{j}: {places}{by(f'C{j}', f'G{j}', f'Q{j}', *lemma)};"


def _positions(code: str, j: int, block: Block) -> str:
    return conjunction(f"{code}.{n} = {term}" for n, term in enumerate(block, j * BLOCK_LENGTH))


def _labels(letter: str, blocks: Sequence[Block]) -> str:
    return ", ".join(f"{letter}{j}" for j in range(len(blocks)))


def _sequence(block: Block) -> str:
    if len(block) <= _LONGEST_LITERAL:
        return "<% " + ",\n    ".join(block) + " %>"
    return " ^\n    ".join(f"<% {term} %>" for term in block)


def _chain(terms: Sequence[str], joint: str) -> str:
    starts = range(0, len(terms), LONGEST_CHAIN)
    groups = [joint.join(terms[start : start + LONGEST_CHAIN]) for start in starts]
    return "( " * (len(groups) - 1) + (")" + joint).join(groups)
