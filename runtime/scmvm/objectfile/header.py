"""`.format` and `.machine`, which are read first as they say how to read the rest."""

import re

from scmvm.errors import did_you_mean
from scmvm.machines.model import Machine
from scmvm.machines.scm_ring import SCM_RING
from scmvm.numerals import abbreviate_integer, parse_integer
from scmvm.objectfile import FORMAT_WITH_PRINTS, LATEST_FORMAT, MACHINES, PLAIN_FORMAT
from scmvm.objectfile.scanner import Mistake
from scmvm.rings import Ring, RingError, ring_named
from scmvm.text import quote

_HEADER = re.compile(r"\n[ \t]*\.[ \t]*(format|machine|print)\b[ \t]*(.*)")


def read_header(text: str, ring: Ring | None) -> tuple[Machine | None, Ring | None]:
    """The machine that the text names, and its ring unless one is given."""
    # With a line end put in front, each offset is one too high.
    lines = [
        (found[1], found[2].partition("::")[0].strip(), found.start(2) - 1)
        for found in _HEADER.finditer("\n" + text)
    ]
    prints = any(directive == "print" for directive, _, _ in lines)
    for directive, value, offset in lines:
        if directive == "format":
            _check_format(value, offset, prints)
    machines = [(value, offset) for directive, value, offset in lines if directive == "machine"]
    if not machines:
        return None, ring
    first, first_offset = machines[0]
    for value, offset in machines[1:]:
        if value != first:
            raise Mistake(offset, f"the machine was already given as {quote(first)}")
    return _machine(first, first_offset, ring)


def _check_format(value: str, offset: int, prints: bool) -> None:
    version = parse_integer(value) if value.isascii() and value.isdigit() else 0
    if version == 0:
        raise Mistake(offset, f"expected the format's number, as in '.format {PLAIN_FORMAT}'")
    if version > LATEST_FORMAT:
        raise Mistake(
            offset,
            f"this file is in format {abbreviate_integer(version)}, and this version of pdsc "
            f"reads formats up to {LATEST_FORMAT}; upgrade pdsc, or compile the source again",
        )
    if prints and version < FORMAT_WITH_PRINTS:
        raise Mistake(offset, f"a file with .print says '.format {FORMAT_WITH_PRINTS}'")


def _machine(value: str, offset: int, ring: Ring | None) -> tuple[Machine, Ring | None]:
    if found := re.fullmatch(r"SCM\s*\((.*)\)", value):
        try:
            return SCM_RING, ring_named(found[1]) if ring is None else ring
        except RingError as error:
            raise Mistake(offset + found.start(1), str(error)) from None
    for machine in MACHINES:
        if machine.name == value:
            return machine, ring
    advice = did_you_mean(value, ["SCMPDS", "SCM", "SCM(Z)"])
    raise Mistake(
        offset,
        f"unknown machine {quote(value)}{advice or '; write SCMPDS, SCM, or SCM(Z) with any ring'}",
    )
