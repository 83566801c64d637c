"""What `print` and `watch` can name: variables, their elements, and cells."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from scmvm.debuginfo import Place, Variable
from scmvm.errors import did_you_mean
from scmvm.inspect.frames import Activation
from scmvm.inspect.programmap import START_UP, ProgramMap
from scmvm.machines import scmpds
from scmvm.machines.model import Value
from scmvm.memory import Memory
from scmvm.numerals import abbreviate_integer, format_integer, parse_integer
from scmvm.objectfile.operands import CELL_NAMES, NUMBER_NAMES
from scmvm.text import quote

_CELL = re.compile(r"(?:dl\s*\.|intpos\s)\s*([0-9]+)")
_INDIRECT = re.compile(r"\(([^,()]+),\s*(-?[0-9]+|RetSP|RetIC)\s*\)")
_VARIABLE = re.compile(r"(\w+)\s*(?:\[\s*(-?\w+)\s*\])?")
_LENGTH = re.compile(r"len\s*\(\s*(\w+)\s*\)")
_COMMENT = re.compile(r"//[^\n]*|/\*.*?\*/", re.DOTALL)
_DECLARATION = re.compile(
    r"\b(?:var\b|for\b|proc\s+\w+\s*\()\s*((?:\w+\s*(?:\[\s*\])?\s*,\s*)*\w+)"
)
_FORMS = "name a variable (n, a[2], a[i], len(a)) or a cell (dl.5, SBP, (SBP,2))"
_MOST_ELEMENTS_SHOWN = 200


class CommandError(Exception):
    """The command cannot be carried out; the session goes on."""


class OutOfScope(CommandError):
    """The variable exists, but has no cell at this point of the run."""


class OptimisedAway(OutOfScope):
    pass


class Location(NamedTuple):
    """One cell, or with a `length` the cells of an array."""

    cell: int
    length: int | None = None

    def holds(self, cell: int) -> bool:
        return self.cell <= cell < self.cell + (1 if self.length is None else self.length)


class Constant(NamedTuple):
    value: Value


class Values:
    def __init__(self, program: ProgramMap, cells: Memory) -> None:
        self._program = program
        self._cells = cells
        self._by_name: dict[str, list[Variable]] = {}
        for variable in program.variables:
            self._by_name.setdefault(variable.name, []).append(variable)

    def locate(self, text: str, where: Activation) -> Location | Constant:
        cell = self.cell(text)
        if cell is not None:
            return Location(cell)
        if found := _LENGTH.fullmatch(text):
            return Constant(self._array(found[1], where).length)
        found = _VARIABLE.fullmatch(text)
        if found is None:
            raise CommandError(f"cannot read {quote(text)}: {_FORMS}")
        if found[2] is None:
            return self.place_of(self.variable(found[1], where.position), where)
        array, index = self._array(found[1], where), self._index(found[2], where)
        if not 0 <= index < (array.length or 0):
            raise OutOfScope(
                f"{found[1]} has no element {abbreviate_integer(index)}: "
                f"its length is {abbreviate_integer(array.length or 0)}"
            )
        return Location(array.cell + index)

    def cell(self, text: str) -> int | None:
        """The cell that the text names, unless it names a variable or nothing."""
        if found := _CELL.fullmatch(text):
            return parse_integer(found[1])
        if self._program.program.machine != scmpds.SCMPDS or text in self._by_name:
            return None
        if (found := _INDIRECT.fullmatch(text)) and (
            base := self.cell(found[1].strip())
        ) is not None:
            offset = NUMBER_NAMES[found[2]] if found[2] in NUMBER_NAMES else parse_integer(found[2])
            return int(abs(self._cells[base] + offset))
        return CELL_NAMES.get(text)

    def variable(self, name: str, position: int) -> Variable:
        """The one that the name means at this position."""
        candidates = self._by_name.get(name, [])
        if not candidates and not self._is_in_source(name):
            advice = did_you_mean(name, self._by_name) or f"; {_FORMS}"
            raise CommandError(f"there is no variable {quote(name)}{advice}")
        for procedure in self._program.author(position), "":
            for variable in reversed(candidates):
                if variable.procedure == procedure and variable.start <= position < variable.end:
                    return variable
        if all(each.place is None or each.procedure == START_UP for each in candidates):
            raise _optimised_away(name)
        raise OutOfScope(f"{name} is not in scope here")

    def in_scope(self, position: int, is_global: bool = False) -> Iterator[Variable]:
        """The procedure's own variables, or the globals."""
        author = "" if is_global else self._program.author(position)
        visible = {
            variable.name: variable
            for variable in self._program.variables
            if variable.procedure == author and variable.start <= position < variable.end
        }
        return iter(visible.values())

    def procedures_with(self, text: str) -> list[str]:
        """Those that have the variable that the text starts with; "" stands for a global."""
        found = _VARIABLE.match(text)
        return [each.procedure for each in self._by_name.get(found[1] if found else "", [])]

    def place_of(self, variable: Variable, where: Activation) -> Location | Constant:
        if variable.place is None:
            raise _optimised_away(variable.name)
        if variable.length is not None:
            first, length = self._read(variable.place, where), self._read(variable.length, where)
            return Location(abs(first), max(length, 0))
        if isinstance(variable.place, Place):
            return Location(self._address(variable.place, where))
        return Constant(variable.place)

    def show(self, place: Location | Constant, most: int = _MOST_ELEMENTS_SHOWN) -> str:
        if isinstance(place, Constant):
            return self._program.format(place.value)
        if place.length is None:
            unset = "" if place.cell in self._cells else " (unset)"
            return self._program.format(self._cells[place.cell]) + unset
        values = self._cells.read_array(place.cell, min(place.length, most))
        rest = [f"... {format_integer(place.length - most)} more"] if place.length > most else []
        return f"[{', '.join([*map(self._program.format, values), *rest])}]"

    def _is_in_source(self, name: str) -> bool:
        """A variable that the optimiser has removed whole leaves no trace but its declaration."""
        source = _COMMENT.sub(" ", "\n".join(self._program.source_lines))
        declared = (re.findall(r"\w+", names) for names in _DECLARATION.findall(source))
        return self._program.compiled and any(name in names for names in declared)

    def _array(self, name: str, where: Activation) -> Location:
        place = self.place_of(self.variable(name, where.position), where)
        if not isinstance(place, Location) or place.length is None:
            raise CommandError(f"{name} is not an array")
        return place

    def _index(self, text: str, where: Activation) -> int:
        try:
            return parse_integer(text)
        except ValueError:
            place = self.place_of(self.variable(text, where.position), where)
        if isinstance(place, Location) and place.length is not None:
            raise CommandError(f"{text} is an array, so it cannot be an index")
        return _integer(place.value if isinstance(place, Constant) else self._cells[place.cell])

    def _read(self, place: Place | int, where: Activation) -> int:
        if not isinstance(place, Place):
            return place
        return _integer(self._cells[self._address(place, where)])

    def _address(self, place: Place, where: Activation) -> int:
        if not place.in_frame:
            return abs(place.offset)
        base = where.frame.base
        return abs((_integer(self._cells[scmpds.SBP]) if base is None else base) + place.offset)


def _integer(value: Value) -> int:
    try:
        return int(value)
    except TypeError:
        raise CommandError("a ring's element cannot serve as an address") from None


def _optimised_away(name: str) -> OptimisedAway:
    return OptimisedAway(f"{name} is optimised away; compile with -O0 to see it")
