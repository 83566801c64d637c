"""Compiles for the proof: with no bounds checks, and with marks that say where variables are."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from pdsc import pipeline
from pdsc.frontend import tree
from pdsc.frontend.walking import walk
from pdsc.ir.model import Module
from pdsc.lowering import marks
from pdsc.lowering.survey import Survey
from pdsc.prove.proof import Proof
from scmvm.program import Program

# These would remove a call or a head that has clauses, or a variable that the clauses name.
_AGAINST_CLAUSES = (
    "tail calls",
    "dead arguments",
    "thread jumps",
    "promote globals",
    "induction variables",
    "products",
)
# It turns `i < n` into `i != n`, from an `i <= n` that the contracts may not need.
_FINDS_INVARIANTS = ("ranges",)


class MarkedCode(NamedTuple):
    """All that an article takes from the compiler."""

    program: Program  # its probes are the marks
    level: int
    first_array: int  # the cells below this one have fixed uses
    global_arrays: Mapping[str, tuple[int, int]]  # each one's first cell and length


def ever_plainer_code(proof: Proof) -> Iterator[MarkedCode]:
    """A pass may rely on a fact that no invariant states. Then the next of these is tried."""
    best = compile_for_proof(proof, 1)
    yield best
    literal = compile_for_proof(proof, 1, without=_FINDS_INVARIANTS)
    if literal.program.code != best.program.code:
        yield literal
    yield compile_for_proof(proof, 0)


def compile_for_proof(proof: Proof, level: int, without: Sequence[str] = ()) -> MarkedCode:
    wanted, skipped = WantedMarks(proof).variables, (*_AGAINST_CLAUSES, *without)
    options = pipeline.Options(opt=level, checked=False, without=skipped, marks=wanted)
    modules: list[Module] = []
    program = pipeline.compile_tree(proof.module, options, show=modules.append)
    return MarkedCode(program, level, modules[-1].static_start, modules[-1].global_arrays)


class SourceLoop(NamedTuple):
    loop: tree.While | tree.For
    procedure: tree.Procedure


class WantedMarks:
    """The places of the source that get a mark, and the variables that each must show."""

    def __init__(self, proof: Proof) -> None:
        self._effects, self._measures = proof.effects, proof.measures()
        self._survey = Survey(proof.module)
        self.variables: dict[tuple[str, tree.Position], list[tree.Symbol]] = {}
        self.loops: dict[tree.Position, SourceLoop] = {}
        self.claims: dict[tree.Position, tuple[tree.Claim, tree.Procedure]] = {}
        for procedure in self._survey.procedures.values():
            loops = [each for each in walk(procedure) if isinstance(each, tree.While | tree.For)]
            for loop in loops:
                self._mark_head(loop, procedure)
            claims = [each for each in walk(procedure) if isinstance(each, tree.Claim)]
            for claim in claims:
                self.claims[claim.at] = claim, procedure
                self.variables[marks.CLAIM, claim.at] = self._needed_now(claim.clauses, procedure)
            self._mark_entry(procedure, [*loops, *claims])
        ensures = tree.stated(self._survey.procedures["main"].clauses, "ensures")
        self.final_globals = [each for each in self._named(ensures) if each.is_global]
        if self.final_globals:
            self.variables[marks.END, tree.NOWHERE] = self.final_globals

    def changing_globals(self, symbols: Iterable[tree.Symbol]) -> list[tree.Symbol]:
        changed, kept = self._effects.ever_changed, self._survey.globals
        return [each for each in symbols if each in changed and each in kept]

    def _named(self, nodes: Iterable[tree.Node]) -> list[tree.Symbol]:
        """Those that have a value outside the clause, and may change."""
        found = list(walk(list(nodes), with_clauses=True))
        bound = {each.variable.symbol for each in found if isinstance(each, tree.Quantified)}
        names = dict.fromkeys(each.symbol for each in found if isinstance(each, tree.Name))
        local = [each for each in names if not each.is_global and each not in bound]
        return local + self.changing_globals(each for each in names if each.is_global)

    def _mark_head(self, loop: tree.While | tree.For, procedure: tree.Procedure) -> None:
        self.loops[loop.at] = SourceLoop(loop, procedure)
        nodes = [*loop.clauses, *self._measures.get(loop.at, ())]
        self.variables[marks.HEAD, loop.at] = self._needed_now(nodes, procedure)

    def _needed_now(
        self, nodes: Sequence[tree.Node], procedure: tree.Procedure
    ) -> list[tree.Symbol]:
        past = _only_in_old(list(nodes), procedure)
        return [each for each in self._named(nodes) if each not in past]

    def _mark_entry(
        self, procedure: tree.Procedure, inside: list[tree.While | tree.For | tree.Claim]
    ) -> None:
        """A recursion's lemma needs all that it is given; other clauses, what `old` recalls."""
        clauses = [clause for each in (procedure, *inside) for clause in each.clauses]
        given = [each.name.symbol for each in procedure.parameters]
        given += [each for each in self._named(clauses) if each.is_global]
        if self._effects.calls.is_recursive(procedure.name):
            self.variables[marks.ENTRY, procedure.at] = given
        elif inside:
            olds = [each for each in walk(clauses, True) if isinstance(each, tree.Old)]
            recalled = self._named(olds)
            self.variables[marks.ENTRY, procedure.at] = [s for s in given if s in recalled]


def _only_in_old(nodes: list[tree.Node], procedure: tree.Procedure) -> set[tree.Symbol]:
    """The parameters whose present values the nodes do not need."""
    found = list(walk(nodes, with_clauses=True))
    past = {id(name) for each in found if isinstance(each, tree.Old) for name in walk(each)}
    now = {each.symbol for each in found if isinstance(each, tree.Name) and id(each) not in past}
    return {each.name.symbol for each in procedure.parameters} - now
