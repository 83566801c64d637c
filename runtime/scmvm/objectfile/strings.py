"""Quoted strings, which keep any text on one line and out of the way of the syntax."""

import re

from scmvm.objectfile.scanner import NAME, Mistake, Scanner

_ESCAPES = {'"': '\\"', "\\": "\\\\", "\n": "\\n", "\t": "\\t"}
_UNESCAPES = {escape: character for character, escape in _ESCAPES.items()}


def format_string(text: str) -> str:
    if text.isprintable() and '"' not in text and "\\" not in text:
        return f'"{text}"'
    return '"' + "".join(map(_escape, text)) + '"'


def format_name(name: str) -> str:
    """A name stands bare if it can."""
    is_plain = name.replace(".", "_").isidentifier() and name.isprintable() and name[0] != "."
    return name if is_plain else format_string(name)


def read_string(scanner: Scanner) -> str:
    found = scanner.match(r'"([^"\\\n]*(?:\\.[^"\\\n]*)*)"')
    if found is None:
        if scanner.sees('"'):
            raise Mistake(scanner.at, "this string has no closing '\"' on its line")
        raise scanner.expected("a string in double quotes")
    body = scanner.verbatim[found.start(1) : found.end(1)]
    if "\\" not in body:
        return body
    return re.sub(
        r'\\(?:["\\nt]|u[0-9a-fA-F]{4}|U00(?:10|0[0-9a-fA-F])[0-9a-fA-F]{4})', _unescape, body
    )


def read_name(scanner: Scanner, what: str) -> str:
    if scanner.sees('"'):
        return read_string(scanner)
    found = scanner.match(NAME)
    if found is None:
        raise scanner.expected(what)
    return found[0]


def _escape(character: str) -> str:
    if character in _ESCAPES or character.isprintable():
        return _ESCAPES.get(character, character)
    code = ord(character)
    return f"\\u{code:04x}" if code <= 0xFFFF else f"\\U{code:08x}"


def _unescape(escape: re.Match[str]) -> str:
    return _UNESCAPES.get(escape[0]) or chr(int(escape[0][2:], 16))
