"""`pdsc trace FILE ARG... -o PAGE.html`."""

import os
from argparse import ArgumentParser, Namespace

from pdsc.cli import exits
from pdsc.cli.files import check_output, display_name, write_output
from pdsc.cli.inspecting import add_run_options, ending_lines, start_run
from pdsc.cli.options import describe, input_paths
from pdsc.cli.terminal import complain
from scmvm.inspect.page import DEFAULT_STEPS, Recording, render_page
from scmvm.state import outcome_of

_LONGEST_TITLE = 80


def configure(parser: ArgumentParser) -> None:
    describe(
        parser,
        "Write a run as one web page that needs no network: source, machine code and stack,\n"
        f"step by step in both directions. It holds the first {DEFAULT_STEPS:,} steps by default.",
        "pdsc trace fact.pds 5 -o run.html",
    )
    parser.add_argument("-o", "--output", metavar="OUTPUT", help="instead of standard output")
    add_run_options(parser, DEFAULT_STEPS)


def execute(options: Namespace) -> int:
    check_output(options.output, input_paths(options))
    program, state = start_run(options)
    recording = Recording(program, state, options.max_steps)
    outcome = outcome_of(program, state)
    ending = [] if recording.cut_short else ending_lines(program, outcome, options)
    write_output(options.output, render_page(recording, outcome, _title(options), ending))
    if recording.cut_short:
        complain(recording.cut_short, display_name(options.file), "warning")
    return exits.SUCCESS


def _title(options: Namespace) -> str:
    title = " ".join([os.path.basename(display_name(options.file)), *options.arguments])
    return title if len(title) <= _LONGEST_TITLE else title[: _LONGEST_TITLE - 1] + "…"
