import json
import shlex
from pathlib import Path

import pytest

from pdsc import compile_source
from pdsc.frontend import analyse, tree
from pdsc.frontend.printer import format_module
from pdsc.frontend.walking import walk
from tests.prove import mutation

pytest.importorskip("z3")

HERE = Path(__file__).parent


def each_of(paths):
    return pytest.mark.parametrize("path", sorted(paths), ids=lambda path: path.stem)


@each_of(mutation.RIGHT)
def test_a_right_program_is_proved(pdsc, path):
    status, out, _ = pdsc("prove", path, "--json")
    report = json.loads(out)
    assert (status, report["verdict"], report["args"]) == (0, "proved", None)
    assert {each["verdict"] for each in report["obligations"]} == {"proved"}


@each_of(HERE.glob("refuted/*.pds"))
def test_a_wrong_program_is_refuted_with_a_command_that_shows_it(pdsc, path):
    status, out, err = pdsc("prove", path)
    assert status == 5
    assert f"{path.name}:" in err
    command = shlex.split(out.split("see it with: ")[1])
    assert pdsc(*command[1:]).status == (3 if command[1] == "run" else 5)


@each_of(HERE.glob("unproved/*.pds"))
def test_what_is_neither_is_unproved_at_a_place(pdsc, path):
    status, out, err = pdsc("prove", path)
    assert (status, out.split(":")[0]) == (4, "unproved")
    assert "^" in err


@each_of(mutation.RIGHT)
def test_clauses_add_no_instruction(path):
    text = path.read_text("utf-8")
    module = analyse(text, path.name)
    for node in list(walk(module.procedures)):
        if isinstance(node, tree.Procedure | tree.While | tree.For):
            node.clauses = []
    for opt in 0, 2:
        plain, stated = (compile_source(each, opt=opt) for each in (format_module(module), text))
        assert (plain.machine, plain.code) == (stated.machine, stated.code)


def test_a_weak_invariant_is_shown_by_a_state_that_it_allows(pdsc):
    err = pdsc("prove", HERE / "unproved" / "weak_invariant.pds").err
    assert "the invariant allows: n = 0, t = 1, i = 1" in err


def test_a_requires_that_cannot_hold_is_warned_of(pdsc):
    source = b"proc main(n) requires n > 0 and n < 0 ensures false { }"
    assert "warning: this can never hold" in pdsc("prove -", stdin=source).err


@pytest.mark.parametrize(
    "branch",
    [
        "if x % {k} == 0 {{ s += 1; }}",
        "if y > {k} and s < y {{ s += {k}; y -= 1; }} else {{ y += 2; }}",
    ],
)
def test_a_hundred_branches_are_not_tried_path_by_path(pdsc, branch):
    body = "".join(branch.format(k=k) for k in range(2, 102))
    source = f"proc main(x, y) ensures result >= x {{ var s = x; {body} return s; }}"
    assert pdsc("prove -", stdin=source.encode()).status == 0


@pytest.mark.parametrize("seed", range(1, 25))
def test_no_wrong_mutant_is_proved(seed):
    assert mutation.judged(seed) != ("proved", True)


def test_a_high_power_does_not_escape_the_solvers_limit(pdsc):
    source = f"proc main(x, y) {{ {'x = x * x * y;' * 6} assert x != 2 * y + 1000001; }}"
    assert pdsc("prove -", stdin=source.encode()).status in (4, 5)


def test_diff_keeps_to_inputs_that_count(pdsc, folder):
    (folder / "p.pds").write_text("proc main(x, y) requires x == 7 * y + 100003 { return x; }")
    assert pdsc("p.pds -o p.scm").status == 0
    for command in "diff p.pds --json", "diff p.pds --against p.scm --json":
        status, out, _ = pdsc(command)
        inputs = [each["args"] for each in json.loads(out)["inputs"]]
        assert status == 0
        assert len(inputs) > 10
        assert all(x == 7 * y + 100003 for x, y in inputs)
    assert "requires on line 1 is false" in pdsc("diff p.pds 1 2").err


def test_diff_reports_a_broken_clause(pdsc):
    status, out, err = pdsc("diff", HERE / "refuted" / "invariant_lost.pds")
    assert status == 5
    assert "breaks its own contract" in out
    assert "this invariant is false when n = 1" in err
