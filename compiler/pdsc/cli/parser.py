"""argparse, taught that options may stand anywhere and that -5, -3/4 and -x are arguments."""

import argparse
import re
from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any, NoReturn

from pdsc.cli.exits import UsageError
from pdsc.cli.terminal import complain
from scmvm.errors import did_you_mean
from scmvm.text import quote

_HELP_WIDTH = 96


class CommandParser(argparse.ArgumentParser):
    """Its description and epilog are shown with their lines as they are written."""

    def __init__(self, prog: str) -> None:
        # A fixed width spares importing shutil, which alone takes a tenth of a short run.
        formatter = partial(
            argparse.RawDescriptionHelpFormatter, width=_HELP_WIDTH, max_help_position=26
        )
        super().__init__(prog, formatter_class=formatter, allow_abbrev=False)

    def parse_words(self, words: Sequence[str]) -> argparse.Namespace:
        options: list[str] = []
        positionals: list[str] = []
        remaining = iter(words)
        for word in remaining:
            if word == "--":
                positionals += remaining
                continue
            if re.fullmatch(r"-o[0-9]", word):
                self._suspect_level(word)
            if self._is_option(word, after_file=bool(positionals)):
                options.append(self._with_value(word, remaining))
            else:
                positionals.append(word)
        return self.parse_args([*options, "--", *positionals] if positionals else options)

    def error(self, message: str) -> NoReturn:
        message = message.removeprefix("argument ").replace("arguments: -- ", "arguments: ")
        raise UsageError(f"{message}\nSee `{self.prog} --help`.")

    def _check_value(self, action: argparse.Action, value: Any) -> None:
        if action.choices is not None and value not in action.choices:
            choices = [str(choice) for choice in action.choices]
            advice = did_you_mean(str(value), choices)
            message = f"{quote(str(value))} is not one of {', '.join(choices)}{advice}"
            raise argparse.ArgumentError(action, message)

    def _suspect_level(self, word: str) -> None:
        known = self._option_string_actions
        if "-O" in known and "-o" not in known:
            self.error(f"unknown option {quote(word)}; the level is -O{word[2]}, with a capital O")
        if "-O" in known:
            advice = f"the level is -O{word[2]}, with a capital O"
            complain(f"{word} writes a file named '{word[2]}'; {advice}", severity="warning")

    def _is_option(self, word: str, after_file: bool) -> bool:
        known = self._option_string_actions
        if word.partition("=")[0] in known or word[:2] in known:
            return True
        is_lettered = word.startswith("-") and word.lstrip("-")[:1].isalpha()
        may_be_element = after_file and not word.startswith("--") and "-" + word not in known
        if is_lettered and not may_be_element:
            name = word.partition("=")[0]
            self.error(f"unknown option {quote(name)}{did_you_mean(name, known)}")
        return False

    def _with_value(self, word: str, remaining: Iterator[str]) -> str:
        """The option joined to its value, which then may start with a minus."""
        action = self._option_string_actions.get(word)
        if action is None or action.nargs == 0:
            value = word.partition("=")[2]
        else:
            value = next(remaining, "--")
            word = f"{word}={value}"
        if value.startswith("--"):
            self.error(f"{word.partition('=')[0]} needs a value")
        return word
