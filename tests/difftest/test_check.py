import json
from pathlib import Path

import pytest

from pdsc import pipeline
from pdsc.frontend import analyse
from scmvm import load
from scmvm.checking import check_code
from tests.faults.catalogue import FAULTS
from tests.faults.hunt import faulty_pdsc

HERE = Path(__file__).parent
PROGRAMS = [
    *sorted((HERE.parents[1] / "examples").rglob("*.pds")),
    *sorted((HERE / "regressions").glob("*.pds")),
    HERE / "rare" / "unset_sbp.pds",
    HERE.parent / "passes" / "cases" / "recursion_with_no_way_out.pds",
]
CALL = "GBP := 0; SBP := 20; (SBP,0) := 0; saveIC(SBP,1); goto f; halt; f: "
IN_A_FRAME = """
proc main(n) {
  if n <= 0 { return 0; }
  var a[1];
  for i in 0..n { a[%s] = 0; }
  return main(0) * 0;
}"""
BEFORE_A_RECURSION = """
proc f(n) { if n <= 0 { return 0; } return f(n - 1) * n + f(n - 2); }
proc main(n) { var a[1]; for i in 0..n { a[%s] = 7; } return f(a[0] + n); }"""
IN_A_SHARED_PROCEDURE = """
proc g(a[], n) {
  for i in 0..n { a[%s] = 7; }
  print(n); print(n * n); print(n * n * n); print(n * n + 3); print(n / 7);
  return a[0];
}
proc main(n) { var a[1]; return g(a, n) + g(a, n + 1) * g(a, n * n); }"""


@pytest.mark.parametrize("path", PROGRAMS, ids=lambda path: path.stem)
def test_compiled_code_is_followed_everywhere_and_is_right(path):
    module = analyse(path.read_text("utf-8"))
    for target in pipeline.fitting_targets(module):
        for opt in range(3):
            assert check_code(pipeline.compile_tree(module, pipeline.Options(target, opt))) == (
                [],
                True,
            )


@pytest.mark.parametrize(
    ("source", "opt"),
    [
        (IN_A_FRAME % "-i", 2),
        (IN_A_FRAME % "-2 * i", 2),
        (BEFORE_A_RECURSION % "-i - 99", 2),
        (BEFORE_A_RECURSION % "-i - 100", 2),
        (IN_A_SHARED_PROCEDURE % "i - 90", 1),
        (IN_A_SHARED_PROCEDURE % "i - 91", 1),
    ],
    ids=["RetIC", "RetSP", "SBP", "GBP", "a fixed RetIC", "a return's base"],
)
def test_a_store_that_a_bounds_check_rules_out_breaks_no_call(source, opt):
    program = pipeline.compile_tree(analyse(source), pipeline.Options("scmpds", opt))
    assert check_code(program) == ([], False)


def test_code_without_arrays_may_not_overwrite_its_return():
    code = ".machine SCMPDS; " + CALL + "(SBP,1) := 0; return SBP"
    (problem,) = check_code(load(code.replace("; ", "\n"))).problems
    assert "does not hold what saveIC saved" in problem.message


@pytest.mark.parametrize(
    ("code", "warning"),
    [
        ("(GBP,5) := 1; halt", "reads dl.0 before it is set"),
        (".output dl.3; GBP := 0; halt", "halts with the result dl.3 before it is set"),
        ("GBP := 0", "control leaves the code"),
        (CALL + "AddTo(SBP,2,1); return SBP", "reads slot 2 of the frame"),
        (CALL + "AddTo(GBP,1,2); return SBP", "no longer points at the procedure's frame"),
        (
            ".input n dl.2; GBP := 0; (GBP,2) <=0_goto 2; dl.3 := 1; AddTo(GBP,3,1); halt",
            "reads dl.3 before it is set, as on the input 0",
        ),
        (CALL + "(SBP,2) := 1; return SBP", None),
        # The second test repeats the first, so the path that would go wrong is never taken.
        (
            ".input n dl.2; GBP := 0; (GBP,2) <=0_goto 2; dl.3 := 1; "
            "(GBP,2) <=0_goto 2; AddTo(GBP,3,1); halt",
            None,
        ),
    ],
)
def test_hand_written_code_gets_located_warnings_or_silence(pdsc, code, warning):
    Path("mine.scmpds").write_text(code.replace("; ", "\n") + "\n")
    status, out = pdsc("check", "mine.scmpds")
    if warning:
        assert (status, warning in out, "mine.scmpds:" in out, "^" in out) == (5, True, True, True)
    else:
        assert (status, out) == (0, "no warning\n")


def test_an_unset_sbp_is_caught_without_a_run(tmp_path):
    (fault,) = (each for each in FAULTS if each.name == "SBP is saved before anything has set it")
    done = faulty_pdsc(
        fault, tmp_path, "check", str(HERE / "rare" / "unset_sbp.pds"), "-O0", "--json"
    )
    (warning,) = json.loads(done.stdout)["warnings"]
    assert warning["message"] == "this reads dl.1 before it is set"
