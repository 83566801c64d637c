"""`pdsc check FILE`."""

from argparse import ArgumentParser, Namespace

from pdsc.cli import exits
from pdsc.cli.loading import load_program
from pdsc.cli.options import add_compile_options, describe
from pdsc.cli.outcomes import format_json
from pdsc.cli.terminal import report
from pdsc.difftest.endings import format_argument
from pdsc.difftest.static import check_compiled, check_hand_written
from scmvm import Program
from scmvm.checking import Problem, Report
from scmvm.errors import Diagnostic
from scmvm.state import holds_integers
from scmvm.text import counted

_MOST_DOUBTS_LISTED = 5


def configure(parser: ArgumentParser) -> None:
    describe(
        parser,
        "Check machine code for all inputs: that it reads no cell before it is set, returns\n"
        "through its own frame, and cannot run off its end. It says where it cannot tell.\n"
        "Exit status: 0 no warning, 5 a warning.",
        "pdsc check mine.scmpds",
    )
    parser.add_argument("file", metavar="FILE", help="an object file, or a .pds file to compile")
    parser.add_argument("--json", action="store_true", help="print the warnings as one JSON object")
    add_compile_options(parser)


def execute(options: Namespace) -> int:
    program = load_program(options, own_lines=True)
    is_compiled = program.debug is not None and bool(program.debug.procedures)
    found = check_compiled(program) if is_compiled else check_hand_written(program)
    if options.json:
        warnings = [_as_json(program, problem) for problem in found.problems]
        print(format_json({"warnings": warnings, "complete": found.is_complete}))
    else:
        report([_located(program, problem) for problem in found.problems])
        print(_summary(found))
    return exits.MISMATCH if found.problems else exits.SUCCESS


def _summary(found: Report) -> str:
    count = counted(len(found.problems), "warning") if found.problems else "no warning"
    if found.is_complete:
        return count
    places = ", ".join(map(str, found.doubts[:_MOST_DOUBTS_LISTED]))
    if len(found.doubts) > _MOST_DOUBTS_LISTED:
        places += f" and {len(found.doubts) - _MOST_DOUBTS_LISTED} more"
    noun = "position" if len(found.doubts) == 1 else "positions"
    return f"{count}; it could not tell at {noun} {places}"


def _message(program: Program, problem: Problem) -> str:
    if not problem.args:
        return problem.message
    ring = None if holds_integers(program) else program.ring
    words = " ".join(format_argument(ring, each) for each in problem.args)
    return f"{problem.message}, as on the input {words}"


def _as_json(program: Program, problem: Problem) -> dict[str, object]:
    return {
        "position": problem.position,
        "line": _located(program, problem).line,
        "kind": problem.kind,
        "message": _message(program, problem),
    }


def _located(program: Program, problem: Problem) -> Diagnostic:
    message = f"{_message(program, problem)} (position {problem.position})"
    about_the_file = Diagnostic(
        file="", line=0, column=0, message=message, source_line="", severity="warning"
    )
    debug = program.debug
    if debug is None:
        return about_the_file
    origin = debug.origins.get(problem.position)
    if origin is None or not 0 < origin.line <= len(debug.source_lines):
        return about_the_file._replace(file=debug.source_name)
    line = debug.source_lines[origin.line - 1]
    column = len(line) - len(line.lstrip()) + 1
    return Diagnostic(debug.source_name, origin.line, column, message, line, "warning")
