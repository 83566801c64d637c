"""Errors and warnings about a source file."""

from collections.abc import Sequence

from pdsc.frontend.limits import MAX_ERRORS
from pdsc.frontend.tree import Module, Position
from scmvm.errors import Diagnostic, FileError


class CompileError(FileError):
    """The source is wrong, or does not fit its target. `diagnostics` says where and why."""


def error_at(module: Module, position: Position, message: str) -> Diagnostic:
    return Report(module.source_name, module.source_lines).locate(position, message, "error")


def plural(count: int, noun: str) -> str:
    return f"{count or 'no'} {noun}{'' if count == 1 else 's'}"


class Report:
    """Collects what is found in one file, so that a run shows as much as it can."""

    def __init__(self, name: str, lines: Sequence[str]) -> None:
        self.name = name
        self.lines = lines
        self.errors: list[Diagnostic] = []
        self.warnings: list[Diagnostic] = []

    def locate(self, at: Position, message: str, severity: str) -> Diagnostic:
        line = self.lines[at.line - 1] if 0 < at.line <= len(self.lines) else ""
        # A mended token, such as `not` for `!`, may reach past the end of its line.
        column = min(at.column, len(line) + 1)
        return Diagnostic(self.name, at.line, column, message, line, severity)

    def error(self, at: Position, message: str) -> None:
        if len(self.errors) == MAX_ERRORS:
            last = self.locate(at, f"too many errors; stopping after {MAX_ERRORS}", "error")
            raise CompileError([*in_source_order(self.errors), last])
        self.errors.append(self.locate(at, message, "error"))

    def warn(self, at: Position, message: str) -> None:
        self.warnings.append(self.locate(at, message, "warning"))

    def fatal(self, at: Position, message: str) -> CompileError:
        """The exception to raise for an error after which nothing more can be checked."""
        self.error(at, message)
        return self.failure()

    def failure(self) -> CompileError:
        return CompileError(in_source_order(self.errors))


def in_source_order(diagnostics: list[Diagnostic]) -> list[Diagnostic]:
    return sorted(diagnostics, key=lambda diagnostic: (diagnostic.line, diagnostic.column))
