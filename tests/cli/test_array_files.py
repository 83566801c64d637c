import pytest


@pytest.fixture
def echo(pdsc, folder):
    def read(text, encoding="utf-8"):
        (folder / "my data.TXT").write_bytes(text.encode(encoding))
        return pdsc("run", "echo.scmpds", "@my data.TXT")

    return read


@pytest.mark.parametrize(
    "text",
    [
        "3,-1,200",
        "3, -1, 200,\n",
        "3 -1\t200",
        "3;-1;200;",
        "\n3\r\n\r\n−1\r\n+200\r\n",
        "3,\n-1,\n,\n200,\n",
        "[3,-1,200]",
        "[\n  3\n  , -1,\n  200\n]\n",
        "a = [3, -1, 200]",
        "Valeurs mesurées\n\n3\n-1\n200",
        "A title\n[3, -1, 200]",
        '"value"\n"3"\n"-1"\n"200"',
        "a,b,c\n3,-1,200",
        '== Report ==\n""\nvalue\n3\n-1\n200',
        "```csv\n３\n-1E+00\n2.00E+02\n```",
        "# 3 numbers\n3.0 # the first\n-1\xa02_00",
    ],
)
def test_layouts(echo, text):
    assert echo(text) == (0, "a = [3, -1, 200]\n", "")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_encodings(echo, encoding):
    assert echo("données\r3\r1\r", encoding).out == "a = [3, 1]\n"


@pytest.mark.parametrize(
    ("text", "numbers"),
    [
        ("", []),
        ("[ ]", []),
        ("[1,234]", [1, 234]),
        ("1, 234", [1, 234]),
        ("1,234,5", [1, 234, 5]),
        ("1,234\n5,6", [1, 234, 5, 6]),
        ("100 200 300\n400", [100, 200, 300, 400]),
        (",".join(["123"] * 20), [123] * 20),
    ],
)
def test_what_is_not_ambiguous(echo, text, numbers):
    assert echo(text).out == f"a = {numbers}\n"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1,234", "1:1: error: is '1,234' one number or 2? Write '1234' for one, or '1, 234' for"),
        ("7\n12,345,678\n", "2:1: error: is '12,345,678' one number or 3?"),
        ('"1,234","5"', "1:1: error: is '\"1,234\"' one number or 2?"),
        ('"1,5"\n"2"', "1:1: error: is '\"1,5\"' one number or 2?"),
        ("7\n1\u202f234\n", "2:1: error: is '1 234' one number or 2?"),
        ("1 000", "1:1: error: is '1 000' one number or 2?"),
        ("1.234", "1:1: error: '1.234' is not a whole number; if it groups digits, write 1234"),
        ("1,5;2,5", "1:1: error: '1,5' between semicolons is not a whole number"),
        ("1\n2.5", "2:1: error: '2.5' is not a whole number"),
        ("1.23E+15", "1:1: error: '1.23E+15' may be rounded"),
        ("value\nabout 12\n5", "2:1: error: 'about' is not a whole number"),
        ('value\n""\n5', "2:1: error: '\"\"' is not a whole number"),
        ("1,,2", "1:3: error: a number is missing before this ','"),
        ("NaN\n1", "1:1: error: 'NaN' is not a whole number"),
        ("1\n#N/A\n2", "2:1: error: '#N/A' is not a whole number"),
        ("1\ntotal\n", "2:1: error: 'total' is not a whole number"),
        ("words", "1:1: error: expected whole numbers, found 'words'"),
        ("[1, 2", "1:6: error: the closing ']' is missing"),
        ("[[1], [2]]", "1:2: error: '[1]' is not a whole number; an array holds no arrays"),
        ("row,value\n1,5\n2,7", "2:1: error: this is a table of 2 columns"),
    ],
)
def test_refusals(echo, text, message):
    status, out, err = echo(text)
    assert (status, out) == (1, "")
    assert err.startswith(f"my data.TXT:{message}")


def test_a_title_with_numbers_is_not_dropped_in_silence(echo):
    status, out, err = echo("O 1 2\n3")
    assert (status, out) == (0, "a = [3]\n")
    assert "1:1: warning: this line is taken for a title" in err


@pytest.mark.parametrize("word", ["@-", "-"])
def test_standard_input(pdsc, word):
    assert pdsc("run", "echo.scmpds", word, stdin=b"1 2").out == "a = [1, 2]\n"
