"""A loop's lemma: from any time at its head, the goal is reached."""

from collections.abc import Callable

from pdsc.frontend import tree
from pdsc.mizar.prover import formulas as f
from pdsc.mizar.prover.gaps import NoArgument
from pdsc.mizar.prover.induction import Induction
from pdsc.mizar.prover.polynomials import constant_gap, normal, tidy
from pdsc.mizar.prover.scope import Scope
from pdsc.mizar.walk.assertions import Assertion, Binding, Goal
from pdsc.mizar.walk.facts import EACH, CellFact, array_fact
from pdsc.mizar.walk.marked import Mark
from pdsc.mizar.walk.states import MachineState
from pdsc.mizar.walk.summaries import KEPT, VARIES, WRITTEN, key_of
from pdsc.mizar.walk.walks import Walk
from pdsc.symbolic import terms
from pdsc.symbolic.execution import is_before
from pdsc.symbolic.expressions import Array
from pdsc.symbolic.terms import ARRAY, ONE, ZERO, Term, number, verbatim
from scmvm import contents as probes

NO_PROCEDURE = ""  # owns the loops that clear arrays, which are in no source
_BOUND = "the bound on the steps"


class Loop:
    """A cell that a round keeps, or moves by a fixed stride, is known from the rounds so far."""

    def __init__(self, walk: Walk, entry: MachineState, mark: Mark) -> None:
        self.walk, self.entry, self.mark = walk, entry, mark
        self.cut = entry.position.data
        scope, source = entry.scope, walk.marked.wanted.loops.get(mark.at)
        self.procedure = source.procedure.name if source else NO_PROCEDURE
        at = mark.at if source else walk.marked.effects.procedures["main"].at

        self.head = Assertion(scope.names.fresh("k", f.NATURAL), entry.position, at, self.cut)
        self.rounds = self.head.variable(scope, "rounds")
        self.head.claim(f.at_most(ZERO, self.rounds), "the count of rounds")
        self._cells: dict[Term, Term] = {}  # the value of each at the head
        self._contents: dict[Term, Term] = {}  # likewise of arrays, by the first cell
        self._list_cells()
        self._list_arrays()

        self.measure = self._state_clauses(source.loop) if source else self._state_clearing()
        self.ceiling = dict(entry.ceiling)
        self._bound_time()
        self.induction = Induction(scope, len(self.measure), at)
        for equation in self.induction.equations(self.measure):
            self.head.claim(equation, "the measure")
        self.head.prepare_as_premise(scope)

    def _list_cells(self) -> None:
        entry, supposed = self.entry, self.walk.supposed
        names = self._marked_cells()
        copies = self._copies_of_globals()
        for address in list(entry.cells):
            key = key_of(self.cut, address)
            stride = supposed.stride(key)
            is_wanted = address in names or (stride is not VARIES and supposed.is_listed(key))
            found = entry.recall(address) if is_wanted else None
            if not found:
                continue
            if stride is None:
                value = self.head.variable(entry.scope, names[address])
            else:
                value = tidy("+", found[0], tidy("*", self.rounds, stride))
            self._cells[address] = value
            self.head.cell_facts.append(CellFact(address, value, key=key))
        for home, copy in copies.items():
            key = key_of(self.cut, home)
            if home not in self._cells and supposed.is_listed(key):
                self.head.cell_facts.append(CellFact(home, self._cells[copy], key=key))

    def _marked_cells(self) -> dict[Term, str]:
        """The cells that the mark shows, each with a name for its value."""
        items = [(symbol.name, item) for symbol, item in self.mark.variables.items()]
        items += [("x", item) for item in self.mark.extras]
        names: dict[Term, str] = {}
        for name, item in items:
            parts = [item.first_cell, item.length] if isinstance(item, probes.Array) else [item]
            for each in parts:
                if isinstance(each, probes.Cell):
                    names.setdefault(self.walk.address(self.entry, each), name)
                    self.walk.value(self.entry, each)  # so that its first value is known
        return names

    def _copies_of_globals(self) -> dict[Term, Term]:
        """A mark may show a copy of a global. The body reads its own cell, which is equal."""
        copies, cells = {}, self.walk.marked.cells
        for symbol, item in self.mark.variables.items():
            if symbol.is_global and symbol.name in cells and isinstance(item, probes.Cell):
                home, copy = number(cells[symbol.name]), self.walk.address(self.entry, item)
                found = self.entry.recall(home)
                if found and found[0] is self.entry.read(copy)[0]:
                    copies[home] = copy
        return copies

    def _list_arrays(self) -> None:
        supposed, entry = self.walk.supposed, self.entry
        for base, (length, contents, stated) in entry.arrays.items():
            key = key_of(self.cut, base, is_array=True)
            is_written = supposed.stride(key) == WRITTEN
            is_wanted = is_written or (supposed.stride(key) == KEPT and supposed.is_listed(key))
            if stated and is_wanted and entry.restate(stated, stated.fact):
                if is_written:
                    contents = self.head.variable(entry.scope, contents.data, ARRAY)
                self.head.cell_facts.append(array_fact(base, length, contents, key))
            self._contents[base] = contents
        if entry.stack:
            self.head.cell_facts.append(entry.stack.fact)

    def _number(self, item: probes.Item) -> Term:
        if isinstance(item, probes.Cell):
            return self._cells[self.walk.address(self.entry, item)]
        return self.walk.value(self.entry, item)

    def _value(self, item: probes.Item) -> Term | Array:
        """At the head, after any number of rounds."""
        if not isinstance(item, probes.Array):
            return self._number(item)
        base = self._number(item.first_cell)
        if base not in self._contents:
            raise NoArgument(self.head.at, "where an array of this lies")
        return Array(self._contents[base], self._number(item.length))

    def _state_clearing(self) -> list[Term]:
        """The invariant of a loop that clears an array. Gives its measure."""
        array, left = self._value(self.mark.extras[0]), self._number(self.mark.extras[1])
        if isinstance(array, Array):
            is_clear = f.equal(f.element(array.contents, EACH), ZERO)
            done = f.implies(f.within(EACH, tidy("-", array.length, left)), is_clear)
            self.head.claim(f.for_all([EACH], done), "the clearing of an array")
            # A pass may have turned the loop's test into one for 0.
            is_left = f.implies(f.at_most(ZERO, array.length), f.at_most(ZERO, left))
            self.head.claim(is_left, "the clearing of an array")
        return [left]

    def _state_clauses(self, node: tree.While | tree.For) -> list[Term]:
        """The invariants of a loop of the source. Gives its measure."""
        translator = self.walk.translator
        now = {symbol: self._value(item) for symbol, item in self.mark.variables.items()}
        old = self.entry.entries.get(self.procedure, {})
        if isinstance(node, tree.For):
            measure = self._state_range(node)
        else:
            measure = translator.measure(self.walk.marked.measures.get(node.at, ()), now, old)
        self.head.claims += translator.claims(node.clauses, "invariant", now, old)
        return measure

    def _state_range(self, node: tree.For) -> list[Term]:
        """The counter is at its start, or one stride past a value for which the body ran."""
        counter, stop = map(self._number, self.mark.extras)
        start = self.walk.value(self.entry, self.mark.extras[0])
        is_upward = node.stride > 0
        has_stepped = is_before(node, terms.plus(counter, -node.stride), stop)
        in_range = terms.every(
            terms.compare("<=" if is_upward else ">=", start, counter),
            terms.some(terms.compare("==", counter, start), has_stepped),
        )
        self.head.claim(self.walk.translator.formula(in_range), "the range of this counter")
        return [tidy("-", stop, counter) if is_upward else tidy("-", counter, stop)]

    def _bound_time(self) -> None:
        """Each round starts with a measure that is not negative, and lowers it."""
        walk, head = self.walk, self.head
        at_entry = head.match(self.entry, {self.rounds: ZERO})
        first = normal(f.replaced(self.measure[0], at_entry)) if self.measure else ZERO
        if len(self.measure) > 1 or not walk.inputs.issuperset(f.variables_in(first)):
            walk.seen.life_span = None
            return
        most_rounds = tidy("+", first, 1)
        if not walk.start.entails(f.at_most(ZERO, most_rounds)):
            most_rounds = tidy("+", verbatim("abs", first), 1)
        cost = walk.supposed.round_costs.get(self.cut, 0)
        self.ceiling[most_rounds] = self.ceiling.get(most_rounds, 0) + cost
        if walk.supposed.life_span is not None and self.measure:
            spent = tidy("+", self.entry.time, tidy("*", self.rounds, cost))
            head.claim(f.at_most(head.time, spent), _BOUND)
            head.claim(f.at_most(tidy("+", self.rounds, self.measure[0]), first), _BOUND)
            head.claim(f.at_most(self.rounds, most_rounds), _BOUND)

    def enter(self, goal: Goal, follow: Callable[[MachineState], None]) -> None:
        """Proves the lemma, and applies it. `follow` writes the proof from any time at the head."""

        def show(scope: Scope, _: int) -> None:
            machine = self.head.assumed(self.entry, scope)
            machine.ceiling = dict(self.ceiling)
            follow(machine)

        self.induction.prove([f"{self.head.quantified('for')} holds {goal.name}"], show)
        self._apply(self.entry, self.head.match(self.entry, {self.rounds: ZERO}), is_first=True)

    def repeat(self, machine: MachineState) -> None:
        """A path has come round to the head, where the lemma holds by induction."""
        seen = self.walk.seen
        cost = constant_gap(machine.time, self.head.time)
        if cost is None:
            seen.life_span = None
        else:
            seen.round_costs[self.cut] = max(cost, seen.round_costs.get(self.cut, 0))
        values = self.head.match(machine, {self.rounds: verbatim("+", self.rounds, ONE)})
        self._apply(machine, values, is_first=False)

    def _apply(self, machine: MachineState, values: Binding, is_first: bool) -> None:
        scope, induction = machine.scope, self.induction
        sizes = induction.padded([f.replaced(each, values) for each in self.measure])
        there = self.head.given(values | dict(zip(induction.sizes, sizes, strict=True)))
        cell_labels = there.show_cell_facts(machine, is_own=not is_first)
        for fact, label in zip(self.head.cell_facts, cell_labels, strict=True):
            if not label and not is_first and fact.key and fact.key.cut == self.cut:
                self.walk.revise(fact.key, self._stride(machine, fact))
        if self.walk.is_dry_run:
            return
        if is_first:
            lemma, occasion = induction.always(scope, sizes), "when the loop is entered"
        else:
            lemma, occasion = induction.smaller(scope, sizes), "after a round of the loop"
        scope.conclude(lemma, *there.show(machine, cell_labels, occasion))

    def _stride(self, machine: MachineState, fact: CellFact) -> int | None:
        """What this round has done to a cell or an array, which was not what we supposed."""
        if fact.is_one_cell:
            found = machine.recall(fact.address, self.cut)
            return constant_gap(found[0], fact.value) if found else VARIES
        array = machine.arrays.get(fact.base)
        if not array or not array.stated or array.length is not fact.length:
            return VARIES
        return VARIES if array.contents is fact.contents else WRITTEN
