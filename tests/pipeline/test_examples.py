import pytest

import pdsc
import scmvm
from benchmarks.measuring import EXAMPLES
from benchmarks.steps import LIBRARY_JOBS, cases_in
from pdsc.frontend import analyse
from pdsc.interpreter import Interpreter
from pdsc.pipeline import Options, compile_tree, fitting_targets

CASES = {}
for folder in EXAMPLES, LIBRARY_JOBS:
    for case in cases_in(folder):
        CASES.setdefault(folder / case["program"], []).append(case)
each_example = pytest.mark.parametrize("path", CASES, ids=lambda path: path.stem)


def observed(outcome, case):
    return {field: getattr(outcome, field) for field in case["expect"]}


@each_example
def test_interpreter_gives_the_expected_outcome(path):
    interpreter = Interpreter(analyse(path.read_text("utf-8")))
    for case in CASES[path]:
        assert observed(interpreter.run(case["args"]), case) == case["expect"]


@each_example
@pytest.mark.parametrize("opt", range(3))
def test_object_file_gives_it_on_every_target_and_engine(path, opt):
    tree = analyse(path.read_text("utf-8"))
    for target in fitting_targets(tree):
        program = scmvm.load(str(compile_tree(tree, Options(target, opt, verify=True))))
        assert target != "scmpds" or not program.data
        for case in CASES[path]:
            settings = [("reference", None, "1999"), ("reference", 7, "mml")]
            settings += [("native", None, "mml"), ("native", 7, "1999")]
            outcomes = [
                scmvm.run(program, case["args"], engine, fill=fill, edition=edition)
                for engine, fill, edition in settings
            ]
            assert [observed(outcome, case) for outcome in outcomes] == [case["expect"]] * 4
            assert len({outcome.steps for outcome in outcomes}) == 1


@pytest.mark.parametrize("case", cases_in(EXAMPLES), ids=lambda case: case["program"])
def test_automatic_target_does_not_depend_on_the_level(case):
    text = (EXAMPLES / case["program"]).read_text("utf-8")
    assert {pdsc.compile_source(text, opt=opt).machine.name for opt in range(3)} == {
        case["machine"]
    }


def test_factorial_uses_the_call_protocol():
    program = pdsc.compile_source((EXAMPLES / "fact.pds").read_text("utf-8"))
    assert "saveIC(SBP,RetIC)\n    goto fact" in str(program)
    assert "return SBP" in str(program)
    assert scmvm.run(program, [50]).cells_used > 3 * 50
