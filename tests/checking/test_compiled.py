"""Compiled code raises no false alarm, and a compiler's mistakes are seen without a run."""

import json
from pathlib import Path

import pytest

from pdsc import pipeline
from pdsc.difftest.static import FAULTS_OF_A_COMPILER, check_compiled, compilers_faults
from pdsc.frontend import analyse
from scmvm.checking.rules import RULES
from scmvm.machines import scm
from scmvm.machines.effects import Assign, Cell, Constant
from scmvm.machines.scmpds import RET_SP, SBP
from tests.faults.catalogue import FAULTS
from tests.faults.hunt import faulty_pdsc

TESTS = Path(__file__).parents[1]
UNSET_SBP = TESTS / "difftest" / "rare" / "unset_sbp.pds"
PROGRAMS = [
    *sorted((TESTS.parent / "examples").rglob("*.pds")),
    *sorted((TESTS / "difftest" / "regressions").glob("*.pds")),
    UNSET_SBP,
    TESTS / "passes" / "cases" / "recursion_with_no_way_out.pds",
]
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
def test_compiled_code_is_right_and_only_arrays_leave_a_doubt(path):
    text = path.read_text("utf-8")
    module = analyse(text)
    for target in pipeline.fitting_targets(module):
        for opt in range(3):
            report = check_compiled(pipeline.compile_tree(module, pipeline.Options(target, opt)))
            assert compilers_faults(report) == []
            assert report.is_complete or "[" in text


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
    assert check_compiled(program).problems == []


def test_the_faults_of_a_compiler_are_kinds_of_warning():
    assert set(FAULTS_OF_A_COMPILER) <= set(RULES)


def test_a_wrong_return_number_is_caught_on_scm():
    source = "proc f(n) { return n * n; } proc main(n) { return f(n) + f(n + 1); }"
    program = pipeline.compile_tree(analyse(source), pipeline.Options("scm", 0))
    (digit,) = next(each.link for each in program.debug.procedures if each.name == "f")
    first, second = (each for each in program.code if each[0] == scm.MOV and each[1][0] == digit)
    code = tuple(first if each == second else each for each in program.code)
    assert [each.kind for each in check_compiled(program._replace(code=code)).problems] == [
        "wrong-return"
    ]


def test_an_unset_sbp_is_caught_without_a_run(tmp_path):
    (fault,) = (each for each in FAULTS if each.name == "SBP is saved before anything has set it")
    done = faulty_pdsc(fault, tmp_path, "check", str(UNSET_SBP), "-O0", "--json")
    (warning,) = json.loads(done.stdout)["warnings"]
    assert (warning["kind"], warning["message"]) == (
        "unset-read",
        "this reads dl.1 before it is set",
    )


def test_a_missing_link_is_caught_in_a_frame_after_the_arguments():
    source = """
    proc f(n) { if n <= 0 { return 0; } return f(n - 1) * n + f(n - 2); }
    proc main(a[]) { return f(len(a)) + 1; }"""
    program = pipeline.compile_tree(analyse(source), pipeline.Options("scmpds", 2))
    effects = [each.effect_at(position) for position, each in enumerate(program.code)]
    link = effects.index(Assign(Cell(SBP, RET_SP), Constant(0)))
    code = list(program.code)
    code[link] = code[link - 1]
    problems = check_compiled(program._replace(code=tuple(code))).problems
    assert {each.message for each in problems} == {
        "this reads slot 0 of the frame before it is set"
    }
