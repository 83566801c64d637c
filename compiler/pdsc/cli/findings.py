"""Saving and showing what `diff` and `fuzz` find."""

import os
from argparse import ArgumentParser
from contextlib import suppress
from typing import Any

from pdsc.cli.files import write_output
from pdsc.cli.terminal import complain, report
from pdsc.difftest.findings import Finding
from pdsc.difftest.tables import shortened
from scmvm.errors import FileError
from scmvm.native_start import native_obstacle
from scmvm.rings import Ring
from scmvm.text import printable

MOST_SHOWN_LINES = 60
LONGEST_LINE = 300


def add_findings_option(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--findings",
        metavar="FOLDER",
        default="pdsc-findings",
        help="where failing programs are saved (default pdsc-findings)",
    )


def save(finding: Finding, folder: str, name: str, inputs: list[str]) -> str | None:
    """The file's path. If it cannot be written, that is said, and the finding is still shown."""
    path = os.path.join(folder, name)
    with suppress(OSError):  # writing the file will say why
        os.makedirs(folder, exist_ok=True)
    try:
        write_output(path, finding.source, inputs)
    except FileError as error:
        report(error.diagnostics)
        return None
    return path


def finding_lines(finding: Finding, path: str | None, command: str | None) -> list[str]:
    first, *rest = (shortened(line, LONGEST_LINE) for line in finding.problem)
    lines = [f"mismatch: {first}", *(f"  {line}" for line in rest)]
    if finding.culprit:
        lines.append(f"  at fault: {finding.culprit}")
    source = finding.source.splitlines()
    if path is None or len(source) <= MOST_SHOWN_LINES:
        lines += ["", *(f"    {line}".rstrip() for line in source), ""]
    if path:
        lines.append(f"  saved as {path}")
    if command:
        lines.append(f"  reproduce with: {command}")
    return [printable(line) for line in lines]


def finding_as_json(finding: Finding, path: str | None, command: str | None) -> dict[str, Any]:
    return {
        "problem": finding.problem,
        "culprit": finding.culprit or None,
        "source": finding.source,
        "file": path,
        "command": command,
    }


def warn_of_missing_engine(ring: Ring | None) -> None:
    if ring is None and (obstacle := native_obstacle()):
        complain(f"the native engine is left out, as it {obstacle}", "pdsc", "warning")
