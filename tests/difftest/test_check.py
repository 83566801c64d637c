import json
from pathlib import Path

import pytest

from pdsc import pipeline
from pdsc.frontend import analyse
from scmvm.checking import check_code
from tests.faults.catalogue import FAULTS
from tests.faults.hunt import faulty_pdsc

HERE = Path(__file__).parent
PROGRAMS = [
    *sorted((HERE.parents[1] / "examples").rglob("*.pds")),
    *sorted((HERE / "regressions").glob("*.pds")),
    HERE / "rare" / "unset_sbp.pds",
    HERE.parent / "compiler" / "cases" / "recursion_with_no_way_out.pds",
]
CALL = "GBP := 0; SBP := 20; (SBP,0) := 0; saveIC(SBP,1); goto f; halt; f: "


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
