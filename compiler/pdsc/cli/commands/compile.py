"""`pdsc FILE -o OUTPUT`."""

import os
from argparse import SUPPRESS, ArgumentParser, Namespace

from pdsc.cli import exits
from pdsc.cli.emitting import check_article_name, draw, emit
from pdsc.cli.exits import UsageError
from pdsc.cli.files import check_output, write_output
from pdsc.cli.loading import MACHINE_OF_TARGET, SOURCE_EXTENSION, read_input
from pdsc.cli.options import add_compile_options, add_emit_option, describe
from scmvm.text import quote

_PICTURES = (".svg", ".png", ".pdf")
_KIND_OF_EXTENSION = {
    ".miz": "mizar",
    ".ir": "ir",
    **dict.fromkeys((".dot", ".gv", *_PICTURES), "cfg"),
}
_TARGET_OF_EXTENSION = {machine.extension: name for name, machine in MACHINE_OF_TARGET.items()}


def configure(parser: ArgumentParser) -> None:
    describe(
        parser,
        "Compile a .pds file, or convert an object file. The word `compile` may be left out.",
        "pdsc fact.pds -o fact.scmpds",
        "pdsc fact.pds -O0 --emit ir",
        "pdsc fact.pds -o fact.svg",
        "pdsc fact.scmpds -o fact.miz",
    )
    parser.add_argument("file", metavar="FILE", help="a .pds or object file; - is standard input")
    parser.add_argument("surplus", nargs="*", default=[], help=SUPPRESS)
    parser.add_argument(
        "-o",
        "--output",
        metavar="OUTPUT",
        help="instead of standard output. .scm, .scmpds and .scmring pick the target; "
        ".ir, .dot, .svg and .miz pick what is emitted",
    )
    add_compile_options(parser)
    add_emit_option(parser, "what to write")


def execute(options: Namespace) -> int:
    if options.surplus:
        raise UsageError(
            f"compiling takes one file, so {quote(options.surplus[0])} is too much; name the "
            f"output with -o, or pass arguments with `pdsc run {options.file} ...`"
        )
    check_output(options.output, [options.file])
    extension = os.path.splitext(options.output or "")[1].lower()
    if extension == SOURCE_EXTENSION:
        raise UsageError("a .pds file holds source; name the output .scmpds, .scm or .scmring")
    options.target = _target(options.target, extension)
    kind = options.emit or _KIND_OF_EXTENSION.get(extension, "asm")
    if extension in _PICTURES and kind != "cfg":
        raise UsageError(f"only --emit cfg can be drawn as {extension}")
    text, _ = emit(kind, read_input(options), options)
    content = draw(text, extension[1:], options.output) if extension in _PICTURES else text
    write_output(options.output, content)
    if kind == "mizar":
        check_article_name(options.output)
    return exits.SUCCESS


def _target(chosen: str, extension: str) -> str:
    implied = _TARGET_OF_EXTENSION.get(extension, chosen)
    if chosen not in ("auto", implied):
        raise UsageError(
            f"--target {chosen} does not go with an output named {extension}; "
            f"name it {MACHINE_OF_TARGET[chosen].extension}"
        )
    return implied
