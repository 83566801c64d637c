"""One walk over all paths of the code: what it supposes and sees, and how it reads a mark."""

from pdsc.frontend import tree
from pdsc.mizar.theorem.clauses import NoArgument, Translator
from pdsc.mizar.theorem.habits import Habits, Key
from pdsc.mizar.theorem.marked import Mark, Marked
from pdsc.mizar.theorem.moments import Moment
from pdsc.mizar.theorem.polynomials import tidy
from pdsc.mizar.theorem.scope import Scope
from pdsc.symbolic.expressions import Array, Values
from pdsc.symbolic.terms import Term, number
from scmvm import contents as probes


class Walk:
    """A rehearsal proves no clause. It only learns the habits, for the next walk to suppose."""

    def __init__(
        self, marked: Marked, translator: Translator, supposed: Habits, is_rehearsal: bool
    ) -> None:
        self.marked, self.translator, self.program = marked, translator, marked.program
        self.supposed, self.is_rehearsal = supposed, is_rehearsal
        self.used: set[Key] = set()
        self.seen = Habits(dict(supposed.strides), self.used)
        self.start: Scope  # where only the inputs are known
        self.inputs: set[Term] = set()

    def revise(self, key: Key, stride: int | None) -> None:
        """The first stride that is seen is supposed next; a second means that it varies."""
        is_first = self.supposed.stride(key) == 0 and self.seen.stride(key) in (0, stride)
        self.seen.strides[key] = stride if is_first else None

    def address(self, moment: Moment, item: probes.Cell) -> Term:
        base = number(0) if item.base is None else moment.read(number(item.base))[0]
        return tidy("+", base, item.offset)

    def value(self, moment: Moment, item: probes.Item) -> Term:
        if isinstance(item, probes.Cell):
            return moment.read(self.address(moment, item))[0]
        if not isinstance(item, int):
            raise TypeError("a mark shows no text, and an array is no number")
        return number(item)

    def source_values(self, moment: Moment, mark: Mark) -> Values:
        return {s: self._source_value(moment, x, mark.at) for s, x in mark.variables.items()}

    def _source_value(self, moment: Moment, item: probes.Item, at: tree.Position) -> Term | Array:
        if not isinstance(item, probes.Array):
            return self.value(moment, item)
        if not (region := moment.arrays.get(self.value(moment, item.first_cell))):
            raise NoArgument(at, "where an array of this lies")
        return Array(region.contents, self.value(moment, item.length))

    def line(self, moment: Moment) -> tree.Position:
        debug = self.program.debug
        line = debug.origins[moment.position.data].line if debug else 0
        if not line:
            return self.marked.effects.procedures["main"].at
        source = self.marked.effects.module.source_lines[line - 1]
        return tree.Position(line, len(source) - len(source.lstrip()) + 1)
