"""The `pdsc` command: picks the subcommand, and turns every failure into a message."""

import gc
import io
import os
import sys
from collections.abc import Sequence

from pdsc.cli import exits
from pdsc.cli.exits import UsageError
from pdsc.cli.parser import CommandParser
from pdsc.cli.terminal import complain, report
from scmvm import ArgumentError
from scmvm.errors import FileError, did_you_mean
from scmvm.text import quote

# Each is a module of `commands`, imported only when it is used.
COMMANDS = ("compile", "run", "diff", "fuzz", "debug", "trace", "certify", "prove", "check", "lsp")

_OBJECTS_BETWEEN_COLLECTIONS = 1_000_000
_COLLECTIONS_BETWEEN_OLDER_ONES = (20, 100)  # for each of Python's two older generations

OVERVIEW = """\
usage: pdsc [COMMAND] FILE [ARG ...] [OPTION ...]

An optimising compiler and emulators for the machines SCM, SCMPDS and SCM(R) of the Mizar library.

commands, by example:
  pdsc fact.pds -o fact.scmpds       compile; the extension picks the machine
  pdsc run fact.scmpds 10            run an object file or a .pds file
  pdsc diff fact.pds 10              check every target, level and engine against the interpreter
  pdsc fuzz --count 1000 --seed 1    do the same on generated programs
  pdsc check mine.scmpds             find unset cells and broken calls, on all paths
  pdsc debug fact.pds 5              step through a run, both ways
  pdsc trace fact.pds 5 -o run.html  show a run as a web page
  pdsc certify fact.pds 5 -o f.miz   state a run as a theorem for the Mizar verifier
  pdsc prove fact.pds                show that it meets its contracts on all inputs
  pdsc lsp                           serve an editor

compile options, also for run:
  --target auto|scm|scmpds|scm-ring  --ring Z|Z/7|Q|...  -O0|-O1|-O2  --unchecked
  --emit asm|ir|passes|cfg|mizar

`pdsc COMMAND --help` explains a command's options; `pdsc compile --help` those above.
`pdsc --version` prints the version.
"""


def main(argv: Sequence[str] | None = None) -> int:
    """Without `argv` this is the whole process, and may change the interpreter's settings."""
    if argv is not None:
        return _guarded(list(argv))
    _prepare_process()
    if not any(word in COMMANDS and word != "compile" for word in sys.argv[1:]):
        gc.disable()  # a compile ends before it could need the memory back
    status = _guarded(sys.argv[1:])
    _drop_unwritable_output()
    gc.freeze()  # spares a last collection of everything
    return status


def _prepare_process() -> None:
    # Importing and compiling make millions of objects that stay alive.
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS, *_COLLECTIONS_BETWEEN_OLDER_ONES)
    for name, mode in (("stdin", "r"), ("stdout", "w"), ("stderr", "w")):
        if getattr(sys, name) is None:
            setattr(sys, name, open(os.devnull, mode))  # noqa: SIM115
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")


def _drop_unwritable_output() -> None:
    """Otherwise Python tries once more as it exits, and prints the exception."""
    for stream in (sys.stdout, sys.stderr):
        try:
            stream.flush()
        except OSError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def _guarded(words: list[str]) -> int:
    try:
        try:
            status = _dispatch(words)
            sys.stdout.flush()
        except BrokenPipeError:
            raise
        except Exception as error:
            return _explain(error)
    except OSError:
        return exits.CLOSED_PIPE
    except KeyboardInterrupt:
        print("pdsc: interrupted", file=sys.stderr)
        return exits.INTERRUPTED
    return status


def _explain(error: Exception) -> int:
    if isinstance(error, FileError):
        report(error.diagnostics)
        return exits.FILE_ERROR
    if isinstance(error, UsageError | ArgumentError):
        complain(str(error))
        return exits.USAGE_ERROR
    if isinstance(error, MemoryError):
        complain("this computer ran out of memory; for a run, try a lower --max-memory")
        return exits.LIMIT
    if isinstance(error, OSError):
        complain(error.strerror or str(error), str(error.filename or "pdsc"))
        return exits.FILE_ERROR
    if os.environ.get("PDSC_TRACEBACK"):
        raise error
    complain(
        f"internal error ({type(error).__name__}: {str(error)[:300]})\n"
        "This is a fault in pdsc, not in your file. Set PDSC_TRACEBACK=1 for details to report."
    )
    return exits.INTERNAL_ERROR


def _dispatch(words: list[str]) -> int:
    if not words:
        sys.stderr.write(OVERVIEW)
        return exits.USAGE_ERROR
    if words[0] in ("-h", "--help", "help"):
        if len(words) == 1:
            sys.stdout.write(OVERVIEW)
            return exits.SUCCESS
        words = [words[1], "--help"]
    if words[0] in ("-V", "--version"):
        print(f"pdsc {_version()}")
        return exits.SUCCESS
    name, rest = _split_command(words)
    command = __import__(f"pdsc.cli.commands.{name}", fromlist=["configure", "execute"])
    parser = CommandParser(f"pdsc {name}")
    command.configure(parser)
    try:
        options = parser.parse_words(rest)
    except SystemExit:  # --help was printed
        return exits.SUCCESS
    status: int = command.execute(options)
    return status


def _split_command(words: list[str]) -> tuple[str, list[str]]:
    """The command's name, which options may precede, and the other words."""
    for at, word in enumerate(words):
        before = words[at - 1] if at else ""
        if word in COMMANDS and before not in ("-o", "--output"):
            return word, words[:at] + words[at + 1 :]
        if not (word.startswith("-") or before.startswith("-")):
            break
    first = words[0]
    if first.isalpha() and not os.path.isfile(first):
        advice = did_you_mean(first, COMMANDS) or f"; the commands are {', '.join(COMMANDS)}"
        raise UsageError(f"there is no command or file {quote(first)}{advice}")
    return "compile", words


def _version() -> str:
    from importlib.metadata import PackageNotFoundError, version

    try:
        return version("scmpds")
    except PackageNotFoundError:
        return "(not installed)"
