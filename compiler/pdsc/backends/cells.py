"""Numbers the fixed cells, in the order in which they are first asked for."""

from collections.abc import Hashable

from pdsc.backends.code import Location, fixed


class Cells:
    def __init__(self, first: int) -> None:
        self.count = first
        self._numbers: dict[Hashable, int] = {}
        self.results: set[Location] = set()
        self.constants: dict[int, int] = {}  # each constant's cell
        self.links: dict[int, int] = {}  # each level's link cell

    def _named(self, key: Hashable, width: int = 1) -> Location:
        if key not in self._numbers:
            self._numbers[key] = self.count
            self.count += width
        return fixed(self._numbers[key])

    def local(self, index: int) -> Location:
        """Procedures that are never active together use the same indices."""
        return self._named(index)

    def result(self, index: int) -> Location:
        """Every procedure leaves its results in the same cells, so passing them on is free."""
        cell = self._named(("result", index))
        self.results.add(cell)
        return cell

    def variable(self, name: str) -> Location:
        return self._named(("global", name))

    def scratch(self, purpose: Hashable) -> Location:
        """Holds nothing from one IR instruction to the next."""
        return self._named(("scratch", purpose))

    def constant(self, number: int) -> Location:
        cell = self._named(("constant", number))
        self.constants[number] = cell.offset
        return cell

    def link(self, level: int) -> int:
        """Two cells that act as the frame of the procedures at one level of the call graph."""
        self.links[level] = self._named(("link", level), width=2).offset
        return self.links[level]

    def digit(self, level: int, place: int) -> Location:
        """One binary digit of a return number."""
        return self._named(("digit", level, place))
