"""The article that says of the machine code what the contracts say of the source."""

from contextlib import suppress
from typing import NamedTuple

from pdsc.mizar.contracts.clauses import Translator
from pdsc.mizar.contracts.functions import Definition, Existence
from pdsc.mizar.layout import wrap
from pdsc.mizar.limits import ExportError
from pdsc.mizar.program.definition import checked_terms, definition
from pdsc.mizar.program.preface import preface
from pdsc.mizar.program.terms import dialect_of
from pdsc.mizar.prover.gaps import NoArgument
from pdsc.mizar.prover.induction import joined
from pdsc.mizar.prover.notation import Names, text, typed
from pdsc.mizar.prover.scope import Scope
from pdsc.mizar.theorem.capacity import check_capacity
from pdsc.mizar.theorem.prelude import environment, lemmas
from pdsc.mizar.theorem.statement import Interface, Theorem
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
    existence, unchecked = _existence(theorem.walk.translator.names, theorem.definitions)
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


def _existence(names: Names, definitions: list[Definition]) -> tuple[list[str], list[str]]:
    """The theorem that the functions exist, and the names of those that it leaves out."""
    scope, shown, unchecked, labels = Scope(names, []), list[Definition](), list[str](), []
    for each in definitions:
        uses = each.translator.effects.uses
        trial, start = scope.inner(), len(scope.lines)
        trial.depth = scope.depth
        try:
            if len(uses.component_of[each.name]) > 1 or uses.reached_from([each.name]) & {
                *unchecked
            }:
                raise NoArgument(each.at, "a function that is defined through another")
            labels += Existence(trial, each).write()
        except NoArgument:
            del scope.lines[start:]
            unchecked.append(each.name)
        else:
            scope, shown = trial, [*shown, each]
    if not shown:
        return [], unchecked
    laws = [text(law) for each in shown for law in each.laws()]
    functions = [each.function for each in shown]
    scope.say(f"take {', '.join(each.data for each in functions)};")
    for law, label in zip(laws, labels, strict=True):
        scope.say(f"thus {law} by {label};")
    head = ":: The functions exist, so the last theorem is not empty."
    claim = f"theorem ex {typed(functions)} st {joined(laws)}"
    return [head, claim, "proof", *scope.lines, "end;", ""], unchecked
