"""The directives that carry a DebugInfo, written and read. They never change a run.

.source "fact.pds" 23            the source's name, and how many instructions it became
.text "proc fact(n) {" ...       its lines
.origin 5 fact 2*3 3*4           from position 5: 3 instructions of line 2, then 4 of line 3
.procedure fact 5 23 framed      start and end; then `framed`, or the link cells
.call 3 fact 4 0                 position, callee, where it resumes, return number
.variable n fact 5 23 (SBP,2)    name, procedure, start, end, place, and an array's length
"""

from collections.abc import Iterable, Iterator, Mapping

from scmvm.debuginfo import CallSite, DebugInfo, Origin, Place, Procedure, Variable
from scmvm.numerals import format_integer, parse_integer
from scmvm.objectfile.directives import Directive
from scmvm.objectfile.scanner import Mistake, Scanner
from scmvm.objectfile.strings import format_name, format_string, read_name, read_string

_WIDTH = 100
_ROOM_FOR_A_RUN = 12  # such as ` 120*15`, at the end of an .origin line
_LARGEST_COUNT = (1 << 31) - 1


def format_debug_info(debug: DebugInfo, size: int) -> Iterator[str]:
    yield f".source {format_string(debug.source_name)} {size}"
    yield from _filled(".text", map(format_string, debug.source_lines))
    yield from _format_origins(debug.origins)
    for name, start, end, framed, link in debug.procedures:
        ending = " framed" if framed else ""
        ending += "".join(f" dl.{format_integer(cell)}" for cell in link)
        yield f".procedure {format_name(name)} {start} {end}{ending}"
    for position, callee, resume, number in debug.calls:
        yield f".call {position} {format_name(callee)} {resume} {number}"
    for name, procedure, start, end, place, length in debug.variables:
        places = _format_place(place) + ("" if length is None else " " + _format_place(length))
        yield f".variable {format_name(name)} {format_name(procedure)} {start} {end} {places}"


def _filled(directive: str, words: Iterable[str]) -> Iterator[str]:
    line = directive
    for word in words:
        if line != directive and len(line) + len(word) >= _WIDTH:
            yield line
            line = directive
        line += " " + word
    if line != directive:
        yield line


def _runs(origins: Mapping[int, Origin]) -> list[tuple[range, Origin]]:
    """The stretches of positions that have one origin."""
    runs: list[tuple[range, Origin]] = []
    for position, origin in sorted(origins.items()):
        start = position
        if origins.get(position - 1) == origin:
            earlier, _ = runs.pop()
            start = earlier.start
        runs.append((range(start, position + 1), origin))
    return runs


def _format_origins(origins: Mapping[int, Origin]) -> list[str]:
    lines: list[str] = []
    onward = None  # the procedure and the position with which the last line could go on
    for positions, (line, procedure) in _runs(origins):
        if (procedure, positions.start) != onward or len(lines[-1]) > _WIDTH - _ROOM_FOR_A_RUN:
            lines.append(f".origin {positions.start} {format_name(procedure)}")
        lines[-1] += f" {line}" if len(positions) == 1 else f" {line}*{len(positions)}"
        onward = procedure, positions.stop
    return lines


def _format_place(place: Place | int | None) -> str:
    if place is None:
        return "none"
    if not isinstance(place, Place):
        return format_integer(place)
    offset = format_integer(place.offset)
    return f"(SBP,{offset})" if place.in_frame else f"dl.{offset}"


class DebugReader:
    def __init__(self, scanner: Scanner) -> None:
        self.scanner = scanner
        self.source_name = ""
        self.size: int | None = None
        self.lines: list[str] = []
        self.runs: list[tuple[range, Origin]] = []
        self.procedures: list[Procedure] = []
        self.calls: list[CallSite] = []
        self.variables: list[Variable] = []
        self.directives: dict[str, Directive] = {
            "source": (self._source, '.source "fact.pds" 23'),
            "text": (self._text, '.text "a line" "the next"'),
            "origin": (self._origin, ".origin 5 fact 2*3 3"),
            "procedure": (self._procedure, ".procedure fact 5 23 framed"),
            "call": (self._call, ".call 3 fact 4 0"),
            "variable": (self._variable, ".variable n fact 5 23 (SBP,2)"),
        }

    def finish(self, size: int) -> DebugInfo | None:
        """None if the code no longer fits: stale positions would mislead every tool."""
        ends = [
            *(positions.stop for positions, _ in self.runs),
            *(max(procedure.start, procedure.end) for procedure in self.procedures),
            *(max(call.position + 1, call.resume) for call in self.calls),
        ]
        covered = sum(len(positions) for positions, _ in self.runs)
        if self.size != size or max([covered, *ends]) > size:
            return None
        if any(origin.line > len(self.lines) for _, origin in self.runs):
            return None
        return DebugInfo(
            self.source_name,
            tuple(self.lines),
            {position: origin for positions, origin in self.runs for position in positions},
            tuple(self.procedures),
            tuple(self.calls),
            tuple(self.variables),
        )

    def _source(self) -> None:
        self.source_name = read_string(self.scanner)
        self.size = self._count()

    def _text(self) -> None:
        while not self.scanner.at_end():
            self.lines.append(read_string(self.scanner))

    def _origin(self) -> None:
        position, procedure = self._count(), self._name()
        while not self.scanner.at_end():
            line = self._count()
            length = self._count() if self.scanner.take("*") else 1
            self.runs.append((range(position, position + length), Origin(line, procedure)))
            position += length

    def _procedure(self) -> None:
        scanner = self.scanner
        name, start, end = self._name(), self._count(), self._count()
        framed = scanner.take("framed")
        link = []
        while scanner.take("dl."):
            link.append(self._integer())
        self.procedures.append(Procedure(name, start, end, framed, tuple(link)))

    def _call(self) -> None:
        self.calls.append(CallSite(self._count(), self._name(), self._count(), self._count()))

    def _variable(self) -> None:
        head = self._name(), self._name(), self._count(), self._count()
        place = self._place()
        length = None if self.scanner.at_end() else self._place()
        self.variables.append(Variable(*head, place, length))

    def _place(self) -> Place | int | None:
        scanner = self.scanner
        if scanner.take("none"):
            return None
        if scanner.take("dl."):
            return Place(self._integer())
        if not scanner.take("("):
            return self._integer()
        scanner.expect("SBP")
        scanner.expect(",")
        place = Place(self._integer(), in_frame=True)
        scanner.expect(")")
        return place

    def _name(self) -> str:
        return read_name(self.scanner, "a name")

    def _integer(self) -> int:
        found = self.scanner.match("-?[0-9]+")
        if found is None:
            raise self.scanner.expected("a number")
        return parse_integer(found[0])

    def _count(self) -> int:
        start = self.scanner.at
        count = self._integer()
        if not 0 <= count <= _LARGEST_COUNT:
            raise Mistake(start, "this number is out of range")
        return count
