"""Which targets can hold a program."""

import pytest

import pdsc


@pytest.mark.parametrize(
    ("target", "body", "column", "reason"),
    [
        ("scm", "var a[2]; return a[0];", 20, "'a' is an array.*--target scmpds"),
        ("scm", "return main(n);", 23, "recursive.*no stack"),
        ("scm-ring", "return n / 2;", 25, "no '/'.*no division"),
        ("scm-ring", "n %= 2; return n;", 16, "no '%='.*no division"),
        ("scm-ring", "return n < 2;", 25, "no '<'.*no order"),
        ("scm-ring", "for i in 0..n { } return n;", 16, "no 'for'.*no order"),
        ("scm-ring", "var a[2]; return 1;", 20, "array.*ring's elements cannot number cells"),
        ("scm-ring", "return main(n);", 23, "recursive.*ring's elements cannot number cells"),
    ],
)
def test_misfit_is_refused_at_its_cause(target, body, column, reason):
    with pytest.raises(pdsc.CompileError, match=rf"p.pds:1:{column}: error: .*{reason}"):
        pdsc.compile_source(f"proc main(n) {{ {body} }}", target, name="p.pds")


def test_only_what_main_reaches_decides_the_target():
    text = "var unused[9]; proc loop(a[]) { loop(a); unused[0] = 1; } proc main() { return 1; }"
    assert pdsc.compile_source(text).machine.name == "SCM"
