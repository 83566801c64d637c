"""Each file in cases/ is a program with its expectations in comments:

// run: [3, [1, 2]] -> [6]           the results, on every target and level; or `bounds`,
                                     `assert` (either with ` at LINE`), or `step-limit`
// run in Z/2: [1] -> [0]            the same over a ring
                                     printed lines follow, as in `[6] after ["a 1"]`
// ir has 2: divmod                  how often a regular expression matches -O2's IR
// scmpds has 1: saveIC              or the code for a target, comments aside
"""

import json
import re
from pathlib import Path

import pytest

import scmvm
from pdsc.frontend import analyse
from pdsc.ir.printer import format_module
from pdsc.pipeline import Options, compile_tree, fitting_targets, optimise
from scmvm.inspect.unset import first_unset_read
from scmvm.objectfile.writer import format_code
from scmvm.rings import json_value

CASES = sorted(Path(__file__).with_name("cases").glob("*.pds"))
RUN = re.compile(r"// run(?: in (\S+))?: (.*) -> (.*)")
COUNT = re.compile(r"// (\S+) has (\d+): (.*)")


def outcome_text(program, args):
    outcome = scmvm.run(program, args, "reference", 30_000, fill=1, max_memory=8 << 20)
    lines = f" after {json.dumps(outcome.printed)}" if outcome.printed else ""
    return ending_text(program, outcome) + lines


def ending_text(program, outcome):
    if outcome.status == "ok":
        results = [json_value(program.ring, result) for result in outcome.results]
        return json.dumps(results + list(outcome.arrays.values()))
    if outcome.status.endswith("-limit"):
        return outcome.status
    return f"{outcome.status} at {program.debug.origins[outcome.ic].line}"


@pytest.mark.parametrize("path", CASES, ids=lambda path: path.stem)
def test_case(path):
    text = path.read_text("utf-8")
    tree = analyse(text)
    runs, counts = RUN.findall(text), COUNT.findall(text)
    assert runs
    assert len(runs) + len(counts) == len(re.findall(r"// (run|\S+ has \d)", text))
    for ring, args, expected in runs:
        for target in ["scm-ring"] if ring else fitting_targets(tree):
            for opt in range(3):
                program = compile_tree(tree, Options(target, opt, ring=ring or "Z", verify=True))
                assert outcome_text(program, json.loads(args)) == expected, (target, opt, args)
                assert first_unset_read(program, json.loads(args), 3000) is None
    for where, count, pattern in counts:
        if where == "ir":
            listing = format_module(optimise(tree, Options()))
        else:
            listing = "\n".join(format_code(compile_tree(tree, Options(where))))
        assert len(re.findall(pattern, listing)) == int(count), listing
