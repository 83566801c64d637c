"""`pdsc certify FILE ARG... -o ARTICLE.miz`."""

from argparse import ArgumentParser, Namespace

from pdsc.cli import exits
from pdsc.cli.arguments import program_arguments
from pdsc.cli.emitting import check_article_name
from pdsc.cli.files import check_output, display_name, file_error, write_output
from pdsc.cli.loading import load_program
from pdsc.cli.options import add_compile_options, add_file_and_arguments, describe, input_paths
from pdsc.cli.terminal import complain
from pdsc.mizar import ExportError, certify
from scmvm.machines.scmpds import EDITIONS
from scmvm.text import counted

_LONG_SECONDS = 60


def configure(parser: ArgumentParser) -> None:
    describe(
        parser,
        "Write a Mizar article that proves one run on SCM or SCMPDS: from any state with these\n"
        "inputs, the machine code halts after this many steps with these results.",
        "pdsc certify fact.pds 5 -o fact5.miz",
    )
    add_file_and_arguments(parser)
    parser.add_argument("-o", "--output", metavar="OUTPUT", help="instead of standard output")
    parser.add_argument(
        "--edition",
        type=str.lower,
        choices=EDITIONS,
        help="the edition that the code was written for; the proof is always about mml",
    )
    add_compile_options(parser)


def execute(options: Namespace) -> int:
    check_output(options.output, input_paths(options))
    program = load_program(options)
    try:
        certificate = certify(program, program_arguments(options.arguments, program))
    except ExportError as error:
        raise file_error(options.file, str(error)) from None
    write_output(options.output, certificate.text)
    name, outcome = display_name(options.file), certificate.outcome
    if certificate.warning:
        complain(certificate.warning, name, "warning")
    check_article_name(options.output)
    if outcome.status != "ok":
        complain(f"the certified run ends in the trap {outcome.status}", name, "note")
    least, most = certificate.checking_seconds
    if most >= _LONG_SECONDS:
        work = f"{counted(len(program.code), 'instruction')} and {counted(outcome.steps, 'step')}"
        complain(
            f"the verifier will take roughly {_duration(least, most)} for {work}", name, "note"
        )
    return exits.SUCCESS


def _duration(least: float, most: float) -> str:
    unit, size = ("minutes", 60) if least >= _LONG_SECONDS else ("seconds", 1)
    return f"{least / size:.0f} to {most / size:.0f} {unit}"
