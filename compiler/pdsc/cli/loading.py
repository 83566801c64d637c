"""From the FILE on the command line, source or object, to a program."""

import re
import sys
from argparse import Namespace
from typing import TYPE_CHECKING, NamedTuple

from pdsc.cli.exits import UsageError
from pdsc.cli.files import STANDARD_STREAM, display_name, read_text
from pdsc.cli.terminal import report
from scmvm.machines.scm import SCM
from scmvm.machines.scm_ring import SCM_RING
from scmvm.machines.scmpds import SCMPDS
from scmvm.objectfile import machine_of_file
from scmvm.program import Program

if TYPE_CHECKING:
    from pdsc.frontend.tree import Module
    from pdsc.pipeline import Options

MACHINE_OF_TARGET = {"scm": SCM, "scmpds": SCMPDS, "scm-ring": SCM_RING}
SOURCE_EXTENSION = ".pds"
MAX_WARNINGS = 20


class InputFile(NamedTuple):
    name: str
    text: str
    is_source: bool


def load_program(options: Namespace, own_lines: bool = False) -> Program:
    """Compile or read `options.file`, as the options of `add_compile_options` say.

    With `own_lines`, a hand-written object file stands as its own source.
    """
    return program_of(read_input(options), options, own_lines)


def read_input(options: Namespace) -> InputFile:
    words = [options.file, *getattr(options, "arguments", ())]
    if sum(word in (STANDARD_STREAM, "@" + STANDARD_STREAM) for word in words) > 1:
        raise UsageError("only one file can come from standard input")
    text = read_text(options.file)
    return InputFile(display_name(options.file), text, _is_source(options.file, text))


def program_of(file: InputFile, options: Namespace, own_lines: bool = False) -> Program:
    if file.is_source:
        settings = compile_settings(options)
        tree = analyse_source(file)
        from pdsc.pipeline import compile_tree

        program = compile_tree(tree, settings)
    else:
        program = read_object(file, options, own_lines)
    return with_edition(program, options)


def with_edition(program: Program, options: Namespace) -> Program:
    """The program in the edition of `--edition`, if the command has that option."""
    edition = getattr(options, "edition", None)
    return program._replace(edition=edition) if edition and program.machine == SCMPDS else program


def analyse_source(file: InputFile, needs_main: bool = True) -> "Module":
    """The checked tree. Its warnings go to standard error."""
    from pdsc.frontend import analyse

    tree = analyse(file.text, file.name, needs_main)
    report(tree.warnings[:MAX_WARNINGS])
    if len(tree.warnings) > MAX_WARNINGS:
        print(f"{file.name}: {len(tree.warnings) - MAX_WARNINGS} more warnings", file=sys.stderr)
    return tree


def compile_settings(options: Namespace) -> "Options":
    from pdsc.pipeline import Options

    if options.let:
        raise UsageError("--let names a number in an object file; a .pds file has const")
    target, ring = options.target, options.ring
    if ring is not None and target == "auto":
        target = "scm-ring"
    if ring is not None and target != "scm-ring" and ring.name != "Z":
        raise UsageError(
            f"{MACHINE_OF_TARGET[target].name} computes with integers; --ring {ring.name} "
            "needs --target scm-ring, or an output named .scmring"
        )
    return Options(target, options.opt, not options.unchecked, ring or "Z")


def read_object(file: InputFile, options: Namespace, own_lines: bool = False) -> Program:
    from scmvm.program import load

    ring, target, lets = options.ring, getattr(options, "target", "auto"), dict(options.let)
    wanted = MACHINE_OF_TARGET.get(target)
    program = load(file.text, file.name, ring=ring, machine=wanted, own_lines=own_lines, lets=lets)
    found = program.machine
    if wanted not in (None, found):
        raise UsageError(
            f"{file.name} is code for {found.name}; only a .pds file can be compiled for {target}"
        )
    if ring is not None and ring.name != "Z" and found != SCM_RING:
        raise UsageError(f"--ring is for SCM(R), and {file.name} is code for {found.name}")
    return program


def _is_source(path: str, text: str) -> bool:
    """The extension decides; without a known one, the first line that is typical of either."""
    if path.lower().endswith(SOURCE_EXTENSION):
        return True
    if machine_of_file(path):
        return False
    source = r"/\*|//|(?:proc|var|const|def|func|function|fn)[ \t]+\w"
    machine = (
        r"::|\.[a-z]|[(<% \t]*(?:\w+:[ \t]*)?"
        r"\(?(?:halt|goto|dl\.|intpos|[GS]BP|AddTo|SubFrom|MultBy|Divide|saveIC|SCM-goto"
        r"|[sS]top\b|Goto|Load|(?:if|while)[<>=]+0|for-)"
    )
    typical = re.search(rf"(?m)^[ \t]{{0,200}}(?![ \t])(?:({source})|{machine})", text)
    return typical is None or typical[1] is not None
