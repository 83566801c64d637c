"""`pdsc run FILE ARG...`."""

import sys
from argparse import ArgumentParser, Namespace
from time import perf_counter

from pdsc.cli.arguments import program_arguments
from pdsc.cli.loading import InputFile, program_of, read_input
from pdsc.cli.options import (
    add_compile_options,
    add_emit_option,
    add_file_and_arguments,
    add_limit_options,
    add_state_options,
    describe,
    state_keywords,
)
from pdsc.cli.outcomes import print_outcome
from pdsc.cli.terminal import StepMeter
from scmvm import Outcome, Program
from scmvm.machines.model import Value
from scmvm.running import ENGINES, run


def configure(parser: ArgumentParser) -> None:
    describe(
        parser,
        "Run an object file, or compile a .pds file and run it. Results, arrays and shown cells\n"
        "go to standard output, and all else to standard error.",
        "pdsc run fact.scmpds 10",
        "pdsc run merge_sort.pds [3,1,2] --stats",
        "pdsc run mine.scm --set dl.0=30 --set dl.1=18 --show dl.0",
    )
    add_file_and_arguments(parser)
    parser.add_argument(
        "--engine",
        choices=ENGINES,
        default="auto",
        help="auto starts on the reference engine, and turns native once the run is hot",
    )
    add_state_options(parser)
    add_limit_options(parser)
    for flag, purpose in (
        ("--json", "print the outcome as one JSON object, for failed runs too"),
        ("--stats", "report steps, time, cells used and engine"),
        ("--profile", "report steps by source line and by procedure"),
        ("--trace", "report each step and the cells that it changed"),
    ):
        parser.add_argument(flag, action="store_true", help=purpose)
    add_compile_options(parser)
    add_emit_option(parser, "first show on standard error")


def execute(options: Namespace) -> int:
    file = read_input(options)
    if options.emit:
        from pdsc.cli.emitting import emit

        text, program = emit(options.emit, file, options)
        sys.stderr.write(text)
    else:
        program = program_of(file, options, own_lines=True)
    args = program_arguments(options.arguments, program)
    started = perf_counter()
    outcome = _run(program, args, options)
    seconds = perf_counter() - started
    status = print_outcome(program, outcome, as_json=options.json, max_memory=options.max_memory)
    if outcome.status in ("assert", "bounds"):
        for line in _call_chain(file, program, args, outcome, options):
            print(line, file=sys.stderr)
    if options.stats:
        _print_statistics(outcome, seconds)
    return status


def _run(program: Program, args: list[Value], options: Namespace) -> Outcome:
    settings = state_keywords(options, program)
    settings.update(max_steps=options.max_steps, show=options.show, max_memory=options.max_memory)
    with StepMeter() as meter:
        if not (options.profile or options.trace):
            return run(program, args, options.engine, progress=meter, **settings)
        from scmvm.inspect.watched import run_watched

        def write(text: str) -> None:
            meter.stop()
            sys.stderr.write(text)

        settings.update(profile=options.profile, trace=options.trace)
        return run_watched(program, args, progress=meter, write=write, **settings)


def _call_chain(
    file: InputFile, program: Program, args: list[Value], outcome: Outcome, options: Namespace
) -> list[str]:
    if program.debug is None:
        return []
    if file.is_source and not options.set and options.start is None:
        from pdsc.callchain import call_chain

        ring = program.ring or "Z"
        return call_chain(file.text, program, args, outcome, ring, not options.unchecked)
    from scmvm.inspect.backtrace import trap_chain

    return trap_chain(program, outcome)


def _print_statistics(outcome: Outcome, seconds: float) -> None:
    print(
        f"steps: {outcome.steps}",
        f"time: {seconds:.3f} s",
        f"cells used: {outcome.cells_used}",
        f"engine: {outcome.engine}",
        sep="\n",
        file=sys.stderr,
    )
