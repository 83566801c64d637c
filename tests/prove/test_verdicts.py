import json
import shlex
from pathlib import Path

import pytest

from pdsc import compile_source
from pdsc.frontend import analyse, tree
from pdsc.frontend.printer import format_module
from pdsc.frontend.walking import walk
from tests.prove import contracts, mutation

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
    if ", in a call of " in out:
        return
    command = shlex.split(out.split("see it with: ")[1])
    if "--max-steps" in command:
        assert "never ends" in err
        assert pdsc(*command[1:]).status == 4
    else:
        assert pdsc(*command[1:]).status == (3 if command[1] == "run" else 5)


@each_of(HERE.glob("unproved/*.pds"))
def test_what_is_neither_is_unproved_at_a_place(pdsc, path):
    status, out, err = pdsc("prove", path, "--no-infer")
    assert (status, out.split(":")[0]) == (4, "unproved")
    assert "^" in err


@each_of(mutation.RIGHT)
def test_clauses_add_no_instruction(path):
    text = path.read_text("utf-8")
    module = analyse(text, path.name)
    for node in list(walk(module.procedures)):
        if isinstance(node, tree.Procedure | tree.While | tree.For):
            node.clauses = []
        for field in "body", "otherwise":
            if block := getattr(node, field, None):
                block[:] = [each for each in block if not isinstance(each, tree.Claim)]
    for opt in 0, 2:
        plain, stated = (compile_source(each, opt=opt) for each in (format_module(module), text))
        assert (plain.machine, plain.code) == (stated.machine, stated.code)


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


@pytest.mark.parametrize("seed", [*range(1, 40), 42, 173])
def test_no_false_generated_contract_is_proved(seed):
    assert contracts.judged(seed)[1] is None


def test_a_high_power_does_not_escape_the_solvers_limits(pdsc, monkeypatch):
    monkeypatch.setattr("pdsc.symbolic.solver.questions.LEAST_SECONDS", 0.5)
    monkeypatch.setattr("pdsc.symbolic.solver.questions._SLOWEST_UNITS_A_SECOND", 10**9)
    source = f"proc main(x, y) {{ {'x = x * x * y;' * 6} assert x != 2 * y + 1000001; }}"
    assert pdsc("prove -", stdin=source.encode()).status in (4, 5)


def verdict_of(pdsc, source):
    return json.loads(pdsc("prove - --json", stdin=source.encode()).out)


def test_a_file_needs_no_main_and_the_arguments_say_whose_they_are(pdsc):
    right = "proc inc(x) ensures result == x + 1 { return x + 1; }"
    assert verdict_of(pdsc, right)["verdict"] == "proved"
    report = verdict_of(pdsc, right.replace("x + 1;", "x + 2;"))
    assert (report["verdict"], report["procedure"], report["args"]) == ("refuted", "inc", [0])
    assert "no procedure 'main'" in pdsc("prove - -o x.miz", stdin=right.encode()).err


def test_what_need_not_end_is_proved_of_the_runs_that_do(pdsc):
    source = "proc main(n) ensures result == 0 { while n != 0 decreases * { n /= 2; } return n; }"
    assert "need not end" in pdsc("prove -", stdin=source.encode()).out
    report = verdict_of(pdsc, source)
    assert (report["verdict"], report["ends"]) == ("proved", False)
    assert verdict_of(pdsc, source.replace("decreases *", ""))["args"] == [-1]
    inner = source.replace("n /= 2;", "while n == 5 { } n /= 2;")
    assert verdict_of(pdsc, inner)["verdict"] == "refuted"


def test_the_json_lists_the_warnings(pdsc):
    report = verdict_of(pdsc, "proc main(n)\nrequires n > 0 and n < 0 { return n; }")
    assert [(each["line"], each["message"][:19]) for each in report["warnings"]] == [
        (2, "this can never hold")
    ]


@pytest.mark.parametrize(
    ("source", "result"),
    [
        ("proc claim(x) { return x; } proc main() { claim(1); return claim(2); }", 2),
        ("proc main() { var claim = 1; claim += 2; claim = claim * 2; return claim; }", 6),
        (
            "proc main() { var claim[2], sum; claim[1] = 4; return claim[1]; }".replace(
                ",", "; var"
            ),
            4,
        ),
        ("proc gcd(x) { return 7; } proc main() ensures result == gcd(0) { return gcd(1); }", 7),
        ("proc main() { var decreases = 2; while 0 > decreases * 2 { } return decreases; }", 2),
    ],
)
def test_no_word_is_reserved(pdsc, source, result):
    assert pdsc("run -", stdin=source.encode()).out == f"{result}\n"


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
