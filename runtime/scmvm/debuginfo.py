"""How compiled code maps back to its source. Tools read this; it never changes a run."""

from collections.abc import Mapping
from typing import NamedTuple

# The procedure and the names of the Variables that say what a failed bounds check was about.
AT_TRAP, INDEX, LENGTH = "(trap)", "(index)", "(length)"


class Place(NamedTuple):
    """The cell dl.offset, or (SBP,offset) in a frame."""

    offset: int
    in_frame: bool = False


class Origin(NamedTuple):
    """The source of an instruction; for inlined code, the procedure it was written in."""

    line: int  # 0 for start-up code
    procedure: str


class Procedure(NamedTuple):
    """The code at positions start to end - 1, entered at start.

    A framed procedure keeps its caller in (SBP,RetSP) and (SBP,RetIC). Any other leaves SBP
    alone and keeps its caller in `link`: on SCMPDS one cell that `saveIC` wrote, on SCM and
    SCM(R) the binary digits of the call's number, lowest first (none if it has one caller).
    """

    name: str
    start: int
    end: int
    framed: bool = False
    link: tuple[int, ...] = ()


class CallSite(NamedTuple):
    position: int  # of the goto that enters the callee
    callee: str
    resume: int  # where the callee comes back to
    number: int = 0  # SCM and SCM(R): the return number


class Variable(NamedTuple):
    """A source variable, which `place` holds while IC is in start to end - 1.

    `procedure` is empty for a global. `place` is None if the variable was optimised away.
    An array has a `length`, and its `place` holds the number of element 0's cell. An int in
    either field is the value itself, known when compiling.
    """

    name: str
    procedure: str
    start: int
    end: int
    place: Place | int | None
    length: Place | int | None = None


class DebugInfo(NamedTuple):
    source_name: str
    source_lines: tuple[str, ...]  # line n is source_lines[n - 1]
    origins: Mapping[int, Origin]  # by position
    procedures: tuple[Procedure, ...] = ()
    calls: tuple[CallSite, ...] = ()
    variables: tuple[Variable, ...] = ()  # of two with one name, the later shadows the earlier
