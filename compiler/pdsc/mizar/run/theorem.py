"""States the theorem of a run, and opens and closes its proof."""

from collections.abc import Iterator, Sequence

from pdsc.mizar.layout import by, conjunction
from pdsc.mizar.limits import MOST_LABELS, too_many_labels
from pdsc.mizar.numerals import number
from pdsc.mizar.program.definition import block_label
from pdsc.mizar.program.terms import Dialect, dialect_of
from pdsc.mizar.run.runs import Run
from pdsc.mizar.run.spans import FIRST_LABEL, Proof
from scmvm.program import Program
from scmvm.text import counted


def theorem(
    dialect: Dialect, instructions: Sequence[str], run: Run, has_traps: bool, labels_before: int
) -> str:
    """Traps are halts too, so for a program that has any the theorem says where the run halts."""
    visited = sorted({step.position for step in run.steps} | {run.outcome.ic})
    opening = _opening(dialect, run, {position: instructions[position] for position in visited})
    labels = labels_before + len(visited) + 2 * len(run.first) + 2
    if labels + len(run.last) > MOST_LABELS:
        raise too_many_labels(f"a run on {len(run.first):,} input cells")
    proof = Proof(run, labels)
    halting = f"P halts_on s & LifeSpan(P,s) = {len(run.steps)}"
    conclusions = [
        (
            f"Result(P,s).{dialect.cell(cell)} = {number(value)}",
            proof.top.fetch(cell, len(run.steps)),
        )
        for cell, value in run.last.items()
    ]
    if has_traps:
        conclusions.append((f"IC Result(P,s) = {run.outcome.ic}", proof.top.position_label))
    hypotheses = f" st {_hypotheses(dialect, run)}" if run.first else ""
    lines = [
        f"theorem for P being Instruction-Sequence of {dialect.machine} st code c= P",
        f"  for s being 0-started State of {dialect.machine}{hypotheses}",
        f"  holds {conjunction([halting, *(claim for claim, _ in conclusions)])}",
        *opening,
        *proof.lines,
        *_closing(dialect, run, proof, halting, conclusions),
        "end;",
    ]
    return "\n".join(lines) + "\n"


def _hypotheses(dialect: Dialect, run: Run) -> str:
    return conjunction(f"s.{dialect.cell(c)} = {number(value)}" for c, value in run.first.items())


def _opening(dialect: Dialect, run: Run, visited: dict[int, str]) -> Iterator[str]:
    given = [
        f"HS{i}: s.{dialect.cell(cell)} = {number(value)}"
        for i, (cell, value) in enumerate(run.first.items())
    ]
    assumption = f" assume that {' and '.join(given)};" if given else ""
    yield f"proof let P be Instruction-Sequence of {dialect.machine} such that HP: code c= P;"
    yield f"  let s be 0-started State of {dialect.machine};{assumption}"
    yield "  deffunc C(Nat) = IC Comput(P,s,$1);"
    yield f"  deffunc V(Nat,Nat) = Comput(P,s,$1).{dialect.cell_notation.format('$2')};"
    for position, term in visited.items():
        yield f"  I{position}: P.{position} = {term} by HP,Len,{block_label(position)},Get;"
    yield "  HC: Comput(P,s,0) = s & IC s = 0 by EXTPRO_1:2,MEMSTR_0:def 12;"
    yield f"  then {FIRST_LABEL}: C(0) = 0;"
    for i, (cell, value) in enumerate(run.first.items()):
        yield f"  {FIRST_LABEL}n{i}: V(0,{number(cell)}) = {number(value)} by HC,HS{i};"


def _closing(
    dialect: Dialect, run: Run, proof: Proof, halting: str, conclusions: Sequence[tuple[str, str]]
) -> Iterator[str]:
    at_halt = proof.top.position_label, f"I{run.outcome.ic}"
    if run.steps:
        before = len(run.steps) - 1
        end, lemma = f"{before}+1", "Stop"
        moved = f"C({before}) <> C({end})"
        yield f"  {moved} & P.C({end}) = {dialect.halt}{by(proof.before_last, *at_halt)};"
    else:
        end, lemma = "0", "Idle"
        yield f"  P.C(0) = {dialect.halt}{by(*at_halt)};"
    result = f"P halts_on s & LifeSpan(P,s) = {end} & Result(P,s) = Comput(P,s,{end}) by {lemma};"
    yield f"  then HR: {result}"
    yield f"  hence {halting};"
    yield from (f"  thus {claim}{by('HR', source)};" for claim, source in conclusions)


def summary(program: Program, run: Run) -> Iterator[str]:
    """For the comments that open the article."""
    cell, status = dialect_of(program).cell, run.outcome.status
    ending = "halts" if status == "ok" else f"ends in the trap {status}"
    steps = counted(len(run.steps), "step")
    yield f"The last theorem proves one run, which {ending} after {steps}."
    for name, (start, length) in run.arrays.items():
        if length:
            yield f"In it {name}[] is {cell(start)} to {cell(start + length - 1)}."
