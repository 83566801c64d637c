"""The directives that carry a DebugInfo, written and read. They never change a run.

.source "fact.pds" 23            the source's name, and how many instructions it became
.text "proc fact(n) {" ...       its lines
.origin 5 fact 2*3 3*4           from position 5: 3 instructions of line 2, then 4 of line 3
.procedure fact 5 23 framed      start and end; then `framed`, or the link cells
.call 3 fact 4 0                 position, callee, where it resumes, return number
.variable n fact 5 23 (SBP,2)    name, procedure, start, end, place, and an array's length
"""

from collections.abc import Iterable, Iterator, Mapping
from itertools import groupby

from scmvm.debuginfo import CallSite, DebugInfo, Origin, Place, Procedure, Variable
from scmvm.numerals import format_integer, parse_integer
from scmvm.objectfile.directives import Directive
from scmvm.objectfile.scanner import Mistake, Scanner
from scmvm.objectfile.strings import format_name, format_string, read_name, read_string

_WIDTH = 100


def format_debug_info(debug: DebugInfo, size: int) -> Iterator[str]:
    yield f".source {format_string(debug.source_name)} {size}"
    yield from _filled(".text", map(format_string, debug.source_lines))
    yield from _format_origins(debug.origins)
    for name, start, end, framed, link in debug.procedures:
        ending = " framed" * framed + "".join(f" dl.{format_integer(cell)}" for cell in link)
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


def _format_origins(origins: Mapping[int, Origin]) -> Iterator[str]:
    line, procedure, following = "", "", -1
    # Positions in a row are all equally far ahead of their rank.
    ranked = enumerate(sorted(origins))
    for (_, origin), run in groupby(ranked, lambda item: (item[1] - item[0], origins[item[1]])):
        positions = [position for _, position in run]
        if (origin.procedure, positions[0]) != (procedure, following) or len(line) > _WIDTH - 12:
            if line:
                yield line
            line = f".origin {positions[0]} {format_name(origin.procedure)}"
        line += f" {origin.line}" + (f"*{len(positions)}" if len(positions) > 1 else "")
        procedure, following = origin.procedure, positions[-1] + 1
    if line:
        yield line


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
        if not 0 <= count < 1 << 31:
            raise Mistake(start, "this number is out of range")
        return count
