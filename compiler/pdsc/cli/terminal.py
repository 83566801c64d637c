"""Standard error: messages, their colour, and the progress of a long run."""

import os
import sys
from collections.abc import Iterable
from time import monotonic
from typing import TextIO

from scmvm.errors import Diagnostic, headline


def wants_colour(stream: TextIO) -> bool:
    return is_terminal(stream) and not os.environ.get("NO_COLOR")


def is_terminal(stream: TextIO) -> bool:
    return stream.isatty() and os.environ.get("TERM") != "dumb"


def report(diagnostics: Iterable[Diagnostic]) -> None:
    for diagnostic in diagnostics:
        print(diagnostic.render(wants_colour(sys.stderr)), file=sys.stderr)


def complain(message: str, place: str = "pdsc", severity: str = "error") -> None:
    print(headline(place, severity, message, wants_colour(sys.stderr)), file=sys.stderr)


class StepMeter:
    """Shows a run's steps and their rate on a terminal, once it has gone on for a while.

    Use it in a `with` block, and pass it as a run's `progress`.
    """

    DELAY = 1.0
    INTERVAL = 0.2

    def __init__(self) -> None:
        self.enabled = is_terminal(sys.stderr)
        self.time = monotonic()
        self.due = self.time + self.DELAY
        self.steps = 0
        self.width = 0

    def __call__(self, steps: int) -> None:
        if not self.enabled or (now := monotonic()) < self.due:
            return
        rate = (steps - self.steps) / (now - self.time)
        self._show(f"{steps:,} steps, {rate / 1e6:,.1f} million a second (Ctrl-C stops)")
        self.time, self.steps, self.due = now, steps, now + self.INTERVAL

    def __enter__(self) -> "StepMeter":
        return self

    def __exit__(self, *exception: object) -> None:
        self.stop()

    def stop(self) -> None:
        """Wipe the line, and show it no more."""
        self.enabled = False
        self.wipe()

    def wipe(self) -> None:
        if self.width:
            self.width += len("^C")
            self._show("")
            print(end="\r", file=sys.stderr, flush=True)
            self.width = 0

    def _show(self, line: str) -> None:
        print("\r" + line.ljust(self.width), end="", file=sys.stderr, flush=True)
        self.width = len(line)
