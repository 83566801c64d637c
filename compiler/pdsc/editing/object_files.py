"""An object file, as its reader takes it."""

import re
from contextlib import suppress
from functools import cached_property

from pdsc.editing.readings import Reading, Span, Word
from scmvm.errors import LoadError
from scmvm.machines.meanings import meaning
from scmvm.objectfile import MACHINES, machine_of_file
from scmvm.objectfile.scanner import Scanner
from scmvm.objectfile.tool_directives import DebugReader
from scmvm.objectfile.writer import format_code
from scmvm.program import Program, load

_WORD = re.compile(
    r'(?P<comment>::.*)|(?P<string>"(?:[^"\\]|\\.)*"?)|(?<![\w.])(?P<macro>\.[a-z]+)'
    r"|(?P<number>\d+)(?!_goto)|(?P<keyword>(?:0_|SCM-)goto)|(?P<name>[^\W\d]\w*)"
)
_FOR_TOOLS = re.compile(rf"\s*\.({'|'.join(DebugReader(Scanner('')).directives)})\b")
_ATTEMPTS = 4  # at reading the file, each without the lines that the last one refused


class ObjectReading(Reading):
    def _read(self) -> None:
        try:
            load(self.text, self.name)
        except LoadError as error:
            self.diagnostics = list(error.diagnostics)
        found = [
            (number, match)
            for number, line in enumerate(self.lines, 1)
            for match in _WORD.finditer(line)
        ]
        declared = {match[0]: kind for _, match in found if (kind := _declares(match))}
        self.words = [_word(number, match, declared) for number, match in found]

    @cached_property
    def program(self) -> Program | None:
        """Of the lines that can be read, each instruction with its own line as its origin."""
        lines = ["" if _FOR_TOOLS.match(line) else line for line in self.lines]
        for _ in range(_ATTEMPTS):
            try:
                return load("\n".join(lines), self.name, own_lines=True)
            except LoadError as error:
                for each in error.diagnostics:
                    with suppress(IndexError):
                        lines[each.line - 1] = ""
        return None

    def hover(self, line: int) -> list[str]:
        program = self.program
        if program is None or program.debug is None:
            return []
        found = []
        for position, text in enumerate(format_code(program)):
            if program.debug.origins[position].line == line:
                words = meaning(program.code[position], position, program.machine)
                found += [f"{position}: {text}", f"    {words}"]
        return found

    def completions(self, line: int, column: int) -> dict[str, str]:
        own = self.program.machine if self.program else machine_of_file(self.name)
        machines = [own] if own else MACHINES
        notations = " ".join(each.notation for machine in machines for each in machine.operations)
        keywords = dict.fromkeys(re.findall(r"[A-Za-z]{2,}", notations), "keyword")
        return keywords | {word.text: word.kind for word in self.words if word.is_declaration}


def _word(line: int, match: re.Match[str], declared: dict[str, str]) -> Word:
    """`declared` has the kind of each name that the file declares."""
    text = match[0]
    span = Span(line, match.start() + 1, len(text))
    if match.lastgroup != "name":
        return Word(span, match.lastgroup or "", text)
    if text not in declared or _FOR_TOOLS.match(match.string):
        return Word(span, "keyword", text)
    return Word(span, declared[text], text, meaning=text, is_declaration=bool(_declares(match)))


def _declares(word: re.Match[str]) -> str:
    """The kind of name that this word declares, or nothing."""
    if word.lastgroup != "name":
        return ""
    if re.match(r"\s*:(?![:=])", word.string[word.end() :]):
        return "label"
    return "constant" if re.fullmatch(r"\s*\.let\s+", word.string[: word.start()]) else ""
