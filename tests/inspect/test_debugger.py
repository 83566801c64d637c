import os
import re
import select
import signal
import subprocess
import sys

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import scmvm
from pdsc import compile_source
from scmvm.inspect.debugger import Debugger
from scmvm.inspect.debugger.commands import COMMANDS
from scmvm.state import first_state
from tests.inspect.programs import HAND_WRITTEN, SQUARES, TARGETS, example, hand_written


class Session:
    def __init__(self, program, *args, **limits):
        if isinstance(program, str):
            program = compile_source(program, opt=0, name="t.pds")
        state = first_state(program, args, max_memory=limits.pop("max_memory", 1 << 30))
        self.debugger = Debugger(
            program, state, lambda end: [f"{end.status} {end.results}"], **limits
        )

    def __call__(self, commands):
        """What the last of the commands shows."""
        return "\n".join([self.debugger.execute(line) for line in commands.split(";")][-1])

    def lines(self, command, times):
        return [int(re.search(r"=> *(\d+)", self(command))[1]) for _ in range(times)]

    @property
    def steps(self):
        return self.debugger.run.state.steps


@pytest.fixture(params=TARGETS)
def squares(request):
    session = Session(compile_source(SQUARES, request.param, 0, name="t.pds"), 2)
    session("break main;run;delete")
    return session


def test_step_goes_into_calls_and_back_retraces_it(squares):
    forward = squares.lines("step", 9)
    assert forward[:3] == [3, 4, 5] and forward[-1] != forward[-2] and 8 in forward
    assert squares.lines("back", 8) == forward[-2::-1]


def test_next_goes_over_calls_both_ways(squares):
    assert squares.lines("next", 8) == [13, 14, 15, 13, 14, 15, 13, 17]
    assert squares.lines("reverse-next", 4) == [13, 15, 14, 13]


def test_backtrace_frames_and_finish(squares):
    assert squares("break square;continue 3;backtrace").splitlines() == [
        "#0  square(x = 1) at t.pds:3",
        "#1  both(x = 2, y = 1) at t.pds:9",
        "#2  main(n = 2) at t.pds:14",
    ]
    assert squares("print first") == "error: first is not in scope here"
    assert squares("up;print first") == "first = 4"
    assert squares("print x") == "x = 2"
    assert squares("print calls") == "calls = 2"
    assert squares("delete;finish").startswith("main(n = 2) at t.pds:14")


def test_breakpoints_stop_at_the_same_steps_both_ways(squares):
    squares("break 15;break both")
    forward = [squares("c") and squares.steps for _ in range(4)]
    assert squares("continue").endswith("ok [7]")
    assert [squares("rc") and squares.steps for _ in range(4)] == forward[::-1]
    assert squares("rc").startswith("Back at the start.") and squares.steps == 0


def test_a_watchpoint_may_be_set_before_its_variable_exists(squares):
    squares("watch total")
    while "from 0 to 5" not in (report := squares("continue")):
        assert "Watchpoint 2" in report
    assert report.startswith("Watchpoint 2: total changed from 0 to 5 on line 14")
    assert "total changed from 5 to 7" in squares("continue")
    assert "about to change from 5 to 7" in squares("reverse-continue")
    assert squares("print total") == "total = 5"


def test_a_global_is_watched_within_calls(squares):
    assert "calls changed from 2 to 3 on line 3" in squares("watch calls;continue 3")


def test_each_recursive_call_has_its_own_variables():
    session = Session(example("fact"), 30)
    lines = session("break fact;continue 30;backtrace").splitlines()
    assert lines[16:18] == ["... 11 more ...", "#27 fact(n = 28) at t.pds:4"]
    assert session("frame 20;print n") == "n = 21"
    assert session("frame 0;delete;finish;print n") == "n = 2"


def test_arrays_and_shadowed_names():
    session = Session(
        "proc bump(b[], i) {\nb[i] += 5;\n}\nproc main(a[]) {\nvar i = 1;\n"
        "if i {\nvar i = 2;\nbump(a, i);\n}\nreturn i;\n}",
        [7, 8, 9],
    )
    assert session("break 8;continue;print a[i]") == "a[i] = 9"
    assert session("print len(a)") == "len(a) = 3"
    assert "no element 3" in session("print a[3]")
    assert "a[2] changed from 9 to 14 on line 2" in session("watch a;continue")
    assert session("break 10;continue;info locals") == "a = [7, 8, 14]\ni = 1"


def test_a_loop_on_one_line_is_stepped_round_by_round():
    session = Session("proc main(n) {\nwhile n { n -= 1; }\nreturn n;\n}", 3)
    assert [session("step;print n") for _ in range(3)] == ["n = 2", "n = 1", "n = 0"]


def test_optimised_variables_are_said_to_be():
    source = """proc f(y) { var z = y; return 0; }
        proc main(n) { var unused = n * 2; return f(n) + n * n; }"""
    session = Session(compile_source(source, opt=2), 4)
    for name in "n", "unused", "y", "z":
        assert "optimised away" in session(f"print {name}")
    assert "no variable 'nothing'" in session("print nothing")


def test_hand_written_calls_are_found_from_save_ic():
    session = Session(hand_written("fact_pds.scmpds"), 3)
    assert session("break *27;continue 2;backtrace").splitlines() == [
        "#0  proc@27 at position 27, frame at dl.14",
        "#1  proc@27 at position 33, frame at dl.10",
        "#2  (top level) at position 5",
    ]
    assert session("print (SBP,2)") == "(SBP,2) = 2"
    assert session("print dl.99") == "dl.99 = 0 (unset)"
    assert session("print n") == "n = 3"
    assert session("delete;next 7;print IC") == "IC = 34"
    assert session("print (SBP,7)") == "(SBP,7) = 1"


def test_the_end_of_a_run_is_reported_and_can_be_undone():
    trap = Session(SQUARES, 3)
    assert trap("continue").endswith("assert []") and trap("print x") == "x = 3"
    assert "has ended" in trap("step")
    assert Session(scmvm.load(".machine SCM\ngoto 9"))("step").endswith("outside []")
    assert Session(scmvm.load(".machine SCM\ngoto 0"), max_steps=50)("c").endswith("step-limit []")
    runaway = Session("proc main(n) { return main(n) + 1; }", 1, max_memory=100_000)
    assert runaway("continue").endswith("memory-limit []")
    assert "error" not in runaway("back 5;step")


WORDS = st.sampled_from([command.name for command in COMMANDS] + ["re", "", "stpe"])
OPERANDS = st.sampled_from(
    ["", "", "", "2", "0", "-1", "²", "9" * 5000, "*3", "*999", "x", "n", "a[n]", "a[a]", "len(n)"]
    + ["sort", "dl.1", "(SBP,-900)", "(x,1)", "locals", "r", "\x1b[2J"]
)
PROGRAMS = [
    (compile_source(example("merge_sort"), opt=0), [2, 1]),
    (compile_source(example("merge_sort"), opt=2), [2, 1]),
    (compile_source(SQUARES, "scm-ring", 0, ring="Z[x]"), 1),
    (hand_written("fact_pds.scmpds"), 1),
    (scmvm.load(f".machine SCMPDS\n.input n dl.4\ngoto {'9' * 5000}"), 1),
]


@settings(max_examples=150)
@given(st.sampled_from(PROGRAMS), st.lists(st.tuples(WORDS, OPERANDS | st.text()), min_size=8))
def test_any_commands_give_printable_lines(run, commands):
    debugger = Session(*run).debugger
    for word, operand in commands:
        assert all(
            line.isprintable() for line in debugger.execute(f"{word} {operand}".replace("\t", " "))
        )


def test_commands_from_a_pipe(pdsc):
    status, out, _ = pdsc("debug fact.pds 3", stdin=b"b fact\r\nc\n\nbt 1\nbrk\nd\nc\nq\nhelp\n")
    assert status == 0
    assert "(pdsc) bt 1\n#0  fact(n = 2) at fact.pds:3\n... 2 more ...\n" in out
    assert "did you mean 'break'?" in out
    assert out.endswith("steps.\n6\n(pdsc) q\n")


def test_a_hand_written_file_is_listed_with_its_own_lines(pdsc):
    _, out, _ = pdsc("debug", HAND_WRITTEN / "gcd_scm.scm", 30, 18, stdin=b"list\nbreak 11\nc\n")
    assert ".output dl.0" in out and "*4  Divide(dl.0,dl.1)" in out


@pytest.mark.skipif(os.name != "posix", reason="it needs a pseudo-terminal")
def test_a_terminal_has_history_and_ctrl_c(tmp_path):
    pytest.importorskip("readline")
    (tmp_path / "spin.scm").write_text("goto 0\n")
    terminal, device = os.openpty()
    command = "from pdsc.cli.main import main; raise SystemExit(main())"
    process = subprocess.Popen(
        [sys.executable, "-c", command, "debug", tmp_path / "spin.scm"],
        stdin=device,
        stdout=device,
        stderr=device,
    )

    def answer(typed, until):
        os.write(terminal, typed)
        seen = b""
        while not re.search(until, seen, re.DOTALL):
            assert select.select([terminal], [], [], 60)[0], seen
            seen += os.read(terminal, 4096)

    try:
        answer(b"", rb"\(pdsc\) ")
        answer(b"print dl.7\n", rb"dl.7 = 0.*\(pdsc\) ")
        answer(b"\x1b[A\n", rb"dl.7 = 0.*\(pdsc\) ")
        answer(b"continue\n", rb"continue\r\n")
        while not select.select([terminal], [], [], 1)[0]:
            process.send_signal(signal.SIGINT)
        answer(b"", rb"Interrupted.*\(pdsc\) ")
        os.write(terminal, b"quit\n")
        assert process.wait(60) == 0
    finally:
        process.kill()
        os.close(terminal)
        os.close(device)


TRIANGLE = """proc tri(n) {
  if n == 0 { return 0; }
  var below = tri(n - 1);
  var total = below + n;
  return total;
}
proc main(n) { return tri(n); }"""


def answers(session, *commands):
    return ["\n".join(session.debugger.execute(command)) for command in commands]


def test_a_watch_before_the_declaration_keeps_to_the_selected_call():
    shown = answers(Session(TRIANGLE, 3), "break tri", "c", "c", "delete", "watch total", "c")[-1]
    assert "to 3 on line 4" in shown and "tri(n = 2)" in shown


@pytest.mark.parametrize("target", ["scm", "scmpds"])
@pytest.mark.parametrize(("steps", "expected"), [("0..3", [0, 1, 2]), ("4..=0 by -2", [4, 2, 0])])
def test_a_one_line_for_stops_once_a_round(target, steps, expected):
    source = f"proc main() {{\n  var s;\n  for i in {steps} {{ s += i; }}\n  return s;\n}}"
    session = Session(compile_source(source, target, 0))
    for move, values in ("c", expected), ("rc", expected[::-1]):
        shown = answers(session, "delete", "undisplay", "break 3", "display i", *[move] * 4)[4:]
        assert [int(n) for n in re.findall(r"i = (\d+)", "".join(shown))] == values


@pytest.mark.parametrize("target", TARGETS)
@pytest.mark.parametrize("place", ["main", "2"])
def test_a_breakpoint_at_the_very_start_stops_once(target, place):
    session = Session(compile_source("proc main(n) {\n  n += 1;\n  return n;\n}", target, 0), 1)
    _, first, second = answers(session, f"break {place}", "c", "c")
    assert first.startswith("Breakpoint 1\nmain(n = 1)") and "The run ended" in second


def test_a_breakpoint_in_optimised_code_warns():
    source = "proc main(a[]) {\n  for i in 0..len(a) {\n    a[i] = 7;\n  }\n}"
    assert "unrolled" in answers(Session(compile_source(source), [1]), "break 3")[0]
    assert "Warning" not in answers(Session(source, [1]), "break 3")[0]


def test_conditions():
    session = Session(TRIANGLE, 6)
    shown = answers(session, "break tri if n % 2 == 1 and n < 5", "c", "condition 1", "c")
    assert "tri(n = 3)" in shown[1] and "tri(n = 2)" in shown[3]
    assert "total is not in scope" in answers(session, "condition 1 total > 0", "c")[1]
    assert "no variable 'm'" in answers(session, "break 4 if m")[0]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("a[n - 1] * -n + 10 / -4 % 5", "= -10"),
        ("max(abs(-9), n, len(a)) - 2 - 3", "= 4"),
        ("not n == 3 and (n or a[99])", "= 1"),
        ("(GBP,n - 2) + 7 / 0", "= 0"),
        ("a[n + 1]", "a has no element 3: its length is 3"),
        ("a + 1", "an array is no number; take an element, or its len"),
        ("n = 2", "write '==' to compare"),
        ("main(1)", "only len, abs, min and max are known"),
        ("-" * 5000 + "1", "at most 200 names and symbols"),
    ],
    ids=lambda text: text[:20],
)
def test_expressions(text, expected):
    session = Session("proc main(a[], n) { return a[n]; }", [5, 6, 7], 2)
    assert answers(session, "step", f"print {text}")[1].endswith(expected)


def test_printed_lines_appear_as_the_run_passes_them():
    session = Session('proc main(n) {\n  print("one", n);\n  print("two");\n}', 4)
    assert answers(session, "next")[0].startswith("one 4\n=>   3")
    assert "one 4" not in answers(session, "back")[0].split("\n")
    assert answers(session, "continue")[0].startswith("one 4\ntwo\nThe run ended")
