"""Compiles for the proof: with no bounds checks, and with marks that say where variables are."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from pdsc import pipeline
from pdsc.frontend import tree
from pdsc.frontend.walking import walk
from pdsc.ir.model import Module
from pdsc.lowering import marks
from pdsc.lowering.survey import Survey
from pdsc.prove.proof import Proof
from scmvm.contents import Item
from scmvm.debuginfo import Place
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
# A pass may rely on a fact that no invariant states. Then a plainer compile is tried.
LEVELS = (1, 0)


class Mark(NamedTuple):
    kind: str
    at: tree.Position
    variables: dict[tree.Symbol, Item]
    extras: tuple[Item, ...]


class Marked:
    def __init__(self, proof: Proof, level: int) -> None:
        self.effects, self.measures = proof.effects, proof.measures()
        self.loops: dict[tree.Position, tuple[tree.While | tree.For, tree.Procedure]] = {}
        self.procedures = {each.at: each for each in proof.module.procedures}
        self._survey = Survey(proof.module)
        self._wanted = dict(self._marks())
        options = pipeline.Options(
            opt=level, checked=False, without=_AGAINST_CLAUSES, marks=self._wanted
        )
        program = pipeline.compile_tree(proof.module, options, show=self._note_layout)
        self.marks = {at: list(self._read(lines)) for at, lines in program.prints.items()}
        variables = program.debug.variables if program.debug else ()
        self.cells = {
            each.name: each.place.offset
            for each in variables
            if not each.procedure and isinstance(each.place, Place)
        }
        self.frames = {
            each.name: range(each.start, each.end)
            for each in (program.debug.procedures if program.debug else ())
            if each.framed
        }
        self.program = _unmarked(program, level)

    def _note_layout(self, module: Module) -> None:
        self.first_array, self.global_arrays = module.static_start, module.global_arrays

    def changing_globals(self, symbols: Iterable[tree.Symbol]) -> list[tree.Symbol]:
        changed, kept = self.effects.ever_changed, self._survey.globals
        return [each for each in symbols if each in changed and each in kept]

    def _named(self, nodes: Iterable[tree.Node]) -> list[tree.Symbol]:
        """Those that have a value outside the clause, and may change."""
        found = list(walk(list(nodes), with_clauses=True))
        bound = {each.variable.symbol for each in found if isinstance(each, tree.Quantified)}
        names = dict.fromkeys(each.symbol for each in found if isinstance(each, tree.Name))
        local = [each for each in names if not each.is_global and each not in bound]
        return local + self.changing_globals(each for each in names if each.is_global)

    def _marks(self) -> Iterator[tuple[tuple[str, tree.Position], list[tree.Symbol]]]:
        for name, procedure in self._survey.procedures.items():
            loops = [each for each in walk(procedure) if isinstance(each, tree.While | tree.For)]
            for loop in loops:
                self.loops[loop.at] = loop, procedure
                nodes = [*loop.clauses, *self.measures.get(loop.at, ())]
                past = _only_in_old(nodes, procedure)
                yield (marks.HEAD, loop.at), [s for s in self._named(nodes) if s not in past]
            clauses = [clause for each in (procedure, *loops) for clause in each.clauses]
            used = [each for each in self._named(clauses) if each.is_global]
            olds = (each for each in walk(clauses, True) if isinstance(each, tree.Old))
            parameters = [each.name.symbol for each in procedure.parameters]
            if self.effects.calls.is_recursive(name):
                yield (marks.ENTRY, procedure.at), parameters + used
            elif loops:
                remembered = self._named(olds)
                yield (marks.ENTRY, procedure.at), [s for s in parameters + used if s in remembered]
        ensures = tree.stated(self._survey.procedures["main"].clauses, "ensures")
        self.final_globals = [each for each in self._named(ensures) if each.is_global]
        if self.final_globals:
            yield (marks.END, tree.NOWHERE), self.final_globals

    def _read(self, lines: Iterable[tuple[Item, ...]]) -> Iterator[Mark]:
        for first, *items in filter(None, lines):
            if key := marks.untagged(first):
                symbols = self._wanted.get(key, [])
                yield Mark(*key, dict(zip(symbols, items, strict=False)), (*items[len(symbols) :],))


def _only_in_old(nodes: list[tree.Node], procedure: tree.Procedure) -> set[tree.Symbol]:
    """The parameters whose present values the nodes do not need."""
    found = list(walk(nodes, with_clauses=True))
    past = {id(name) for each in found if isinstance(each, tree.Old) for name in walk(each)}
    now = {each.symbol for each in found if isinstance(each, tree.Name) and id(each) not in past}
    return {each.name.symbol for each in procedure.parameters} - now


def _unmarked(program: Program, level: int) -> Program:
    prints = {
        position: kept
        for position, lines in program.prints.items()
        if (kept := tuple(each for each in lines if not (each and marks.untagged(each[0]))))
    }
    debug = program.debug and program.debug._replace(
        variables=tuple(
            each._replace(place=None) if level and isinstance(each.place, Place) else each
            for each in program.debug.variables
            if each.procedure or each.name.isidentifier()
        )
    )
    return program._replace(prints=prints, debug=debug)
