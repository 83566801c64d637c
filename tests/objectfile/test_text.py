"""Numerals, decoding and diagnostics: what every reader stands on."""

import pickle

import pytest
from hypothesis import given
from hypothesis import strategies as st

from scmvm import numerals
from scmvm.errors import Diagnostic, LoadError, did_you_mean
from scmvm.numerals import format_integer, parse_integer
from scmvm.text import decode

TEXT = "halt :: café\n\tgoto 0\n"


@given(st.integers(-(10**4000), 10**4000) | st.integers(590, 1300).map(lambda n: 10**n))
def test_numerals_agree_with_python(n):
    assert format_integer(n) == str(n)
    assert parse_integer(str(n)) == n


@pytest.mark.parametrize("with_gmpy2", [True, False])
def test_numerals_past_the_digit_limit(with_gmpy2, monkeypatch):
    if not with_gmpy2:
        monkeypatch.setattr(numerals, "_gmpy2", lambda: None)
    digits = "-7" + "0" * 29_999 + "3"
    assert parse_integer(digits) == -7 * 10**30_000 - 3
    assert format_integer(-7 * 10**30_000 - 3) == digits


@pytest.mark.parametrize("text", ["", "-", "_1", "1.0", "١", " 1", "--1", "0x1"])
def test_what_is_not_a_numeral(text):
    with pytest.raises(ValueError, match="not a whole number"):
        parse_integer(text)


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_decoding(encoding, line_end):
    assert decode(TEXT.replace("\n", line_end).replace(" ", "\xa0").encode(encoding)) == TEXT


def test_a_legacy_comment_leaves_utf8_names_alone():
    assert decode("größe ".encode() + "// é".encode("latin-1")) == "größe // é"


def test_the_caret_stands_under_its_column():
    assert str(Diagnostic("f", 2, 5, "no", "\t名前 x")) == "f:2:5: error: no\n\t名前 x\n\t     ^"


def test_a_long_line_is_cut_around_the_caret():
    _, line, caret = str(Diagnostic("f", 1, 501, "no", "a" * 500 + "X" + "b" * 500)).split("\n")
    assert len(line) < 130
    assert line.index("X") == caret.index("^")


def test_user_text_cannot_drive_the_terminal():
    assert "\x1b" not in str(Diagnostic("\x1b[2J", 1, 1, "\x1b[2J", "\x1b[2J"))


def test_errors_cross_processes():
    error = LoadError([Diagnostic("f", 1, 1, "no", "x")])
    assert str(pickle.loads(pickle.dumps(error))) == str(error)


def test_suggestions():
    assert did_you_mean("fcat", ["main", "fact"]) == "; did you mean 'fact'?"
    assert did_you_mean("zzz", ["main", "fact"]) == ""
