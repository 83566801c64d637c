"""The options that several commands share."""

import re
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from typing import Any

from pdsc.cli.arguments import parse_value
from pdsc.cli.exits import UsageError
from scmvm.errors import did_you_mean
from scmvm.limits import DEFAULT_MAX_MEMORY
from scmvm.machines.scmpds import EDITIONS
from scmvm.numerals import parse_integer
from scmvm.objectfile.operands import read_cell
from scmvm.objectfile.scanner import Mistake, Scanner
from scmvm.program import Program
from scmvm.rings import Ring, RingError, ring_named
from scmvm.text import normalise, plain_minus, quote

TARGETS = ("auto", "scm", "scmpds", "scm-ring")
_UNIT_BYTES = {"K": 2**10, "M": 2**20, "G": 2**30, "T": 2**40}


def describe(parser: ArgumentParser, description: str, *examples: str) -> None:
    parser.description = description
    title = "example:" if len(examples) == 1 else "examples:"
    parser.epilog = "\n  ".join([title, *examples])


def add_file_and_arguments(parser: ArgumentParser) -> None:
    """Sets `file` and `arguments`."""
    parser.add_argument("file", metavar="FILE", help="a .pds or object file; - is standard input")
    parser.add_argument(
        "arguments",
        metavar="ARG",
        nargs="*",
        default=[],
        help="12, -5, [3,1,2], @FILE for an array in a file, or a ring's element",
    )


def add_ring_option(parser: ArgumentParser) -> None:
    """Sets `ring` to a Ring, or None."""
    parser.add_argument(
        "--ring", type=_ring, help="use SCM(R) over Z, Z/7, Q, Z[i], Z[x], Z/2[x], M2(Z), ..."
    )


def add_let_option(parser: ArgumentParser) -> None:
    """Sets `let` to pairs of a name and a number."""
    parser.add_argument(
        "--let",
        metavar="NAME=NUMBER",
        type=_named_number,
        action="append",
        default=[],
        help="name a number in an object file, over its own .let (repeatable)",
    )


def add_compile_options(parser: ArgumentParser, level: int = 2) -> None:
    """Sets `target`, `ring`, `opt`, `unchecked` and `let`."""
    parser.add_argument(
        "--target",
        type=str.lower,
        choices=TARGETS,
        default="auto",
        help="the machine; auto is scmpds for recursion or arrays, else scm",
    )
    add_ring_option(parser)
    parser.add_argument(
        "-O",
        dest="opt",
        type=count,
        choices=(0, 1, 2),
        default=level,
        help=f"how much to optimise (default -O{level})",
    )
    parser.add_argument("--unchecked", action="store_true", help="leave out the bounds checks")
    add_let_option(parser)


def add_emit_option(parser: ArgumentParser, purpose: str) -> None:
    parser.add_argument(
        "--emit",
        type=str.lower,
        choices=("asm", "ir", "passes", "cfg", "mizar"),
        help=f"{purpose}: machine code, the IR, each pass's diff, a graph in DOT, or an article",
    )


def add_state_options(parser: ArgumentParser) -> None:
    """How a run begins and what it shows; `state_keywords` reads these."""
    parser.add_argument(
        "--edition", type=str.lower, choices=EDITIONS, help="the edition of SCMPDS (default 1999)"
    )
    parser.add_argument(
        "--set",
        metavar="CELL=VALUE",
        type=_assignment,
        action="append",
        default=[],
        help="give a cell its first value, as in dl.9=12 (repeatable)",
    )
    parser.add_argument(
        "--show",
        metavar="CELL",
        type=cell,
        action="append",
        default=[],
        help="print a cell's last value (repeatable)",
    )
    parser.add_argument("--start", metavar="POSITION", help="begin at this position or label")
    parser.add_argument(
        "--fill", metavar="SEED", type=integer, help="put junk instead of 0 in unset cells"
    )


def add_limit_options(parser: ArgumentParser, max_steps: int | None = None) -> None:
    """Sets `max_steps` and `max_memory`."""
    parser.add_argument(
        "--max-steps", metavar="N", type=count, default=max_steps, help="stop after N steps"
    )
    parser.add_argument(
        "--max-memory",
        metavar="SIZE",
        type=size,
        default=DEFAULT_MAX_MEMORY,
        help=f"stop when cells and digits take more (default {format_size(DEFAULT_MAX_MEMORY)})",
    )


def state_keywords(options: Namespace, program: Program) -> dict[str, Any]:
    """`cells`, `start` and `fill`, as `scmvm.run` and `first_state` take them."""
    cells = {number: parse_value(text, program.ring, "--set") for number, text in options.set}
    return {"cells": cells, "start": _start(options.start, program), "fill": options.fill}


def input_paths(options: Namespace) -> list[str]:
    """The files that the command reads, which its output must not replace."""
    arguments = getattr(options, "arguments", ())
    return [options.file, *(word[1:] for word in arguments if word.startswith("@"))]


def integer(word: str) -> int:
    try:
        return parse_integer(plain_minus(normalise(word)).strip())
    except ValueError:
        raise ArgumentTypeError(f"expected a whole number, not {quote(word)}") from None


def count(word: str) -> int:
    """A whole number that is not negative; 1e6 is one too."""
    scientific = re.fullmatch(r"([0-9]+)[eE]([0-9]{1,2})", word) if "e" in word.lower() else None
    number = integer(scientific[1] + "0" * int(scientific[2]) if scientific else word)
    if number < 0:
        raise ArgumentTypeError(f"expected 0 or more, not {quote(word)}")
    return number


def size(word: str) -> int:
    """Bytes, from 65536, 64K, 64M, 1.5G, 64MB or 64MiB. A K is 1024 bytes."""
    found = re.fullmatch(
        r"([0-9]{1,30})(?:\.([0-9]{1,9}))? ?(?:([KMGT])I?)?B?", word.strip().upper()
    )
    if found is None:
        raise ArgumentTypeError(f"expected a size such as 64M or 2G, not {quote(word)}")
    whole, decimals, unit = found.groups(default="")
    total: int = int(whole + decimals) * _UNIT_BYTES.get(unit, 1) // 10 ** len(decimals)
    return total


def format_size(total: int) -> str:
    for unit, unit_bytes in reversed(_UNIT_BYTES.items()):
        if total and total % unit_bytes == 0:
            return f"{total // unit_bytes}{unit}"
    return f"{total} bytes"


def cell(word: str) -> int:
    scanner = Scanner(normalise(word))
    try:
        number = read_cell(scanner)
        if scanner.at_end():
            return number
    except Mistake:
        pass
    raise ArgumentTypeError(f"expected a cell such as dl.9, GBP or SBP, not {quote(word)}")


def _assignment(word: str) -> tuple[int, str]:
    name, equals, value = word.partition("=")
    if not equals:
        raise ArgumentTypeError(f"expected CELL=VALUE such as dl.9=12, not {quote(word)}")
    return cell(name.removesuffix(":")), value


def _named_number(word: str) -> tuple[str, int]:
    name, equals, value = word.partition("=")
    if not equals or not name.strip().isidentifier():
        raise ArgumentTypeError(f"expected NAME=NUMBER such as n=30, not {quote(word)}")
    return name.strip(), integer(value)


def _ring(name: str) -> Ring:
    try:
        return ring_named(name)
    except RingError as error:
        raise ArgumentTypeError(str(error)) from None


def _start(word: str | None, program: Program) -> int:
    if word is None:
        return 0
    if word in program.labels:
        return program.labels[word]
    try:
        return count(word)
    except ArgumentTypeError:
        advice = did_you_mean(word, program.labels)
        raise UsageError(
            f"--start: expected a position from 0 up or a label, not {quote(word)}{advice}"
        ) from None
