"""The article that says of the machine code what the contracts say of the source."""

from contextlib import suppress
from typing import NamedTuple

from pdsc.mizar.articles import checked_terms
from pdsc.mizar.layout import wrap
from pdsc.mizar.limits import ExportError
from pdsc.mizar.program.definition import definition
from pdsc.mizar.program.preface import preface
from pdsc.mizar.terms import dialect_of
from pdsc.mizar.theorem.capacity import check_capacity
from pdsc.mizar.theorem.clauses import NoArgument, Translator
from pdsc.mizar.theorem.functions import Definition, Existence
from pdsc.mizar.theorem.habits import Habits
from pdsc.mizar.theorem.induction import joined
from pdsc.mizar.theorem.marked import LEVELS, Marked
from pdsc.mizar.theorem.notation import Names, text, typed
from pdsc.mizar.theorem.prelude import environment, lemmas
from pdsc.mizar.theorem.scope import Scope
from pdsc.mizar.theorem.statement import Interface, Theorem
from pdsc.mizar.theorem.walks import Walk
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


def article_for(proof: Proof) -> Article:
    """The proof must have succeeded. Raises NoArgument, or ExportError for a limit of articles."""
    *optimised, plain = LEVELS
    try:
        for level in optimised:
            with suppress(NoArgument):
                return _article(proof, Marked(proof, level))
        return _article(proof, Marked(proof, plain))
    except (RecursionError, TooLarge):
        raise ExportError("the program's terms or paths nest too deep for an article") from None


def _article(proof: Proof, marked: Marked) -> Article:
    program, dialect = marked.program, dialect_of(marked.program)
    code = wrap(definition(dialect, checked_terms(program)))
    theorem = _theorem(proof, marked, _habits(proof, marked), is_rehearsal=False)
    main = [*theorem.statement(), *theorem.proof()]
    existence, unchecked = _existence(theorem.walk.translator.names, theorem.definitions)
    check_capacity([*existence, *main], len(program.code))
    proofs = wrap("\n".join([*existence, *main, ""]))
    note = _SUMMARY + (_UNCHECKED.format(", ".join(unchecked)) if unchecked else "")
    parts = preface(program, note=note), environment(dialect), lemmas(dialect, proofs), code, proofs
    return Article("\n".join(parts), program, unchecked)


def _theorem(proof: Proof, marked: Marked, habits: Habits, is_rehearsal: bool) -> Theorem:
    translator = Translator(proof.functions, Names())
    walk = Walk(marked, translator, habits, is_rehearsal)
    interface = Interface(walk)
    procedures = proof.effects.procedures
    definitions = [
        Definition(translator, name, marked.measures.get(procedures[name].at, ()))
        for name in translator.defined
    ]
    return Theorem(walk, interface, definitions)


def _habits(proof: Proof, marked: Marked) -> Habits:
    habits = Habits()
    for _ in range(_MOST_WALKS):
        theorem = _theorem(proof, marked, habits, is_rehearsal=True)
        seen = theorem.walk.seen
        try:
            theorem.proof()
        except NoArgument:
            if seen.strides == habits.strides:
                raise
        if seen == habits:
            return habits
        if seen.strides != habits.strides:
            seen.used = None  # other paths may open, which need more
        habits = seen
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
