"""The source's runs whose loops and recursions stay short, and how each ends, as formulas."""

from collections.abc import Iterable

from pdsc.frontend import tree
from pdsc.prove.unrolling import Unrolled
from pdsc.symbolic import terms
from pdsc.symbolic.expressions import Array
from pdsc.symbolic.functions import Functions
from pdsc.symbolic.terms import ZERO, Term

_LINES = "printed"  # its key in a state
ANY_INDEX = terms.variable("index")  # two arrays are equal if no value of this tells them apart


def after_printing(before: Term, items: Iterable[str | Term | tuple[Term, Term]]) -> Term:
    """Unknown functions of all that was printed. An array is its length and its element there."""
    for item in items:
        if isinstance(item, tuple):
            shown = terms.choice(terms.within(ANY_INDEX, ZERO, item[0]), item[1], ZERO)
            before = terms.apply("print array", (before, item[0], shown))
        elif isinstance(item, Term):
            before = terms.apply("print number", (before, item))
        else:
            before = terms.apply(f"print text {item}", (before,))
    return terms.apply("end line", (before,))


class SourceRuns(Unrolled):
    def __init__(self, functions: Functions, depth: int) -> None:
        super().__init__(functions, depth)
        self.state.values[_LINES] = ZERO
        self.traps: list[tuple[str, int, Term, Term]] = []  # kind, line, when, and what was printed
        self.paths_to: dict[int, list[Term]] = {}  # each line's statements
        self.results = self.run()
        self.ends_well, self.lines = self.state.path, self.state.values.get(_LINES, ZERO)
        self.arrays = [
            Array(self.state.values.get(each, terms.ZEROS), each.length)
            for each in self.arguments
            if not isinstance(each, Term)
        ]

    def covered(self, with_traps: bool = True) -> Term:
        return terms.some(self.ends_well, *(when for _, _, when, _ in self.traps if with_traps))

    def check(self, kind: str, at: tree.Position, condition: Term) -> None:
        when = terms.every(self.state.path, terms.negation(condition))
        if when is not terms.FALSE:
            self.traps.append((kind, at.line, when, self.state.values[_LINES]))
        self.state = self.state.where(condition)

    def printed(self, items: list[str | Term | tree.Name]) -> None:
        def shown(name: tree.Name) -> tuple[Term, Term]:
            contents, length = self.array(name)
            return length, terms.select(contents, ANY_INDEX)

        values = self.state.values
        parts = (shown(each) if isinstance(each, tree.Name) else each for each in items)
        values[_LINES] = after_printing(values.get(_LINES, ZERO), parts)

    def statement(self, node: tree.Statement) -> None:
        self.paths_to.setdefault(node.at.line, []).append(self.state.path)
        super().statement(node)
        if isinstance(node, tree.DeclareArray):  # clearing it is a loop too
            length = self.array(node.name).length
            if length.op != "number":
                self.state = self.state.where(terms.compare("<=", length, terms.number(self.depth)))
