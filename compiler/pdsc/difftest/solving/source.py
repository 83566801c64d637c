"""The source's runs whose loops and recursions stay short, and how each ends, as formulas."""

from collections.abc import Iterable
from typing import NamedTuple

from pdsc.frontend import tree
from pdsc.symbolic import terms
from pdsc.symbolic.expressions import Array
from pdsc.symbolic.functions import Functions
from pdsc.symbolic.states import Storage
from pdsc.symbolic.terms import ZERO, Term
from pdsc.symbolic.unrolling import Unrolled

_LINES = "printed"  # its key in a state
ANY_INDEX = terms.variable("index")  # two arrays are equal if no value of this tells them apart
Printed = str | Term | tuple[Term, Term]  # an array is its length and its element at ANY_INDEX


class Trap(NamedTuple):
    kind: str
    line: int
    when: Term
    printed: Term


def after_printing(before: Term, items: Iterable[Printed]) -> Term:
    """Unknown functions of all that was printed."""
    for item in items:
        if isinstance(item, tuple):
            length, element = item
            shown = terms.choice(terms.within(ANY_INDEX, ZERO, length), element, ZERO)
            before = terms.apply("print array", (before, length, shown))
        elif isinstance(item, Term):
            before = terms.apply("print number", (before, item))
        else:
            before = terms.apply(f"print text {item}", (before,))
    return terms.apply("end line", (before,))


class SourceRuns(Unrolled):
    def __init__(self, functions: Functions, depth: int) -> None:
        super().__init__(functions, "main", depth)
        self.state.values[_LINES] = ZERO
        self.traps: list[Trap] = []
        self.paths_to: dict[int, list[Term]] = {}  # each line's statements
        self.limits_lengths = False  # of local arrays, to the depth
        self.results = self.run()
        self.ends_well = self.state.path
        self.lines = self.state.values.get(_LINES, ZERO)
        self.arrays = [
            Array(self.state.values.get(each, terms.ZEROS), each.length)
            for each in self.arguments
            if isinstance(each, Storage)
        ]

    def covered(self, with_traps: bool = True) -> Term:
        if not with_traps:
            return self.ends_well
        return terms.some(self.ends_well, *(trap.when for trap in self.traps))

    def check(self, kind: str, at: tree.Position, condition: Term) -> None:
        when = terms.every(self.state.path, terms.negation(condition))
        if when is not terms.FALSE:
            self.traps.append(Trap(kind, at.line, when, self.state.values[_LINES]))
        self.state = self.state.where(condition)

    def check_clause(self, condition: Term) -> None:
        """Compiled code goes on where a clause is broken."""

    def printed(self, items: list[str | Term | tree.Name]) -> None:
        shown: list[Printed] = []
        for item in items:
            if isinstance(item, tree.Name):
                contents, length = self.array(item)
                shown.append((length, terms.select(contents, ANY_INDEX)))
            else:
                shown.append(item)
        values = self.state.values
        values[_LINES] = after_printing(values.get(_LINES, ZERO), shown)

    def statement(self, node: tree.Statement) -> None:
        self.paths_to.setdefault(node.at.line, []).append(self.state.path)
        super().statement(node)
        if isinstance(node, tree.DeclareArray):  # clearing it is a loop too
            length = self.array(node.name).length
            if length.op != "number":
                self.limits_lengths = True
                self.state = self.state.where(terms.compare("<=", length, terms.number(self.depth)))
