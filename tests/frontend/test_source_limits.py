import pytest

import pdsc
import scmvm
from pdsc.frontend import analyse, lexer, limits
from pdsc.frontend.diagnostics import CompileError
from pdsc.frontend.printer import format_module
from pdsc.interpreter import Interpreter

NESTED = {
    "blocks": lambda n: "if x {" * n + "x += 1;" + "}" * n + "return x;",
    "loops": lambda n: "while x < 2 {" * n + "x += 1;" + "}" * n + "return x;",
    "sums": lambda n: "return " + "1 + (" * n + "x" + ")" * n + ";",
    "signs": lambda n: "return " + "- " * n + "x;",
    "negations": lambda n: "return " + "not " * n + "x;",
    "connectives": lambda n: "return " + "x and (x or (" * (n // 2) + "x" + "))" * (n // 2) + ";",
    "calls": lambda n: "return " + "f(" * n + "x" + ")" * n + ";",
    "elements": lambda n: "var a[2]; return " + "a[" * n + "x" + "]" * n + ";",
}


def program(body):
    return f"proc f(x) {{ return x; }} proc main(x) {{ {body} }}"


def refusal(text):
    with pytest.raises(CompileError) as caught:
        analyse(text)
    return caught.value.diagnostics[-1]


@pytest.mark.parametrize("shape", NESTED)
def test_nesting_up_to_the_limit_goes_through_every_stage(shape):
    text = program(NESTED[shape](limits.MAX_NESTING - 3))
    module = analyse(text)
    expected = Interpreter(analyse(format_module(module))).run([1])
    assert scmvm.run(pdsc.compile_source(text, opt=0), [1]).results == expected.results != []


@pytest.mark.parametrize("depth", [limits.MAX_NESTING + 2, 5000])
@pytest.mark.parametrize("shape", NESTED)
def test_deeper_nesting_is_refused(shape, depth):
    assert "nest at most" in refusal(program(NESTED[shape](depth))).message


def test_long_chains_are_not_nesting():
    arms = " else ".join(f"if x == {n} {{ return {n + 1}; }}" for n in range(10_000))
    terms = " + ".join(["x"] * 10_000)
    tests = " and ".join(["x"] * 10_000)
    interpreter = Interpreter(analyse(program(f"{arms} return {terms} + ({tests});")))
    assert interpreter.run([9999]).results == [10_000]
    assert interpreter.run([-1]).results == [-9999]


def test_file_size(monkeypatch):
    assert "too large" in refusal(" " * (limits.MAX_SOURCE_CHARACTERS + 1)).message
    monkeypatch.setattr(lexer, "MAX_TOKENS", 100)
    assert "too large" in refusal(program("x += 1;" * 30)).message


def test_literal_size():
    found = refusal(program(f"return {'7' * (limits.MAX_LITERAL_DIGITS + 1)};"))
    assert (found.column, found.message) == (47, "a number may have at most 1,000,000 digits")


def test_repeated_squaring_of_constants():
    squares = "".join(f"const C{n + 1} = C{n} * C{n};\n" for n in range(200))
    found = refusal(f"const C0 = 10;\n{squares}proc main() {{}}")
    assert (found.line, "100,000 digits" in found.message) == (18, True)


def test_many_large_constants():
    sums = "".join(f"const C{n} = A + {n};\n" for n in range(200))
    assert "digits a file" in refusal(f"const A = {'9' * 50_000};\n{sums}proc main() {{}}").message


def test_the_number_of_errors():
    with pytest.raises(CompileError) as caught:
        analyse(program("x = y\n" * 1000))
    assert len(caught.value.diagnostics) == limits.MAX_ERRORS + 1


def test_a_file_of_another_kind():
    assert refusal("\x7fELF\x02\x01\x00" * 1000).message.endswith("is this a program?")
