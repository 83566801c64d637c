import json
import sys

import pytest

from pdsc.cli.terminal import StepMeter

TRAPS = """\
proc last(a[]) {
  return a[len(a) - 1];
}
proc main(a[]) {
  assert last(a) > 0;
}
"""


@pytest.mark.parametrize(
    ("line", "out"),
    [
        ("run fact.pds 10", "3628800\n"),
        ("-O0 run --engine reference fact.pds --target=scmpds 5", "120\n"),
        ("run double.scmpds -5", "-10\n"),
        ("run double.scmpds -1_000 --max-steps 1e3", "-2000\n"),
        ("run -- double.scmpds −5", "-10\n"),
        ("run echo.scmpds [3, -1, 2]", "a = [3, -1, 2]\n"),
        ("run echo.scmpds [1,234] --show dl.3 --show SBP", "a = [1, 234]\ndl.3 = 2\ndl.1 = 0\n"),
        ("run double.scmpds 1 --set dl.2=-4", "-8\n"),
        ("run double.scmpds 4 --start 1", "4\n"),
        ("run square.pds --ring Q -3/4", "9/16\n"),
        ("run square.pds -x+1 --ring Z[x]", "x^2-2x+1\n"),
        ("run square.pds --ring M2(Z) [[0, 1], [1, 0]]", "[[1,0],[0,1]]\n"),
    ],
)
def test_results(pdsc, line, out):
    assert pdsc(line) == (0, out, "")


def test_numbers_of_any_length(pdsc):
    assert pdsc("run", "double.scmpds", "4" * 9000).out == "8" * 9000 + "\n"
    assert f"[{'8' * 9000}]" in pdsc("run", "double.scmpds", "4" * 9000, "--json").out


def test_json(pdsc):
    assert pdsc("run double.scmpds 2 --json --show dl.2").out == (
        '{"status": "ok", "machine": "SCMPDS", "steps": 1, "ic": 1, "results": [4], '
        '"arrays": {}, "cells": {"dl.2": 4}, "printed": []}\n'
    )


def test_json_gives_text_for_an_element_that_is_no_integer(pdsc, folder):
    (folder / "t.scmring").write_text(".output dl.0\n.output dl.1\nMultBy(dl.0,dl.0)\nhalt")
    fields = json.loads(pdsc("run t.scmring --ring Z[i] --set dl.0=i --set dl.1=-i --json").out)
    assert (fields["machine"], fields["results"]) == ("SCM(Z[i])", [-1, "-i"])


@pytest.mark.parametrize(
    ("code", "options", "status", "name", "message"),
    [
        ('.trap 0 assert "why"\nhalt', "", 3, "assert", "t.scmpds:2: error: assertion failed: why"),
        ("GBP := 0", "", 3, "outside", "is a halt missing?"),
        ("goto 0", "--edition mml --max-steps 7", 4, "step-limit", "after 7 steps"),
        (
            "dl.2 := 3\nMultBy(GBP,2,GBP,2)\ngoto -1",
            "--max-memory 1M",
            4,
            "memory-limit",
            "memory limit of 1M",
        ),
    ],
)
def test_failed_runs(pdsc, folder, code, options, status, name, message):
    (folder / "t.scmpds").write_text(code)
    result = pdsc(f"run t.scmpds --json {options}")
    assert (result.status, json.loads(result.out)["status"]) == (status, name)
    assert message in result.err


@pytest.mark.parametrize("file", ["t.pds", "t.scmpds"])
def test_a_trap_names_its_check_and_line(pdsc, folder, file):
    (folder / "t.pds").write_text(TRAPS)
    pdsc("t.pds -o t.scmpds")
    status, out, err = pdsc("run", file, "[]")
    assert (status, out) == (3, "")
    assert err.startswith("t.pds:2: error: bounds check failed")
    assert "return a[len(a) - 1];" in err
    assert pdsc("run", file, "[0]").err.startswith("t.pds:5: error: assertion failed")


def test_a_trap_in_source_shows_the_calls(pdsc, folder):
    (folder / "t.pds").write_text(TRAPS)
    chain = pdsc("run t.pds []").err.split("\n", 2)[2]
    assert chain.index("last") < chain.index("main")


def test_fill_reaches_unset_cells(pdsc):
    assert pdsc("run echo.scmpds [] --fill 1 --show dl.9 --show dl.10").out.count(" = 0\n") < 2


@pytest.mark.parametrize(
    ("option", "report"),
    [
        ("--stats", "engine: reference"),
        ("--profile", "fact"),
        ("--trace", "saveIC"),
        ("--emit asm", ".format 1"),
    ],
)
def test_reports_go_to_standard_error(pdsc, option, report):
    status, out, err = pdsc(f"run fact.pds 3 {option}")
    assert (status, out) == (0, "6\n")
    assert report in err


@pytest.mark.parametrize("name", ["fact.pds", "double.scmpds"])
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_standard_input_and_odd_names(pdsc, folder, name, encoding):
    data = (folder / name).read_text().replace("\n", "\r\n").encode(encoding)
    assert pdsc("run - 3", stdin=data).out == "6\n"
    for copy in ("my " + name.upper(), "no extension"):
        (folder / copy).write_bytes(data)
        assert pdsc("run", copy, "3").out == "6\n"


def test_the_meter_shows_on_a_terminal_and_wipes_itself(pdsc, folder, monkeypatch):
    (folder / "spin.scm").write_text("goto 0")
    monkeypatch.setattr(StepMeter, "DELAY", 0)
    assert "a second" not in pdsc("run spin.scm --max-steps 1000").err
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    shown, wiped, _ = pdsc("run spin.scm --max-steps 1000").err.split("\r")[-3:]
    assert "million a second" in shown
    assert wiped.isspace()


@pytest.mark.parametrize("opt", ["-O0", "-O1", "-O2"])
@pytest.mark.parametrize("file", ["t.pds", "t.scmpds"])
@pytest.mark.parametrize(
    ("n", "values"),
    [
        ("4", "the index is 3, and the length is 3"),
        ("0", "the index is -1, and the length is 3"),
        ("-2", "the length is -2"),
    ],
)
def test_a_bounds_trap_gives_its_values(pdsc, folder, opt, file, n, values):
    (folder / "t.pds").write_text("""
    proc sum(a[], n) { var b[n]; if n > 2 { return sum(a, n - 1) + a[n - 1]; } return a[n - 1]; }
    proc main(a[], n) { return sum(a, n); }""")
    pdsc("t.pds", opt, "-o", "t.scmpds")
    status, _, err = pdsc("run", file, "[5,6,7]", n, opt)
    assert status == 3 and f"(line 2): {values}\n" in err


def test_edited_code_is_not_explained_by_its_old_source(pdsc, folder):
    (folder / "t.pds").write_text("proc main(a[], i) { return a[i + 7]; }")
    (folder / "t.scmpds").write_text(pdsc("t.pds").out.replace(",7)", ",8)"))
    status, _, err = pdsc("run t.scmpds [1] 0")
    assert status == 3 and "the index is" not in err


def test_printed_lines_come_before_the_results_or_in_the_json(pdsc, folder):
    (folder / "t.pds").write_text('proc main(a[]) { print("a:", a); a[0] = 9; return 1; }')
    assert pdsc("run t.pds [4]").out == "a: [4]\n1\na = [9]\n"
    assert pdsc("run t.pds []")[:2] == (3, "a: []\n")
    assert json.loads(pdsc("run t.pds [] --json").out)["printed"] == ["a: []"]


@pytest.mark.parametrize("options", ["--engine auto", "--engine reference", "--profile"])
def test_endless_printing_into_json_meets_the_memory_limit(pdsc, folder, options):
    (folder / "t.pds").write_text('proc main() { while true { print("again"); } }')
    status, out, _ = pdsc(f"run t.pds --json --max-memory 1M {options}")
    assert status == 4 and 10_000 < len(json.loads(out)["printed"]) < 20_000


def test_let_names_a_number(pdsc, folder):
    (folder / "t.scmpds").write_text(".let n = 1\n.output dl.4\nstop dl.4 := n * m")
    assert pdsc("run t.scmpds --let n=-6 --let m=7").out == "-42\n"
    assert pdsc("run t.scmpds --let m=7 --let k=1").status == pdsc("fact.pds --let n=1").status == 2


def test_a_small_o_is_not_taken_for_a_level_in_silence(pdsc):
    assert "writes a file named '2'; the level is -O2" in pdsc("fact.pds -o2").err
    assert "the level is -O1" in pdsc("run fact.pds 3 -o1").err
