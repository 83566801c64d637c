"""A loop's lemma: from any time at its head, the goal is reached."""

from collections.abc import Callable

from pdsc.frontend import tree
from pdsc.lowering import marks
from pdsc.mizar.prover import formulas as f
from pdsc.mizar.prover.gaps import NoArgument
from pdsc.mizar.prover.induction import Induction
from pdsc.mizar.prover.polynomials import constant_gap, tidy
from pdsc.mizar.prover.scope import Scope
from pdsc.mizar.walk.assertions import Assertion, Binding, Goal
from pdsc.mizar.walk.marked import Mark
from pdsc.mizar.walk.states import EACH, CellFact, MachineState, array_fact, base_of
from pdsc.mizar.walk.summaries import key_of
from pdsc.mizar.walk.walks import Walk
from pdsc.symbolic import terms
from pdsc.symbolic.execution import is_before
from pdsc.symbolic.expressions import Array
from pdsc.symbolic.terms import ARRAY, ONE, ZERO, Term, number, verbatim
from scmvm import contents as probes


class Loop:
    """A cell that a round keeps, or moves by a fixed stride, is known from the rounds so far."""

    def __init__(self, walk: Walk, entry: MachineState, mark: Mark) -> None:
        self.walk, self.entry, self.mark, scope = walk, entry, mark, entry.scope
        self.cut = entry.position.data
        source = walk.marked.wanted.loops.get(mark.at)  # a loop that clears an array has none
        self.node, owner = source[0] if source else None, source and source[1]
        self.procedure = owner.name if owner else ""
        at = mark.at if owner else walk.marked.effects.procedures["main"].at
        self.head = Assertion(scope.names.fresh("k", f.NATURAL), entry.position, at, self.cut)
        self.rounds = self.head.variable(scope, "rounds")
        self.head.claim(f.at_most(ZERO, self.rounds), "the count of rounds")
        self._cells: dict[Term, Term] = {}
        self._contents: dict[Term, Term] = {}
        self._list_cells()
        self._list_arrays()
        self.measure = self._clear() if mark.kind == marks.CLEAR else self._clauses()
        self.ceiling = dict(entry.ceiling)
        self._bound_time()
        self.induction = Induction(scope, len(self.measure), at)
        for size, value in zip(
            self.induction.sizes, self.induction.padded(self.measure), strict=True
        ):
            self.head.claim(f.equal(size, value), "the measure")

    def _list_cells(self) -> None:
        walk, entry, shown = self.walk, self.entry, dict[Term, str]()
        items = [
            *((s.name, x) for s, x in self.mark.variables.items()),
            *(("x", x) for x in self.mark.extras),
        ]
        for name, item in items:
            for each in item if isinstance(item, probes.Array) else (item,):
                if isinstance(each, probes.Cell):
                    shown.setdefault(walk.address(entry, each), name)
                    walk.value(entry, each)
        copies = self._copies_of_globals()
        for address in list(entry.cells):
            key = key_of(self.cut, address)
            stride = walk.supposed.stride(key)
            is_wanted = address in shown or (stride is not None and walk.supposed.is_listed(key))
            if is_wanted and (found := entry.recall(address)):
                if stride is None:
                    value = self.head.variable(entry.scope, shown[address])
                else:
                    value = tidy("+", found[0], tidy("*", self.rounds, stride))
                self._cells[address] = value
                self.head.cell_facts.append(CellFact(address, value, key=key))
        for home, copy in copies.items():
            key = key_of(self.cut, home)
            if home not in self._cells and walk.supposed.is_listed(key):
                self.head.cell_facts.append(CellFact(home, self._cells[copy], key=key))

    def _copies_of_globals(self) -> dict[Term, Term]:
        """A mark may show a copy of a global. The body reads its own cell, which is equal."""
        copies, cells = {}, self.walk.marked.cells
        for symbol, item in self.mark.variables.items():
            if symbol.is_global and symbol.name in cells and isinstance(item, probes.Cell):
                home, copy = number(cells[symbol.name]), self.walk.address(self.entry, item)
                if (found := self.entry.recall(home)) and found[0] is self.entry.read(copy)[0]:
                    copies[home] = copy
        return copies

    def _list_arrays(self) -> None:
        supposed, entry = self.walk.supposed, self.entry
        for base, (length, contents, known) in entry.arrays.items():
            key = key_of(self.cut, base, is_array=True)
            is_written = supposed.stride(key) == 1
            is_wanted = is_written or (supposed.stride(key) == 0 and supposed.is_listed(key))
            if known and is_wanted and entry.restate(known, known.fact):
                if is_written:
                    contents = self.head.variable(entry.scope, contents.data, ARRAY)
                self.head.cell_facts.append(array_fact(base, length, contents, key))
            self._contents[base] = contents
        if entry.below:
            self.head.cell_facts.append(entry.below.fact)

    def _number(self, item: probes.Item) -> Term:
        if isinstance(item, probes.Cell):
            return self._cells[self.walk.address(self.entry, item)]
        return self.walk.value(self.entry, item)

    def _array(self, item: probes.Array) -> Array:
        if (base := self._number(item.first_cell)) not in self._contents:
            raise NoArgument(self.head.at, "where an array of this lies")
        return Array(self._contents[base], self._number(item.length))

    def _value(self, item: probes.Item) -> Term | Array:
        return self._array(item) if isinstance(item, probes.Array) else self._number(item)

    def _clear(self) -> list[Term]:
        array, left = self._value(self.mark.extras[0]), self._number(self.mark.extras[1])
        if isinstance(array, Array):
            is_clear = f.equal(f.element(array.contents, EACH), ZERO)
            done = f.implies(f.within(EACH, tidy("-", array.length, left)), is_clear)
            self.head.claim(f.for_all([EACH], done), "the clearing of an array")
        return [left]

    def _clauses(self) -> list[Term]:
        translator, node = self.walk.translator, self.node
        now = {symbol: self._value(item) for symbol, item in self.mark.variables.items()}
        old = self.entry.entries.get(self.procedure, {})
        measure = translator.measure(self.walk.marked.measures.get(self.mark.at, ()), now, old)
        if isinstance(node, tree.For):
            counter, stop = map(self._number, self.mark.extras)
            start = self.walk.value(self.entry, self.mark.extras[0])
            has_stepped = is_before(node, terms.plus(counter, -node.stride), stop)
            in_range = terms.every(
                terms.compare("<=" if node.stride > 0 else ">=", start, counter),
                terms.some(terms.compare("==", counter, start), has_stepped),
            )
            self.head.claim(translator.formula(in_range), "the range of this counter")
            measure = [tidy("*", tidy("-", stop, counter), 1 if node.stride > 0 else -1)]
        self.head.claims += translator.claims(node.clauses if node else [], "invariant", now, old)
        return measure

    def _bound_time(self) -> None:
        """Each round starts with a measure that is not negative, and lowers it."""
        walk, head = self.walk, self.head
        values = head.match(self.entry, {self.rounds: ZERO})
        first = tidy("+", f.replaced((self.measure or [ZERO])[0], values), 0)
        if len(self.measure) > 1 or not walk.inputs.issuperset(f.variables_in(first)):
            walk.seen.life_span = None
            return
        most = tidy("+", first, 1)
        if not walk.start.entails(f.at_most(ZERO, most)):
            most = tidy("+", verbatim("abs", first), 1)
        cost = walk.supposed.round_costs.get(self.cut, 0)
        self.ceiling[most] = self.ceiling.get(most, 0) + cost
        if walk.supposed.life_span is not None and self.measure:
            spent = tidy("+", self.entry.time, tidy("*", self.rounds, cost))
            progress = f.at_most(tidy("+", self.rounds, self.measure[0]), first)
            bounds = f.both(f.at_most(head.time, spent), progress, f.at_most(self.rounds, most))
            head.claim(bounds, "the bound on the steps")

    def enter(self, goal: Goal, follow: Callable[[MachineState], None]) -> None:
        """`follow` writes the proof from any time at the head."""

        def show(scope: Scope, _: int) -> None:
            machine = self.head.assumed(self.entry, scope)
            machine.ceiling = dict(self.ceiling)
            follow(machine)

        self.induction.prove([f"{self.head.quantified('for')} holds {goal.name}"], show)
        values = self.head.match(self.entry, {self.rounds: ZERO})
        self._apply(self.entry, values, is_first=True)

    def repeat(self, machine: MachineState) -> None:
        seen = self.walk.seen
        if (cost := constant_gap(machine.time, self.head.time)) is None:
            seen.life_span = None
        else:
            seen.round_costs[self.cut] = max(cost, seen.round_costs.get(self.cut, 0))
        values = self.head.match(machine, {self.rounds: verbatim("+", self.rounds, ONE)})
        self._apply(machine, values, is_first=False)

    def _apply(self, machine: MachineState, values: Binding, is_first: bool) -> None:
        sizes = self.induction.padded([f.replaced(each, values) for each in self.measure])
        there = self.head.given(values | dict(zip(self.induction.sizes, sizes, strict=True)))
        cell_facts = there.show_cell_facts(machine, is_own=not is_first)
        for fact, label in zip(self.head.cell_facts, cell_facts, strict=True):
            if not label and fact.key and fact.key[0] == self.cut and not is_first:
                self.walk.revise(fact.key, self._stride(machine, fact))
        if self.walk.is_dry_run:
            return
        scope = machine.scope
        claims = (self.induction.always if is_first else self.induction.smaller)(scope, sizes)
        occasion = "when the loop is entered" if is_first else "after a round of the loop"
        scope.conclude(claims, *there.show(machine, cell_facts, occasion))

    def _stride(self, machine: MachineState, fact: CellFact) -> int | None:
        if fact.guard is f.TRUE:
            found = machine.recall(fact.address, self.cut)
            return found and constant_gap(found[0], fact.value)
        region = machine.arrays.get(base_of(fact))
        is_there = region and region.known and region.length is fact.guard.args[1].args[1]
        return 1 if is_there and region and region.contents is not fact.value.args[0] else None
