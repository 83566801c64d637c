"""One walk over all paths of the code: what it supposes and sees, and how it reads a mark."""

from pdsc.frontend import tree
from pdsc.mizar.contracts.clauses import Translator
from pdsc.mizar.prover.gaps import NoArgument
from pdsc.mizar.prover.polynomials import tidy
from pdsc.mizar.prover.scope import Scope
from pdsc.mizar.walk.marked import Mark, Marked
from pdsc.mizar.walk.states import MachineState
from pdsc.mizar.walk.summaries import KEPT, VARIES, CodeSummary, Key
from pdsc.symbolic.expressions import Array, Values
from pdsc.symbolic.terms import Term, number
from scmvm import contents as probes


class Walk:
    """A dry run proves no clause. It only sees what the next walk is to suppose."""

    def __init__(
        self, marked: Marked, translator: Translator, supposed: CodeSummary, is_dry_run: bool
    ) -> None:
        self.marked, self.translator, self.program = marked, translator, marked.program
        self.supposed, self.is_dry_run = supposed, is_dry_run
        self.used: set[Key] = set()
        self.seen = CodeSummary(dict(supposed.strides), self.used)
        self.start: Scope  # where only the inputs are known
        self.inputs: set[Term] = set()

    def revise(self, key: Key, stride: int | None) -> None:
        """The first stride that is seen is supposed next; a second means that it varies."""
        is_first = self.supposed.stride(key) == KEPT and self.seen.stride(key) in (KEPT, stride)
        self.seen.strides[key] = stride if is_first else VARIES

    def address(self, machine: MachineState, item: probes.Cell) -> Term:
        base = number(0) if item.base is None else machine.read(number(item.base))[0]
        return tidy("+", base, item.offset)

    def value(self, machine: MachineState, item: probes.Item) -> Term:
        if isinstance(item, probes.Cell):
            return machine.read(self.address(machine, item))[0]
        if not isinstance(item, int):
            raise TypeError("a mark shows no text, and an array is no number")
        return number(item)

    def source_values(self, machine: MachineState, mark: Mark) -> Values:
        return {s: self._source_value(machine, x, mark.at) for s, x in mark.variables.items()}

    def _source_value(
        self, machine: MachineState, item: probes.Item, at: tree.Position
    ) -> Term | Array:
        if not isinstance(item, probes.Array):
            return self.value(machine, item)
        array = machine.arrays.get(self.value(machine, item.first_cell))
        if not array:
            raise NoArgument(at, "where an array of this lies")
        return Array(array.contents, self.value(machine, item.length))

    def line(self, machine: MachineState) -> tree.Position:
        """Where the source of the present instruction starts."""
        debug = self.program.debug
        line = debug.origins[machine.position.data].line if debug else 0
        if not line:
            return self.marked.effects.procedures["main"].at
        source = self.marked.effects.module.source_lines[line - 1]
        return tree.Position(line, len(source) - len(source.lstrip()) + 1)
