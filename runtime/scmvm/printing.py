"""The lines of `.print` directives: probes that show cells and change nothing."""

from collections.abc import Callable

from scmvm.contents import Array, Cell, Item
from scmvm.machines.model import Value
from scmvm.memory import FinalMemory, Storage
from scmvm.numerals import format_integer
from scmvm.program import Program
from scmvm.state import RunState, ring_of

Output = Callable[[str], object]
_LINE_BYTES = 64  # what Python spends on a string besides its text
_ELEMENTS_AT_ONCE = 1 << 16
_ELEMENT_BYTES = 8  # the least that the cell of an element takes


class Printer:
    """Without an `output` it keeps the lines, and they count toward the memory limit."""

    def __init__(self, program: Program, limit: int, output: Output | None = None) -> None:
        self.lines: list[str] = []
        self.size = 0  # in bytes
        self.full = False
        self._prints, self._ring = program.prints, ring_of(program)
        self._limit, self._output = limit, output
        self._visited = -1

    def visit(self, state: RunState[Storage]) -> None:
        """Prints what stands at IC. A second call at the same step does nothing."""
        if state.steps != self._visited and not self.full:
            self._visited = state.steps
            for line in self.lines_at(state):
                if self._output:
                    self._output(line)
                else:
                    self.lines.append(line)
                    self.size += _LINE_BYTES + len(line)

    def lines_at(self, state: RunState[Storage]) -> list[str]:
        """Sets `full` instead if a line would pass the memory limit."""
        cells = state.cells
        try:
            return [
                " ".join([self._format(item, cells) for item in items])
                for items in self._prints.get(state.ic, ())
            ]
        except MemoryError:
            self.full = True
            return []

    def _format(self, item: Item, cells: Storage) -> str:
        if isinstance(item, str):
            return item
        if isinstance(item, Array):
            first, length = (int(self._value(each, cells)) for each in item)
            return self._array(abs(first), length, cells)
        value = self._value(item, cells)
        return format_integer(value) if self._ring is None else self._ring.format(value)

    def _value(self, item: Cell | int, cells: Storage) -> Value:
        if isinstance(item, int):
            return item if self._ring is None else self._ring.from_integer(item)
        memory = FinalMemory(cells)
        return memory[item.offset if item.base is None else abs(memory[item.base] + item.offset)]

    def _array(self, first: int, length: int, cells: Storage) -> str:
        if length * _ELEMENT_BYTES > self._limit:
            raise MemoryError
        parts = []
        for start in range(first, first + length, _ELEMENTS_AT_ONCE):
            elements = cells.read_array(start, min(_ELEMENTS_AT_ONCE, first + length - start))
            parts.append(", ".join(map(format_integer, elements)))
        return f"[{', '.join(parts)}]"
