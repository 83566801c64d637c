"""Reads the code that was compiled for the proof: where its marks, cells and frames are."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from pdsc.frontend import tree
from pdsc.lowering import marks
from pdsc.mizar.walk.marking import MarkedCode, WantedMarks
from pdsc.prove.proof import Proof
from scmvm.contents import Item
from scmvm.debuginfo import Place
from scmvm.program import Program


class Mark(NamedTuple):
    kind: str
    at: tree.Position
    variables: dict[tree.Symbol, Item]
    extras: tuple[Item, ...]  # see lowering/marks.py


class Marked:
    def __init__(self, proof: Proof, code: MarkedCode) -> None:
        self.effects, self.measures = proof.effects, proof.measures()
        self.procedures = {each.at: each for each in proof.module.procedures}
        self.wanted = WantedMarks(proof)
        self.first_array, self.global_arrays = code.first_array, code.global_arrays
        self.marks = {at: list(self._read(lines)) for at, lines in code.program.prints.items()}
        self.cells: dict[str, int] = {}  # of globals and results
        self.frames: dict[str, range] = {}  # the positions of each procedure that has a frame
        if debug := code.program.debug:
            for variable in debug.variables:
                if not variable.procedure and isinstance(variable.place, Place):
                    self.cells[variable.name] = variable.place.offset
            for procedure in debug.procedures:
                if procedure.framed:
                    self.frames[procedure.name] = range(procedure.start, procedure.end)
        self.program = _unmarked(code)

    def _read(self, lines: Iterable[tuple[Item, ...]]) -> Iterator[Mark]:
        for line in lines:
            if line and (key := marks.untagged(line[0])):
                symbols, items = self.wanted.variables.get(key, []), line[1:]
                variables = dict(zip(symbols, items, strict=False))
                yield Mark(*key, variables, extras=items[len(symbols) :])


def _unmarked(code: MarkedCode) -> Program:
    """The program for users. Once optimised, a variable's cell is known only at the marks."""
    prints = {}
    for position, lines in code.program.prints.items():
        if kept := tuple(each for each in lines if not (each and marks.untagged(each[0]))):
            prints[position] = kept
    debug = code.program.debug
    if debug:
        variables = []
        for each in debug.variables:
            is_unsure = code.level > 0 and isinstance(each.place, Place)
            if each.procedure or each.name.isidentifier():
                variables.append(each._replace(place=None) if is_unsure else each)
        debug = debug._replace(variables=tuple(variables))
    return code.program._replace(prints=prints, debug=debug)
