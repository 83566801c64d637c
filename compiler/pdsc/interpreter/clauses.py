"""Postfix code that also checks the contracts as it runs.

A clause never traps. What frontend/definitions.py leaves unspecified is 0 here. A proof assumes
nothing of such values, so what is proved holds here too. checks.py runs the operations.
"""

import operator
from collections import ChainMap
from collections.abc import Iterator
from contextlib import contextmanager

from pdsc.frontend import tree
from pdsc.frontend.effects import Effects
from pdsc.frontend.library import array_argument, is_multiset, multiset_parts
from pdsc.frontend.walking import conjuncts, start_of, walk
from pdsc.interpreter.checks import Claim
from pdsc.interpreter.postfix import COMPARISONS, Label, Routine, Variable, Writer


class ClauseWriter(Writer):
    def __init__(self, module: tree.Module) -> None:
        super().__init__(module, None)
        self.effects = Effects(module)
        # A second copy of each defining procedure and lemma, for the calls in clauses.
        for name, routine in self.routines.items():
            if name in self.effects.functions or name in self.effects.lemmas:
                self.definitions[name] = Routine(parameter_count=routine.parameter_count)
        self.is_total = False  # in a clause or such a copy
        self.is_in_clause = False
        self.current = module.procedures[0]
        self.old_names: dict[tree.Symbol, Variable] = {}
        self.old_depth = 0
        self.measure_slot = 0
        self.leaving = Label()
        self.without_value = Label()

    def procedures(self, module: tree.Module) -> None:
        super().procedures(module)
        self.is_total = True
        for procedure in module.procedures:
            if procedure.name in self.definitions:
                self.procedure(procedure, self.definitions[procedure.name])

    def body(self, node: tree.Procedure) -> None:
        self.current = node
        self.leaving, self.without_value = Label(), Label()
        bound, key = self.new_slot(), self.new_slot()
        self.emit("take bound", bound)
        if self.is_total:  # each value is worked out once
            self.emit("recall", (node.name, len(node.parameters), key))
        for condition in tree.stated(node.clauses, "requires"):
            if self.is_total:
                self._clause(condition)
                self.emit("jump if zero", self.without_value)
            else:
                self._check("requires", condition)
        self.measure_slot = self._measure(node.clauses, bound)
        self._keep_old(node)
        self.block(node.body)
        self.mark(self.leaving)
        if self.is_total:
            if node.name in self.effects.lemmas:
                self.emit("push", 1)
            self.emit("remember", key)  # first, as the `ensures` may name this same call
        self._check_results(node)
        self.emit("return")
        if self.is_total:
            self.mark(self.without_value)
            self.emit("no value", node.name)
            self.emit("return")

    def leave(self) -> None:
        self.emit("jump", self.leaving)

    def _keep_old(self, node: tree.Procedure) -> None:
        olds = [each for each in walk(node, with_clauses=True) if isinstance(each, tree.Old)]
        wanted = {each.symbol: each for each in walk(olds) if isinstance(each, tree.Name)}
        own = {each.name.symbol: each.name for each in node.parameters}
        if tree.stated(node.clauses, "ensures"):
            wanted.update((symbol, name) for symbol, name in own.items() if symbol.kind == "scalar")
        self.old_names = {}
        for symbol, name in wanted.items():
            if symbol.is_global or symbol in own:
                self.expression(name)
                self.emit("clone")
                self.old_names[symbol] = Variable("local", self.new_slot())
                self.emit("set local", self.old_names[symbol].slot)

    def _check_results(self, node: tree.Procedure) -> None:
        conditions = tree.stated(node.clauses, "ensures")
        if not conditions:
            return
        slots = [self.new_slot() for _ in range(node.result_count)]
        for slot in reversed(slots):
            self.emit("set local", slot)
        names = {}
        for symbol, index in node.result_symbols.items():
            names[symbol.name] = Variable("local", slots[index])
        for each in node.parameters:
            if not each.is_array:
                names[each.name.text] = self.old_names[each.name.symbol]
        with self._scope(names):
            for condition in conditions:
                self._check("ensures", condition)
        for slot in slots:
            self.emit("local", slot)

    def loop_entry(self, loop: tree.While | tree.For) -> int:
        slot = self.new_slot()
        if tree.stated(loop.clauses, "decreases"):
            self.emit("push", None)
            self.emit("set local", slot)
        return slot

    def loop_head(self, loop: tree.While | tree.For, slot: int) -> None:
        for condition in tree.stated(loop.clauses, "invariant"):
            self._check("invariant", condition)
        if tree.stated(loop.clauses, "decreases"):
            self._measure(loop.clauses, slot)

    def _measure(self, clauses: list[tree.Clause], slot: int) -> int:
        """Checks it against the one in the slot, if there is one, and then keeps it there."""
        values = tree.stated(clauses, "decreases")
        for value in values:
            self._clause(value)
        at = start_of(values[0]) if values else tree.NOWHERE
        self.emit("measure", (len(values), slot, Claim("decreases", at)))
        return slot

    def _check(self, kind: str, condition: tree.Expression) -> None:
        for part in conjuncts(condition):
            self.emit("begin clause")
            self._clause(part)
            self.emit("clause", Claim(kind, start_of(part)))

    def _clause(self, value: tree.Expression) -> None:
        before = self.is_total, self.is_in_clause
        self.is_total = self.is_in_clause = True
        self.expression(value)
        self.is_total, self.is_in_clause = before

    @contextmanager
    def _scope(self, names: dict[str, Variable]) -> Iterator[None]:
        self.names = ChainMap(names, *self.names.maps)
        yield
        self.names = self.names.parents

    def statement(self, node: tree.Statement) -> None:
        match node:
            case tree.Claim():
                self._check("claim", node.clauses[0].values[0])
            case tree.Assert() if self.is_total and self.current.name in self.effects.lemmas:
                self._check("claim", node.condition)
            case tree.Assert() if self.is_total:
                self.expression(node.condition)
                self.emit("jump if zero", self.without_value)
            case tree.CallStatement(call) | tree.Return([tree.Call() as call]) if (
                self.is_total and call.callee in self.effects.lemmas
            ):
                self._check("claim", call)
                if isinstance(node, tree.Return):
                    self.leave()
            case _:
                super().statement(node)

    def call(self, node: tree.Call) -> None:
        is_recursive = self.effects.calls.closes_cycle(self.current.name, node.callee)
        if is_recursive and not self.is_in_clause:
            self.emit("set bound", self.measure_slot)
        routines = self.definitions if self.is_total else self.routines
        self.emit("call", routines[node.callee])

    def expression(self, node: tree.Expression) -> None:
        match node:
            case tree.Name() if self.old_depth and node.symbol in self.old_names:
                self.emit(*self.old_names[node.symbol])
            case tree.Index() if self.is_total:
                self.locate(node)
                self.emit("element or 0", node.array.text)
            case tree.Old():
                self.old_depth += 1
                self.expression(node.operand)
                self.old_depth -= 1
            case tree.Implies():
                self.logical(tree.Logical("or", [tree.Not(node.premise), node.conclusion]))
            case tree.Quantified():
                self._quantified(node)
            case tree.Chain():
                self._chain(node)
            case tree.LibraryCall():
                self._library_call(node)
            case tree.Compare() if is_multiset(node.left):
                self._multiset(node.left)
                self._multiset(node.right)
                self.emit("compare", COMPARISONS[node.operator])
            case _:
                super().expression(node)

    def _chain(self, node: tree.Chain) -> None:
        middle, broken, done = self.new_slot(), Label(), Label()
        self.expression(node.first)
        self.emit("set local", middle)
        for link in node.links:
            self.emit("local", middle)
            self.expression(link.operand)
            self.emit("copy", 1)
            self.emit("set local", middle)
            self.emit("compare", COMPARISONS[link.operator])
            self.emit("jump if zero", broken)
        self.emit("push", 1)
        self.emit("jump", done)
        self.mark(broken)
        self.emit("push", 0)
        self.mark(done)

    def _library_call(self, node: tree.LibraryCall) -> None:
        for argument in node.arguments:
            self.expression(argument)
        array = array_argument(node)
        if array is None:
            self.emit("library", (node.function, len(node.arguments)))
            return
        if len(node.arguments) == 1:
            self.emit("push", 0)
            self.expression(tree.Length(array))
        self.emit("over a range", (node.function, array.text))

    def _multiset(self, node: tree.Expression) -> None:
        parts = list(multiset_parts(node))
        for call, is_old in parts:
            self.expression(tree.Old(call) if is_old else call)
        self.emit("add multisets", len(parts))

    def _quantified(self, node: tree.Quantified) -> None:
        is_forall = node.quantifier == "forall"
        counter, stop = self.new_slot(), self.new_slot()
        again, exhausted, decided, done = Label(), Label(), Label(), Label()
        for value, slot in (node.start, counter), (node.stop, stop):
            self.expression(value)
            self.emit("set local", slot)
        self.mark(again)
        self.emit("local", counter)
        self.emit("local", stop)
        self.emit("compare", operator.le if node.is_inclusive else operator.lt)
        self.emit("jump if zero", exhausted)
        with self._scope({node.variable.text: Variable("local", counter)}):
            self.expression(node.claim)
        self.emit("jump if zero" if is_forall else "jump unless zero", decided)
        self.emit("local", counter)
        self.emit("push", 1)
        self.emit("arithmetic", operator.add)
        self.emit("set local", counter)
        self.emit("jump", again)
        for label, truth in (exhausted, is_forall), (decided, not is_forall):
            self.mark(label)
            self.emit("push", int(truth))
            self.emit("jump", done)
        self.mark(done)
