"""From text to a checked syntax tree."""

from pdsc.frontend.checker import check
from pdsc.frontend.collector import collector_paused
from pdsc.frontend.diagnostics import Report
from pdsc.frontend.lexer import tokenize
from pdsc.frontend.limits import MAX_SOURCE_CHARACTERS
from pdsc.frontend.parser import parse
from pdsc.frontend.tree import Module, Position
from scmvm.text import normalise

__all__ = ["analyse"]


@collector_paused()
def analyse(text: str, name: str = "<source>", needs_main: bool = True) -> Module:
    """The checked tree of a program, or a CompileError with every error that was found."""
    if len(text) > MAX_SOURCE_CHARACTERS:
        message = f"the file is too large: the limit is {MAX_SOURCE_CHARACTERS:,} characters"
        raise Report(name, ()).fatal(Position(1, 1), message)
    text = normalise(text)
    report = Report(name, text.split("\n"))
    module = parse(tokenize(text, report), report)
    check(module, report, needs_main)
    return module
