"""The article that says of the machine code what the contracts say of the source."""

from typing import NamedTuple

from pdsc.frontend import tree
from pdsc.frontend.walking import clauses_in
from pdsc.mizar.contracts.clauses import Translator
from pdsc.mizar.contracts.functions import Definition
from pdsc.mizar.contracts.library import functions_used, laws_about
from pdsc.mizar.layout import wrap
from pdsc.mizar.limits import ExportError
from pdsc.mizar.program.definition import checked_terms, definition, own_name
from pdsc.mizar.program.preface import preface
from pdsc.mizar.program.terms import dialect_of
from pdsc.mizar.prover.gaps import NoArgument
from pdsc.mizar.prover.names import Names
from pdsc.mizar.prover.scope import Scope
from pdsc.mizar.theorem import library
from pdsc.mizar.theorem.capacity import check_capacity
from pdsc.mizar.theorem.corollary import Corollary
from pdsc.mizar.theorem.functions import existence_theorem
from pdsc.mizar.theorem.interface import Interface
from pdsc.mizar.theorem.prelude import environment, lemmas
from pdsc.mizar.theorem.proof import proof_of
from pdsc.mizar.theorem.statement import Statement
from pdsc.mizar.walk.marked import Marked
from pdsc.mizar.walk.marking import MarkedCode, ever_plainer_code
from pdsc.mizar.walk.summaries import CodeSummary
from pdsc.mizar.walk.walks import Walk
from pdsc.prove.proof import Proof
from pdsc.symbolic.execution import TooLarge
from scmvm import Program

_MOST_WALKS = 40
_CONTRACT = "Contract"  # the theorem's label, where a corollary cites it
_SUMMARY = (
    "The last theorem is the contract of main: on every input that counts, the code halts, at a "
    "halt that is no trap, and its results are as promised."
)
_COROLLARY = "It restates the one before it, with finite sequences for the arrays."
_EMPTY = "It is empty: no input meets main's requires."
_UNCHECKED = (
    "It speaks of all functions that obey the equations of {0}. pdsc has checked that there are "
    "such functions; Mizar has not."
)
_ENDLESS = (
    "an article proves that the code halts, and 'decreases *' lets a run go on for ever; "
    "give each loop and recursion that main reaches a measure"
)


class Article(NamedTuple):
    text: str
    program: Program
    unchecked: list[str]  # the functions that it does not prove to exist
    code: MarkedCode  # from which `article_about` writes the same again


def article_for(proof: Proof) -> Article:
    """The proof must have succeeded. Raises NoArgument, or ExportError for a limit of articles."""
    used = [proof.effects.procedures[name] for name in proof.effects.uses.reached_from(["main"])]
    if tree.may_not_end(clauses_in(used)):
        raise ExportError(_ENDLESS)
    gaps = []
    try:
        for code in ever_plainer_code(proof):
            try:
                return article_about(proof, code)
            except NoArgument as gap:
                gaps.append(gap)
    except (RecursionError, TooLarge):
        raise ExportError("the program's terms or paths nest too deep for an article") from None
    raise gaps[-1]


def article_about(proof: Proof, code: MarkedCode) -> Article:
    marked = Marked(proof, code)
    program, dialect = marked.program, dialect_of(marked.program)
    instructions = checked_terms(program)
    draft = _Draft(proof, marked, _summary(proof, marked), is_dry_run=False)
    wording = draft.statement.wording()
    name, naming = own_name(dialect, " ".join([*instructions, *wording.premises, *wording.results]))

    notes = [_SUMMARY]
    lines = ["theorem", *draft.theorem(name)]
    if corollary := draft.corollary(name):
        lines[0] = f"theorem {_CONTRACT}:"
        lines += ["", *corollary]
        notes.append(_COROLLARY)
    existence, unchecked = existence_theorem(draft.scope(), draft.definitions)
    if unchecked:
        notes.append(_UNCHECKED.format(", ".join(unchecked)))
    if proof.is_empty:
        notes.append(_EMPTY)
    check_capacity([*existence, *lines], len(program.code))

    proofs = wrap("\n".join([*existence, *lines, ""]))
    needs = library.needs(draft.library_functions, proofs)
    parts = [
        preface(program, note=" ".join(notes)),
        environment(dialect, needs.environment),
        lemmas(dialect, proofs),
        needs.text,
        wrap(definition(dialect, instructions)),
        wrap(naming),
        proofs,
    ]
    return Article("\n".join(filter(None, parts)), program, unchecked, code)


class _Draft:
    """One writing of the theorem, with names of its own."""

    def __init__(
        self, proof: Proof, marked: Marked, summary: CodeSummary, is_dry_run: bool
    ) -> None:
        self.library_functions = functions_used(proof.effects)
        self._laws = laws_about(self.library_functions)
        self._names = Names(library.symbols() if self.library_functions else ())
        translator = Translator(proof.functions, self._names)
        self.walk = Walk(marked, translator, summary, is_dry_run)
        interface, procedures = Interface(self.walk), proof.effects.procedures
        self.definitions = [
            Definition(translator, name, marked.measures.get(procedures[name].at, ()))
            for name in translator.defined
        ]
        self.statement = Statement(self.walk, interface, self.definitions)

    def scope(self) -> Scope:
        return Scope(self._names, self._laws, [])

    def theorem(self, code: str) -> list[str]:
        scope = self.scope()
        proof_of(self.statement, self.walk, scope, code)
        claim = self.statement.lines(self.statement.wording(), code)
        return [*claim, "proof", *scope.lines, "end;"]

    def corollary(self, code: str) -> list[str]:
        if self.library_functions.isdisjoint(("sum", "occurrences")):
            return []
        corollary = Corollary(self.statement, self.scope())
        return corollary.write(code, _CONTRACT) if corollary.is_wanted else []


def _summary(proof: Proof, marked: Marked) -> CodeSummary:
    """Dry runs, until one sees just what it supposed."""
    summary = CodeSummary()
    for _ in range(_MOST_WALKS):
        draft = _Draft(proof, marked, summary, is_dry_run=True)
        seen = draft.walk.seen
        try:
            draft.theorem("code")
        except NoArgument:
            if seen.strides == summary.strides:
                raise
        if seen == summary:
            return summary
        if seen.strides != summary.strides:
            seen.used = None  # other paths may open, which need more
        summary = seen
    raise NoArgument(proof.effects.procedures["main"].at, "this program", "its loops nest too deep")
