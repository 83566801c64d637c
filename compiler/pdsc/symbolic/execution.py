"""Runs the source on unknown values, down all paths at once. Subclasses say how loops and calls go.

The paths join again after each branch, so the formulas grow with the program's length.
"""

from abc import abstractmethod
from collections.abc import Container, Iterable, Iterator
from contextlib import contextmanager

from pdsc.frontend import tree
from pdsc.frontend.effects import Effects
from pdsc.frontend.results import passed_on
from pdsc.frontend.walking import declared_names
from pdsc.symbolic import terms
from pdsc.symbolic.expressions import Array, Evaluator, Values, is_clause_form
from pdsc.symbolic.states import Activation, State, Storage, View, joined
from pdsc.symbolic.terms import FALSE, TRUE, ZERO, Term

Argument = Term | Storage
MOST_STATEMENTS = 50_000
MOST_NESTING = 120  # of blocks and calls together, which keeps within Python's stack


class TooLarge(Exception):
    """With its calls read through, the program is more than the formulas can hold."""

    def __init__(self, at: tree.Position) -> None:
        self.at = at


class Executor(Evaluator):
    activation: Activation

    def __init__(self, effects: Effects) -> None:
        self.effects = effects
        self.state = State(TRUE, {})
        self.global_arrays: dict[tree.Symbol, Storage] = {}
        self.lengths: dict[Term, Term] = {}  # of the arrays that are variables
        self.statements_left = MOST_STATEMENTS
        self._nesting = 0

    @abstractmethod
    def check(self, kind: str, at: tree.Position, condition: Term) -> None:
        """The run traps here unless the condition holds."""

    @abstractmethod
    def loop(self, node: tree.While | tree.For, stop: Term) -> None:
        """A `for` has its counter set, and `stop` is its bound."""

    @abstractmethod
    def invoke(self, call: tree.Call, arguments: list[Argument]) -> list[Term]: ...

    def claim(self, condition: tree.Expression) -> None:
        """Told of each `claim`."""

    def clause_form(self, node: tree.Expression) -> Term:
        """The value of such a form in a body, which only clauses can then call."""
        raise TypeError("code holds no form of a clause")

    def new_array(self, name: str, length: Term, elements: list[Term]) -> Term:
        """Its contents: the elements if it is written out, and else zeros."""
        return filled(elements)

    def turned(self, node: tree.Node, what: str) -> None:
        """Told of each branch that the present state has taken."""

    def printed(self, items: list[str | Term | tree.Name]) -> None:
        """Told of each line. An array is given by its name."""

    def declare_globals(self, changed: Container[tree.Symbol] = ()) -> None:
        """Those that may have been changed are unknown, and the others have their first values."""
        for item in self.effects.module.globals:
            for name in declared_names(item):
                if name.symbol.kind != "constant":
                    self._declare_global(name.symbol, name.symbol in changed)

    def _declare_global(self, symbol: tree.Symbol, is_unknown: bool) -> None:
        first = terms.number(symbol.value)
        if symbol.kind == "scalar":
            self.state.values[symbol] = terms.variable(symbol.name) if is_unknown else first
            return
        storage = self.global_arrays[symbol] = Storage(symbol.name, length=first)
        if is_unknown:
            self.state.values[storage] = self.unknown_contents(storage)
        else:
            elements = [terms.number(each) for each in symbol.elements]
            self.state.values[storage] = self.new_array(symbol.name, storage.length, elements)

    def unknown_contents(self, storage: Storage) -> Term:
        contents = terms.variable(storage.name, terms.ARRAY)
        self.lengths[contents] = storage.length
        return contents

    def unknown_argument(self, parameter: tree.Parameter) -> Argument:
        name = parameter.name.text
        if not parameter.is_array:
            return terms.variable(name)
        storage = Storage(name, terms.variable(f"len({name})"))
        self.state.values[storage] = self.unknown_contents(storage)
        return storage

    def activate(self, procedure: tree.Procedure, arguments: list[Argument]) -> Activation:
        activation = Activation(procedure, dict(self.global_arrays))
        for parameter, argument in zip(procedure.parameters, arguments, strict=True):
            if isinstance(argument, Storage):
                activation.arrays[parameter.name.symbol] = argument
            else:
                self.state.values[activation, parameter.name.symbol] = argument
        activation.entry = View(activation, self.state)
        return activation

    def run_body(self, activation: Activation) -> list[Term]:
        """Leaves the state as it is at the return, and gives the results."""
        caller, self.activation = getattr(self, "activation", activation), activation
        self.block(activation.procedure.body)
        ends = [] if activation.procedure.result_count else [self.state]
        self.state = joined([*activation.returns, *ends])
        values = self.state.values
        results = [
            values.get((activation, n), ZERO) for n in range(activation.procedure.result_count)
        ]
        self.deactivate(activation)
        self.activation = caller
        return results

    def deactivate(self, activation: Activation) -> None:
        kept = self.state.values.items()
        values = {k: v for k, v in kept if not (isinstance(k, tuple) and k[0] is activation)}
        self.state = State(self.state.path, values)

    def at_return(self, activation: Activation, results: list[Term]) -> Values:
        """What the names in `ensures` mean."""
        procedure = activation.procedure
        values = dict(View(activation, self.state))
        numbers = (each.name.symbol for each in procedure.parameters if not each.is_array)
        values.update((symbol, activation.entry[symbol]) for symbol in numbers)
        return values | {symbol: results[n] for symbol, n in procedure.result_symbols.items()}

    def view(self) -> View:
        return View(self.activation, self.state)

    def flattened(self, arguments: list[Argument]) -> list[Term]:
        """An array is given as its contents and its length."""
        flat: list[Term] = []
        for each in arguments:
            flat += [self.state.values[each], each.length] if isinstance(each, Storage) else [each]
        return flat

    # Expressions

    def value(self, node: tree.Expression) -> Term:
        return self.clause_form(node) if is_clause_form(node) else super().value(node)

    def truth(self, node: tree.Expression) -> Term:
        if is_clause_form(node):
            return terms.as_truth(self.clause_form(node))
        return super().truth(node)

    def named(self, symbol: tree.Symbol) -> Term | Array:
        key = self.activation.key(symbol)
        # Past the end of every path there may be no value, and any will do.
        value = self.state.values.get(key, terms.ZEROS if isinstance(key, Storage) else ZERO)
        return Array(value, key.length) if isinstance(key, Storage) else value

    def index(self, node: tree.Index) -> Term:
        index = self.value(node.index)
        self.check("bounds", node.at, terms.within(index, ZERO, self.array(node.array).length))
        return index

    def element(self, node: tree.Index) -> Term:
        index = self.index(node)  # first, as it may change the array
        return terms.select(self.array(node.array).contents, index)

    def logical(self, node: tree.Logical) -> Term:
        is_and = node.operator == "and"
        decided: list[State] = []
        truths = [self.truth(node.operands[0])]
        for operand in node.operands[1:]:
            goes_on = truths[-1] if is_and else terms.negation(truths[-1])
            decided.append(self.state.where(terms.negation(goes_on)))
            self.state = self.state.where(goes_on)
            truths.append(self.truth(operand))
        self.state = joined([*decided, self.state])
        return terms.every(*truths) if is_and else terms.some(*truths)

    def result_of(self, call: tree.Call) -> Term:
        return self.results_of(call)[0]

    def results_of(self, call: tree.Call) -> list[Term]:
        arguments: list[Argument] = [
            self.activation.arrays[each.symbol]
            if isinstance(each, tree.Name) and each.symbol.kind == "array"
            else self.value(each)
            for each in call.arguments
        ]
        if self.state.path is FALSE:
            return [ZERO] * self.effects.procedures[call.callee].result_count
        with self._nested(call):
            return self.invoke(call, arguments)

    def values(self, nodes: list[tree.Expression]) -> list[Term]:
        call = passed_on(nodes)
        return self.results_of(call) if call else [self.value(node) for node in nodes]

    # Statements

    @contextmanager
    def _nested(self, node: tree.Node) -> Iterator[None]:
        self._nesting += 1
        self.statements_left -= 1
        if self._nesting > MOST_NESTING or self.statements_left < 0:
            raise TooLarge(node.at)
        yield
        self._nesting -= 1

    def block(self, body: list[tree.Statement]) -> None:
        for statement in body:
            if self.state.path is not FALSE:
                with self._nested(statement):
                    self.statement(statement)

    def statement(self, node: tree.Statement) -> None:
        activation = self.activation
        match node:
            case tree.Declare():
                values = self.values(node.values) or [ZERO] * len(node.names)
                for name, value in zip(node.names, values, strict=True):
                    self.assign(name.symbol, value)
            case tree.DeclareArray():
                self._declare_array(node)
            case tree.Assign():
                for target, value in zip(node.targets, self.values(node.values), strict=True):
                    self._store(target, self._locate(target), value)
            case tree.Update(target=target):
                index = self._locate(target)
                if isinstance(target, tree.Index):
                    old = terms.select(self.array(target.array).contents, index)
                else:
                    old = self.value(target)
                self._store(
                    target, index, terms.arithmetic(node.operator, old, self.value(node.value))
                )
            case tree.If():
                self._conditional(node)
            case tree.While():
                self.loop(node, ZERO)
            case tree.For():
                start, stop = self.value(node.start), self.value(node.stop)
                self.assign(node.variable.symbol, start)
                self.loop(node, stop)
            case tree.Break():
                self._leave(activation.breaks)
            case tree.Continue():
                self._leave(activation.continues)
            case tree.Return():
                results = enumerate(self.values(node.values))
                self.state.values.update(((activation, n), value) for n, value in results)
                self.turned(node, "returns")
                self._leave(activation.returns)
            case tree.CallStatement():
                self.results_of(node.call)
            case tree.Assert():
                self.check("assert", node.at, self.truth(node.condition))
            case tree.Claim():
                self.claim(node.clauses[0].values[0])
            case tree.Print():
                self.printed([self._item(each) for each in node.items])

    def _item(self, node: tree.Expression | tree.Text) -> str | Term | tree.Name:
        if isinstance(node, tree.Text):
            return node.value
        if isinstance(node, tree.Name) and node.symbol.kind == "array":
            return node
        return self.value(node)

    def assign(self, symbol: tree.Symbol, value: Term) -> None:
        self.state.values[self.activation.key(symbol)] = value

    def _locate(self, target: tree.Target) -> Term:
        return self.index(target) if isinstance(target, tree.Index) else ZERO

    def _store(self, target: tree.Target, index: Term, value: Term) -> None:
        if isinstance(target, tree.Index):
            contents = self.array(target.array).contents
            self.assign(target.array.symbol, terms.store(contents, index, value))
        else:
            self.assign(target.symbol, value)

    def _declare_array(self, node: tree.DeclareArray) -> None:
        length = self.value(node.length) if node.length else terms.number(len(node.values))
        self.check("bounds", node.at, terms.compare("<=", ZERO, length))
        contents = self.new_array(
            node.name.text, length, [self.value(each) for each in node.values]
        )
        self.activation.arrays[node.name.symbol] = Storage(node.name.text, length)
        self.assign(node.name.symbol, contents)

    def _leave(self, destination: list[State]) -> None:
        destination.append(self.state)
        self.state = self.state.where(FALSE)

    def _conditional(self, node: tree.If) -> None:
        ends = []
        for arm in node.arms:
            otherwise = self.branch(arm, self.truth(arm.condition))
            self.block(arm.body)
            ends.append(self.state)
            self.state = otherwise
            self.turned(arm, "is false")
        self.block(node.otherwise)
        self.state = joined([*ends, self.state])

    def branch(self, node: tree.Node, condition: Term) -> State:
        """Goes on where the condition holds, and gives the state where it does not."""
        otherwise = self.state.where(terms.negation(condition))
        self.state = self.state.where(condition)
        self.turned(node, "is true")
        return otherwise

    def round(self, node: tree.While | tree.For, stop: Term) -> list[State]:
        """From the loop's head back to it. Gives the states that have left the loop."""
        activation = self.activation
        outer = activation.breaks, activation.continues
        activation.breaks, activation.continues = [], []
        if isinstance(node, tree.While):
            done = self.branch(node, self.truth(node.condition))
        else:
            done = self.branch(node, is_before(node, self.value(node.variable), stop))
        self.block(node.body)
        self.state = joined([*activation.continues, self.state])
        if isinstance(node, tree.For):
            self.assign(node.variable.symbol, terms.plus(self.value(node.variable), node.stride))
        leaving = [done, *activation.breaks]
        activation.breaks, activation.continues = outer
        return leaving


def is_before(loop: tree.For, counter: Term, stop: Term) -> Term:
    """The loop's test."""
    sign = "<" if loop.stride > 0 else ">"
    if loop.is_inclusive:
        sign += "="
    return terms.compare(sign, counter, stop)


def filled(values: Iterable[Term], contents: Term = terms.ZEROS) -> Term:
    for index, value in enumerate(values):
        contents = terms.store(contents, terms.number(index), value)
    return contents
