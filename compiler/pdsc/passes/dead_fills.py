"""Drops a loop that only fills cells which another loop fills again before any is read.

    var a[n]; for i in 0..n { a[i] = i; }        the array is not cleared first

The second may be a nest that fills rows and columns. Its area can be positive with both sides
negative, and then it fills nothing: where that may be, the first loop stays behind a test.
"""

from collections.abc import Iterator
from typing import NamedTuple

from pdsc.ir.counting import count_of
from pdsc.ir.edit import flow_with_preheaders, guard_loop, home_blocks, users
from pdsc.ir.flow import Loop, flow_of
from pdsc.ir.instructions import Call, Load, Print, Pure, Store
from pdsc.ir.linear import Linear
from pdsc.ir.model import Block, Module, Procedure, Return
from pdsc.ir.polynomials import Monomial, values_in
from pdsc.ir.prover import QUICK, Prover
from pdsc.ir.ssa import build_ssa
from pdsc.passes.manager import Tidy, procedure_pass
from pdsc.targets import Law
from pdsc.targets.signs import NEGATIVE

_FURTHEST = 200  # blocks


class _Fill(NamedTuple):
    """The loop stores to `length` cells, from `first` on, provided that `side` is not negative."""

    loop: Loop
    first: Linear
    length: Linear
    side: Linear


class _Walk(NamedTuple):
    """How an address moves in one loop."""

    first: Linear
    stride: Linear
    trips: Linear


@procedure_pass("dead fills", needs=Law.ORDERED, wants=Tidy.FULLY)
def dead_fills(procedure: Procedure, module: Module) -> int:
    loops = flow_of(procedure).loops
    if len(loops) < 2 or not any(map(_only_store, loops)):
        return 0
    finder = _Finder(procedure, module)
    dead = []
    for loop in finder.flow.loops:
        if side := finder.overwritten_if(loop):
            dead.append((loop, side))
    for loop, side in dead:
        _skip(loop, side)
    if dead:
        build_ssa(procedure)
    return len(dead)


def _only_store(loop: Loop) -> Store | None:
    """The store, if the loop has one block for its test and one for a store and sums."""
    if len(loop.blocks) != 2 or not all(isinstance(i, Pure) for i in loop.header.code[:-1]):
        return None
    effects = [each for each in loop.latches[0].code[:-1] if not isinstance(each, Pure)]
    return effects[0] if len(effects) == 1 and isinstance(effects[0], Store) else None


class _Finder:
    def __init__(self, procedure: Procedure, module: Module) -> None:
        self.flow = flow_with_preheaders(procedure)
        self.prover = Prover(module)
        self.known = self.prover.knowledge(procedure)
        self.homes, self.users = home_blocks(self.flow), users(self.flow)
        self.fills = [
            fill
            for block, each in self.flow.placed()
            if isinstance(each, Store) and block in self.flow.loop_of
            for fill in self._fills(each, block)
        ]

    def overwritten_if(self, loop: Loop) -> Linear | None:
        """What must be >= 0, before the loop, for all that it stores to be stored again unread."""
        store = _only_store(loop)
        own = next((fill for fill in self.fills if fill.loop is loop), None)
        if not store or not own or not self._ends_unnoticed(loop):
            return None
        for later in self.fills:
            before = own.first.plus(later.first, -1)
            beyond = later.length.plus(own.length, -1).plus(before, -1)
            if before.terms or beyond.terms or min(before.constant, beyond.constant) < 0:
                continue
            if not self._comes_first(later.loop, loop, store.arrays):
                continue
            if self._is_ahead(later.side, loop):
                holds = self.prover.shows(later.side, self.known, loop.entries[0].end, QUICK)
                return Linear({}) if holds else later.side
        return None

    def _ends_unnoticed(self, loop: Loop) -> bool:
        """It stops at its bound, not just on it, and leaves no value behind."""
        negative, _, positive = loop.header.end.targets
        made = [value for value, home in self.homes.items() if home in loop.blocks]
        is_used = any(b not in loop.blocks for value in made for b, _ in self.users.get(value, ()))
        return negative is not positive and not is_used

    def _comes_first(self, later: Loop, loop: Loop, arrays: int) -> bool:
        """Whether the later loop is sure to finish before anything reads these arrays."""
        if later is loop or not self.flow.dominates(loop.header, later.header):
            return False
        [(_, start)] = loop.exits
        [(_, finish)] = later.exits
        seen, pending = {finish}, [start]
        while pending:
            if (block := pending.pop()) in seen:
                continue
            seen.add(block)
            if block is loop.header or len(seen) > _FURTHEST or _may_read(block, arrays):
                return False
            pending += self.flow.successors[block]
        return True

    def _is_ahead(self, form: Linear, loop: Loop) -> bool:
        return all(
            not isinstance(atom, Monomial)
            and self.flow.dominates(self.homes[atom], loop.entries[0])
            for atom in form.terms
        )

    def _fills(self, store: Store, block: Block) -> Iterator[_Fill]:
        loop = self.flow.loop_of[block]
        inner = self._walk(self.known.forms[store.args[0]].shifted(store.offset), block, loop)
        if inner and inner.stride.as_operand() == 1:
            yield _Fill(loop, inner.first, inner.trips, Linear({}))
        if not inner or not loop.parent or self._varies(inner.trips, loop.parent):
            return
        outer = self._walk(inner.first, loop.header, loop.parent)
        if not outer or self._varies(inner.stride, loop.parent):
            return
        area = self.prover.algebra.times(inner.trips, outer.trips)
        for row, column in (inner, outer), (outer, inner):
            if area and row.stride.as_operand() == 1 and column.stride.key() == row.trips.key():
                yield _Fill(loop.parent, outer.first, area, outer.trips)

    def _walk(self, address: Linear, block: Block, loop: Loop) -> _Walk | None:
        """For an address that the block uses once in every round."""
        prover, known, header = self.prover, self.known, loop.header
        count = count_of(loop, self.flow, known.forms, self.homes)
        if not count or count.step != 1 or count.block is not header or block is header:
            return None
        if len(loop.latches) != 1 or not self.flow.dominates(block, loop.latches[0]):
            return None
        address = prover.multiplied_out(address, known)
        if any(self.homes[v] in loop.blocks and v not in header.params for v in values_in(address)):
            return None
        first = prover.on_arrival(address, header, loop.entries[0].end, known)
        second = prover.on_arrival(address, header, loop.latches[0].end, known)
        if not first or not second:
            return None
        stride = second.plus(address, -1)
        if self._varies(stride, loop):
            return None
        trips = known.forms.on_arrival(count.left, header, loop.entries[0].end).shifted(1)
        return _Walk(*(prover.multiplied_out(form, known) for form in (first, stride, trips)))

    def _varies(self, form: Linear, loop: Loop) -> bool:
        return any(self.homes[value] in loop.blocks for value in values_in(form))


def _may_read(block: Block, arrays: int) -> bool:
    return any(
        isinstance(each, (Call, Return))
        or (isinstance(each, Load) and each.arrays & arrays)
        or (isinstance(each, Print) and each.shows_an_array)
        for each in block.code
    )


def _skip(loop: Loop, side: Linear) -> None:
    """Run the loop only if the side is negative."""
    ((_, after),) = loop.exits
    guard_loop(loop, [side], after, runs_if=NEGATIVE, hint="unfilled")
    for block in loop.blocks:
        block.is_rare = True
