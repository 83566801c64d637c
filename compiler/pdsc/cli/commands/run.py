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
    detail, chain = _trap_report(file, program, args, outcome, options)
    status = print_outcome(
        program, outcome, as_json=options.json, max_memory=options.max_memory, detail=detail
    )
    for line in chain:
        print(line, file=sys.stderr)
    if options.stats:
        _print_statistics(outcome, seconds)
    return status


def _run(program: Program, args: list[Value], options: Namespace) -> Outcome:
    settings = state_keywords(options, program)
    settings.update(max_steps=options.max_steps, show=options.show, max_memory=options.max_memory)
    with StepMeter() as meter:

        def show(line: str) -> None:
            meter.wipe()
            sys.stdout.write(line + "\n")
            sys.stdout.flush()

        settings["output"] = None if options.json else show
        if options.trace:
            meter.stop()
            settings["trace"] = lambda line: sys.stderr.write(line + "\n")
        counts: list[int] | None = [] if options.profile else None
        outcome = run(program, args, options.engine, progress=meter, counts=counts, **settings)
    if counts is not None:
        from scmvm.inspect.profile import format_profile
        from scmvm.inspect.programmap import ProgramMap

        profile = format_profile(ProgramMap(program), counts, settings["start"])
        sys.stderr.write(f"\n{profile}" if options.trace else profile)
    return outcome


def _trap_report(
    file: InputFile, program: Program, args: list[Value], outcome: Outcome, options: Namespace
) -> tuple[str, list[str]]:
    if outcome.status not in ("assert", "bounds") or program.debug is None:
        return "", []
    from pdsc.cli.trap_report import plain_report, source_report

    if options.set or options.start is not None:
        return plain_report(program, outcome)
    return source_report(program, args, outcome, not options.unchecked if file.is_source else None)


def _print_statistics(outcome: Outcome, seconds: float) -> None:
    print(
        f"steps: {outcome.steps}",
        f"time: {seconds:.3f} s",
        f"cells used: {outcome.cells_used}",
        f"engine: {outcome.engine}",
        sep="\n",
        file=sys.stderr,
    )
