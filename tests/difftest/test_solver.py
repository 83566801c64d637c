"""Faults that no chosen or random input shows."""

import json
from pathlib import Path

import pytest

from pdsc import compile_source
from pdsc.difftest.solving.exploration import Exploration
from pdsc.frontend import analyse
from tests.difftest import planted
from tests.faults.catalogue import Fault
from tests.faults.hunt import faulty_pdsc

pytest.importorskip("z3")

RARE = Path(__file__).with_name("rare")
LOWERING = "pdsc/lowering/expressions.py"
SEEDED = {
    Fault(
        "<= loses its equality", "pdsc/targets/signs.py", '"<=": NEGATIVE | ZERO', '"<=": NEGATIVE'
    ): ("proc main(x, y) { return 17 * x - 29 * y <= 100003; }"),
    Fault("max is min", LOWERING, '"min" else "<"', '"min" else ">"'): (
        "proc main(x, y) { for i in 0..3 { x = 2 * x + y; "
        "if i == 2 and x == 700001 { return max(x, 5); } } return 0; }"
    ),
    Fault("a negative index passes", LOWERING, 'self.check(index, ">=",', 'self.check(0, ">=",'): (
        "proc main(a[], x) { if len(a) > 1 and a[0] * 11 == x + 50000 { return a[a[1] % 2 - 1]; } "
        "return 0; }"
    ),
    Fault(
        "a product is a sum",
        LOWERING,
        "kind.symbol: kind",
        "kind.symbol: Add if kind is Mul else kind",
    ): (
        "proc f(n, x) { if n < 1 { if x == 90019 { return x * x; } return 0; } "
        "return 1 + f(n - 1, x + x + 1); } proc main(x) { return f(2, x + 2); }"
    ),
    Fault(
        "an array is not cleared",
        "pdsc/lowering/statements.py",
        "symbol, cell, 0",
        "symbol, cell, 1",
    ): ("proc main(x, y) { var t[4]; if x - 3 * y == 54321 { return t[y % 4]; } return 0; }"),
}


@pytest.mark.parametrize("fault", SEEDED, ids=lambda fault: fault.name)
def test_only_the_solver_finds_the_input(fault, tmp_path):
    (tmp_path / "rare.pds").write_text(SEEDED[fault])
    assert faulty_pdsc(fault, tmp_path, "rare.pds", "-o", "rare.out").returncode == 0
    done = faulty_pdsc(fault, tmp_path, "diff", "rare.pds", "--against", "rare.out", "--json")
    report = json.loads(done.stdout)
    assert (report["verdict"], report["solver"]) == ("mismatch", {"used": True, "found": True})


@pytest.mark.parametrize("seed", range(140, 230))
def test_no_claim_hides_a_planted_fault(seed):
    assert planted.judged(seed)[1] is None


def test_a_store_into_an_array_is_seen_on_scm(pdsc):
    status, out = pdsc(
        "diff", str(RARE / "array_on_scm.pds"), "--against", str(RARE / "array_on_scm.scm")
    )
    assert (status, "123457" in out) == (5, True)


def against_rarely_one(pdsc, line, count):
    body = "".join(line.format(k=k) for k in range(2, count + 2))
    Path("long.pds").write_text(
        f"proc main(x, s) {{ var t = 0; {body} assert t != -1; return 0; }}"
    )
    words = "--against", str(RARE / "rarely_one.scm"), "--skip-traps", "--count", "2", "--json"
    return json.loads(pdsc("diff", "long.pds", *words)[1])


def test_a_refused_push_gives_no_claim_and_the_paths_of_the_code_are_still_tried(pdsc):
    report = against_rarely_one(pdsc, "t = min(t + {k}, max(s, t - {k}));", 1000)
    assert (report["verdict"], report["solver"]) == ("mismatch", {"used": True, "found": True})


def test_the_clock_stops_z3_and_that_is_said(pdsc, monkeypatch):
    monkeypatch.setattr("pdsc.symbolic.solver.questions.LEAST_SECONDS", -1000)
    out = pdsc("diff", "fact.pds", "--count", "2")[1]
    assert "no bound was covered in full\nz3 was stopped by the clock" in out


def test_a_bound_says_so_if_it_also_limits_lengths(pdsc):
    Path("local.pds").write_text("proc main(n) { var t[n]; return len(t); }")
    assert "no local array of computed length is longer" in pdsc("diff", "local.pds")[1]


def test_the_input_is_small_and_was_really_run(pdsc):
    status, out = pdsc(
        "diff", str(RARE / "larger.pds"), "--against", str(RARE / "larger_rare_fault.scm")
    )
    assert status == 5
    assert "smallest failing input: 331 0\n  source: ok: 331\n  object: ok: 0" in out


@pytest.mark.parametrize(
    ("source", "other"),
    [
        ("proc main(x) { print(x); }", "proc main(x) { print(x + (x == 4099)); }"),
        ("proc main(a[]) { print(a); }", "proc main(a[]) { a[0] += 1; print(a); a[0] -= 1; }"),
        ("proc main(a[]) { a[1] = 0; }", "proc main(a[]) { a[1] = a[0] == 4099; }"),
        ("proc main(x) { assert x != 4099; }", "proc main(x) { }"),
        ("proc main(x) { }", "proc main(x) { while x == 4099 { } }"),
        ("proc main(x, y) { return x / y; }", "proc main(x, y) { return x / y + (y == -4099); }"),
    ],
)
def test_each_part_of_an_outcome_is_compared(source, other):
    module = analyse(source)
    same = Exploration(module, compile_source(source))
    assert (list(same.suspects()), same.shown.is_everything) == ([], True)
    different = Exploration(module, compile_source(other))
    assert list(different.suspects())
    assert not different.shown.is_everything


def test_it_says_how_much_was_shown(pdsc):
    assert (
        "equal wherever no loop or recursion takes more than 12 rounds"
        in pdsc("diff", "fact.pds")[1]
    )
    Path("dead.pds").write_text(
        "proc main(x) {\n  if x * 2 == 7 {\n    return 1;\n  }\n  return 0;\n}"
    )
    solver = json.loads(pdsc("diff", "dead.pds", "--json")[1])["solver"]
    assert (solver["all_inputs"], solver["unreached_lines"]) == (True, [3])


def test_without_z3_it_works_and_says_so(pdsc, monkeypatch):
    monkeypatch.setattr("pdsc.cli.diff_solver.solver_obstacle", lambda: "it is not installed")
    status, out = pdsc("diff", "fact.pds", "--count", "4")
    assert (status, "solver: not used (z3: it is not installed)" in out) == (0, True)
