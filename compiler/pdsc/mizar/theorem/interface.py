"""The inputs and the results of main: their names in the theorem, and their cells."""

from typing import NamedTuple

from pdsc.frontend import tree
from pdsc.mizar.prover.polynomials import tidy
from pdsc.mizar.walk.facts import CellFact, array_fact
from pdsc.mizar.walk.walks import Walk
from pdsc.symbolic.expressions import Array
from pdsc.symbolic.terms import ARRAY, Term, number
from scmvm.contents import Input


class ArrayInput(NamedTuple):
    base: Term
    length: Term
    before: Term  # its contents
    after: Term  # the same term, if it never changes


class Interface:
    def __init__(self, walk: Walk) -> None:
        program = walk.program
        self._marked, self._names = walk.marked, walk.translator.names
        self.main = walk.marked.effects.procedures["main"]
        self.inputs: list[Term] = []
        self.outputs: list[Term] = []
        self.arrays: list[ArrayInput] = []
        self.before = [CellFact(number(at), number(value)) for at, value in program.data.items()]
        self.after: list[CellFact] = []
        # What the source's names mean at the start, and at the end.
        self.old = dict(walk.translator.first_values)
        self.now: dict[tree.Symbol, Term | Array] = {}

        free = number(program.heap.start if program.heap else 0)  # the arrays lie end to end
        for parameter, slot in zip(self.main.parameters, program.inputs, strict=True):
            free = self._parameter(parameter.name.symbol, slot, free)
        if program.heap and program.heap.end_cell is not None:
            self.before.append(CellFact(number(program.heap.end_cell), free))
        self._results(program.outputs)
        self._globals()

    def _parameter(self, symbol: tree.Symbol, slot: Input, free: Term) -> Term:
        """Gives the first cell that is still free."""
        if slot.length_cell is None:
            self.old[symbol] = self.now[symbol] = self._input(slot.cell, symbol.name)
            return free
        contents = self._names.lasting(symbol.name, ARRAY)
        self.inputs.append(contents)
        length = self._input(slot.length_cell, f"len_{symbol.name}")
        self.before += [CellFact(number(slot.cell), free), array_fact(free, length, contents)]
        self.old[symbol] = self.now[symbol] = Array(contents, length)
        self.arrays.append(
            ArrayInput(free, length, contents, self._final_array(symbol, free, length))
        )
        return tidy("+", free, length)

    def _results(self, cells: tuple[int, ...]) -> None:
        names = {index: symbol.name for symbol, index in self.main.result_symbols.items()}
        results = [self._output(at, names.get(index, "result")) for index, at in enumerate(cells)]
        for symbol, index in self.main.result_symbols.items():
            self.now[symbol] = results[index]

    def _globals(self) -> None:
        for symbol in self._marked.wanted.final_globals:
            if symbol.kind == "scalar":
                self.now[symbol] = self._output(self._marked.cells[symbol.name], symbol.name)
            else:
                base, length = self._marked.global_arrays[symbol.name]
                self._final_array(symbol, number(base), number(length))

    def _input(self, cell: int, name: str) -> Term:
        value = self._names.lasting(name)
        self.inputs.append(value)
        self.before.append(CellFact(number(cell), value))
        return value

    def _output(self, cell: int, name: str) -> Term:
        value = self._names.lasting(name)
        self.outputs.append(value)
        self.after.append(CellFact(number(cell), value))
        return value

    def _final_array(self, symbol: tree.Symbol, base: Term, length: Term) -> Term:
        """Gives its contents at the end."""
        if symbol in self._marked.effects.changes["main"]:
            self.outputs.append(self._names.lasting(f"{symbol.name}_after", ARRAY))
            self.now[symbol] = Array(self.outputs[-1], length)
        array = self.now[symbol]
        if not isinstance(array, Array):
            raise TypeError(f"{symbol.name} is no array")
        self.after.append(array_fact(base, length, array.contents))
        return array.contents
