"""Reading an object file."""

from bisect import bisect_right
from collections.abc import Callable, Mapping
from functools import partial
from itertools import accumulate

from scmvm.contents import Contents, Print, Trap
from scmvm.debuginfo import DebugInfo, Origin
from scmvm.errors import ArgumentError, LoadError, diagnostic_at, did_you_mean
from scmvm.machines.model import Machine
from scmvm.machines.scm_ring import SCM_RING
from scmvm.machines.scmpds import EDITIONS, SCMPDS
from scmvm.numerals import abbreviate_integer
from scmvm.objectfile import MACHINES, machine_of_file, probes
from scmvm.objectfile.code import CodeReader
from scmvm.objectfile.directives import Directive, Interface
from scmvm.objectfile.header import read_header
from scmvm.objectfile.lets import Lets
from scmvm.objectfile.operands import Label
from scmvm.objectfile.scanner import FinalMistake, Mistake, Scanner
from scmvm.objectfile.tool_directives import DebugReader
from scmvm.rings import Ring, ring_named
from scmvm.text import MAX_FILE_BYTES, decode, normalise, quote

MAX_ERRORS = 20


def read(
    text: str | bytes,
    name: str,
    ring: Ring | str | None,
    machine: Machine | None,
    own_lines: bool,
    lets: Mapping[str, int],
) -> Contents:
    """What an object file holds. `scmvm.load` tells what the parameters mean."""
    text = decode(text) if isinstance(text, bytes) else normalise(text)
    if isinstance(ring, str):
        ring = ring_named(ring)
    if not all(type(value) is int for value in lets.values()):
        raise ArgumentError("lets must map names to integers")
    try:
        if len(text) > MAX_FILE_BYTES:
            raise Mistake(0, f"the file is larger than {MAX_FILE_BYTES >> 20} MiB")
        if "\0" in text:
            raise Mistake(text.index("\0"), "this is not a text file: it holds a zero byte")
        stated, ring = read_header(text, ring)
        machine = stated or machine_of_file(name) or machine
        reader = (
            _Reader(text, machine, ring, lets) if machine else _fitting_reader(text, ring, lets)
        )
        if not (stated or reader.code.code or reader.mistakes):
            raise Mistake(0, "the file holds no instruction")
        mistakes = reader.mistakes
    except Mistake as mistake:
        mistakes = [mistake]
    if mistakes:
        mistakes.sort(key=lambda mistake: mistake.offset)
        raise LoadError(diagnostic_at(name, text, m.offset, m.message) for m in mistakes)
    if unused := sorted(reader.lets.unused):
        raise ArgumentError(f"--let: {name} neither defines nor uses {quote(unused[0])}")
    contents = reader.contents()
    if own_lines and contents.debug is None:
        return contents._replace(debug=_own_lines(text, name, reader.code.offsets))
    return contents


class _Reader:
    """Reads the whole text on creation, and keeps every mistake that it can find."""

    def __init__(
        self, text: str, machine: Machine, ring: Ring | None, lets: Mapping[str, int]
    ) -> None:
        self.machine = machine
        self.ring = None
        if machine == SCM_RING:
            self.ring = ring_named("Z") if ring is None else ring
        self.scanner = Scanner(text)
        self.lets = Lets(self.scanner, machine, self.ring, lets)
        self.code = CodeReader(self.scanner, machine, self.ring, self.lets.expansion)
        self.interface = Interface(self.scanner, self.ring)
        self.debug = DebugReader(self.scanner)
        self.directives: dict[str, Directive] = {
            "format": (self._skip_line, ""),
            "machine": (self._skip_line, ""),
            "let": (self._skip_line, ""),
            "print": (self._print, probes.EXAMPLE),
            **self.interface.directives,
            **self.debug.directives,
        }
        self.traps: dict[int, Trap] = {}
        self.probes: list[tuple[int, int | Label, Print]] = []  # each with its offset
        self.prints: dict[int, list[Print]] = {}
        self.mistakes: list[Mistake] = []
        try:
            self._read_lines()
            self._link()
        except FinalMistake as final:
            self.mistakes.append(final.mistake)

    def contents(self) -> Contents:
        interface = self.interface
        return Contents(
            self.machine,
            tuple(self.code.code),
            interface.edition or EDITIONS[0],
            self.ring,
            interface.data,
            tuple(interface.inputs.values()),
            interface.heap,
            tuple(interface.outputs),
            self.traps,
            self.code.labels,
            self.debug.finish(len(self.code.code)),
            {position: tuple(lines) for position, lines in self.prints.items()},
        )

    def _read_lines(self) -> None:
        scanner = self.scanner
        while not scanner.at_end() and len(self.mistakes) < MAX_ERRORS:
            start = scanner.at
            try:
                if scanner.sees(".") and scanner.on_new_line():
                    self._directive()
                else:
                    self.code.read_next()
            except Mistake as mistake:
                self.mistakes.append(mistake)
                scanner.move_to(scanner.line_end(max(start, mistake.offset)))
                if not self.code.recover(mistake):
                    return

    def _directive(self) -> None:
        scanner = self.scanner
        start = scanner.at
        if scanner.peek(r"\.[ \t]*let\b"):
            try:
                self.lets.read_directive()
            except Mistake as mistake:  # where the definition ends is not known
                raise FinalMistake(mistake) from None
            return
        scanner.confine(scanner.line_end(start))
        try:
            found = scanner.match(r"\.[ \t]*(\w*)")
            word = found[1] if found else ""
            if word not in self.directives:
                advice = did_you_mean("." + word, ["." + known for known in self.directives])
                raise Mistake(start, f"unknown directive {quote('.' + word)}{advice}")
            self._operands(*self.directives[word])
        finally:
            scanner.confine(len(scanner.text))

    def _operands(self, read: Callable[[], None], example: str) -> None:
        try:
            read()
            if not self.scanner.at_end():
                raise self.scanner.expected("the end of the line")
        except Mistake as mistake:
            if mistake.message.startswith("expected") and not mistake.message.endswith("?"):
                mistake.message += f"; write it like {example}"
            raise

    def _print(self) -> None:
        self.probes.append((self.scanner.at, *probes.read_probe(self.scanner, self.machine)))

    def _skip_line(self) -> None:
        self.scanner.move_to(self.scanner.end)

    def _link(self) -> None:
        """Check what needs the whole file. After a mistake, positions and labels may be missing."""
        if self.mistakes:
            return
        self._attempt(self.code.check_brackets)
        self._attempt(self.interface.check)
        for position in self.code.jumps():
            self._attempt(partial(self.code.resolve, position))
        for trap in self.interface.traps:
            self._attempt(partial(self._place_trap, *trap))
        for probe in self.probes:
            self._attempt(partial(self._place_probe, *probe))

    def _attempt(self, check: Callable[[], None]) -> None:
        try:
            if len(self.mistakes) < MAX_ERRORS:
                check()
        except Mistake as mistake:
            self.mistakes.append(mistake)

    def _position(self, offset: int, target: int | Label) -> int:
        position = self.code.position_of(target)
        if not 0 <= position < len(self.code.code):
            raise Mistake(offset, f"there is no instruction at {abbreviate_integer(position)}")
        return position

    def _place_probe(self, offset: int, target: int | Label, items: Print) -> None:
        self.prints.setdefault(self._position(offset, target), []).append(items)

    def _place_trap(self, offset: int, target: int | Label, trap: Trap) -> None:
        position = self._position(offset, target)
        if position in self.traps:
            raise Mistake(offset, f"position {position} is already a trap")
        self.traps[position] = trap


def _fitting_reader(text: str, ring: Ring | None, lets: Mapping[str, int]) -> _Reader:
    """Read a text that does not name its machine, unless it would mean two different things."""
    if ring is not None:
        return _Reader(text, SCM_RING, ring, lets)
    readers = [_Reader(text, machine, None, lets) for machine in MACHINES]
    fitting = [reader for reader in readers if not reader.mistakes]
    if not fitting:
        return max(readers, key=lambda reader: len(reader.code.code))
    # SCM and SCM(Z) agree on what they share, but SCMPDS jumps by distances.
    if fitting[0].machine == SCMPDS and len(fitting) > 1 and fitting[0].code.code:
        raise Mistake(0, "which machine is this for? Add '.machine SCMPDS', 'SCM' or 'SCM(Z)'")
    return fitting[0]


def _own_lines(text: str, name: str, offsets: list[int]) -> DebugInfo:
    lines = tuple(text.removesuffix("\n").split("\n"))
    starts = list(accumulate((len(line) + 1 for line in lines), initial=0))
    origins = {n: Origin(bisect_right(starts, offset), "") for n, offset in enumerate(offsets)}
    return DebugInfo(name, lines, origins)
