"""`run --profile`, `run --trace`, and the chain of calls at a trap."""

import re

import pytest

import scmvm
from pdsc import compile_source
from pdsc.cli import trap_report
from scmvm.inspect import backtrace
from scmvm.inspect.profile import format_profile
from scmvm.inspect.programmap import ProgramMap
from tests.inspect.programs import SQUARES, TARGETS, example, hand_written, states

DEEP = """\
proc even(n) {
  assert n != 0;
  return odd(n - 1);
}
proc odd(n) { return even(n - 1); }
proc down(n, m) {
  if n == 0 { return even(m); }
  return down(n - 1, m);
}
proc main(n, m) { return down(n, m); }
"""


def report(program, args, profile=False, trace=False, **options):
    lines, counts = [], []
    outcome = scmvm.run(program, args, trace=trace and lines.append, counts=counts, **options)
    expected = scmvm.run(program, args, "reference", options.get("max_steps"))
    assert outcome[:8] == expected[:8]
    tables = format_profile(ProgramMap(program), counts) if profile else ""
    return outcome, "".join(line + "\n" for line in lines) + tables


def profile(program, args, **options):
    """The steps of each line, and the steps and calls of each procedure."""
    outcome, text = report(program, args, profile=True, **options)
    by_line, by_procedure = text.replace(",", "").rsplit("\n\n", 1)
    lines = [int(steps) for steps in re.findall(r"(?m)^ *(\d+) +\d+\.\d ", by_line)]
    rows = re.findall(r"(?m)^ *(\d+) +\d+\.\d +(\d*) +(\S.*)", by_procedure)
    procedures = {name: (int(steps), calls) for steps, calls, name in rows}
    assert procedures.pop("total")[0] == outcome.steps
    assert sum(lines) == sum(steps for steps, _ in procedures.values()) == outcome.steps
    return {name: int(calls) for name, (_, calls) in procedures.items() if calls}


@pytest.mark.parametrize("target", TARGETS)
def test_the_profile_counts_calls(target):
    assert profile(compile_source(SQUARES, target, 0), [2]) == {"square": 5, "both": 2, "main": 1}


@pytest.mark.parametrize("opt", [0, 1, 2])
@pytest.mark.parametrize("max_steps", [None, 0, 17])
def test_the_profile_adds_up(opt, max_steps):
    profile(compile_source(example("queens"), opt=opt), [4], max_steps=max_steps)
    profile(compile_source(SQUARES, opt=opt), [4], max_steps=max_steps)


def test_the_profile_of_hand_written_code():
    assert profile(hand_written("fact_pds.scmpds"), [3]) == {"proc@27": 4, "(top level)": 1}
    assert profile(hand_written("gcd_scm.scm"), [30, 18]) == {"(top level)": 1}


def test_a_recursive_main_counts_every_call():
    source = "proc main(n) { if n { return main(n - 1) + 1; } return 0; }"
    assert profile(compile_source(source, opt=0), [3]) == {"main": 4}


@pytest.mark.parametrize("name, args", [("fact_pds.scmpds", [25]), ("gcd_scm.scm", [30, -18])])
def test_the_trace_rebuilds_every_state(name, args):
    program = hand_written(name)
    history, lines = states(program, args), report(program, args, trace=True)[1].splitlines()
    assert len(lines) == len(history) - 1
    for step, line in enumerate(lines, 1):
        ic, cells = history[step - 1]
        changes = {int(cell): int(new) for cell, new in re.findall(r"dl\.(\d+) = (-?\d+)", line)}
        assert line.split()[:2] == [str(step), f"{ic}:"]
        assert cells | changes == history[step][1]


def chain(source, args, target="auto", opt=2):
    program = compile_source(source, target, opt, name="t.pds")
    lines = trap_report.source_report(program, args, scmvm.run(program, args), True).chain
    return [line.strip() for line in lines]


@pytest.mark.parametrize("target", TARGETS)
@pytest.mark.parametrize("opt", [0, 1, 2])
def test_the_chain_is_the_source_s_at_every_level(target, opt):
    assert chain(SQUARES, [3], target, opt) == [
        "in square at t.pds:4",
        "called from both at t.pds:8",
        "called from main at t.pds:14",
    ]
    second_call = SQUARES.replace("both(n, 1)", "both(1, n)")
    assert chain(second_call, [3], target, opt)[1] == "called from both at t.pds:9"


def test_a_deep_chain_is_shortened():
    assert chain(DEEP, [5000, 0])[1:] == [
        "called from down at t.pds:7",
        "called from down at t.pds:8 (5,000 times)",
        "called from main at t.pds:10",
    ]
    lines = chain(DEEP, [0, 1000])
    assert len(lines) == 14 and lines[9] == "... 990 more ..."
    assert lines[-1] == "called from main at t.pds:10"


def test_the_search_for_the_chain_is_bounded(monkeypatch):
    monkeypatch.setattr(backtrace, "MOST_CALLS_FOLLOWED", 100)
    assert "not followed" in chain(DEEP, [5000, 0])[-1]
    monkeypatch.setattr(trap_report, "_MOST_MEMORY", 10_000)
    assert "-O0" in chain(DEEP, [5000, 0])[-1]


def test_run_prints_reports_on_standard_error(pdsc, folder):
    status, out, err = pdsc("run fact.pds 3 --profile --trace")
    assert (status, out) == (0, "6\n") and "saveIC" in err and "return n * fact(n - 1);" in err
    (folder / "t.pds").write_text(SQUARES)
    assert pdsc("t.pds -O0 -o t.scm").status == 0
    for name in "t.pds", "t.scm":
        status, _, err = pdsc("run", name, 3)
        assert status == 3 and err.endswith("both at t.pds:8\n  called from main at t.pds:14\n")
