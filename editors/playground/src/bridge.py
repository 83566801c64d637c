"""What the page asks of pdsc. A run is the command line itself, so their results are the same."""

import io
import json
import shlex
from collections import deque
from collections.abc import Callable
from contextlib import redirect_stderr, redirect_stdout, suppress
from pathlib import Path
from typing import TypedDict

from pdsc.cli import exits
from pdsc.cli.main import main
from pdsc.editing import read
from pdsc.editing.object_files import ObjectReading
from pdsc.editing.readings import Reading
from pdsc.editing.sources import SourceReading
from pdsc.frontend import analyse
from pdsc.pipeline import LEVELS, Options
from pdsc.pipeline.pass_log import Change, pass_log
from scmvm.errors import FileError
from scmvm.machines.meanings import meaning
from scmvm.objectfile.writer import first_labels, format_code
from scmvm.program import Program

Tell = Callable[[str, str], None]
MAX_MEMORY = "256M"
ENGINE = "--engine", "reference"


class Request(TypedDict):
    text: str
    isObject: bool
    target: str
    level: int
    args: str


def _listing(program: Program | None) -> object:
    if not (program and program.debug):
        return None
    labels = first_labels(program.labels)
    rows = [
        {
            "label": labels.get(position),
            "text": text,
            "line": program.debug.origins[position].line,
            "meaning": meaning(program.code[position], position, program.machine),
        }
        for position, text in enumerate(format_code(program))
    ]
    return {"machine": program.machine.name, "rows": rows}


def _reading(request: Request) -> Reading:
    return read(request["text"], "program", request["isObject"])


def colour(request: Request, _: Tell) -> object:
    """It runs no part of the optimiser, so it answers first."""
    return [[*word.span, word.kind] for word in _reading(request).words]


def compile_text(request: Request, _: Tell) -> object:
    reading = _reading(request)
    program = None
    passes: list[Change] = []
    found = reading.diagnostics
    if isinstance(reading, SourceReading) and reading.module:
        try:
            module = reading.module
            if not reading.has_main:  # as nothing is proved here, that is an error
                module = analyse(reading.text, reading.name)
            passes, program = pass_log(module, Options(request["target"], request["level"]))
        except FileError as misfit:
            found = [*misfit.diagnostics, *found]
    elif isinstance(reading, ObjectReading) and not found:
        program = reading.program
    problems = [[*reading.span_of(each), each.severity, each.message] for each in found]
    return {"problems": problems, "listing": _listing(program), "passes": passes}


class _Stream(io.TextIOBase):
    """Passes on the start and the end of an output. All of an endless one would choke the page."""

    MOST_WRITES = 2000
    MOST_CHARACTERS = 200_000
    LAST_WRITES = 20

    def __init__(self, tell: Tell, name: str) -> None:
        self._tell = tell
        self._name = name
        self._writes = 0
        self._characters = 0
        self._last = deque[str](maxlen=self.LAST_WRITES)

    def write(self, text: str) -> int:
        if self._writes < self.MOST_WRITES and self._characters < self.MOST_CHARACTERS:
            self._send(text)
        elif text:
            if not self._last:
                self._tell("note", "(the output is long; only its end will follow)\n")
            self._last.append(text)
        self._writes += 1
        self._characters += len(text)
        return len(text)

    def close(self) -> None:
        self._send("".join(self._last))
        super().close()

    def _send(self, text: str) -> None:
        if len(text) > self.MOST_CHARACTERS:
            half = self.MOST_CHARACTERS // 2
            text = f"{text[:half]}…{text[-half:]}"
        if text:
            self._tell(self._name, text)


def _command(request: Request, name: str, level: int, *options: str) -> list[str]:
    """The page's own choices come last, so they win over options typed among the arguments."""
    file, settings = "program.pds", ["--target", request["target"], f"-O{level}"]
    if request["isObject"]:
        program = ObjectReading(request["text"], "program").program
        file, settings = "program" + (program.machine.extension if program else ".scmpds"), []
    Path(file).write_text(request["text"], "utf-8", "replace")
    try:
        words = shlex.split(request["args"])
    except ValueError:  # an open quote, of which the command will complain
        words = request["args"].split()
    words = [word for word in words if word != "--"]
    return [name, file, *words, *settings, "--max-memory", MAX_MEMORY, *options]


def _captured(words: list[str]) -> tuple[str, str]:
    with redirect_stdout(io.StringIO()) as out, redirect_stderr(io.StringIO()) as errors:
        main(words)
    return out.getvalue(), errors.getvalue()


def run(request: Request, tell: Tell) -> None:
    with (
        _Stream(tell, "error") as errors,
        _Stream(tell, "out") as out,
        redirect_stdout(out),
        redirect_stderr(errors),
    ):
        status = main(_command(request, "run", request["level"], *ENGINE))
    if status not in (exits.SUCCESS, exits.TRAP):
        return
    levels = [request["level"]] if request["isObject"] else LEVELS
    for level in levels:
        text, _ = _captured(_command(request, "run", level, "--json", *ENGINE))
        with suppress(json.JSONDecodeError):  # there was no run, as after --help
            steps = int(json.loads(text, parse_int=str)["steps"])
            tell("steps", json.dumps(["" if request["isObject"] else f"-O{level}", steps]))


def trace(request: Request, _: Tell) -> object:
    page = Path("run.html")
    page.write_text("")
    _out, errors = _captured(_command(request, "trace", request["level"], "-o", page.name))
    return page.read_text("utf-8"), errors


JOBS: dict[str, Callable[[Request, Tell], object]]
JOBS = {"colour": colour, "compile": compile_text, "run": run, "trace": trace}


def answer(message: str, tell: Tell) -> str:
    job, request = json.loads(message)
    return json.dumps(JOBS[job](request, tell))
