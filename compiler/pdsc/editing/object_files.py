"""An object file, as its reader takes it."""

import re
from contextlib import suppress
from functools import cached_property

from pdsc.editing.readings import Reading, Span, Word
from scmvm.errors import LoadError
from scmvm.machines.meanings import meaning
from scmvm.objectfile import MACHINES, machine_of_file
from scmvm.objectfile.reader import load
from scmvm.objectfile.scanner import Scanner
from scmvm.objectfile.tool_directives import DebugReader
from scmvm.objectfile.writer import format_code
from scmvm.program import Program

_WORD = re.compile(
    r'(?P<comment>::.*)|(?P<string>"(?:[^"\\]|\\.)*"?)|(?<![\w.])(?P<macro>\.[a-z]+)'
    r"|(?P<number>\d+)(?!_goto)|(?P<keyword>(?:0_|SCM-)goto)|(?P<name>[^\W\d]\w*)"
)
_FOR_TOOLS = re.compile(rf"\s*\.({'|'.join(DebugReader(Scanner('')).directives)})\b")
_ATTEMPTS = 4


class ObjectReading(Reading):
    def _read(self) -> None:
        try:
            load(self.text, self.name)
        except LoadError as error:
            self.diagnostics = list(error.diagnostics)
        found = [(n, each) for n, line in enumerate(self.lines, 1) for each in _WORD.finditer(line)]
        kinds = {each[0]: kind for _, each in found if (kind := _declares(each))}
        for number, each in found:
            span, kind = Span(number, each.start() + 1, len(each[0])), each.lastgroup or ""
            if kind == "name" and each[0] in kinds and not _FOR_TOOLS.match(each.string):
                self.words.append(
                    Word(span, kinds[each[0]], each[0], each[0], bool(_declares(each)))
                )
            else:
                self.words.append(Word(span, "keyword" if kind == "name" else kind, each[0]))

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
        program, found = self.program, list[str]()
        if program and program.debug:
            for position, text in enumerate(format_code(program)):
                if program.debug.origins[position].line == line:
                    words = meaning(program.code[position], position, program.machine)
                    found += f"{position}: {text}", f"    {words}"
        return found

    def completions(self, line: int, column: int) -> dict[str, str]:
        own = self.program.machine if self.program else machine_of_file(self.name)
        operations = (each for m in ([own] if own else MACHINES) for each in m.operations)
        words = (word for each in operations for word in re.findall(r"[A-Za-z]{2,}", each.notation))
        names = {word.text: word.kind for word in self.words if word.is_declaration}
        return dict.fromkeys(words, "keyword") | names


def _declares(word: re.Match[str]) -> str:
    if word.lastgroup != "name":
        return ""
    if re.match(r"\s*:(?![:=])", word.string[word.end() :]):
        return "label"
    return "constant" if re.fullmatch(r"\s*\.let\s+", word.string[: word.start()]) else ""
