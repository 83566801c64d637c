"""What expressions can name: variables, their elements, and cells."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from scmvm.debuginfo import Place, Variable
from scmvm.errors import did_you_mean
from scmvm.inspect.frames import Activation
from scmvm.inspect.programmap import START_UP, ProgramMap
from scmvm.machines import scmpds
from scmvm.machines.model import Value
from scmvm.memory import Storage
from scmvm.numerals import abbreviate_integer, format_integer, parse_integer
from scmvm.objectfile.operands import CELL_NAMES
from scmvm.state import RunState, holds_integers
from scmvm.text import quote

_CELL = re.compile(r"(?:dl\s*\.|intpos\s)\s*([0-9]+)")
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


class NotHere(OutOfScope):
    """The name means nothing at this place in the source."""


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
    is_plain: bool = False  # an integer, also where cells hold a ring's elements


class Values:
    def __init__(self, program: ProgramMap, state: RunState[Storage]) -> None:
        self.are_integers = holds_integers(program.program)
        self.has_addresses = program.program.machine == scmpds.SCMPDS
        self._program, self._state = program, state
        self._by_name: dict[str, list[Variable]] = {}
        for variable in program.variables:
            self._by_name.setdefault(variable.name, []).append(variable)

    @property
    def _cells(self) -> Storage:
        return self._state.cells

    @property
    def ic(self) -> int:
        return self._state.ic

    def cell(self, word: str) -> int | None:
        """The cell that the word names, unless it names a variable or nothing."""
        if found := _CELL.fullmatch(word):
            return parse_integer(found[1])
        return CELL_NAMES.get(word) if self.has_addresses and word not in self._by_name else None

    def constant(self, number: int) -> Constant:
        ring = self._program.ring
        return Constant(int(number) if ring is None else ring.from_integer(int(number)))

    def number(self, place: Location | Constant) -> Value:
        if isinstance(place, Constant):
            return self.constant(place.value).value if place.is_plain else place.value
        if place.length is not None:
            raise CommandError("an array is no number; take an element, or its len")
        return self._cells[place.cell]

    def length(self, name: str, place: Location | Constant) -> int:
        if not isinstance(place, Location) or place.length is None:
            raise CommandError(f"{name} is not an array")
        return place.length

    def element(self, name: str, index: Value, where: Activation) -> Location:
        array = self.place_of(self.variable(name, where.position), where)
        length = self.length(name, array)
        if not 0 <= index < length:
            raise OutOfScope(
                f"{name} has no element {abbreviate_integer(index)}: "
                f"its length is {abbreviate_integer(length)}"
            )
        assert isinstance(array, Location)  # since it has a length
        return Location(array.cell + int(index))

    def require_variable(self, name: str) -> None:
        if name not in self._by_name and not self._is_in_source(name):
            advice = did_you_mean(name, self._by_name) or f"; {_FORMS}"
            raise CommandError(f"there is no variable {quote(name)}{advice}")

    def variable(self, name: str, position: int) -> Variable:
        """The one that the name means at this position."""
        candidates = self._by_name.get(name, [])
        for procedure in self._program.author(position), "":
            for variable in reversed(candidates):
                if variable.procedure == procedure and variable.start <= position < variable.end:
                    return variable
        if all(each.place is None or each.procedure == START_UP for each in candidates):
            raise _optimised_away(name)
        raise NotHere(f"{name} is not in scope here")

    def in_scope(self, position: int, is_global: bool = False) -> Iterator[Variable]:
        """The procedure's own variables, or the globals."""
        author = "" if is_global else self._program.author(position)
        visible = {
            variable.name: variable
            for variable in self._program.variables
            if variable.procedure == author and variable.start <= position < variable.end
        }
        return iter(visible.values())

    def procedures_with(self, name: str) -> list[str]:
        """Those that have such a variable; "" stands for a global."""
        return [each.procedure for each in self._by_name.get(name, [])]

    def place_of(self, variable: Variable, where: Activation) -> Location | Constant:
        if variable.place is None:
            raise _optimised_away(variable.name)
        if variable.length is not None:
            first, length = self._read(variable.place, where), self._read(variable.length, where)
            return Location(abs(first), max(length, 0))
        if isinstance(variable.place, Place):
            return Location(self._address(variable.place, where))
        return self.constant(variable.place)

    def show(self, place: Location | Constant, most: int = _MOST_ELEMENTS_SHOWN) -> str:
        if isinstance(place, Constant):
            if place.is_plain:
                return abbreviate_integer(place.value)
            return self._program.format(place.value)
        if place.length is None:
            unset = "" if place.cell in self._cells else " (unset)"
            return self._program.format(self._cells[place.cell]) + unset
        values = self._cells.read_array(place.cell, min(place.length, most))
        shown = [self._program.format(value) for value in values]
        if place.length > most:
            shown.append(f"... {format_integer(place.length - most)} more")
        return f"[{', '.join(shown)}]"

    def _is_in_source(self, name: str) -> bool:
        """A variable that the optimiser has removed whole leaves no trace but its declaration."""
        source = _COMMENT.sub(" ", "\n".join(self._program.source_lines))
        declared = (re.findall(r"\w+", names) for names in _DECLARATION.findall(source))
        return self._program.compiled and any(name in names for names in declared)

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
