"""What the page asks of pdsc. A run is the command line itself, so their results are the same."""

import io
import json
import shlex
from collections.abc import Callable
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path
from typing import Any

from pdsc.cli.main import main
from pdsc.editing import read
from pdsc.editing.object_files import ObjectReading
from pdsc.editing.readings import Reading
from pdsc.editing.sources import SourceReading
from scmvm.errors import FileError
from scmvm.objectfile.writer import format_code
from scmvm.program import Program

Request = dict[str, Any]  # text, isObject, target, level and args
Tell = Callable[[str, str], None]
LIMITS = ("--max-memory", "256M")
MOST_OUTPUT = 200_000


def _listing(program: Program | None) -> dict[str, Any] | None:
    if not (program and program.debug):
        return None
    labels = {position: name for name, position in reversed(list(program.labels.items()))}
    rows = [
        [labels.get(position, ""), text, program.debug.origins[position].line]
        for position, text in enumerate(format_code(program))
    ]
    return {"machine": program.machine.name, "rows": rows}


def _reading(request: Request) -> Reading:
    return read(request["text"], "program", request["isObject"])


def colour(request: Request, _: Tell) -> object:
    """It needs no part of the optimiser, so it answers first."""
    return [[*word.span, word.kind] for word in _reading(request).words]


def compile_text(request: Request, _: Tell) -> object:
    reading, program, passes = _reading(request), None, []
    found = reading.diagnostics
    if isinstance(reading, SourceReading) and reading.module:
        from pdsc.pass_log import pass_log
        from pdsc.pipeline import Options

        try:
            passes, program = pass_log(reading.module, Options(request["target"], request["level"]))
        except FileError as misfit:
            found = [*misfit.diagnostics, *found]
    elif isinstance(reading, ObjectReading) and not found:
        program = reading.program
    problems = [[*reading.span_of(each), each.severity, each.message] for each in found]
    return {"problems": problems, "listing": _listing(program), "passes": passes}


class _Stream(io.TextIOBase):
    def __init__(self, tell: Tell, name: str) -> None:
        self.tell, self.name, self.left = tell, name, MOST_OUTPUT

    def write(self, text: str) -> int:
        if self.left > 0:
            cut = "\n(the rest is left out)\n" * (len(text) >= self.left)
            self.tell(self.name, text[: self.left] + cut)
        self.left -= len(text)
        return len(text)


def _command(request: Request, name: str, level: int, *options: str) -> list[str]:
    reading, file = _reading(request), "program.pds"
    settings = ["--target", request["target"], f"-O{level}"]
    if isinstance(reading, ObjectReading):
        file = "program" + (reading.program.machine.extension if reading.program else ".scmpds")
        settings = []
    Path(file).write_text(request["text"], "utf-8")
    try:
        words = shlex.split(request["args"])
    except ValueError:  # an open quote, of which the command will complain
        words = request["args"].split()
    return [name, file, *settings, *LIMITS, *options, *words]


def _captured(words: list[str]) -> tuple[str, str]:
    with redirect_stdout(io.StringIO()) as out, redirect_stderr(io.StringIO()) as errors:
        main(words)
    return out.getvalue(), errors.getvalue()


def run(request: Request, tell: Tell) -> None:
    engine = "--engine", "reference"
    with redirect_stdout(_Stream(tell, "out")), redirect_stderr(_Stream(tell, "error")):
        status = main(_command(request, "run", request["level"], *engine))
    levels = [request["level"]] if request["isObject"] else (0, 1, 2)
    for level in levels if status in (0, 3) else ():
        out, _ = _captured(_command(request, "run", level, "--json", *engine))
        steps = json.loads(out, parse_int=str)["steps"]
        tell("steps", json.dumps(["" if request["isObject"] else f"-O{level}", int(steps)]))


def trace(request: Request, _: Tell) -> object:
    return _captured(_command(request, "trace", request["level"]))


def answer(message: str, tell: Tell) -> str:
    job, request = json.loads(message)
    jobs = {"colour": colour, "compile": compile_text, "run": run, "trace": trace}
    return json.dumps(jobs[job](request, tell))
