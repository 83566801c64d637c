import json
import re
import subprocess
import sys
from pathlib import Path

import pytest

from pdsc import pipeline
from pdsc.backends import assemble
from pdsc.difftest import compare
from pdsc.passes.manager import Pass
from scmvm.machines import scm
from scmvm.native_start import native_available

REGRESSIONS = sorted((Path(__file__).parent / "regressions").glob("*.pds"))
ENGINES = {"reference", "native"} if native_available() else {"reference"}
PADDED = """
var unrelated = 3;
proc noise(x) { while x > 9 { x /= 2; } return x; }
proc main(a, b) {
  unrelated += noise(a);
  if b > 100 { return 0, unrelated; }
  var difference = a - b;
  return difference, unrelated;
}
"""


def report(pdsc, *words):
    status, out = pdsc("diff", *words, "--json")
    return status, json.loads(out.splitlines()[0])


def write(text, name="p.pds"):
    Path(name).write_text(text)
    return name


def test_it_crosses_every_axis(pdsc):
    status, found = report(pdsc, write("proc main(x) { return x * x; }"), "-5")
    (case,) = found["inputs"]
    axes = [(r["target"], r["opt"], r["edition"], r["engine"], r["memory"]) for r in case["runs"]]
    machines = [("scm", None), ("scm-ring", None), ("scmpds", "1999"), ("scmpds", "mml")]
    assert set(axes) >= {
        (target, opt, edition, engine, memory)
        for target, edition in machines
        for opt in (0, 1, 2)
        for engine in ENGINES
        for memory in ("zeroed", "junk")
    }
    assert (status, found["verdict"]) == (0, "agrees")
    assert all(run["outcome"]["results"] == [25] and run["steps"] for run in case["runs"])


def test_the_table(pdsc):
    status, out = pdsc("diff", "fact.pds", "10")
    assert status == 0
    assert re.search(r"scmpds -O2 +mml +reference +junk +\d+ +agrees +ok: 3628800", out)


def test_it_chooses_edge_values_first_and_arrays_too(pdsc):
    status, found = report(pdsc, write("proc main(i, a[]) { return a[i]; }"), "--count", "15")
    inputs = [case["args"] for case in found["inputs"]]
    assert (status, len(inputs), inputs[0]) == (0, 15, [0, []])
    assert [2**63 - 1] in [args[:1] for args in inputs]
    for case in found["inputs"]:
        has_unchecked = any(not run["checked"] for run in case["runs"])
        assert has_unchecked == (case["interpreter"]["status"] == "ok")


@pytest.mark.parametrize("body", ["while true {}", "while true { x += 1; }"])
def test_a_run_over_budget_is_undecided(pdsc, body):
    source = write(f"proc main(x) {{ {body} }}")
    status, found = report(pdsc, source, "1", "--max-steps", "999")
    assert (status, found["verdict"]) == (4, "undecided")
    assert {run["verdict"] for run in found["inputs"][0]["runs"]} == {"undecided"}


def test_a_ring(pdsc):
    source = write("proc main(x, y) { return x * y - y * x; }")
    status, found = report(pdsc, source, "--ring", "M2(Z)", "[[0,1],[0,0]]", "[[0,0],[1,0]]")
    runs = found["inputs"][0]["runs"]
    assert status == 0
    assert {(r["target"], *r["outcome"]["results"]) for r in runs} == {
        ("scm-ring", "[[1,0],[0,-1]]")
    }
    status, out = pdsc("diff", "fact.pds", "--ring", "Z/6")
    assert status == 1 and "a ring has no order" in out


def add_pass(monkeypatch, on_procedure):
    monkeypatch.setitem(pipeline.LEVELS, 1, [*pipeline.LEVELS[1], Pass("mine", on_procedure)])


def swap_subtractions(procedure, module):
    subtractions = [each for each in procedure.entry.code if each.kind == "sub"]
    for instruction in subtractions:
        instruction.args.reverse()
    return len(subtractions)


def test_a_wrong_pass_is_named_and_its_program_shrunk(pdsc, monkeypatch):
    add_pass(monkeypatch, swap_subtractions)
    status, found = report(pdsc, write("proc main(a, b, c) { var d = a - b; return c, d; }"))
    finding = found["finding"]
    assert (status, finding["culprit"]) == (5, "the pass 'mine'")
    assert finding["source"].count("\n") == 3
    assert Path(finding["file"]).read_text() == finding["source"]
    assert pdsc(*finding["command"].split()[1:])[0] == 5


@pytest.mark.parametrize("kind", ["raises", "hangs"])
def test_a_pass_that_fails_is_named(pdsc, monkeypatch, kind):
    def broken(procedure, module):
        while kind == "hangs":
            pass
        raise IndexError("oops")

    add_pass(monkeypatch, broken)
    watchdog = compare.watchdog
    monkeypatch.setattr(compare, "watchdog", lambda _: watchdog(0.2 if kind == "hangs" else 60))
    status, found = report(pdsc, write("proc main() {}" if kind == "hangs" else PADDED))
    assert (status, found["finding"]["culprit"]) == (5, "the pass 'mine'")
    assert found["finding"]["source"] == "proc main() {\n}\n"


def damage_code(monkeypatch, change):
    generate = pipeline.generate

    def damaged(*arguments):
        program = generate(*arguments)
        is_scm = program.machine.name == "SCM"
        return program._replace(code=tuple(map(change, program.code))) if is_scm else program

    monkeypatch.setattr(pipeline, "generate", damaged)


@pytest.mark.parametrize(
    ("old", "new", "problem"),
    [
        ("Sub", lambda a, b: scm.ADD(a, b), "the outcomes differ"),
        ("Halt", lambda: scm.GO(0), "still runs after"),
    ],
)
def test_the_back_end_is_named(pdsc, monkeypatch, old, new, problem):
    damage_code(monkeypatch, lambda i: new(*i.operands) if i.operation.name == old else i)
    text = "proc main(a, b) { var c = a * b; return c, a - b; }"
    status, found = report(pdsc, write(text if old == "Sub" else "proc main(a, b) {}"), "5", "3")
    assert (status, found["finding"]["culprit"]) == (5, "the back end")
    assert problem in found["finding"]["problem"][0]
    assert found["finding"]["source"].count("\n") <= 4


def test_copying_an_unset_cell_is_a_mismatch(pdsc, monkeypatch):
    generate = pipeline.generate

    def careless(*arguments):
        program = generate(*arguments)
        return program._replace(code=(scm.MOV(98, 99), *program.code))

    monkeypatch.setattr(pipeline, "generate", careless)
    monkeypatch.setattr(pipeline, "fitting_targets", lambda _: ["scm"])
    status, out = pdsc("diff", write("proc main() { return 1; }"))
    assert status == 5 and "reads dl.99, which nothing has set" in out


def test_an_endless_loop_that_compiles_to_a_halt_is_a_mismatch(pdsc, monkeypatch):
    monkeypatch.setattr(assemble, "_without_self_jumps", lambda lines: lines)
    status, out = pdsc("diff", write("proc main() { while true {} }"), "--max-steps", "999")
    assert status == 5 and "the code stops, but the source never does" in out


@pytest.mark.parametrize("path", REGRESSIONS, ids=lambda path: path.stem)
def test_regression(pdsc, path):
    """Each `// args:` line of the file gives one input."""
    inputs = re.findall(r"^// args:(.*)", path.read_text("utf-8"), re.MULTILINE)
    assert inputs
    for words in inputs:
        status, out = pdsc("diff", str(path), *words.split())
        assert status == 0, out


@pytest.mark.skipif(not native_available(), reason="there is no native engine to deny")
def test_denied_executable_memory_is_named(tmp_path):
    script = """
import sys
from llvmlite import binding
from pdsc.cli.main import main
def deny():
    raise PermissionError(13, "cannot allocate executable memory")
binding.check_jit_execution = deny
sys.exit(main())"""
    (tmp_path / "t.pds").write_text("proc main() { }")
    for words, status in (["diff"], 0), (["run", "--engine", "native"], 2):
        command = [sys.executable, "-c", script, *words, tmp_path / "t.pds"]
        done = subprocess.run(command, capture_output=True, text=True)
        assert done.returncode == status
        assert "needs executable memory" in done.stderr and "install" not in done.stderr
