"""From text to tokens. A symbol from another language is reported and read as what it meant."""

import re
import unicodedata
from functools import cache
from typing import Any

from ply import lex

from pdsc.frontend.diagnostics import Report
from pdsc.frontend.limits import MAX_LITERAL_DIGITS, MAX_OPEN_BRACKETS, MAX_TOKENS
from pdsc.frontend.tree import Position
from scmvm.numerals import parse_integer
from scmvm.text import quote

KEYWORDS = (
    "const", "var", "proc", "if", "else", "while", "for", "in", "break", "continue", "return",
    "assert", "and", "or", "not",
)  # fmt: skip
TOKEN_TYPES = {
    **{word: word for word in KEYWORDS},
    **{symbol: symbol for symbol in "+-=,;:()[]{}"},
    "==>": "IMPLIES",
    **dict.fromkeys(("true", "false"), "NUMBER"),
    **dict.fromkeys(("==", "!=", "<", "<=", ">", ">="), "COMPARE"),
    **dict.fromkeys(("+=", "-=", "*=", "/=", "%="), "UPDATE"),
    **dict.fromkeys("*/%", "PRODUCT"),
    **dict.fromkeys(("..", "..="), "RANGE"),
}
END = "$end"  # PLY's name for the end of the input
BRACKETS = {**dict.fromkeys("([{", 1), **dict.fromkeys(")]}", -1)}
MOST_STRAY_CHARACTERS = 200  # with more, the file is something else, and is not read further

# What was written, and the symbol that means just the same.
RESPELLINGS = {
    **dict.fromkeys((":=", "←"), "="),
    **dict.fromkeys(("&&", "∧"), "and"),
    **dict.fromkeys(("||", "∨"), "or"),
    **dict.fromkeys(("<>", "!==", "~=", "≠"), "!="),
    **dict.fromkeys(("=<", "≤"), "<="),
    "≥": ">=",
    **dict.fromkeys("−–—", "-"),
    **dict.fromkeys("×·⋅", "*"),
    "..<": "..",
    **dict.fromkeys("⇒⟹", "==>"),
    "===": "==",
    "÷": "/",
}
_POWER = "there is no power operator; multiply, as in x * x for a square, or in a loop"
_SHIFT = "there is no shift operator; {} by a power of 2"
_XOR = "there is no '^', as a power or as exclusive or; a square is x * x"
_DOTS = "write '..=' for a range that includes its end, or '..' for one that stops before it"
# What has no plain equal: a symbol that lets parsing go on, and what to say.
MISSING_OPERATORS = {
    "**": ("*", _POWER),
    "**=": ("*=", _POWER),
    "^": ("*", _XOR),
    "^=": ("*=", _XOR),
    "<<": ("*", _SHIFT.format("multiply")),
    "<<=": ("*=", _SHIFT.format("multiply")),
    ">>": ("*", _SHIFT.format("divide")),
    ">>=": ("*=", _SHIFT.format("divide")),
    "&=": ("*=", "there are no bitwise operators; the lowest bits of x are x % 2, x % 4, ..."),
    "|=": ("*=", "there are no bitwise operators; take bits apart with / 2 and % 2"),
    "=>": (">=", "there is no '=>'; \"at least\" is '>=', and a clause's \"implies\" is '==>'"),
    "<==>": ("==>", "there is no '<==>'; write (a) == (b), or (a ==> b) and (b ==> a)"),
    **dict.fromkeys(("...", "…"), ("..", _DOTS)),
}
ESCAPES = {'\\"': '"', "\\\\": "\\", "\\t": "\t"}
# The longest first, so that `<=` is not read as `<` and `=`.
_LONG_SYMBOLS = sorted(
    (
        symbol
        for symbol in (*TOKEN_TYPES, *RESPELLINGS, *MISSING_OPERATORS)
        if len(symbol) > 1 and not symbol.isalpha()
    ),
    key=len,
    reverse=True,
)


class Token:
    __slots__ = ("at", "lexer", "text", "type", "value")  # PLY sets `lexer` on a wrong token

    def __init__(self, type: str, text: str, at: Position, value: Any = None) -> None:
        self.type = type
        self.text = text
        self.at = at
        self.value = value  # a number's or a string's value, or a name in its normal form

    @property
    def end(self) -> Position:
        return Position(self.at.line, self.at.column + len(self.text))


def token_for(text: str, at: Position) -> Token:
    """A keyword or symbol that the file should have had."""
    return Token(TOKEN_TYPES[text], text, at, int(text == "true"))


class _Rules:
    """PLY tries these in order. Every character matches one of them."""

    tokens = ("WORD", "LINES", "UNCLOSED", "SYMBOL", "DIGITS", "HASH", "STRING")
    t_ignore = " \t\f\v"

    # Past ASCII this takes any character: `re` has no class for the marks that scripts need.
    @lex.TOKEN(r"[^\x00-@\[-^`{-\x7f][^\x00-/:-@\[-^`{-\x7f]*")  # type: ignore[untyped-decorator]
    def t_WORD(self, token: Any) -> Any:
        return token

    @lex.TOKEN(r"\n|//[^\n]*|/\*[\s\S]*?\*/")  # type: ignore[untyped-decorator]
    def t_LINES(self, token: Any) -> Any:
        return token

    t_UNCLOSED = r"(?=/\*)[\s\S]+"
    t_SYMBOL = rf"(?!/\*)(?:{'|'.join(map(re.escape, _LONG_SYMBOLS))}|[^#\"0-9])"
    t_DIGITS = r"[0-9][0-9A-Za-z_]*(?:\.[0-9]+)?"
    t_HASH = r"\#[^\n]*"
    t_STRING = r"\"(?:[^\"\\\n]|\\.?)*\"?"

    def t_error(self, token: Any) -> None:
        raise RuntimeError("the lexer's rules miss a character")


@cache
def _lexer() -> Any:
    # With no table name, `optimize` only skips PLY's reading of this file's source.
    return lex.lex(module=_Rules(), optimize=True, lextab="", reflags=0)


def tokenize(text: str, report: Report) -> list[Token]:
    """The tokens of `text`, the last of them END."""
    lexer = _lexer().clone()
    lexer.input(text)
    tokens: list[Token] = []
    strays: list[Token] = []
    line, line_start, open_brackets = 1, -1, 0
    for match in iter(lexer.token, None):
        kind, word = match.type, match.value
        if kind == "LINES":
            if "\n" in word:
                line += word.count("\n")
                line_start = match.lexpos + word.rindex("\n")
            continue
        at = Position(line, match.lexpos - line_start)
        if len(tokens) >= MAX_TOKENS:
            limit = f"{MAX_TOKENS:,} names, numbers and symbols"
            raise report.fatal(at, f"the file is too large: the limit is {limit}")
        if word in TOKEN_TYPES:
            tokens.append(Token(TOKEN_TYPES[word], word, at, int(word == "true")))
            open_brackets += BRACKETS.get(word, 0)
            if open_brackets > MAX_OPEN_BRACKETS:
                raise report.fatal(at, f"brackets nest at most {MAX_OPEN_BRACKETS:,} deep")
        elif kind == "WORD" and word.isascii():
            tokens.append(Token("NAME", word, at, word))
        elif kind == "WORD":
            word = _leading_name(word)
            lexer.lexpos = match.lexpos + len(word)
            tokens += _wide_word(word, at, report)
        elif kind == "DIGITS":
            tokens.append(Token("NUMBER", word, at, _number(word, at, report)))
        elif kind == "STRING":
            tokens.append(Token("STRING", word, at, _string(word, at, report)))
        else:
            tokens += _foreign(kind, word, at, report)
        if tokens and tokens[-1].type == "OTHER" and tokens[-1].at is at:
            strays.append(tokens[-1])
            if len(strays) > MOST_STRAY_CHARACTERS:
                message = f"{unexpected_character(strays[0])}, and many more; is this a program?"
                raise report.fatal(strays[0].at, message)
    tokens.append(Token(END, "", tokens[-1].end if tokens else Position(1, 1)))
    return tokens


def unexpected_character(token: Token) -> str:
    code = f"U+{ord(token.text[0]):04X}"
    if not token.text.isprintable():
        return f"unexpected character {code}"
    if token.text.isascii():
        return f"unexpected character '{token.text}'"
    return f"unexpected character '{token.text}' ({code})"


def _leading_name(word: str) -> str:
    """The name that `word` starts with, or else its first character."""
    if not word[0].isidentifier():
        return word[0]
    for length, character in enumerate(word):
        if character in RESPELLINGS or not f"_{character}".isidentifier():
            return word[:length]
    return word


def _wide_word(word: str, at: Position, report: Report) -> list[Token]:
    if word in TOKEN_TYPES:
        return [token_for(word, at)]
    if word.isidentifier():
        return [Token("NAME", word, at, unicodedata.normalize("NFC", word))]
    return _foreign("SYMBOL", word, at, report)


def _number(word: str, at: Position, report: Report) -> int:
    digits = word.replace("_", "")
    if digits.isdigit():
        if len(digits) > MAX_LITERAL_DIGITS:
            raise report.fatal(at, f"a number may have at most {MAX_LITERAL_DIGITS:,} digits")
        return parse_integer(digits)
    if "." in word:
        message = "numbers are whole, with no decimal point; scale the value, as in 150 for 1.50"
    elif re.fullmatch(r"0[xX][0-9a-fA-F]{1,64}|0[bB][01]{1,256}|0[oO][0-7]{1,64}", digits):
        message = f"numbers are decimal; write {int(digits, 0)}"
    elif re.fullmatch(r"[0-9]+[eE][0-9]+", digits):
        message = "numbers have no exponent; write the zeros out, as in 1_000_000"
    else:
        message = f"{quote(word)} is neither a number nor a name; a product needs '*', as in 2 * x"
    report.error(at, message)
    return 1


def _string(word: str, at: Position, report: Report) -> str:
    def unescape(found: re.Match[str]) -> str:
        if found[0] in ESCAPES:
            return ESCAPES[found[0]]
        message = f"{quote(found[0])} is no escape; write \\\\ for a backslash"
        if found[0] == "\\n":
            message = "print writes one line and ends it; for another line, print again"
        report.error(Position(at.line, at.column + 1 + found.start()), message)
        return ""

    if not re.fullmatch(r'"(?:[^"\\]|\\.)*"', word):
        raise report.fatal(at, "this string has no closing '\"' on its line")
    return re.sub(r"\\.", unescape, word[1:-1])


def _foreign(kind: str, word: str, at: Position, report: Report) -> list[Token]:
    if kind == "UNCLOSED":
        raise report.fatal(at, "this comment is never closed; end it with '*/'")
    if kind == "HASH":
        report.error(at, "a comment starts with '//', not '#'")
        return []
    if word in RESPELLINGS:
        report.error(at, f"write '{RESPELLINGS[word]}' instead of '{word}'")
        return [Token(TOKEN_TYPES[RESPELLINGS[word]], RESPELLINGS[word], at)]
    if word in MISSING_OPERATORS:
        stand_in, advice = MISSING_OPERATORS[word]
        report.error(at, advice)
        return [token_for(stand_in, at)]
    return [Token("OTHER", word, at)]  # in no grammar rule: the parser explains it in context
