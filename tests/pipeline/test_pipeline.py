import gc
import os
import subprocess
import sys

import networkx as nx
import pytest

import pdsc
import scmvm
from benchmarks import large_programs
from benchmarks.measuring import EXAMPLES
from pdsc.frontend import analyse
from pdsc.frontend.limits import MAX_NESTING
from pdsc.interpreter import Interpreter

DIGEST = """
import hashlib, pathlib, sys, pdsc
digest = hashlib.sha256()
for path in sorted(pathlib.Path(sys.argv[1]).rglob("*.pds")):
    for opt in range(3):
        digest.update(str(pdsc.compile_source(path.read_text("utf-8"), opt=opt)).encode())
print(digest.hexdigest())
"""


def test_output_does_not_depend_on_the_hash_seed():
    digests = {
        subprocess.check_output(
            [sys.executable, "-c", DIGEST, EXAMPLES], env={**os.environ, "PYTHONHASHSEED": seed}
        )
        for seed in ("1", "2")
    }
    assert len(digests) == 1


@pytest.mark.parametrize(("option", "value"), [("target", "x86"), ("opt", 3)])
def test_unknown_option_names_the_choices(option, value):
    with pytest.raises(ValueError, match="unknown .*; use "):
        pdsc.compile_source("proc main() { }", **{option: value})


def agrees_with_interpreter(text, args, **options):
    outcome = scmvm.run(pdsc.compile_source(text, **options), args, engine="reference", fill=1)
    return (outcome.status, outcome.results) == ("ok", Interpreter(analyse(text)).run(args).results)


@pytest.mark.parametrize("write", [large_programs.else_if_chain, large_programs.long_expression])
def test_ten_thousand_arms_or_terms_compile(write):
    assert agrees_with_interpreter(write(10_000), [9_998, 7], opt=1)


def test_a_program_so_large_that_the_prover_grows_impatient_keeps_its_checks():
    text = large_programs.many_tables(40)
    program, interpreter = pdsc.compile_source(text), Interpreter(analyse(text))
    statuses = set()
    for length, height, width in (12, 3, 4), (11, 3, 4), (4, 2, 2), (3, 2, 2), (0, 2, -2):
        args = [list(range(-length, 0)), height, width]
        outcome, expected = scmvm.run(program, args, "reference"), interpreter.run(args)
        assert outcome.status == expected.status
        assert outcome.status != "ok" or outcome.results == expected.results
        statuses.add(outcome.status)
    assert statuses == {"ok", "bounds"}


@pytest.mark.parametrize("target", ["scm", "scmpds", "scm-ring"])
def test_code_stays_linear_when_each_procedure_calls_the_next_twice(target):
    def chain(length):
        return large_programs.call_chain(length).replace("x % 7", "x")

    short, long = (len(pdsc.compile_source(chain(length), target).code) for length in (40, 80))
    assert long < 2.2 * short
    assert agrees_with_interpreter(chain(6), [2], target=target)


@pytest.mark.parametrize(
    ("opening", "inner", "closing"),
    [
        ("if x {", "x += 1;", "}"),
        ("while x < 5 {", "x += 1;", "}"),
        ("x = 1 + (", "x", ")"),
        ("x = f(", "x", ")"),
        ("x = not (", "x", ")"),
    ],
)
@pytest.mark.parametrize("opt", [0, 2])
def test_deepest_nesting_compiles(opening, inner, closing, opt):
    depth = MAX_NESTING - 4
    if opening.startswith("x = "):
        body = f"x = {opening[4:] * depth}{inner}{closing * depth};"
    else:
        body = opening * depth + inner + closing * depth
    text = f"proc f(x) {{ return x + 1; }} proc main(x) {{ {body} return x; }}"
    assert agrees_with_interpreter(text, [2], opt=opt)


def test_arrays_move_up_when_fixed_cells_need_the_room():
    width = 30
    names = ", ".join(f"v{index}" for index in range(width))
    text = f"""
    proc spread(x) {{ return {", ".join(f"x * x % {index + 2}" for index in range(width))}; }}
    proc main(a[]) {{ var {names} = spread(a[0]); {"if a[0] { var b[1]; }" * 150} return {names}; }}
    """
    program = pdsc.compile_source(text, opt=0)
    assert (
        max(v.place.offset for v in program.debug.variables[2:] if v.procedure != "(trap)")
        < program.heap.start
    )
    assert agrees_with_interpreter(text, [[11]], opt=0)


@pytest.mark.parametrize("opt", range(3))
def test_endless_squaring_meets_the_memory_limit_at_every_level(opt):
    program = pdsc.compile_source("proc main() { var x = 3; while true { x *= x; } }", opt=opt)
    assert scmvm.run(program, [], max_steps=10_000, max_memory=1 << 20).status == "memory-limit"


def test_collector_runs_again_after_a_compile_even_a_failed_one():
    pdsc.compile_source("proc main() { }")
    assert gc.isenabled()
    with pytest.raises(pdsc.CompileError):
        pdsc.compile_source("proc main(a[]) { }", "scm")
    assert gc.isenabled()


def test_procedures_may_have_the_names_of_machine_words():
    names = ["halt", "goto", "GBP", "RetIC", "dl", "intpos", "saveIC", "main_then"]
    text = "".join(f"proc {name}(n) {{ return n + 1; }}" for name in names)
    text += f"proc main(n) {{ if n {{ n = {'('.join(names)}(n{')' * len(names)}; }} return n; }}"
    for target in "scm", "scmpds":
        assert scmvm.run(scmvm.load(str(pdsc.compile_source(text, target, 0))), [1]).results == [9]


def test_the_order_in_which_networkx_finds_components_does_not_matter(monkeypatch):
    text = """
    proc leaf(n) { if n < 1 { return 1; } return 2 * leaf(n - 1); }
    proc middle(n) { var kept = n * n; return leaf(n) + kept; }
    proc main(n) { var kept = n + 7; return middle(n) + middle(n + 1) * kept; }
    """
    expected = str(pdsc.compile_source(text, opt=0))
    module = nx.algorithms.components.strongly_connected
    found = module.strongly_connected_components
    for owner in nx, module:
        monkeypatch.setattr(owner, "strongly_connected_components", lambda g: [*found(g)][::-1])
    assert str(pdsc.compile_source(text, opt=0)) == expected
    assert scmvm.run(scmvm.load(expected), [3]).results == [337]


def test_a_call_behind_its_base_case_keeps_its_own_line():
    text = """proc fib(n) {
      if n < 2 { return n; }
      return fib(n - 1) + fib(n - 2);
    }
    proc main(n) { return fib(n); }"""
    debug = pdsc.compile_source(text).debug
    assert {tuple(debug.origins[c.position]) for c in debug.calls} == {(3, "fib"), (5, "main")}
