"""`pdsc check FILE`."""

from argparse import ArgumentParser, Namespace
from random import Random

from pdsc.cli import exits
from pdsc.cli.loading import load_program
from pdsc.cli.options import add_compile_options, describe
from pdsc.cli.outcomes import format_json
from pdsc.cli.terminal import report
from pdsc.difftest.endings import format_argument
from pdsc.difftest.inputs import Chooser
from scmvm import Program
from scmvm.checking import Problem, check_code
from scmvm.errors import Diagnostic
from scmvm.inspect.unset import first_unset_read
from scmvm.state import holds_integers, status_at
from scmvm.text import counted

_INPUTS, _STEPS = 60, 5000


def configure(parser: ArgumentParser) -> None:
    describe(
        parser,
        "Check machine code for all inputs: that it reads no cell before it is set, returns\n"
        "through its own frame, and cannot run off its end. Where it cannot tell, it is silent.\n"
        "Exit status: 0 no warning, 5 a warning.",
        "pdsc check mine.scmpds",
    )
    parser.add_argument("file", metavar="FILE", help="an object file, or a .pds file to compile")
    parser.add_argument("--json", action="store_true", help="print the warnings as one JSON object")
    add_compile_options(parser)


def execute(options: Namespace) -> int:
    program = load_program(options, own_lines=True)
    problems, is_complete = check_code(program)
    problems = _worth_saying(program, problems)
    warnings = [_located(program, each) for each in problems]
    if options.json:
        fields = [
            {"position": problem.position, "line": warning.line, "message": problem.message}
            for problem, warning in zip(problems, warnings, strict=True)
        ]
        print(format_json({"warnings": fields, "complete": is_complete}))
    else:
        report(warnings)
        count = counted(len(warnings), "warning") if warnings else "no warning"
        print(count + "; some paths could not be followed" * (not is_complete))
    return exits.MISMATCH if warnings else exits.SUCCESS


def _worth_saying(program: Program, problems: list[Problem]) -> list[Problem]:
    """The path to a doubtful problem may be one that no input takes, so a run must confirm it."""
    shown: dict[int | None, str] = {}
    if not all(each.is_certain for each in problems):
        ring = None if holds_integers(program) else program.ring
        kinds = ["free" if each.length_cell is None else "array" for each in program.inputs]
        for args in Chooser(Random(1), ring, str(program)).survey(kinds, _INPUTS):
            if read := first_unset_read(program, args, _STEPS):
                words = " ".join(format_argument(ring, each) for each in args)
                shown.setdefault(read.position, words and f", as on the input {words}")
    kept = []
    for each in problems:
        place = None if status_at(program, each.position) else each.position
        if each.is_certain:
            kept.append(each)
        elif place in shown and each.message.endswith("before it is set"):
            kept.append(each._replace(message=each.message + shown[place]))
    return kept


def _located(program: Program, problem: Problem) -> Diagnostic:
    debug, message = program.debug, f"{problem.message} (position {problem.position})"
    origin = debug.origins.get(problem.position) if debug else None
    if not (debug and origin and 0 < origin.line <= len(debug.source_lines)):
        return Diagnostic(debug.source_name if debug else "", 0, 0, message, "", "warning")
    line = debug.source_lines[origin.line - 1]
    column = len(line) - len(line.lstrip()) + 1
    return Diagnostic(debug.source_name, origin.line, column, message, line, "warning")
