"""Arrays kept in files: numbers between commas, spaces or lines, or a list in brackets.

What is not a number is blanked out rather than cut, so offsets stay those of the file.
"""

import re
from typing import NoReturn

from pdsc.cli.terminal import report
from scmvm.errors import FileError, diagnostic_at
from scmvm.numerals import parse_integer
from scmvm.text import plain_minus, quote

_WORD = re.compile(r"[^\s,;]+")
_NUMBER = re.compile(r"""(["']?)([-+]?[0-9][0-9_]*)(?:\.00?)?\1""")
# The name before a list, or a line; a spreadsheet writes "" for an empty row before it.
_TITLE = re.compile(r'\w+\s*=\s*(?=\[)|(?:""\s+)*[^\s,;].*')
_MISSING_VALUES = ("nan", "inf", "na", "n/a", "#n/a", "null", "none", "true", "false")
# A spreadsheet's #N/A or #DIV/0! is not a comment.
_COMMENT = r"(?:#(?![A-Z/0]+[!?]|N/A)|//|::|```).*"
_WIDE_DIGITS = str.maketrans("０１２３４５６７８９", "0123456789")
_MAX_TITLE_LINES = 4
# More groups of three digits than this, none starting with 0, are a list and not one number.
_MAX_DIGIT_GROUPS = 7


def parse_array(text: str, name: str) -> list[int]:
    return _ArrayFile(text, name).numbers()


class _ArrayFile:
    def __init__(self, text: str, name: str) -> None:
        self.name = name
        self.original = text
        self.text = re.sub(_COMMENT, _blanks, plain_minus(text).translate(_WIDE_DIGITS))

    def numbers(self) -> list[int]:
        if not self.text.strip():
            self.warn(0, "the file is empty, and so is the array")
        title = self.drop_titles()
        if not self.drop_brackets():
            self.check_commas()
            self.check_spaces()
            self.check_columns(title)
        if gap := re.search(r"(?m)(?:^|[,;])[ \t]*([,;])[ \t]*[^\s,;]", self.text):
            raise self.error(gap.start(1), f"a number is missing before this '{gap[1]}'")
        try:
            return list(map(parse_integer, self.text.replace(",", " ").replace(";", " ").split()))
        except ValueError:
            return [self.number(word) for word in _WORD.finditer(self.text)]

    def number(self, word: re.Match[str]) -> int:
        found = _NUMBER.fullmatch(word[0])
        if found:
            return parse_integer(found[2])
        if found := re.fullmatch(r"([-+]?[0-9]+)(?:\.([0-9]+))?[eE]\+?([0-9]{1,3})", word[0]):
            decimals = found[2] or ""
            zeros = int(found[3]) - len(decimals)
            if decimals and zeros > 0:
                raise self.error(
                    word.start(), f"{quote(word[0])} may be rounded; write all its digits"
                )
            if zeros >= 0:
                return parse_integer(found[1] + decimals + "0" * zeros)
        raise self.error(word.start(), f"{quote(word[0])} is not a whole number{_advice(word[0])}")

    def drop_titles(self) -> str:
        """Blank the lines of words above the numbers, and give the last."""
        title, start = "", 0
        for _ in range(_MAX_TITLE_LINES):
            line = _TITLE.search(self.text)
            if line is None or not _is_title(line[0], is_first=not title):
                break
            self.blank(*line.span())
            if self.text.startswith("[", line.end()):  # as `run` prints it: a = [1, 2]
                break
            if re.search("[0-9]", line[0]):
                self.warn(line.start(), "this line is taken for a title, and its numbers left out")
            title, start = line[0], line.start()
        if title and not _WORD.search(self.text):
            raise self.error(
                start, f"expected whole numbers, found {quote(title)}; [] is the empty array"
            )
        return title

    def drop_brackets(self) -> bool:
        start = len(self.text) - len(self.text.lstrip())
        if not self.text.startswith("[", start):
            return False
        end = len(self.text.rstrip(" \t\n;"))
        if self.text[end - 1] != "]":
            closer = self.text.find("]")
            if closer >= 0:
                raise self.error(closer + 1, "nothing may follow the closing ']'")
            raise self.error(end, "the closing ']' is missing")
        self.blank(start, start + 1)
        self.blank(end - 1, end)
        # JSON lets a comma stand on either side of a line end.
        self.text = self.text.replace("\n", " ")
        return True

    def check_commas(self) -> None:
        """1,234 is ambiguous, unless another word shows that bare commas separate numbers."""
        if quoted := re.search(r'"[-+]?[0-9]+(?:,[0-9]+)+"', self.text):
            self.ambiguous(quoted.start(), quoted[0], ",")
        words = list(re.finditer(r"(?<![^\s,;])[^\s,;]+(?:,[^\s,;]+)+", self.text))
        if not words:
            return
        first = words[0]
        if all(_is_grouped(word[0], ",") for word in words):
            self.ambiguous(first.start(), first[0], ",")
        if re.search(r";[ \t]*\S", self.text):
            raise self.error(
                first.start(), f"{quote(first[0])} between semicolons is not a whole number"
            )

    def check_spaces(self) -> None:
        """So is 1 000, and 1 234 where a line or a comma sets off a single number."""
        if not re.search(r"[0-9] [0-9]{3}\b", self.text):
            return
        fields = list(re.finditer(r"[^\s,;]+(?: +[^\s,;]+)*", self.text))
        spaced = [field for field in fields if " " in field[0]]
        if not all(_is_grouped(field[0], " ") for field in spaced):
            return
        after_single = any(" " not in field[0] for field in fields[:-1])
        for field in spaced:
            if after_single or " 0" in field[0]:
                self.ambiguous(field.start(), field[0], " ")

    def check_columns(self, title: str) -> None:
        columns = len(re.findall(r"[^,;\t]+", title.strip()))
        if columns < 2:
            return
        rows = list(re.finditer(r"[^\s,;].*", self.text))
        if len(rows) > 1 and all(len(_WORD.findall(row[0])) == columns for row in rows):
            raise self.error(
                rows[0].start(),
                f"this is a table of {columns} columns, and an array is one list; keep one "
                "column, or remove the title to read it row by row",
            )

    def ambiguous(self, offset: int, word: str, separator: str) -> NoReturn:
        groups = word.strip('"').split(separator)
        raise self.error(
            offset,
            f"is {quote(word)} one number or {len(groups)}? Write "
            f"{quote(''.join(groups))} for one, or {quote(', '.join(groups))} for a list",
        )

    def blank(self, start: int, end: int) -> None:
        self.text = self.text[:start] + " " * (end - start) + self.text[end:]

    def warn(self, offset: int, message: str) -> None:
        diagnostic = diagnostic_at(self.name, self.original, offset, message)
        report([diagnostic._replace(severity="warning")])

    def error(self, offset: int, message: str) -> FileError:
        return FileError([diagnostic_at(self.name, self.original, offset, message)])


def _advice(word: str) -> str:
    if re.fullmatch(r"[-+]?[0-9]{1,3}([.'’][0-9]{3})+", word):
        return f"; if it groups digits, write {re.sub('[^-0-9]', '', word[:60])}"
    return "; an array holds no arrays" if "[" in word else ""


def _blanks(found: re.Match[str]) -> str:
    return " " * len(found[0])


def _is_title(line: str, is_first: bool) -> bool:
    """Only the first line may be a title with digits in it, such as "Sales in 2024"."""
    word = re.split(r"[\s,;]", line.lstrip("\"' \n"), maxsplit=1)[0].rstrip("\"'")
    if word.lower() in _MISSING_VALUES or word.startswith("["):
        return False
    if re.search("[0-9]", line):
        return is_first and word[:1].isalpha()
    return any(map(str.isalpha, line))


def _is_grouped(word: str, separator: str) -> bool:
    """Whether the word could be one number with its thousands set off."""
    if not re.fullmatch(rf"[-+]?[1-9][0-9]{{0,2}}({separator}[0-9]{{3}})+", word):
        return False
    return word.count(separator) < _MAX_DIGIT_GROUPS or separator + "0" in word
