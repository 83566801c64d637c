"""Puts an article together from its fixed text, the program's definition and a run's theorem."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from pdsc.mizar.layout import wrap
from pdsc.mizar.limits import (
    MOST_STEPS,
    ExportError,
    checking_seconds,
)
from pdsc.mizar.program.definition import checked_terms, definition
from pdsc.mizar.program.editions import can_depend_on_edition, in_library_edition
from pdsc.mizar.program.fixed_text import fixed_text
from pdsc.mizar.program.preface import preface
from pdsc.mizar.program.terms import SCM_RING, dialect_of
from pdsc.mizar.run.runs import Run, own_outcome, record
from pdsc.mizar.run.theorem import summary, theorem
from scmvm import Outcome, Program

_OUTER_LABEL = re.compile(r"^(?:theorem |then |consider .* such that )?\w+:", re.MULTILINE)

_EDITION_CAUTION = (
    "The program names the 1999 edition of SCMPDS, but the library is the mml edition, whose "
    "saveIC stores the position k, not the address 2k+2. Calls and returns work alike; code that "
    "computes with a saved position does not."
)
_EDITION_WARNING = (
    "this program runs differently on the 1999 edition of SCMPDS, which it names; "
    "the certificate proves its run on the library's mml edition"
)


class Certificate(NamedTuple):
    text: str
    outcome: Outcome  # of the run that it proves
    checking_seconds: tuple[float, float]  # an estimate of the verifier's time, least and most
    warning: str  # empty unless the program's own edition gives another outcome


def article(program: Program) -> str:
    """An article that defines the program and proves which instruction is at each position."""
    dialect, terms = dialect_of(program), checked_terms(program)
    caution = _EDITION_CAUTION if can_depend_on_edition(program) and not program.debug else ""
    fixed = fixed_text(dialect, f"{dialect.stem}_environ", "sequences")
    return "\n".join([preface(program, note=caution), fixed, wrap(definition(dialect, terms))])


def certify(program: Program, args: Iterable[object] = ()) -> Certificate:
    """That article, and the theorem that the program halts on these arguments, with its results."""
    dialect = dialect_of(program)
    if dialect == SCM_RING:
        raise ExportError(
            "runs can be certified on SCM and SCMPDS only; "
            "for SCM(R), --emit mizar defines the program over any ring"
        )
    terms = checked_terms(program)
    run, warning = _library_run(program, list(args))
    names = [f"{dialect.stem}_environ", "sequences", "runs"]
    names.append(f"{dialect.stem}_steps" if run.steps else "idle")
    before = fixed_text(dialect, *names) + "\n" + wrap(definition(dialect, terms))
    labels = len(_OUTER_LABEL.findall(before))
    proved = wrap(theorem(dialect, terms, run, bool(program.traps), labels))
    note = warning and f"Note: {warning}."
    text = "\n".join([preface(program, list(summary(program, run)), note), before, proved])
    return Certificate(text, run.outcome, checking_seconds(len(terms), _limbs(run)), warning)


def _limbs(run: Run) -> list[int]:
    values = ([0, *step.reads.values(), *(each.new for each in step.writes)] for step in run.steps)
    return [max(value.bit_length() for value in each) // 32 for each in values]


def _library_run(program: Program, args: list[object]) -> tuple[Run, str]:
    try:
        run = record(in_library_edition(program), args)
    except ExportError as error:
        if can_depend_on_edition(program):
            own = own_outcome(program, args, MOST_STEPS)
            if _ending(own) != _ending(own_outcome(in_library_edition(program), args, MOST_STEPS)):
                raise ExportError(f"{error}\n{_EDITION_CAUTION}") from None
        raise
    differs = can_depend_on_edition(program) and (
        _ending(own_outcome(program, args, len(run.steps))) != _ending(run.outcome)
    )
    return run, _EDITION_WARNING if differs else ""


def _ending(outcome: Outcome) -> tuple[object, ...]:
    return outcome.status, outcome.steps, outcome.ic, outcome.results, outcome.arrays
