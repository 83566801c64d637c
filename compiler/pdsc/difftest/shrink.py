"""Cuts a failing program down to a few lines that are valid and fail in the same way."""

import re
import time
from collections.abc import Callable
from itertools import islice

from pdsc.difftest.compare import Arguments, Budget, Comparison, Verdict
from pdsc.difftest.edits import all_edits
from pdsc.difftest.inputs import shrink_arguments
from pdsc.frontend import analyse, tree
from pdsc.frontend.diagnostics import CompileError
from pdsc.frontend.printer import format_module
from scmvm.rings import Ring

MOST_SECONDS = 60
_LEAST_STEPS = 2000
_TRIES_AT_ARGUMENTS = 300  # in each round
_MOST_LINES_DROPPED = 12  # at once


class Shrinker:
    def __init__(self, comparison: Comparison, verdict: Verdict) -> None:
        self.comparison = comparison
        self.verdict = verdict
        self.ring: Ring | None = comparison.ring
        self.text = "\n".join(comparison.module.source_lines)
        # An edit may make the program endless; it is not worth waiting long to learn that.
        steps = max(2 * comparison.expect(verdict.args).steps, _LEAST_STEPS)
        self.budget: Budget = comparison.budget._replace(steps=min(steps, comparison.budget.steps))
        self.deadline = time.process_time() + MOST_SECONDS
        self.tried: set[str] = set()

    def shrink(self) -> None:
        """Leaves the smallest failure in `text`, `comparison` and `verdict`."""
        if not self.try_text(format_module(self.comparison.module)):
            return
        while True:
            before = self.text, self.verdict.args
            self.shrink_text()
            shrink_arguments(self.verdict.args, self.ring, self.fails_on, _TRIES_AT_ARGUMENTS)
            if (self.text, self.verdict.args) == before or self.is_late():
                return
            self.tried.clear()

    def is_late(self) -> bool:
        return time.process_time() > self.deadline

    def shrink_text(self) -> None:
        number = 0
        while not self.is_late():
            module = analyse(self.text)  # a fresh tree, since an edit changes it
            edit = next(islice(all_edits(module), number, None), None)
            if edit is None:
                return
            edit()
            text = format_module(module)
            is_kept = _weight(text) < _weight(self.text) and self.try_text(text)
            if not is_kept:  # after a success the same number names the next edit
                number += 1

    def try_text(self, text: str) -> bool:
        if text in self.tried:
            return False
        self.tried.add(text)
        try:
            module = analyse(text)
            comparison = Comparison(module, self.ring, self.budget)
        except (CompileError, KeyError):  # the interpreter may miss a name that the checker found
            return False
        if not self.fails(comparison, self.arguments_for(module)):
            return False
        self.text = text
        return True

    def arguments_for(self, module: tree.Module) -> Arguments:
        """The failing arguments, carried over to a main whose parameters may have changed."""
        old = zip(self.comparison.parameters, self.verdict.args, strict=True)
        known = {(each.name.text, each.is_array): value for each, value in old}
        main = next(each for each in module.procedures if each.name == "main")
        scalar = self.ring.from_integer(2) if self.ring else 2
        return [
            known.get((each.name.text, each.is_array), [3, 1, 2] if each.is_array else scalar)
            for each in main.parameters
        ]

    def fails_on(self, args: Arguments) -> bool:
        return self.fails(self.comparison, args)

    def fails(self, comparison: Comparison, args: Arguments) -> bool:
        """Whether this fails as the original did; if so, it takes the original's place."""
        if self.is_late():
            return False
        old = self.verdict
        # A fault in the step count shows only beside the first setting.
        settings = [old.setting]
        if old.fault == "steps":
            settings.insert(0, old.setting._replace(edition=None, fill=None))
        for new in comparison.judge(old.build, settings, args, comparison.expect(args)):
            if _symptom(new) == _symptom(old):
                self.comparison, self.verdict = comparison, new
                return True
        return False


def _symptom(verdict: Verdict) -> tuple[str, list[str]]:
    """The kind of fault, and for a crash the type of the exception."""
    return verdict.fault, re.findall(r"crashed: (\w+)", verdict.explanation)


def _weight(text: str) -> tuple[int, int, int, str]:
    """Every accepted edit lowers this, so shrinking ends."""
    names = len(re.findall(r"\b[^\W\d]\w*", text))
    return text.count("\n"), names, len(text), text


def shrink_lines(text: str, fails: Callable[[str], bool]) -> str:
    """For a fault of the front end, whose trees cannot be trusted: drop runs of lines."""
    lines, has_improved = text.splitlines(keepends=True), True
    while has_improved:
        has_improved = False
        for size in range(min(len(lines), _MOST_LINES_DROPPED), 0, -1):
            for start in range(len(lines) - size, -1, -1):
                rest = lines[:start] + lines[start + size :]
                if len(rest) < len(lines) and fails("".join(rest)):
                    lines, has_improved = rest, True
    return "".join(lines)
