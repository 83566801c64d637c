"""Defines the program as one sequence, and proves its length and each of its instructions.

Block j is the constant bj, and cj is blocks 0 to j joined. The theorem Bj gives the instructions
of block j by position, and Len the program's length.

The checker takes only a few thousand terms at once, and is slow long before that. So a long program
is defined in parts: each definition of `code` extends the one before, which it then hides, and
which stays known as Kp.
"""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise
from zlib import crc32

from pdsc.mizar.layout import by, conjunction
from pdsc.mizar.limits import (
    BLOCK_LENGTH,
    LONGEST_CHAIN,
    MOST_INSTRUCTIONS,
    TERMS_IN_A_PART,
    ExportError,
)
from pdsc.mizar.program.editions import in_library_edition
from pdsc.mizar.program.terms import SCM_RING, Dialect, instruction_terms
from scmvm.program import Program

Block = Sequence[str]

# The theorem of AFINSQ_1 that lists the terms of a sequence, by its length.
_TERMS_THEOREM = {1: 34, 2: 38, 3: 39, 4: 45, 5: 46, 6: 47, 7: 48, 8: 49}
_LONGEST_LITERAL = 3


def checked_terms(program: Program) -> list[str]:
    if not program.code:
        raise ExportError("the program has no instructions")
    if len(program.code) > MOST_INSTRUCTIONS:
        raise ExportError(
            f"the program has {len(program.code):,} instructions, and the limit for an article is "
            f"{MOST_INSTRUCTIONS}, which the verifier already needs minutes for"
            + ("; -O1 usually gives the shortest code" if program.debug else "")
        )
    return instruction_terms(in_library_edition(program))


def definition(dialect: Dialect, instructions: Sequence[str]) -> str:
    starts = range(0, len(instructions), BLOCK_LENGTH)
    blocks = [instructions[start : start + BLOCK_LENGTH] for start in starts]
    parts = _parts(blocks)
    lines: list[str] = []
    is_ring = dialect == SCM_RING
    head, name = ("definition let R be Ring;", "code R") if is_ring else ("definition", "code")
    for p, part in enumerate(parts):
        pieces = [f"({_sequence(blocks[j])})" for j in part]
        if p:
            pieces.insert(0, f"({name})")
            if is_ring:
                lines.append(f"deffunc K{p - 1}(Ring) = code $1;")
            else:
                lines.append(f"deffunc K{p - 1}() = code;")
            lines += [":: The next definition extends the last, and takes over its name.", ""]
        # "means it =" and "consider", because the checker would unfold "equals" and "set".
        lines += [
            head,
            f"  func {name} -> XFinSequence of the InstructionsF of {dialect.machine} "
            f"means :{_definition_label(p, parts)}: it =",
            "   " + " ^\n   ".join(pieces) + ";",
            "  existence;",
            "  uniqueness;",
            "end;",
            "",
        ]
    if is_ring:
        lines += _ring_theorem(blocks, parts, len(instructions))
    else:
        lines += _facts("code", "theorem ", blocks, parts, len(instructions))
    return "\n".join(lines) + "\n"


def _parts(blocks: Sequence[Block]) -> list[range]:
    starts, terms = [0], 0
    for j, block in enumerate(blocks):
        size = len(re.findall(r"\w+|[-+*^]", _sequence(block)))
        if j and (terms + size > TERMS_IN_A_PART or j - starts[-1] == LONGEST_CHAIN - 1):
            starts.append(j)
            terms = 0
        terms += size
    return [range(*ends) for ends in pairwise([*starts, len(blocks)])]


def _definition_label(p: int, parts: Sequence[range]) -> str:
    return "Def" if p == len(parts) - 1 else f"Def{p}"


def block_label(position: int) -> str:
    """The label of the theorem that gives the instruction at this position."""
    return f"B{position // BLOCK_LENGTH}"


def _ring_theorem(blocks: Sequence[Block], parts: Sequence[range], length: int) -> Iterator[str]:
    """R is fixed only inside a proof, so all the facts go in one theorem."""
    code = "(code R)"
    positions = conjunction(_positions(code, j, block) for j, block in enumerate(blocks))
    yield f"theorem for R being Ring holds len {code} = {length} & {positions}"
    yield "proof let R be Ring;"
    yield from _facts(code, "", blocks, parts, length)
    yield f"thus len {code} = {length} by Len;"
    yield from (f"thus {_positions(code, j, block)} by B{j};" for j, block in enumerate(blocks))
    yield "end;"


def _facts(
    code: str, keyword: str, blocks: Sequence[Block], parts: Sequence[range], length: int
) -> Iterator[str]:
    last = len(blocks) - 1
    for j, block in enumerate(blocks):
        yield f"consider b{j} being XFinSequence such that E{j}: b{j} =\n    {_sequence(block)};"
    for j in range(len(blocks)):
        joined = f"c{j - 1}^b{j}" if j else "b0"
        yield f"consider c{j} being XFinSequence such that C{j}: c{j} = {joined};"
    for p, part in enumerate(parts):
        if p == len(parts) - 1:
            so_far, label = code, "All"
        else:
            so_far, label = f"K{p}(R)" if "R" in code else f"K{p}()", f"All{p}"
        pieces, equations = [f"b{j}" for j in part], [f"E{j}" for j in part]
        if p:
            pieces.insert(0, f"c{part.start - 1}")
            equations.insert(0, f"All{p - 1}")
        whole, reasons = " ^ ".join(pieces), by(_definition_label(p, parts), *equations)
        yield f"{so_far} = {whole}{reasons};"
        yield f"then {label}: c{part[-1]} = {so_far}{by(*(f'C{j}' for j in part))};"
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


def _sequence(block: Block) -> str:
    if len(block) <= _LONGEST_LITERAL:
        return "<% " + ",\n    ".join(block) + " %>"
    return " ^\n    ".join(f"<% {term} %>" for term in block)


def own_name(dialect: Dialect, contents: str) -> tuple[str, str]:
    """A name for the code that articles with other contents lack, and its definition.

    An article cannot bring a symbol of its own without a second file. But Mizar tells two functors
    of one symbol apart by their arguments' types, and each numeral has a type of elements.
    """
    number = 100_000 + crc32(contents.encode()) % 900_000
    lines = [
        ":: The code under a name of its own, for articles that cite several of these.",
        f"definition let n be Element of {number};",
        f"  func code n -> XFinSequence of the InstructionsF of {dialect.machine} equals code;",
        "  coherence;",
        "end;",
        "",
    ]
    return f"code(the Element of {number})", "\n".join(lines)
