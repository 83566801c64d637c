import subprocess
import sys
from pathlib import Path
from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pdsc.difftest.generate import generate
from pdsc.frontend import analyse, parser, tree
from pdsc.frontend.diagnostics import CompileError
from pdsc.frontend.lexer import MISSING_OPERATORS, RESPELLINGS, TOKEN_TYPES
from pdsc.frontend.printer import format_module

EXAMPLES = sorted((Path(__file__).parents[2] / "examples").rglob("*.pds"))
WORDS = [*TOKEN_TYPES, *RESPELLINGS, *MISSING_OPERATORS, *"x1:.?#\n", "main", "len", "def", "elif"]


def expression(text):
    return analyse(f"proc main(a, b, c) {{ return {text}; }}").procedures[0].body[0].values[0]


def test_the_grammar_has_no_conflicts():
    assert parser.tables().sr_conflicts == parser.tables().rr_conflicts == []


@pytest.mark.parametrize(
    ("bare", "bracketed", "other"),
    [
        ("a or b and c", "a or (b and c)", "(a or b) and c"),
        ("not a and b", "(not a) and b", "not (a and b)"),
        ("not a == b", "not (a == b)", "(not a) == b"),
        ("a < b + c", "a < (b + c)", "(a < b) + c"),
        ("a - b * c", "a - (b * c)", "(a - b) * c"),
        ("a - b + c", "(a - b) + c", "a - (b + c)"),
        ("a / b % c", "(a / b) % c", "a / (b % c)"),
        ("-a / b", "(-a) / b", "-(a / b)"),
        ("a--b", "a - (-b)", "a - b"),
    ],
)
def test_precedence(bare, bracketed, other):
    assert expression(bare) == expression(bracketed) != expression(other)


def test_numbers_of_any_length():
    assert expression("1_000") == tree.Number(1000)
    assert expression("007") == tree.Number(7)
    assert expression("9" * 5000) == tree.Number(10**5000 - 1)


@pytest.mark.parametrize("name", ["długość", "число", "संख्या", "数", "len", "def", "elif", "_1"])
def test_names(name):
    module = analyse(f"proc main({name}) {{ {name} += 1; return {name}; }}")
    assert module.procedures[0].parameters[0].name.text == name


def test_an_accent_may_be_written_either_way():
    assert analyse("proc main(caf\u00e9) { return cafe\u0301; }").procedures[0].result_count == 1


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_positions_do_not_depend_on_line_ends_or_an_earlier_file(line_end):
    text = "\ufeff/* one\n two */ proc main() { // three\n\treturn\u00a0x;\n}\n"
    for _ in range(2):
        with pytest.raises(CompileError, match="^f.pds:3:9: error: unknown name 'x'"):
            analyse(text.replace("\n", line_end), "f.pds")


def test_it_works_without_docstrings_and_writes_no_file(tmp_path):
    script = "from pdsc.frontend import analyse; print(len(analyse('proc main() {}').procedures))"
    package = Path(parser.__file__).parent
    before = {path for path in package.iterdir() if path.is_file()}
    done = subprocess.run([sys.executable, "-OOB", "-c", script], cwd=tmp_path, capture_output=True)
    assert (done.stdout.strip(), done.stderr) == (b"1", b"")
    assert {path for path in package.iterdir() if path.is_file()} == before
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.stem)
def test_examples_survive_printing(path):
    module = analyse(path.read_text("utf-8"))
    assert analyse(format_module(module)) == module


@given(st.integers(0, 10**9))
def test_generated_programs_survive_printing(seed):
    module = analyse(generate(Random(seed)).text)
    assert analyse(format_module(module)) == module


def check_located_error_or_tree(text):
    try:
        module = analyse(text)
    except CompileError as error:
        assert error.diagnostics
        for diagnostic in error.diagnostics:
            assert diagnostic.line >= 1
            assert 1 <= diagnostic.column <= len(diagnostic.source_line) + 1
    else:
        assert analyse(format_module(module)) == module


@settings(max_examples=200)
@given(st.text() | st.lists(st.sampled_from(WORDS)).map(" ".join))
def test_any_text_gives_a_located_error_or_a_tree(text):
    check_located_error_or_tree(text)
    check_located_error_or_tree(f"proc main(x) {{ {text} }}")


@settings(max_examples=300)
@given(st.sampled_from(EXAMPLES), st.randoms(use_true_random=False))
def test_a_damaged_program_gives_a_located_error_or_a_tree(path, random):
    text = path.read_text("utf-8")
    for _ in range(random.randint(1, 3)):
        start = random.randrange(len(text))
        text = text[:start] + random.choice(["", *WORDS]) + text[start + random.randrange(4) :]
    check_located_error_or_tree(text)
