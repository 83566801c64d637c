"""The article that says of the machine code what the contracts say of the source."""

from contextlib import suppress
from typing import NamedTuple

from pdsc.mizar.contracts.clauses import Translator
from pdsc.mizar.contracts.functions import Definition
from pdsc.mizar.layout import wrap
from pdsc.mizar.limits import ExportError
from pdsc.mizar.program.definition import checked_terms, definition
from pdsc.mizar.program.preface import preface
from pdsc.mizar.program.terms import dialect_of
from pdsc.mizar.prover.gaps import NoArgument
from pdsc.mizar.prover.names import Names
from pdsc.mizar.theorem.capacity import check_capacity
from pdsc.mizar.theorem.functions import existence_theorem
from pdsc.mizar.theorem.interface import Interface
from pdsc.mizar.theorem.prelude import environment, lemmas
from pdsc.mizar.theorem.statement import Theorem
from pdsc.mizar.walk.marked import Marked
from pdsc.mizar.walk.marking import LEVELS, MarkedCode, compile_for_proof
from pdsc.mizar.walk.summaries import CodeSummary
from pdsc.mizar.walk.walks import Walk
from pdsc.prove.proof import Proof
from pdsc.symbolic.execution import TooLarge
from scmvm import Program

_MOST_WALKS = 40
_SUMMARY = (
    "The last theorem is the contract of main: on every input that counts, the code halts, at a "
    "halt that is no trap, and its results are as promised."
)
_UNCHECKED = (
    " It speaks of all functions that obey the equations of {0}. pdsc has checked that there are "
    "such functions; Mizar has not."
)


class Article(NamedTuple):
    text: str
    program: Program
    unchecked: list[str]  # the functions that it does not prove to exist
    code: MarkedCode  # from which `article_about` writes the same again


def article_for(proof: Proof) -> Article:
    """The proof must have succeeded. Raises NoArgument, or ExportError for a limit of articles."""
    *optimised, plain = LEVELS
    try:
        for level in optimised:
            with suppress(NoArgument):
                return article_about(proof, compile_for_proof(proof, level))
        return article_about(proof, compile_for_proof(proof, plain))
    except (RecursionError, TooLarge):
        raise ExportError("the program's terms or paths nest too deep for an article") from None


def article_about(proof: Proof, code: MarkedCode) -> Article:
    marked = Marked(proof, code)
    program, dialect = marked.program, dialect_of(marked.program)
    defined = wrap(definition(dialect, checked_terms(program)))
    theorem = _theorem(proof, marked, _summary(proof, marked), is_dry_run=False)
    main = [*theorem.statement(), *theorem.proof()]
    existence, unchecked = existence_theorem(theorem.walk.translator.names, theorem.definitions)
    check_capacity([*existence, *main], len(program.code))
    proofs = wrap("\n".join([*existence, *main, ""]))
    note = _SUMMARY + (_UNCHECKED.format(", ".join(unchecked)) if unchecked else "")
    opening = [preface(program, note=note), environment(dialect), lemmas(dialect, proofs)]
    return Article("\n".join([*opening, defined, proofs]), program, unchecked, code)


def _theorem(proof: Proof, marked: Marked, summary: CodeSummary, is_dry_run: bool) -> Theorem:
    translator = Translator(proof.functions, Names())
    walk = Walk(marked, translator, summary, is_dry_run)
    interface = Interface(walk)
    procedures = proof.effects.procedures
    definitions = [
        Definition(translator, name, marked.measures.get(procedures[name].at, ()))
        for name in translator.defined
    ]
    return Theorem(walk, interface, definitions)


def _summary(proof: Proof, marked: Marked) -> CodeSummary:
    """Dry runs, until one sees just what it supposed."""
    summary = CodeSummary()
    for _ in range(_MOST_WALKS):
        theorem = _theorem(proof, marked, summary, is_dry_run=True)
        seen = theorem.walk.seen
        try:
            theorem.proof()
        except NoArgument:
            if seen.strides == summary.strides:
                raise
        if seen == summary:
            return summary
        if seen.strides != summary.strides:
            seen.used = None  # other paths may open, which need more
        summary = seen
    raise NoArgument(proof.effects.procedures["main"].at, "this program", "its loops nest too deep")
