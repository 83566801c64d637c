"""A recursive procedure's contract in terms of cells: what holds at its entry and its return."""

from __future__ import annotations

from itertools import combinations

from pdsc.frontend import tree
from pdsc.ir.convention import result_name
from pdsc.mizar.prover import formulas as f
from pdsc.mizar.prover.polynomials import tidy
from pdsc.mizar.walk.assertions import Assertion
from pdsc.mizar.walk.facts import EACH, CellFact, array_fact, cell
from pdsc.mizar.walk.marked import Mark
from pdsc.mizar.walk.states import MachineState
from pdsc.mizar.walk.summaries import key_of
from pdsc.mizar.walk.walks import Walk
from pdsc.symbolic.expressions import Array
from pdsc.symbolic.terms import ARRAY, ZERO, Term, number
from scmvm import contents as probes
from scmvm.machines.effects import RET_IC
from scmvm.machines.scmpds import SBP, return_position

_LAYOUT = "the places of the arrays and the stack"
RETURN_DISTANCE = return_position(0, "mml")  # past the saveIC, and the goto that follows it


class FrameContract:
    """`first` is the state at the recursion's first call, and `kept` what no call changes."""

    def __init__(
        self, walk: Walk, first: MachineState, kept: list[CellFact], position: int, mark: Mark
    ) -> None:
        self._walk, self._marked, self._first = walk, walk.marked, first
        self._scope, self._cut = first.scope, first.position.data
        self.mark, self._procedure = mark, walk.marked.procedures[mark.at]
        self._changes = walk.marked.effects.changes[self._procedure.name]
        self._cells = {each.address: each.value for each in kept}
        self._arrays: dict[Term, Array] = {}  # by the first cell
        self._written: dict[Term, Array] = {}  # as they are at the return
        self._lowest = number(walk.marked.first_array)

        time = self._scope.names.fresh("k", f.NATURAL)
        later = self._scope.names.fresh("j", f.NATURAL)
        self.before = Assertion(time, number(position), mark.at, self._cut)
        self.before.cell_facts += kept
        self._frame = self._cell(number(SBP), "frame")
        link = self._cell(self._frame, "link")
        back = self._cell(tidy("+", self._frame, RET_IC), "back")
        self.before.claim(f.at_most(self._lowest, self._frame), _LAYOUT)
        self.before.claim(f.at_most(ZERO, back), _LAYOUT)
        self.after = Assertion(later, tidy("+", back, RETURN_DISTANCE), mark.at, self._cut)
        self.after.cell_facts += [*kept, CellFact(number(SBP), link)]

        self.arguments: dict[tree.Symbol, Term | Array] = {}  # and the globals, at the entry
        self._at_return: dict[tree.Symbol, Term | Array] = {}
        self._list_arguments()
        self._list_globals()
        results = self._list_results()
        self._keep_apart()
        self._state_clauses(results)
        measure = walk.marked.measures.get(self._procedure.at, ())
        self.measure = walk.translator.measure(measure, self.arguments, self.arguments)

    def _cell(self, address: Term, wish: str) -> Term:
        """Its value at the entry."""
        if address in self._cells:
            self._walk.used.add(key_of(self._cut, address))
        else:
            self._cells[address] = self.before.variable(self._scope, wish)
            self.before.cell_facts.append(CellFact(address, self._cells[address]))
        return self._cells[address]

    def _final(self, address: Term, wish: str) -> Term:
        """Its value at the return."""
        value = self.after.variable(self._scope, wish)
        self.after.cell_facts.append(CellFact(address, value))
        return value

    def _number(self, item: probes.Item, wish: str) -> Term:
        if not isinstance(item, probes.Cell):
            return self._walk.value(self._first, item)
        base = ZERO if item.base is None else self._frame
        return self._cell(tidy("+", base, item.offset), wish)

    def _list_array(self, symbol: tree.Symbol, base: Term, length: Term) -> None:
        if base not in self._arrays:
            contents = self.before.variable(self._scope, symbol.name, ARRAY)
            never_changes = symbol.is_global and symbol not in self._marked.effects.ever_changed
            if never_changes and base in self._first.arrays:
                self.before.variables.remove(contents)
                contents = self._first.arrays[base].contents
            self._arrays[base] = Array(contents, length)
            self.before.cell_facts.append(array_fact(base, length, contents))
            self.before.claim(f.at_most(self._lowest, base), _LAYOUT)
            self.before.claim(f.at_most(ZERO, length), _LAYOUT)
            self.before.claim(f.at_most(tidy("+", base, length), self._frame), _LAYOUT)
        if symbol in self._changes and base not in self._written:
            contents = self.after.variable(self._scope, symbol.name, ARRAY)
            self._written[base] = Array(contents, length)
            self.after.cell_facts.append(array_fact(base, length, contents))

    def _list_arguments(self) -> None:
        """The parameters, and the global arrays, which they may be."""
        bases: dict[tree.Symbol, Term] = {}
        for symbol in self._marked.effects.globals_used[self._procedure.name]:
            if symbol.kind == "array" and symbol.name in self._marked.global_arrays:
                bases[symbol], length = map(number, self._marked.global_arrays[symbol.name])
                self._list_array(symbol, bases[symbol], length)
        for symbol, item in self.mark.variables.items():
            if symbol.is_global:
                continue
            if isinstance(item, probes.Array):
                bases[symbol] = self._number(item.first_cell, "first")
                self._list_array(symbol, bases[symbol], self._number(item.length, "length"))
            else:
                self.arguments[symbol] = self._at_return[symbol] = self._number(item, symbol.name)
        for symbol, base in bases.items():
            self.arguments[symbol] = self._arrays[base]
            self._at_return[symbol] = self._written.get(base, self._arrays[base])

    def _list_globals(self) -> None:
        used = self._marked.effects.globals_used[self._procedure.name]
        for symbol in self._marked.wanted.changing_globals(used):
            if symbol.kind == "scalar":
                address = number(self._marked.cells[symbol.name])
                self.arguments[symbol] = self._at_return[symbol] = self._cell(address, symbol.name)
                if symbol in self._changes:
                    self._at_return[symbol] = self._final(address, symbol.name)

    def _list_results(self) -> list[Term]:
        results = []
        for index in range(self._procedure.result_count):
            address = number(self._marked.cells[result_name(index)])
            results.append(self._final(address, "result"))
        for symbol, index in self._procedure.result_symbols.items():
            self._at_return[symbol] = results[index]
        return results

    def _keep_apart(self) -> None:
        """An array that is written overlaps no other, and the rest of the stack is kept."""
        ends = {base: tidy("+", base, array.length) for base, array in self._arrays.items()}
        for one, other in combinations(ends, 2):
            if one in self._written or other in self._written:
                apart = f.either(f.at_most(ends[one], other), f.at_most(ends[other], one))
                self.before.claim(apart, "the claim that the arrays of this are different ones")
        kept = [f.at_most(self._lowest, EACH), f.at_most(EACH, self._frame)]
        for base in self._written:
            kept.append(f.either(f.less(EACH, base), f.at_most(ends[base], EACH)))
        self.after.cell_facts.append(CellFact(EACH, cell(self.before.time, EACH), f.both(*kept)))

    def _state_clauses(self, results: list[Term]) -> None:
        translator, procedure, old = self._walk.translator, self._procedure, self.arguments
        self.before.claims += translator.claims(procedure.clauses, "requires", old, old)
        self.after.claims += translator.claims(procedure.clauses, "ensures", self._at_return, old)
        if procedure.name in translator.defined:
            args: list[Term] = []
            for parameter in procedure.parameters:
                value = old[parameter.name.symbol]
                args += value if isinstance(value, Array) else [value]
            is_function = f.equal(results[0], f.applied(translator.defined[procedure.name], args))
            self.after.claim(is_function, "the claim that this computes its function")
