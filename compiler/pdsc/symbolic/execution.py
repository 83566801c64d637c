"""Runs the source on unknown values, down all paths at once. Subclasses say how loops and calls go.

The paths join again after each branch, so the formulas grow with the program's length.
"""

from abc import abstractmethod
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from pdsc.frontend import tree
from pdsc.frontend.effects import Effects
from pdsc.frontend.results import passed_on
from pdsc.symbolic import terms
from pdsc.symbolic.expressions import Array, Evaluator, Values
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

    def turned(self, node: tree.Node, what: str) -> None:
        """Told of each branch that the present state has taken."""

    def printed(self, items: list[str | Term | tree.Name]) -> None:
        """Told of each line. An array is given by its name."""

    def declare_globals(self, are_first: bool) -> None:
        """With their first values if `are_first`, or if nothing ever changes them."""
        for item in self.effects.module.globals:
            names = item.names if isinstance(item, tree.Declare) else [item.name]
            for symbol in (name.symbol for name in names if name.symbol.kind != "constant"):
                key: tree.Symbol | Storage = symbol
                value = terms.number(symbol.value)
                if symbol.kind == "array":
                    key = self.global_arrays[symbol] = Storage(symbol.name, value)
                    value = filled(map(terms.number, symbol.elements))
                if not are_first and symbol in self.effects.ever_changed:
                    value = terms.variable(symbol.name, value.sort)
                self.state.values[key] = value

    def unknown_argument(self, parameter: tree.Parameter) -> Argument:
        name = parameter.name.text
        if not parameter.is_array:
            return terms.variable(name)
        storage = Storage(name, terms.variable(f"len({name})"))
        self.state.values[storage] = terms.variable(name, terms.ARRAY)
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
        values = self.state.values
        parts = ((values[a], a.length) if isinstance(a, Storage) else (a,) for a in arguments)
        return [term for each in parts for term in each]

    # Expressions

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
        is_and, decided, truths = node.operator == "and", [], [self.truth(node.operands[0])]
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
            case tree.Print():
                self.printed([self._item(each) for each in node.items])

    def _item(self, node: tree.Expression | tree.Text) -> str | Term | tree.Name:
        is_array = isinstance(node, tree.Name) and node.symbol.kind == "array"
        if isinstance(node, tree.Text):
            return node.value
        return node if isinstance(node, tree.Name) and is_array else self.value(node)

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
        contents = filled([self.value(each) for each in node.values])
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
        otherwise, self.state = (
            self.state.where(terms.negation(condition)),
            self.state.where(condition),
        )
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
    sign = ("<" if loop.stride > 0 else ">") + "=" * loop.is_inclusive
    return terms.compare(sign, counter, stop)


def filled(values: Iterable[Term]) -> Term:
    contents = terms.ZEROS
    for index, value in enumerate(values):
        contents = terms.store(contents, terms.number(index), value)
    return contents
