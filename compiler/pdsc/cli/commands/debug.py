"""`pdsc debug FILE ARG...`."""

import signal
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Iterable
from contextlib import suppress

from pdsc.cli import exits
from pdsc.cli.exits import UsageError
from pdsc.cli.files import STANDARD_STREAM
from pdsc.cli.inspecting import add_run_options, ending_lines, start_run
from pdsc.cli.options import describe, input_paths
from scmvm.inspect.debugger import Debugger
from scmvm.text import decode, printable

PROMPT = "(pdsc) "


def configure(parser: ArgumentParser) -> None:
    describe(
        parser,
        "Step through a run, forwards and backwards, at a prompt with gdb's commands.\n"
        "Type `help` there for the list. Commands may also come from a pipe.",
        "pdsc debug fact.pds 5",
        "printf 'break fact\\ncontinue\\nbacktrace\\n' | pdsc debug fact.pds 5",
    )
    add_run_options(parser)


def execute(options: Namespace) -> int:
    if STANDARD_STREAM in input_paths(options):
        raise UsageError("the debugger reads its commands from standard input; name a file")
    program, state = start_run(options)
    debugger = Debugger(
        program,
        state,
        lambda outcome: ending_lines(program, outcome, options),
        options.max_steps,
        lambda line: _show([printable(line)]),
    )
    _show(debugger.greeting())
    if sys.stdin.isatty():
        _converse(debugger)
    else:
        _follow_script(debugger)
    return exits.SUCCESS


def _follow_script(debugger: Debugger) -> None:
    """Each command is echoed after the prompt, so the output reads as a session."""
    while not debugger.has_quit and (data := sys.stdin.buffer.readline()):
        line = decode(data).strip()
        _show([f"{PROMPT}{printable(line)}".rstrip()])
        _show(debugger.execute(line))


def _converse(debugger: Debugger) -> None:
    with suppress(ImportError):
        import readline  # noqa: F401  (it gives `input` its history and line editing)
    while not debugger.has_quit:
        try:
            line = input(PROMPT)
        except (KeyboardInterrupt, UnicodeDecodeError):
            print()
            continue
        except EOFError:
            print()
            return
        # Ctrl-C stops the run between two steps, and comes back to the prompt.
        previous = signal.signal(signal.SIGINT, lambda *_: debugger.interrupt())
        try:
            _show(debugger.execute(line))
        finally:
            signal.signal(signal.SIGINT, previous)


def _show(lines: Iterable[str]) -> None:
    sys.stdout.write("".join(line + "\n" for line in lines))
    sys.stdout.flush()
