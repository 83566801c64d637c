"""What `--emit` prints: the object file, the IR or its changes, the flow graph or an article."""

import os
from argparse import Namespace

from pdsc.cli.exits import UsageError
from pdsc.cli.files import file_error
from pdsc.cli.loading import InputFile, analyse_source, compile_settings, program_of, with_edition
from pdsc.cli.terminal import complain
from scmvm.program import Program

DRAWING_SECONDS = 120


def emit(kind: str, file: InputFile, options: Namespace) -> tuple[str, Program]:
    """The text of that kind, and the program."""
    if file.is_source and kind in ("ir", "cfg"):
        return _intermediate(kind, file, options)
    if file.is_source and kind == "passes":
        from pdsc.pipeline.pass_log import format_log, pass_log

        log, program = pass_log(analyse_source(file), compile_settings(options))
        return format_log(log), with_edition(program, options)
    if kind in ("ir", "passes"):
        raise UsageError(f"--emit {kind} needs a .pds file, and {file.name} is machine code")
    program = program_of(file, options)
    if kind == "cfg":
        from scmvm.objectfile.graph import format_graph

        return format_graph(program), program
    if kind == "mizar":
        return _article(program, file.name), program
    return str(program), program


def check_article_name(path: str | None) -> None:
    """Warn if the verifier would refuse an article by this name."""
    from pdsc.mizar.limits import is_article_name

    stem, extension = os.path.splitext(os.path.basename(path or ""))
    if path and extension.lower() == ".miz" and not is_article_name(stem):
        complain(
            "Mizar takes only letters, digits and _ in an article's file name", path, "warning"
        )


def draw(dot_text: str, picture: str, path: str) -> bytes:
    """The graph as Graphviz draws it, in a format such as svg. `path` is for messages."""
    import subprocess

    try:
        drawn = subprocess.run(
            ["dot", f"-T{picture}"],
            input=dot_text.encode("utf-8", "replace"),
            capture_output=True,
            timeout=DRAWING_SECONDS,
        )
    except FileNotFoundError:
        problem = (
            "drawing needs Graphviz, whose `dot` is not on the PATH; install it with "
            "`apt install graphviz` or `brew install graphviz`, or from https://graphviz.org"
        )
    except subprocess.TimeoutExpired:
        problem = f"Graphviz did not finish in {DRAWING_SECONDS} seconds"
    else:
        if drawn.returncode == 0:
            return drawn.stdout
        problem = f"Graphviz failed: {drawn.stderr.decode('utf-8', 'replace').strip()[:300]}"
    raise file_error(path, f"{problem}\nAn output named .dot gets the graph as text.")


def _intermediate(kind: str, file: InputFile, options: Namespace) -> tuple[str, Program]:
    from pdsc.ir.dot import format_dot
    from pdsc.ir.printer import format_module
    from pdsc.pipeline import compile_tree

    settings = compile_settings(options)
    as_text = format_module if kind == "ir" else format_dot
    texts: list[str] = []
    program = compile_tree(analyse_source(file), settings, show=lambda m: texts.append(as_text(m)))
    return texts[-1].rstrip("\n") + "\n", with_edition(program, options)


def _article(program: Program, name: str) -> str:
    from pdsc.mizar import ExportError, article

    try:
        return article(program)
    except ExportError as error:
        raise file_error(name, str(error)) from None
